//! A protocol as one operator on all of its systems.

use super::referee::{Povms, Referee};
use crate::error::Result;
use crate::format::v2::Protocol;
use crate::hermitian::{self, Hermitian, real};
use crate::limits::Budget;
use num_integer::div_rem;

/// The M for which `tr(Mρ)` is the probability that ρ is called entangled. The first system is the slowest digit.
pub(crate) fn acceptance(protocol: &Protocol, rounds: usize, budget: &Budget) -> Result<Hermitian> {
    let referee = Referee::read(&protocol.referee, budget)?;
    let decision = referee.povms(&protocol.decision, 2)?;
    // A[t] is the operator, on the systems measured so far, of the event that the memory is t.
    let start = referee.start.iter().map(|chance| Hermitian::new(1, budget, |_, _| Ok(real(chance.clone()))));
    let mut reached = start.collect::<Result<Vec<_>>>()?;
    for kind in referee.kinds().take(rounds.saturating_sub(1)) {
        let next = (0..reached.len()).map(|end| entering(&reached, &referee.steps[kind], end, budget));
        reached = next.collect::<Result<_>>()?;
    }
    entering(&reached, &decision, 0, budget)
}

/// `Σ_t A[t] ⊗ E[t][end]`.
fn entering(reached: &[Hermitian], povms: &Povms, end: usize, budget: &Budget) -> Result<Hermitian> {
    let d = povms[0][end].side;
    Hermitian::new(reached[0].side.saturating_mul(d), budget, |row, column| {
        let ((x, i), (y, j)) = (div_rem(row, d), div_rem(column, d));
        let terms = reached.iter().zip(povms).map(|(before, povm)| [before.entry(x, y), povm[end].entry(i, j)]);
        hermitian::dot(terms, budget)
    })
}
