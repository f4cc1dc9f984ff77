//! The top eigenvalue of a protocol's operator, in floating point.

use super::rules::Protocol;
use crate::families::quantum::algebra::spectrum::Vector;
use crate::families::quantum::referee::Povms;
use crate::poly::to_f64;
use crate::problem::ProblemError;
use faer::{Mat, Side};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The most amplitudes in the vectors of all the memory states together.
const MAX_AMPLITUDES: usize = 1 << 23;
/// The iteration gives up after this many products, as each step solves a larger tridiagonal matrix.
const MAX_ITERATIONS: usize = 400;

/// The iteration stops when an eigenvalue is known to lie this near its estimate.
const RESIDUAL: f64 = 1e-10;

impl Protocol {
    /// An estimate, by Lanczos iteration, of the greatest probability with which any state,
    /// entangled or not, is called entangled: the top eigenvalue of the protocol's operator.
    pub fn top_eigenvalue(&self) -> Result<f64, ProblemError> {
        let invalid = |cause: &str| ProblemError::Invalid(cause.into());
        let referee = &self.referee;
        let rounds = referee
            .rounds
            .ok_or_else(|| invalid("an operator needs a number of rounds"))?;
        let most = (MAX_AMPLITUDES / referee.memory.len().max(2)).ilog(referee.dimension);
        let what = "the number of rounds, for an operator of this dimension and memory,";
        ProblemError::check_size(what, rounds as u128, most as usize)?;
        let (kinds, decision) = (referee.kinds(), referee.povms(&self.decision));
        let apply = |vector: &Vector| {
            let share = |p| vector.iter().map(|z| z * to_f64(p)).collect();
            let mut branches: Vec<Vector> = referee.start.iter().map(share).collect();
            for round in 1..=rounds {
                let povms = if round == rounds {
                    &decision
                } else {
                    &kinds[referee.kind(round)]
                };
                branches = advance(povms, &branches, referee.dimension.pow(round as u32 - 1));
            }
            branches.swap_remove(0)
        };
        lanczos(referee.dimension.pow(rounds as u32), apply)
            .ok_or_else(|| invalid("the iteration for the top eigenvalue did not converge"))
    }
}

/// `Σ_t E[t][t']·branches[t]` for each t', acting on the system whose digit has this stride.
fn advance(povms: &Povms, branches: &[Vector], stride: usize) -> Vec<Vector> {
    let mut next = vec![vec![Complex64::ZERO; branches[0].len()]; povms[0].len()];
    for (povm, branch) in povms.iter().zip(branches) {
        for (effect, sum) in povm.iter().zip(&mut next) {
            let d = effect.dimension();
            let entries = effect.estimate().into_iter().enumerate();
            for (at, entry) in entries.filter(|&(_, z)| z != Complex64::ZERO) {
                for (sum, term) in sum.chunks_mut(d * stride).zip(branch.chunks(d * stride)) {
                    let (sum, term) = (&mut sum[at / d * stride..], &term[at % d * stride..]);
                    for (sum, term) in sum.iter_mut().zip(term).take(stride) {
                        *sum += entry * term;
                    }
                }
            }
        }
    }
    next
}

/// The top eigenvalue of a Hermitian map. Lost orthogonality only repeats eigenvalues already found.
///
/// This keeps three vectors, and stops as soon as it has converged. faer's own iteration keeps 129, makes at
/// least 64 products, and is many times slower on an operator with few distinct eigenvalues.
fn lanczos(size: usize, apply: impl Fn(&Vector) -> Vector) -> Option<f64> {
    let dot = |a: &Vector, b: &Vector| a.iter().zip(b).map(|(a, b)| (a.conj() * b).re).sum::<f64>();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut draw = || random.random::<f64>() - 0.5;
    let mut next: Vector = (0..size).map(|_| Complex64::new(draw(), draw())).collect();
    let mut current = vec![Complex64::ZERO; size];
    let (mut diagonal, mut beside) = (Vec::new(), vec![dot(&next, &next).sqrt()]);
    for n in 0..MAX_ITERATIONS {
        let previous = current;
        current = next.iter().map(|z| z / beside[n]).collect();
        next = apply(&current);
        diagonal.push(dot(&current, &next));
        for ((z, current), previous) in next.iter_mut().zip(&current).zip(&previous) {
            *z -= current * diagonal[n] + previous * beside[n];
        }
        beside.push(dot(&next, &next).sqrt());
        let tridiagonal = Mat::from_fn(n + 1, n + 1, |i, j| match i.abs_diff(j) {
            0 => diagonal[i],
            1 => beside[i.max(j)],
            _ => 0.0,
        });
        let eigen = tridiagonal.self_adjoint_eigen(Side::Lower).ok()?;
        if (beside[n + 1] * eigen.U()[(n, n)]).abs() <= RESIDUAL {
            return Some(eigen.S()[n]);
        }
    }
    None
}
