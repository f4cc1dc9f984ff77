//! What a user may ask of the prover, and what it tells them as it goes.

use super::error::ProveError;
use crate::budget::{Budget, Cancel};
use crate::poly::{Rational, int};
use crate::sdp::{Backend, Iteration};
use crate::sos::Form;
use seqbound_verifier::format::NEWEST_VERSION;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

/// The width at which a search stops, unless it is told otherwise.
pub(super) const DEFAULT_GAP: f64 = 1e-6;
/// The cases that a search may have if they are costly, unless it is told otherwise.
const DEFAULT_CASES: usize = 64;
/// The greatest degree that may be asked for.
const MAX_DEGREE: usize = 128;
/// The greatest prefix, period or number of cases.
const MAX_COUNT: usize = 10_000;
/// The greatest power of N.
const MAX_GROWTH: usize = 8;

/// How hard to try for equal bounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exactness {
    /// Round with slack only.
    Never,
    /// Round sharply where that takes little time.
    #[default]
    IfCheap,
    /// Round sharply whatever it costs, and refine until that works or has failed several times.
    Required,
}

/// The argument for a fixed number of rounds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Method {
    /// Whichever closes the gap.
    #[default]
    Auto,
    /// The Bellman chain.
    Chain,
    /// The direct Lasserre–Parrilo relaxation.
    Direct,
}

/// The argument for all numbers of rounds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum SchemeKind {
    /// Invariants of the rounds played: those that the problem suggests, and those that the prover finds.
    Forward,
    /// A bound that holds from every state.
    Constant,
    /// Value functions in 1/j.
    Polynomial,
    /// Value functions in γ^j.
    Exponential,
    /// Value functions that grow as a power of j.
    Growth,
}

/// News from a search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A stage begins.
    Stage(&'a str),
    /// The solver made a step.
    Iteration(&'a Iteration),
    /// Something that the user should know.
    Note(&'a str),
}

/// A receiver of events.
pub type Observer = Arc<dyn Fn(Event) + Send + Sync>;

/// Start from [`Options::default`] and set fields.
#[derive(Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Options {
    /// Refine until upper − lower is at most this. The default is 1e-6.
    ///
    /// If neither gap is given, a bounded extra effort goes into a width of 1e-3 times the strategy's total.
    pub gap: f64,
    /// Whether `gap` counts as given even if it has its default value.
    pub is_gap_given: bool,
    /// Refine until upper − lower is at most this times the size of the strategy's total. If `gap` is given too, either
    /// suffices. Where there is no strategy, or its total is 0, only `gap` counts.
    pub rel_gap: Option<f64>,
    /// How hard to try for equal bounds.
    pub exactness: Exactness,
    /// After this long, finish with the best bound proved. The default is half an hour.
    pub time_limit: Duration,
    /// The bytes that the process may take. The system's own limits hold in any case.
    pub max_memory: Option<u64>,
    /// Stops the search early, with the best bound proved.
    #[serde(skip)]
    pub cancel: Cancel,
    /// The solver.
    pub backend: Backend,
    /// The Positivstellensatz.
    pub form: Form,
    /// The argument for a fixed number of rounds.
    pub method: Method,
    /// The one degree of the value functions to use, in place of raising it.
    pub degree: Option<usize>,
    /// The most cases that the parameters may be split into. The default of 64 does not stop cases that are cheap.
    pub max_cases: usize,
    /// Whether `max_cases` counts as given even if it has its default value.
    pub is_max_cases_given: bool,
    /// Whether to use the problem's symmetries.
    pub symmetry: bool,
    /// Whether to prune the value functions' coefficients while the gap allows.
    pub simplify: bool,
    /// The one kind of induction to try.
    pub scheme: Option<SchemeKind>,
    /// The first N of an induction's theorem.
    pub prefix: Option<usize>,
    /// The period of a backward induction.
    pub period: Option<usize>,
    /// The γ of the exponential scheme.
    pub rate: Option<Rational>,
    /// The power of N in the growth scheme.
    pub growth: Option<usize>,
    /// Whether to do without pieces, enclosed runs and records where the statement fits certificate format 1, which
    /// every released verifier reads. The interval may then be wider.
    pub prefers_format_1: bool,
    /// The latest certificate format that may be written. The search does without whatever needs a later one, and a
    /// statement that needs one is refused.
    pub format: Option<u64>,
    /// Whether the outcome should hold the costliest programme that was solved.
    pub keep_programme: bool,
    /// Who is told of progress.
    #[serde(skip)]
    pub observer: Option<Observer>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            gap: DEFAULT_GAP,
            is_gap_given: false,
            rel_gap: None,
            exactness: Exactness::default(),
            time_limit: Duration::from_secs(1800),
            max_memory: None,
            cancel: Cancel::default(),
            backend: Backend::default(),
            form: Form::default(),
            method: Method::default(),
            degree: None,
            max_cases: DEFAULT_CASES,
            is_max_cases_given: false,
            symmetry: true,
            simplify: false,
            scheme: None,
            prefix: None,
            period: None,
            rate: None,
            growth: None,
            prefers_format_1: false,
            format: None,
            keep_programme: false,
            observer: None,
        }
    }
}

impl Options {
    /// The limits of a search that begins now.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.time_limit, self.max_memory, self.cancel.clone())
    }

    /// Whether a proof of this problem may use what certificate format 1 lacks.
    pub(super) fn may_use_format_2(&self, problem: &crate::Problem) -> bool {
        (!self.prefers_format_1 && self.format != Some(1))
            || problem.statement.to_version_1().is_none()
    }

    /// Whether a theorem for all rounds may have a strategy, which takes certificate format 3.
    pub(super) fn may_use_format_3(&self) -> bool {
        !self.prefers_format_1 && self.format.is_none_or(|format| format >= 3)
    }

    /// Refuses a problem whose statement or names need a later format than may be written.
    pub(super) fn check_format(&self, problem: &crate::Problem) -> Result<(), ProveError> {
        let fits_first = || !problem.stores_names && problem.statement.to_version_1().is_some();
        match (self.format, problem.statement.version()) {
            (Some(1), _) if fits_first() => Ok(()),
            (Some(format), needed) if format < needed => Err(ProveError::Options(format!(
                "certificate format {format} cannot state this problem, which needs format {needed}"
            ))),
            _ => Ok(()),
        }
    }

    /// Whether a certain relaxation is asked for, or its programme.
    pub(super) fn names_relaxation(&self) -> bool {
        self.method != Method::Auto
            || self.form != Form::default()
            || self.degree.is_some()
            || self.keep_programme
    }

    /// Whether the limit on cases holds however cheap they are.
    pub(super) fn limits_cheap_cases(&self) -> bool {
        self.is_max_cases_given || self.max_cases != DEFAULT_CASES
    }

    /// The kind of induction that is named or implied.
    pub(super) fn scheme_asked_for(&self) -> Option<SchemeKind> {
        let by_rate = self.rate.as_ref().map(|_| SchemeKind::Exponential);
        let by_growth = self.growth.map(|_| SchemeKind::Growth);
        let by_period = self.period.map(|_| SchemeKind::Polynomial);
        self.scheme.or(by_rate).or(by_growth).or(by_period)
    }

    /// Whether forward inductions may be tried.
    pub(super) fn admits_forward(&self) -> bool {
        (self.scheme_asked_for()).is_none_or(|kind| kind == SchemeKind::Forward)
    }

    /// Refuses values that make no sense.
    pub fn check(&self) -> Result<(), ProveError> {
        let within = |name: &str, value: Option<usize>, most: usize| match value {
            Some(n) if n == 0 || n > most => Err(ProveError::Options(format!(
                "{name} is {n}: give 1 to {most}"
            ))),
            _ => Ok(()),
        };
        for (name, gap) in [("gap", Some(self.gap)), ("relative gap", self.rel_gap)] {
            if let Some(gap) = gap.filter(|gap| !(gap.is_finite() && *gap > 0.0)) {
                return Err(ProveError::Options(format!(
                    "the {name} is {gap}: give a positive number, or ask for an exact result"
                )));
            }
        }
        if let Some(rate) = self
            .rate
            .as_ref()
            .filter(|&rate| *rate <= int(0) || *rate >= int(1))
        {
            return Err(ProveError::Options(format!(
                "the rate is {rate}: give a number strictly between 0 and 1"
            )));
        }
        let format = self
            .format
            .map(|format| usize::try_from(format).unwrap_or(usize::MAX));
        within("the format", format, NEWEST_VERSION as usize)?;
        within("the degree", self.degree, MAX_DEGREE)?;
        within("the number of cases", Some(self.max_cases), MAX_COUNT)?;
        within("the prefix", self.prefix, MAX_COUNT)?;
        within("the period", self.period, MAX_COUNT)?;
        within("the growth", self.growth, MAX_GROWTH)
    }
}
