//! What all the steps of one search share: the clock, the tables and the solver's settings.

use super::{Event, Options};
use crate::model::Problem;
use crate::poly::Poly;
use crate::relax::{Region, Setting};
use crate::round::Tables;
use crate::sdp::{self, Backend, Iteration, Point, Precision, Programme, SdpError, Solution};
use seqbound_verifier::format::Invariant;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// The memory assumed where the system does not say, in bytes.
const ASSUMED_MEMORY: f64 = 8e9;
/// A time limit beyond this is none.
const FOREVER: Duration = Duration::from_secs(1 << 30);

pub struct Context<'a> {
    pub problem: &'a Problem,
    pub options: &'a Options,
    pub deadline: Instant,
    pub tables: Tables,
    /// The bytes that a programme may take.
    memory: f64,
    costliest: RefCell<Option<(f64, Programme)>>,
    noted: RefCell<Vec<String>>,
    reaches: RefCell<HashMap<Vec<Poly>, Rc<Reach>>>,
}

/// Where the state stays in a case: round by round, or for all rounds with the invariants that show it.
pub type Reach = (Vec<Region>, Vec<Invariant>);

/// How to run the solver once.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub precision: Precision,
    pub tolerance: f64,
    pub start: Option<&'a Point>,
}

impl<'a> Run<'a> {
    pub fn double(tolerance: f64) -> Self {
        Self {
            precision: Precision::Double,
            tolerance,
            start: None,
        }
    }

    /// In double-double, from where an earlier solution was still well centred.
    pub fn continuing(earlier: &'a Solution, tolerance: f64) -> Self {
        Self {
            precision: Precision::DoubleDouble,
            tolerance,
            start: earlier.checkpoint.as_ref(),
        }
    }
}

impl<'a> Context<'a> {
    pub fn new(problem: &'a Problem, options: &'a Options) -> Self {
        Self {
            problem,
            options,
            deadline: Instant::now() + options.time_limit.min(FOREVER),
            tables: Tables::default(),
            memory: spare_memory(),
            costliest: RefCell::default(),
            noted: RefCell::default(),
            reaches: RefCell::default(),
        }
    }

    pub fn out_of_time(&self) -> bool {
        Instant::now() >= self.deadline
    }

    /// The deadline for a search for strategies, which leaves most of the time to the upper bound.
    pub fn search_deadline(&self) -> Option<Instant> {
        Some(Instant::now() + self.time_left() / 4)
    }

    pub fn time_left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// The reach of the case with these cuts, which is proved only once.
    pub fn reach(&self, cuts: &[Poly], prove: impl FnOnce() -> Reach) -> Rc<Reach> {
        let mut reaches = self.reaches.borrow_mut();
        reaches
            .entry(cuts.to_vec())
            .or_insert_with(|| Rc::new(prove()))
            .clone()
    }

    /// The case in which each of `cuts` is at least 0.
    pub fn setting(&self, cuts: Vec<Poly>) -> Setting<'a> {
        let symmetries = if self.options.symmetry {
            self.problem.hints.symmetries.as_slice()
        } else {
            &[]
        };
        Setting::new(&self.problem.model, symmetries, cuts, self.options.form)
    }

    pub fn stage(&self, stage: &str) {
        self.tell(Event::Stage(stage));
    }

    /// Tells the user something, once.
    pub fn note(&self, note: String) {
        if !self.noted.borrow().contains(&note) {
            self.tell(Event::Note(&note));
            self.noted.borrow_mut().push(note);
        }
    }

    fn tell(&self, event: Event) {
        if let Some(observer) = &self.options.observer {
            observer(event);
        }
    }

    /// The floating-point operations in an iteration, or why the programme does not fit in memory.
    pub fn cost(&self, programme: &Programme, precision: Precision) -> Result<f64, String> {
        let options = sdp::Options {
            backend: self.options.backend,
            precision,
            ..Default::default()
        };
        self.check_memory(sdp::memory(programme, &options))?;
        Ok(sdp::cost(programme, precision).flops)
    }

    /// Says so if this many bytes cannot be spared.
    pub fn check_memory(&self, bytes: f64) -> Result<(), String> {
        if bytes > self.memory {
            let (needed, free) = (bytes / 1e9, self.memory / 1e9);
            return Err(format!(
                "it needs about {needed:.0} GB of memory, and {free:.0} GB can be spared"
            ));
        }
        Ok(())
    }

    /// Solves the programme of a bound, with the solver that the user chose.
    pub fn solve(&self, programme: &Programme, run: Run) -> Result<Solution, SdpError> {
        let observer = self.options.observer.clone();
        let observe = move |iteration: &Iteration| {
            observer
                .iter()
                .for_each(|tell| tell(Event::Iteration(iteration)))
        };
        let options = sdp::Options {
            backend: self.options.backend,
            observe: Some(&observe),
            ..self.sdp_options(run)
        };
        sdp::solve(programme, &options)
    }

    /// Solves one of the small programmes behind a lemma.
    pub fn solve_quietly(&self, programme: &Programme, run: Run) -> Option<Solution> {
        sdp::solve(programme, &self.sdp_options(run)).ok()
    }

    fn sdp_options<'b>(&self, run: Run<'b>) -> sdp::Options<'b> {
        sdp::Options {
            backend: Backend::Chain,
            precision: run.precision,
            tolerance: run.tolerance,
            deadline: Some(self.deadline),
            start: run.start,
            observe: None,
        }
    }

    /// Keeps a programme for export if it is the costliest so far.
    pub fn offer(&self, programme: &Programme) {
        if self.options.keep_programme {
            let flops = sdp::cost(programme, Precision::Double).flops;
            let mut costliest = self.costliest.borrow_mut();
            if costliest.as_ref().is_none_or(|(most, _)| flops >= *most) {
                *costliest = Some((flops, programme.clone()));
            }
        }
    }

    pub fn into_programme(self) -> Option<Programme> {
        self.costliest.into_inner().map(|(_, programme)| programme)
    }
}

/// The bytes that one programme may take.
pub fn spare_memory() -> f64 {
    0.8 * available_memory().unwrap_or(ASSUMED_MEMORY)
}

/// What Linux reports as available, within the limit of the process's control group.
fn available_memory() -> Option<f64> {
    let info = std::fs::read_to_string("/proc/meminfo").ok()?;
    let line = info
        .lines()
        .find_map(|line| line.strip_prefix("MemAvailable:"))?;
    let kibibytes: f64 = line.split_whitespace().next()?.parse().ok()?;
    let limit = std::fs::read_to_string("/sys/fs/cgroup/memory.max")
        .ok()
        .and_then(|text| text.trim().parse().ok());
    Some((kibibytes * 1024.0).min(limit.unwrap_or(f64::INFINITY)))
}
