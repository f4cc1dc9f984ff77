//! The tuned constants of the search, each with its reason. The scoreboard judges a change to any of them. A
//! threshold that means nothing apart from its formula stands beside that.
//!
//! None affects soundness. *Work* is [`Size::work`](crate::sos::Size::work), of which two cores do about
//! 5e8 in a second on small programmes.

use std::time::Duration;

// Time

/// The share of the time left that a family may take to work out its advice, which may be a whole proof.
pub const ADVICE_SHARE: f64 = 0.6;
/// The share that a search for a strategy may take, which leaves most of the time to the upper bound.
pub const STRATEGY_SHARE: f64 = 0.25;
/// How often the supervisor looks at the clock when there is no news.
pub const POLL: Duration = Duration::from_millis(10);
/// A proof that may still be bettered is verified only after this long, so that a quick search verifies once.
pub const FIRST_VERIFICATION: Duration = Duration::from_millis(250);
/// After verifying such a proof, the supervisor rests this many times as long, so that the search keeps
/// nine tenths of a core.
pub const VERIFICATION_REST: u32 = 9;
/// The rest ends this many times as long before the time limit, as the next proof may have more cases.
pub const VERIFICATION_LEAD: u32 = 4;
/// How long a search whose budget is spent may take to hand over its last proof.
pub const WIND_DOWN: Duration = Duration::from_millis(250);
/// How long past the time limit the last proof may be verified: this long, or this share of the limit.
pub const OVERTIME: (Duration, f64) = (Duration::from_millis(1200), 0.06);
/// The same after a signal or a shortage of memory. Batch systems warn at least half a minute ahead.
pub const OVERTIME_IF_STOPPED: Duration = Duration::from_secs(15);

// Degrees and cases

/// The degrees of value functions in a model with controls or nonlinear dynamics. Past 4, odd degrees
/// seldom gain anything.
pub const STATE_DEGREES: [usize; 9] = [1, 2, 3, 4, 6, 8, 10, 12, 16];
/// The first and the last degree in the parameters, where the degree in the state need not rise.
pub const PARAMETER_DEGREES: (usize, usize) = (2, 14);
/// The most that the degree of the sums of squares is raised. Monomials are too ill-conditioned beyond.
pub const MAX_RAISE: usize = 10;
/// From this degree on, a cut is cheaper and better conditioned than another degree.
pub const CUT_DEGREE: usize = 4;
/// Unless the cut divides the order of the group by more than this. The work grows with the cube of that factor.
pub const MAX_SYMMETRY_LOSS: usize = 3;
/// Or the last cut left more than this share of the interval, and the chain has yet to use all its value functions.
/// That leaves about a third, for little more than the work of two halves.
pub const WEAK_CUT: f64 = 0.6;
/// Or so few more degrees would leave no value function unknown.
pub const NEARLY_EXACT: usize = 2;
/// In a chain whose value functions gain a degree in each round, only one in this many is unknown. The others are
/// written down, which halves the programme and has cost little of its strength.
pub const STRIDE: usize = 2;
/// But a chain with fewer inequalities than this keeps them all.
pub const LEAST_STRIDING: usize = 4;
/// The halves of a case first try the step before its last, if the work grew by this factor between the two.
pub const STEP_BACK_GROWTH: f64 = 4.0;
/// The most cases that take a step side by side. It does not depend on the threads, so neither does the proof.
pub const BATCH: usize = 4;
/// A step of more work goes alone. It keeps the threads busy by itself, and needs much memory.
pub const BATCH_WORK: f64 = 1e10;
/// The deepest nesting of cases, well within what the verifier reads.
pub const MAX_CASE_DEPTH: usize = 24;
/// How often the far side of a cut on an unbounded parameter is cut again, each time further out.
pub const MAX_FAR_CUTS: usize = 3;
/// A step is progress if it closes this share of what was left.
pub const PROGRESS: f64 = 0.02;
/// Steps without progress after which an avenue is given up. Degrees can gain nothing twice and then close
/// the gap. Where no strategy shows that there is more to gain, one is enough.
pub const MAX_IDLE_STEPS: usize = 3;
/// By how much the work of an avenue is expected to grow in a step, until two steps have shown it.
pub const FIRST_GROWTH: f64 = 6.0;
/// What any avenue but the chain is expected to take at first. Chains that take less go before it, as their
/// certificates are the smallest and every released verifier reads them.
pub const HANDICAP: f64 = 3e7;
/// A step may take this many times the work that its best rival would. One that is refused for that has
/// only shown its price, and is taken when its turn comes.
pub const RIVAL_WORK: f64 = 4.0;
/// This much work takes under a second, and needs no rival's leave.
pub const SMALL_WORK: f64 = 3e8;
/// The least gain that an avenue is credited with, as a logarithm, so that none waits for ever.
pub const LEAST_GAIN: f64 = 0.05;
/// The rounds from which the size of a long chain is judged before anything else is done.
pub const SAMPLE_ROUNDS: usize = 3;

// Pieces

/// The degrees of the value functions on pieces. Quadratics follow a smooth optimum and the kinks beside it.
/// A flat optimum would need very small ones, and few quartics do better there.
pub const PIECE_DEGREES: [usize; 2] = [2, 4];

// Solving and rounding

/// A solve ends as soon as its bound is within this share of the gap of the strategy's total.
pub const ENOUGH_SHARE: f64 = 0.1;
/// The same for the solve in high precision that follows a stall, if it is not cheap.
pub const REFINED_SHARE: f64 = 0.8;
/// Sharp roundings that may fail before an interval has to do. Later ones have not been seen to succeed.
pub const MAX_SHARP_FAILURES: usize = 4;
/// A lower bound with a longer denominator is rounded down for the reader, unless it is the maximum.
pub const MAX_LOWER_BITS: u64 = 512;

// Certifier

// All rounds

/// From this many rounds on, a forward induction is tried before a chain, which may well run out of time.
pub const LONG_RUN: usize = 100;
/// The prefix, unless one is asked for. It is long enough for a start to be forgotten, and still cheap.
pub const PREFIX: usize = 10;
/// The best totals are found at 1 to 4 times this many rounds. It is a multiple of every period up to 4.
pub const TREND_STEP: usize = 12;
/// The share of the time left that all of those may take. They only guide the search.
pub const TREND_SHARE: f64 = 0.4;
/// Once the limit 0 is proved, strategies are searched for only with at most this many unknowns. They would only
/// confirm it, and a qutrit's take minutes.
pub const MAX_UNKNOWNS_TO_CONFIRM: usize = 16;
/// The longest period that is looked for in the totals. A cycle's programme grows with its length.
pub const MAX_PERIOD: usize = 4;
/// The rates tried for the exponential scheme, where the totals show none.
pub const RATES: [(i64, i64); 4] = [(1, 2), (3, 4), (9, 10), (49, 50)];
/// Where they show the rate γ, these shares of 1 − γ are given up in turn. A polynomial of low degree seldom
/// contracts as fast as the state does.
pub const RATE_LOSSES: [f64; 7] = [0.0, 0.03, 0.12, 0.3, 0.55, 0.8, 0.97];
/// The cases, and the work of a step, that every scheme gets in each pass. The first takes moments and the second
/// seconds. Only the best scheme goes further.
pub const PASSES: [(usize, f64); 2] = [(1, 1.5e8), (4, 1.5e9)];
/// The slopes that are tried for a bound that is its own invariant, as multiples of what the totals show.
pub const KEPT_SLOPES: [i64; 6] = [64, 16, 8, 4, 2, 1];
/// The greatest denominator of a limit that is read from the totals. Any number is near a longer fraction.
pub const MAX_LIMIT_DENOMINATOR: i64 = 100;
/// A bound that is this many gaps above the estimate, and beyond the estimate's error, gets a note and more work.
pub const FAR_FROM_ESTIMATE: f64 = 10.0;
/// The greatest power of N that is tried unasked.
pub const MAX_POWER: usize = 3;
/// Of two formulas with the same leading terms, the lower at this N is kept.
pub const APPROACH: usize = 1000;
/// Formulas are compared by their leading terms at this N.
pub const FAR: f64 = 1e9;
