//! The tuned constants of the search, each with its reason. The scoreboard judges a change to any of them. A
//! threshold that means nothing apart from its formula stands beside that.
//!
//! None affects soundness. *Work* is [`Size::work`](crate::relax::Size::work), of which two cores do about
//! 5e8 in a second on small programmes.

use crate::relax::Form;
use std::time::Duration;

// Time

/// The share of the time left that a family may take to work out its advice, which may be a whole proof.
pub const ADVICE_SHARE: f64 = 0.6;
/// The crude bound may take this long, within these shares. It is only a safety net, but the only one.
pub const CRUDE_TIME: Duration = Duration::from_secs(5);
pub const CRUDE_SHARE: (f64, f64) = (0.15, 0.8);
/// The share that a search for a strategy may take, which leaves most of the time to the upper bound.
pub const STRATEGY_SHARE: f64 = 0.25;
/// The share that narrow boxes around the state may take. Later rounds get quick and wider ones.
pub const BOXES_SHARE: f64 = 0.3;
/// The seconds kept back from the solver for each Gram entry and each term, to round and verify its
/// solution. It is about twice what a quiet machine takes.
pub const FINISHING_SECONDS: f64 = 1.5e-5;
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

// Pieces and points

/// The degrees of the value functions on pieces. Quadratics follow a smooth optimum and the kinks beside it.
/// A flat optimum would need very small ones, and few quartics do better there.
pub const PIECE_DEGREES: [usize; 2] = [2, 4];
/// The most pieces in one cell that differ in their fixed coordinates, as after a stop or a reset.
pub const MAX_SHAPES: usize = 4;
/// The sides of a piece are multiples of about its width over this, which keeps its witnesses short.
pub const PIECE_GRID: i64 = 64;
/// No piece is narrower than the whole round over this. Its value function would be undetermined.
pub const LEAST_PIECE_WIDTH: i64 = 4096;
/// A piece that has less of the dual solution's mass is idle. The solver's noise is well below it.
pub const IDLE_MASS: f64 = 1e-5;
/// A piece whose mass times relative variance is below this has nothing to gain from a cut.
pub const LEAST_SPREAD: f64 = 1e-9;
/// The pieces of a round that are cut are those with at least this share of its greatest spread. With a greater
/// one, the dual solution only moves on to the pieces that were spared.
pub const CUT_SHARE: f64 = 0.2;
/// The work of exact dynamic programming for a state, and for each move from it, verification included.
pub const WORK_OF_A_POINT: f64 = 6e4;
pub const WORK_OF_A_MOVE: f64 = 1e4;
/// The most work of all its states, which makes a certificate of about 8 MB.
pub const MAX_POINTS_WORK: f64 = 3e9;
/// The most bits in a coordinate of such a state. Nonlinear dynamics double them in each round.
pub const MAX_POINT_BITS: f64 = 2048.0;

// Reading the moments

/// An eigenvalue of the moment matrix below this is the solver's noise.
pub const MOMENT_NOISE: f64 = 1e-5;
/// A variance below this, relative to the squared range, is no reason to cut.
pub const LEAST_VARIANCE: f64 = 1e-6;
/// A suggested cut keeps the symmetries, so it is preferred unless a coordinate has this many times its
/// relative variance.
pub const CUT_PREFERENCE: f64 = 100.0;

// Solving and rounding

/// The share of the gap that the slack may use. The rest is for the solver's error and the strategy's.
pub const SLACK_SHARE: f64 = 0.3;
/// A solve ends as soon as its bound is within this share of the gap of the strategy's total.
pub const ENOUGH_SHARE: f64 = 0.1;
/// The same for the solve in high precision that follows a stall, if it is not cheap.
pub const REFINED_SHARE: f64 = 0.8;
/// A solve that cannot meet the target ends when its error is this share of what it misses by, or the second
/// share if its equations are beginning to fail.
pub const HOPELESS_ACCURACY: [f64; 2] = [0.02, 0.3];
/// The infeasibility, as a share of the solver's μ, at which they are, and that up to which an iterate that is
/// far from the optimum can still be rounded.
pub const ROUNDABLE: [f64; 2] = [1e-2, 1.0];
/// The solver's tolerance, in slacks. Its infeasibility falls far faster than its gap.
pub const SLACK_TOLERANCE: f64 = 4.0;
/// Double precision cannot keep a smaller slack.
pub const LEAST_DOUBLE_SLACK: f64 = 1e-12;
/// A relaxation whose value is within this of a strategy's, in units, is tight.
pub const TIGHT: f64 = 1e-10;
/// The tolerance of a solve whose kernels are to be read as fractions.
pub const SHARP_TOLERANCE: f64 = 1e-22;
/// Up to this many operations an iteration, and this many blocks, double-double precision takes a few seconds.
pub const CHEAP: (f64, usize) = (1e8, 10_000);
/// Sharp roundings that may fail before an interval has to do. Later ones have not been seen to succeed.
pub const MAX_SHARP_FAILURES: usize = 4;
/// The most programmes that are solved to prune the value functions.
pub const MAX_PRUNING_SOLVES: usize = 200;
/// A lower bound with a longer denominator is rounded down for the reader, unless it is the maximum.
pub const MAX_LOWER_BITS: u64 = 512;

// Lemmas

/// The forms and raises of degree that are tried on a single inequality, the cheapest first.
pub const LEMMA_EFFORTS: [(Form, usize); 3] =
    [(Form::Mixed, 0), (Form::Schmuedgen, 0), (Form::Mixed, 2)];
/// No lemma is worth more work than this, as a proof may need thousands.
pub const LEMMA_WORK: f64 = 1e9;
/// The crude bound needs few inequalities, and there is no bound at all without them.
pub const CRUDE_WORK: f64 = 3e10;
/// A solution with a greater error is taken as a sign that there is none.
pub const LEMMA_FEASIBLE: f64 = 1e-5;
/// The most Bernstein coefficients of terms that are bounded together. Each is a block of the certificate.
pub const MAX_BERNSTEIN_GROUP: usize = 128;
/// The most for a single term, which cannot be split.
pub const MAX_BERNSTEIN_TERM: usize = 4096;
/// The sides of a box are multiples of about its width over this, which keeps their fractions short.
pub const BOX_GRID: i64 = 1024;
/// A box that has grown to this many bits says nothing worth the arithmetic.
pub const MAX_BOX_BITS: u64 = 200;
/// The rounds whose boxes suggest one for all rounds.
pub const SETTLING_ROUNDS: usize = 40;
/// How near a simple fraction must be to an estimate, and the room that is added if that one fails, as
/// powers of two.
pub const FRACTION_ROOM: [i32; 2] = [-16, -8];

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
/// The most work of one programme for a potential or an ellipsoid. About ten are solved for each shape that works.
pub const POTENTIAL_WORK: f64 = 4e8;
/// A potential whose slope is this many times the size of the reward is taken for a solve that ran off.
pub const MAX_SLOPE: f64 = 1e5;
/// The slopes that are tried for a bound that is its own invariant, as multiples of what the totals show.
pub const KEPT_SLOPES: [i64; 6] = [64, 16, 8, 4, 2, 1];
/// The greatest denominator of a limit that is read from the totals. Any number is near a longer fraction.
pub const MAX_LIMIT_DENOMINATOR: i64 = 100;
/// By how much a round may shrink the quadratic of an ellipsoid. The least ellipsoid is near the dynamics' own rate.
pub const ELLIPSOID_RATES: [(i64, i64); 5] = [(1, 2), (4, 5), (9, 10), (24, 25), (99, 100)];
/// An ellipsoid's squared radius is widened by 2 to this power of itself.
pub const ELLIPSOID_MARGIN: i32 = -6;
/// Conserved quadratics are looked for among at most this many coordinates, as their terms grow with its square.
pub const MAX_QUADRATIC_STATE: usize = 8;
/// A bound that is this many gaps above the estimate, and beyond the estimate's error, gets a note and more work.
pub const FAR_FROM_ESTIMATE: f64 = 10.0;
/// The greatest power of N that is tried unasked.
pub const MAX_POWER: usize = 3;
/// Of two formulas with the same leading terms, the lower at this N is kept.
pub const APPROACH: usize = 1000;
/// Formulas are compared by their leading terms at this N.
pub const FAR: f64 = 1e9;
/// The slope of a forward induction costs 2 to this power of what its limit does, which keeps it finite.
pub const SLOPE_WEIGHT: i32 = -16;
