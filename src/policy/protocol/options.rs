//! What kind of test is wanted, and the layout and the lengths that follow from that.

use super::state;
use super::tables::Layout;
use crate::problem::ProblemError;
use crate::quantum::Target;
use num_integer::Integer;

/// The most memory states, projective measurements to choose among, and rounds to design at.
const MAX_MEMORY: usize = 16;
const MAX_SETTINGS: usize = 256;
const MAX_DESIGN_ROUNDS: usize = 256;
/// Unless it is told otherwise, a longer test repeats its steps with this period, or a multiple that fits the target.
const MAX_FREE_ROUNDS: usize = 16;
const PERIOD: usize = 2;
/// A test whose steps repeat is screened at so many rounds, and by default polished at so many, or a few more.
const SCREENING_ROUNDS: usize = 8;
const DESIGN_ROUNDS: usize = 32;

/// What kind of test for entanglement is wanted. Start from [`ProtocolOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ProtocolOptions {
    /// The number of memory states. The default is 4.
    pub memory: usize,
    /// Whether to keep to random choices among projective measurements.
    pub is_projective: bool,
    /// The number of steps that take turns. By default each round has its own step, in a test of up to 16 rounds.
    pub period: Option<usize>,
    /// The number of rounds at which a test whose steps take turns is designed. By default it is about 32 at most.
    pub design_rounds: Option<usize>,
}

impl Default for ProtocolOptions {
    fn default() -> Self {
        Self {
            memory: 4,
            is_projective: false,
            period: None,
            design_rounds: None,
        }
    }
}

/// The tables of the test, unless it is past a limit.
pub(super) fn layout(target: &Target, options: &ProtocolOptions) -> Result<Layout, ProblemError> {
    let (d, rounds, memory) = (target.dimension, target.rounds, options.memory);
    let invalid = |cause: String| Err(ProblemError::Invalid(cause));
    if rounds < 2 {
        return invalid("one system cannot be entangled: give at least 2 rounds".into());
    } else if memory < 2 {
        return invalid(format!(
            "the number of memory states is {memory}: give at least 2"
        ));
    }
    target.null.check(d, Some(rounds))?;
    ProblemError::check_size("the number of memory states", memory as u128, MAX_MEMORY)?;
    if options.is_projective {
        let settings = num_integer::binomial(memory + d - 1, d) as u128;
        ProblemError::check_size(
            "the number of ways to give a basis's outcomes to the memory",
            settings,
            MAX_SETTINGS,
        )?;
    }
    let usual = Some(PERIOD.lcm(&state::period(target))).filter(|&period| period < rounds - 1);
    let period = options
        .period
        .or(usual.filter(|_| rounds > MAX_FREE_ROUNDS || options.design_rounds.is_some()));
    if let Some(period) = period.filter(|period| !(1..rounds).contains(period)) {
        return invalid(format!(
            "the period is {period}: give 1 to {}, the rounds before the decision",
            rounds - 1
        ));
    }
    let steps = period.unwrap_or(rounds - 1);
    ProblemError::check_size(
        "the number of different steps",
        steps as u128,
        MAX_DESIGN_ROUNDS - 1,
    )?;
    Ok(Layout {
        dimension: d,
        memory,
        steps,
        repeats: period.is_some(),
        is_projective: options.is_projective,
    })
}

/// The numbers of rounds to screen at, and those to polish at. All end at the same step and site as the target's.
///
/// The first of each is that of the cheats. The type-II error is the mean over all, since at one length alone a test
/// could let a phase drift from round to round, and make up for it in the decision.
pub(super) fn lengths(
    target: &Target,
    layout: &Layout,
    given: Option<usize>,
) -> Result<[Vec<usize>; 2], ProblemError> {
    let (rounds, cycle) = (target.rounds, layout.steps.lcm(&state::period(target)));
    if let Some(given) = given.filter(|given| !(2..=rounds).contains(given)) {
        return Err(ProblemError::Invalid(format!(
            "the test is to be designed at {given} rounds: give 2 to {rounds}"
        )));
    } else if !layout.repeats {
        return Ok([vec![rounds], vec![rounds]]);
    }
    let at_least =
        |least: usize| rounds - rounds.saturating_sub(least.max(layout.steps + 1)) / cycle * cycle;
    let with_neighbour = |length: usize| {
        let mut near = [length.saturating_sub(cycle), length + cycle].into_iter();
        let neighbour = near.find(|other| (layout.steps + 1..=rounds).contains(other));
        Vec::from_iter([length].into_iter().chain(neighbour))
    };
    let polished = at_least(given.unwrap_or(DESIGN_ROUNDS));
    ProblemError::check_size(
        "the number of rounds to design at",
        polished as u128,
        MAX_DESIGN_ROUNDS,
    )?;
    let mut polishing = with_neighbour(polished);
    // A length that is far off shows a slow drift.
    polishing.extend((polished < rounds).then(|| at_least(polished / 2)));
    Ok([
        with_neighbour(at_least(SCREENING_ROUNDS).min(polished)),
        polishing,
    ])
}
