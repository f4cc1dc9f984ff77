//! The type-I error over biseparable states: a product across some bipartition from below, and a decomposition
//! across each from above.

mod decomposition;
mod product;

use super::rules::Protocol;
use crate::families::quantum::algebra::bipartition::Bipartition;
use crate::families::quantum::algebra::spectrum::Vector;
use crate::poly::{Rational, simplest_between, simplest_near, to_f64};
use crate::problem::{Aim, WholeProofs};
use decomposition::Decomposition;
use num_complex::Complex64;
use rayon::prelude::*;
use seqbound_verifier::format::v2::{Case, Claim, Multiplier, Number};

/// No narrower width is within reach of double precision.
const LEAST_WIDTH: f64 = 1e-10;
/// Far more than the error of a probability or an eigenvalue in floating point.
const MARGIN: f64 = 1e-12;
/// The shares of the width that go to the solver, and to each of the roundings.
const SOLVING: f64 = 0.4;
const ROUNDING: f64 = 0.1;
/// A probability that is this near a fraction with at most so many bits below is tried as that fraction.
const COINCIDENCE: (f64, u64) = (1e-13, 16);

impl Protocol {
    /// Proofs for a fixed number of systems, the strongest first. Only the last is sure to pass.
    pub(super) fn biseparable_proofs(&self, systems: usize, aim: &Aim) -> WholeProofs {
        let (operator, parts) = (
            self.operator(systems),
            Bipartition::all(self.referee.dimension, systems),
        );
        (aim.stage)("searching for the best product across a bipartition");
        let found = product::best(&operator, &parts, aim.is_spent);
        let width = (aim.width)(found.chance).max(LEAST_WIDTH);
        let (reached, product) = found.rounded(&operator, &parts, width.min(1e-8) * ROUNDING);

        (aim.stage)(&format!("decomposing across {} bipartitions", parts.len()));
        let mut all = Vec::from_iter(parts.iter().map(|part| Decomposition::new(&operator, part)));
        let is_stuck = lower_all(&mut all, reached, SOLVING * width, aim);
        let (multipliers, bounds): (Vec<_>, Vec<_>) = all
            .par_iter()
            .map(|one| one.rounded(ROUNDING * width))
            .unzip();
        let bound = bounds.into_iter().fold(reached, f64::max) + MARGIN;

        let exactly = |x: f64| Rational::from_float(x).unwrap_or_default();
        let upper = simplest_between(&exactly(bound), &exactly(bound + ROUNDING * width));
        let lower = simplest_between(
            &exactly(reached - 10.0 * MARGIN),
            &exactly(reached - MARGIN),
        );
        let short =
            simplest_near(reached, COINCIDENCE.0).filter(|x| x.denom().bits() <= COINCIDENCE.1);
        let proof = |lower: &Rational, upper: &Rational, multipliers: Vec<Multiplier>| {
            let (lower, upper) = (Some(Number(lower.clone())), Number(upper.clone()));
            let product = Some(product.clone());
            (
                Claim::Interval { lower, upper },
                Case::Bipartitions {
                    multipliers,
                    product,
                },
            )
        };
        let mut proofs = Vec::new();
        if let Some(short) = &short {
            if aim.tries_exact && bound <= reached + width {
                let sharp = all
                    .par_iter_mut()
                    .map(|one| one.sharp(reached, aim.is_spent));
                proofs.extend(
                    sharp
                        .collect::<Option<_>>()
                        .map(|sharp| proof(short, short, sharp)),
                );
            }
            proofs.push(proof(short, &upper, multipliers.clone()));
        }
        proofs.push(proof(&lower, &upper, multipliers));
        let obstacle = match is_stuck {
            true => {
                "no better decomposition was found. A state with a positive partial transpose across some \
                     bipartition may pass more often than any product does"
            }
            false => "the decompositions are found in double precision, and were rounded",
        };
        WholeProofs { proofs, obstacle }
    }

    /// The operator of "entangled" by rows, in floating point. The first system is the slowest digit.
    fn operator(&self, systems: usize) -> Vector {
        let (referee, d) = (&self.referee, self.referee.dimension);
        let mut reached = Vec::from_iter(
            referee
                .start
                .iter()
                .map(|chance| vec![Complex64::from(to_f64(chance))]),
        );
        for round in 1..=systems {
            let step = if round == systems {
                &self.decision
            } else {
                &referee.steps[referee.kind(round)]
            };
            let (povms, side) = (referee.povms(step), d.pow(round as u32));
            let mut next = vec![vec![Complex64::ZERO; side * side]; povms[0].len()];
            for (before, povm) in reached.iter().zip(&povms) {
                for (sum, effect) in next.iter_mut().zip(povm) {
                    let effect = effect.estimate();
                    for (at, z) in sum.iter_mut().enumerate() {
                        let (x, y) = (at / side, at % side);
                        *z += before[x / d * (side / d) + y / d] * effect[x % d * d + y % d];
                    }
                }
            }
            reached = next;
        }
        reached.swap_remove(0)
    }
}

/// Improves the worst decompositions until all are within `slack` of the floor, which rises to the bound of any that
/// gets stuck. It says whether one did.
fn lower_all(all: &mut [Decomposition], mut floor: f64, slack: f64, aim: &Aim) -> bool {
    /// So many are improved side by side, whatever the number of threads.
    const BATCH: usize = 4;
    let mut is_stuck = false;
    while !(aim.is_spent)() {
        let mut open = Vec::from_iter(all.iter_mut().filter(|one| one.bound() > floor + slack));
        open.sort_by(|a, b| b.bound().total_cmp(&a.bound()));
        open.truncate(BATCH);
        if open.is_empty() {
            break;
        }
        open.par_iter_mut().for_each(|one| one.improve());
        let goal = floor + slack;
        for one in open.iter().filter(|one| one.is_stuck(goal)) {
            (floor, is_stuck) = (floor.max(one.bound()), true);
        }
    }
    is_stuck
}
