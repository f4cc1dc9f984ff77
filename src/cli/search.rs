//! The flags that steer the prover, shared by every command that proves.

use super::flags::{Allowance, number, positive};
use clap::{Args, ValueEnum};
use seqbound::{Backend, Cancel, Exactness, Form, Method, Options, Rational, SchemeKind};

const ADVANCED: &str = "Relaxation (chosen for you unless given)";
const INDUCTION: &str = "With --all-rounds (chosen for you unless given)";

/// How to search for a proof.
#[derive(Args, Clone, Debug)]
pub struct SearchFlags {
    /// Raise the degree and split cases until upper - lower is this small [default: 1e-6, and with a bounded extra
    /// effort 1e-3 of the total]
    #[arg(long, global = true, value_parser = positive, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Stop at a width of this times the strategy's total; with --gap, either suffices
    #[arg(long, global = true, value_name = "SHARE", value_parser = positive, allow_negative_numbers = true)]
    rel_gap: Option<f64>,
    /// Insist on lower = upper; a wider interval is still written, with exit code 1
    #[arg(long, global = true)]
    exact: bool,
    /// Do not try for lower = upper, even where that is cheap
    #[arg(long, global = true, conflicts_with = "exact")]
    no_exact: bool,
    #[command(flatten)]
    allowance: Allowance,
    /// The SDP solver
    #[arg(long, global = true, value_enum, default_value_t = Solver::Auto)]
    solver: Solver,

    /// Use value functions of this degree only
    #[arg(long, global = true, value_name = "N", help_heading = ADVANCED)]
    degree: Option<usize>,
    /// Split the parameters into at most this many cases [default: 64, or more if they are cheap]
    #[arg(long, global = true, value_name = "N", help_heading = ADVANCED)]
    max_cases: Option<usize>,
    /// Value functions round by round, or one Lasserre-Parrilo inequality for the whole run
    #[arg(long, global = true, value_enum, default_value_t = Relaxation::Auto, help_heading = ADVANCED)]
    relaxation: Relaxation,
    /// Multiply squares by one constraint (putinar), by two (mixed) or by any number (schmuedgen)
    #[arg(long, global = true, value_enum, default_value_t = Multipliers::Mixed, help_heading = ADVANCED)]
    multipliers: Multipliers,
    /// Do not use the symmetry of an automaton's states
    #[arg(long, global = true, help_heading = ADVANCED)]
    no_symmetry: bool,
    /// Prune the value functions' coefficients while the gap allows
    #[arg(long, global = true, help_heading = ADVANCED)]
    simplify: bool,

    /// Do without pieces and enclosed runs, so that the first release's `verify` reads the file
    #[arg(long = "format-1", global = true, help_heading = ADVANCED)]
    format_1: bool,
    /// Do without whatever needs a later certificate format: 3 has strategies for all rounds, and 2 pieces and enclosed runs
    #[arg(long, global = true, value_name = "N", conflicts_with = "format_1", help_heading = ADVANCED)]
    format: Option<u64>,

    /// The kind of induction
    #[arg(long, global = true, value_enum, help_heading = INDUCTION)]
    scheme: Option<Scheme>,
    /// The first N of the theorem
    #[arg(long, global = true, value_name = "N0", help_heading = INDUCTION)]
    prefix: Option<usize>,
    /// The period of the limit cycle
    #[arg(long, global = true, value_name = "C", help_heading = INDUCTION)]
    period: Option<usize>,
    /// The rate of exponential convergence, between 0 and 1
    #[arg(long, global = true, value_name = "GAMMA", value_parser = number, allow_negative_numbers = true, help_heading = INDUCTION)]
    rate: Option<Rational>,
    /// The power of N that the bound grows with
    #[arg(long, global = true, value_name = "POWER", help_heading = INDUCTION)]
    growth: Option<usize>,
}

/// A value of `--solver`.
#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Solver {
    Auto,
    Chain,
    Clarabel,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Relaxation {
    Auto,
    Chain,
    Direct,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Multipliers {
    Putinar,
    Mixed,
    #[value(alias = "schmudgen", alias = "schmüdgen")]
    Schmuedgen,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Scheme {
    Forward,
    Constant,
    Polynomial,
    Exponential,
    Growth,
}

impl From<Solver> for Backend {
    fn from(solver: Solver) -> Self {
        match solver {
            Solver::Auto => Self::Auto,
            Solver::Chain => Self::Chain,
            Solver::Clarabel => Self::Clarabel,
        }
    }
}

impl SearchFlags {
    /// The prover's options.
    pub fn options(&self, cancel: Cancel) -> Options {
        let usual = Options::default();
        Options {
            gap: self.gap.unwrap_or(usual.gap),
            is_gap_given: self.gap.is_some(),
            rel_gap: self.rel_gap,
            exactness: match (self.exact, self.no_exact) {
                (true, _) => Exactness::Required,
                (_, true) => Exactness::Never,
                _ => Exactness::IfCheap,
            },
            time_limit: (self.allowance.time_limit).unwrap_or(Options::default().time_limit),
            max_memory: self.allowance.max_memory,
            cancel,
            backend: self.solver.into(),
            degree: self.degree,
            max_cases: self.max_cases.unwrap_or(usual.max_cases),
            is_max_cases_given: self.max_cases.is_some(),
            method: match self.relaxation {
                Relaxation::Auto => Method::Auto,
                Relaxation::Chain => Method::Chain,
                Relaxation::Direct => Method::Direct,
            },
            form: match self.multipliers {
                Multipliers::Putinar => Form::Putinar,
                Multipliers::Mixed => Form::Mixed,
                Multipliers::Schmuedgen => Form::Schmuedgen,
            },
            symmetry: !self.no_symmetry,
            simplify: self.simplify,
            prefers_format_1: self.format_1,
            format: self.format,
            scheme: self.scheme.map(|scheme| match scheme {
                Scheme::Forward => SchemeKind::Forward,
                Scheme::Constant => SchemeKind::Constant,
                Scheme::Polynomial => SchemeKind::Polynomial,
                Scheme::Exponential => SchemeKind::Exponential,
                Scheme::Growth => SchemeKind::Growth,
            }),
            prefix: self.prefix,
            period: self.period,
            growth: self.growth,
            rate: self.rate.clone(),
            ..usual
        }
    }
}
