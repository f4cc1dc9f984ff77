//! What all the steps of one search share, on whichever thread they run.

use super::events::{Candidate, News, Refused, Stage};
use super::options::Options;
use crate::Problem;
use crate::budget::Budget;
use crate::poly::Poly;
use crate::rules::{Equilibrium, Setting};
use crate::sdp::{
    self, Backend, Enough, Iteration, Point, Precision, Programme, SdpError, Solution,
};
use crate::sos::Allowance;
use seqbound_verifier::format::v2::Sense;
use std::sync::mpsc::channel;

/// The share of the time left that a family may take. It is large, as the result may be the whole proof.
const FAMILY_SHARE: f64 = 0.6;

/// The problem, the limits, and the way to report.
#[derive(Clone)]
pub struct Context<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub budget: Budget,
    /// How far above its floor the bound of the step at hand may end.
    pub gap: f64,
    /// Where the inequalities of an induction are expected to be tight, if anywhere.
    pub equilibrium: Equilibrium,
    listener: &'a (dyn Fn(News) + Sync),
}

/// How to run the solver once.
#[derive(Clone, Copy)]
pub struct Accuracy<'a> {
    pub precision: Precision,
    pub tolerance: f64,
    pub start: Option<&'a Point>,
    pub is_enough: Enough<'a>,
}

impl<'a> Accuracy<'a> {
    pub fn double(tolerance: f64) -> Self {
        Self {
            precision: Precision::Double,
            tolerance,
            start: None,
            is_enough: &|_| false,
        }
    }

    /// In double-double, from where an earlier solution was still well centred.
    pub fn continuing(earlier: &'a Solution, tolerance: f64) -> Self {
        Self {
            precision: Precision::DoubleDouble,
            start: earlier.checkpoint.as_ref(),
            ..Self::double(tolerance)
        }
    }

    /// With the built-in solver, unobserved.
    fn options(self) -> sdp::Options<'a> {
        sdp::Options {
            backend: Backend::Chain,
            precision: self.precision,
            tolerance: self.tolerance,
            start: self.start,
            ..sdp::Options::default()
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(
        problem: &'a Problem,
        options: &'a Options,
        budget: Budget,
        listener: &'a (dyn Fn(News) + Sync),
    ) -> Self {
        Self {
            problem,
            options,
            budget,
            gap: options.gap,
            equilibrium: Equilibrium::new(),
            listener,
        }
    }

    /// The context of a part of the work that has its own budget.
    pub fn within(&self, budget: Budget) -> Self {
        Self {
            budget,
            ..self.clone()
        }
    }

    /// The context of a step that aims at this gap.
    pub fn aiming_at(&self, gap: f64) -> Self {
        Self {
            gap,
            ..self.clone()
        }
    }

    /// The context of a problem that stands in for this one.
    pub fn about<'b>(&self, problem: &'b Problem) -> Context<'b>
    where
        'a: 'b,
    {
        Context::new(problem, self.options, self.budget.clone(), self.listener).aiming_at(self.gap)
    }

    /// The context in which inequalities are expected to be tight at this point.
    pub fn at_equilibrium(&self, equilibrium: Equilibrium) -> Self {
        Self {
            equilibrium,
            ..self.clone()
        }
    }

    /// What the problem's family may spend on its own search for a strategy or a proof.
    pub fn family_budget(&self) -> Budget {
        self.budget.share(FAMILY_SHARE)
    }

    /// The case in which each of `cuts` is at least 0.
    pub fn setting(&self, cuts: Vec<Poly>) -> Setting<'a> {
        let Problem { model, hints, .. } = self.problem;
        let symmetries = match self.options.symmetry {
            true => hints.symmetries.as_slice(),
            false => &[],
        };
        let mut setting = Setting::new(model, symmetries, cuts, self.options.form);
        setting.allowance = Allowance::from(&self.budget);
        setting.equilibrium.clone_from(&self.equilibrium);

        match &hints.chart {
            Some(chart) if self.options.symmetry => setting.in_chart(chart),
            _ => setting,
        }
    }

    /// Whether a proof may use what certificate format 1 lacks.
    pub fn may_use_format_2(&self) -> bool {
        self.options.may_use_format_2(self.problem)
    }

    /// A total reward as the user knows it, which for a cost is with the other sign.
    pub fn as_stated(&self, total: f64) -> f64 {
        match self.problem.sense() {
            Sense::Min => -total,
            _ => total,
        }
    }

    pub fn tell(&self, news: News) {
        (self.listener)(news);
    }

    /// Gives the supervisor the best proof so far. If it is meant to be the last, this waits for the verifier, and says
    /// whether it was refused, so that the search can try another way.
    pub fn hand_over(&self, candidate: Candidate, is_last: bool) -> Result<(), Refused> {
        let (asker, verdict) = channel();
        self.tell(News::Candidate(
            Box::new(candidate),
            is_last.then_some(asker),
        ));
        match verdict.recv() {
            Ok(false) => Err(Refused),
            _ => Ok(()),
        }
    }

    pub fn stage(&self, stage: Stage) {
        self.tell(News::Stage(stage));
    }

    /// Offers a programme for export.
    pub fn offer(&self, programme: &Programme) {
        if self.options.keep_programme {
            self.tell(News::Programme(programme.clone()));
        }
    }

    /// Says so if the solver's matrices would not fit in memory.
    pub fn afford(&self, programme: &Programme, precision: Precision) -> Result<(), String> {
        let options = sdp::Options {
            backend: self.options.backend,
            precision,
            ..Default::default()
        };
        self.budget.afford(sdp::memory(programme, &options))
    }

    /// Solves the programme of a bound, with the solver that the user chose.
    pub fn solve(&self, programme: &Programme, accuracy: Accuracy) -> Result<Solution, SdpError> {
        let observe = |iteration: &Iteration| self.tell(News::Iteration(*iteration));
        let options = sdp::Options {
            backend: self.options.backend,
            observe: Some(&observe),
            ..accuracy.options()
        };
        sdp::solve_within(programme, &options, &self.budget, accuracy.is_enough)
    }

    /// Solves one of the small programmes behind a lemma.
    pub fn solve_quietly(&self, programme: &Programme, accuracy: Accuracy) -> Option<Solution> {
        sdp::solve_within(
            programme,
            &accuracy.options(),
            &self.budget,
            accuracy.is_enough,
        )
        .ok()
    }
}
