//! The product across a bipartition that passes most often, by improving each factor in turn.

use crate::families::quantum::algebra::ascent::{apply, inner};
use crate::families::quantum::algebra::bipartition::{Bipartition, Split};
use crate::families::quantum::algebra::spectrum::{Vector, top_eigenpair};
use crate::poly::int;
use num_complex::Complex64;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use seqbound_verifier::format::v2::Product;
use seqbound_verifier::format::{Complex, Number};

/// There are local maxima, so each bipartition has so many starts of so many sweeps. The best few then climb to the top.
const STARTS: usize = 24;
const SWEEPS: usize = 30;
const FINALISTS: usize = 4;
const MAX_FINAL_SWEEPS: usize = 2000;
/// A gain that rounding errors could explain.
const NOISE: f64 = 1e-14;

/// A product, with the place of its bipartition.
pub(super) struct Found {
    /// The estimate of its chance to pass.
    pub chance: f64,
    part: usize,
    state: Split,
}

/// The best that is found. Among equals it is the first, and the first start has equal amplitudes, so that the maximum
/// of a symmetric test has short ones.
pub(super) fn best(
    operator: &Vector,
    parts: &[Bipartition],
    is_spent: &(dyn Fn() -> bool + Sync),
) -> Found {
    let across = |(place, part): (usize, &Bipartition)| {
        let mut random = ChaCha8Rng::seed_from_u64(place as u64);
        let mut starts = Vec::from_iter((0..STARTS).map(|_| Split::random(part, &mut random)));
        for ket in &mut starts[0].0 {
            let amplitude = (ket.len() as f64).sqrt().recip();
            ket.fill(amplitude.into());
        }
        let mut climbed = Vec::new();
        for mut state in starts {
            let chance = (0..SWEEPS).fold(0.0, |_, _| state.improve(part, operator));
            climbed.push(Found {
                chance,
                part: place,
                state,
            });
            if is_spent() {
                break;
            }
        }
        climbed[1..].sort_by(|a, b| b.chance.total_cmp(&a.chance));
        climbed.truncate(FINALISTS);
        climbed
            .iter_mut()
            .for_each(|found| found.finish(part, operator, is_spent));
        climbed
    };
    let all: Vec<_> = parts.par_iter().enumerate().flat_map_iter(across).collect();
    let better = |best: Found, other: Found| {
        if other.chance > best.chance + 100.0 * NOISE {
            other
        } else {
            best
        }
    };
    all.into_iter()
        .reduce(better)
        .expect("two systems have a bipartition")
}

impl Found {
    /// Climbs by exact eigenvectors, until a sweep gains nothing.
    fn finish(&mut self, part: &Bipartition, operator: &Vector, is_spent: &dyn Fn() -> bool) {
        for _ in (0..MAX_FINAL_SWEEPS).take_while(|_| !is_spent()) {
            let before = self.chance;
            for side in 0..2 {
                let top = top_eigenpair(&self.state.reduced(part, operator, side));
                if let Some((chance, ket)) = top.filter(|(chance, _)| *chance > self.chance + NOISE)
                {
                    (self.chance, self.state.0[side]) = (chance, ket);
                }
            }
            if self.chance == before {
                break;
            }
        }
    }

    /// A product with small Gaussian integers for amplitudes that loses at most `loss`, and about its chance to pass.
    pub(super) fn rounded(
        &self,
        operator: &Vector,
        parts: &[Bipartition],
        loss: f64,
    ) -> (f64, Product) {
        let on_grid = |largest: f64| {
            let kets = self.state.0.each_ref().map(|ket| {
                let top = ket.iter().max_by(|a, b| a.norm().total_cmp(&b.norm()));
                let factor = largest / top.unwrap_or(&Complex64::ONE);
                let rounded = |z: Complex64| Complex64::new(z.re.round(), z.im.round());
                Vec::from_iter(ket.iter().map(|z| rounded(z * factor)))
            });
            let ket = parts[self.part].product(&kets);
            (
                inner(&ket, &apply(operator, &ket)).re / inner(&ket, &ket).re,
                kets,
            )
        };
        let sizes = (1..=12).chain((2..=7).map(|digits| 10u32.pow(digits)));
        let short = sizes
            .map(|size| on_grid(size.into()))
            .find(|(chance, _)| *chance >= self.chance - loss);
        let (chance, kets) = short.unwrap_or_else(|| on_grid(1e8));
        let exact = |z: &Complex64| Complex(Number(int(z.re as i64)), Number(int(z.im as i64)));
        let [first, second] = kets.map(|ket| ket.iter().map(exact).collect());
        (
            chance,
            Product {
                part: self.part as u32 + 1,
                first,
                second,
            },
        )
    }
}
