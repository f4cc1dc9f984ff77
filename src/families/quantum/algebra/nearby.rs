//! Exact POVMs and states near ones that are irrational, or are written in rounded decimals.
//!
//! In floating point each effect is split into terms `w·w†`, and all the vectors are multiplied by `S^(-1/2)`,
//! where S is the sum of the terms. That gives a POVM with the same ranks. To make it rational, all but d of the
//! terms are rounded one by one, and taken from the identity to leave R. Each of the last d is then
//! `R·a·a†·R/(a†·R·a)` for a rounded vector a. Whatever a is, that has rank one, and taking it from R leaves a
//! positive matrix whose rank is one less. So nothing is left at the end.

use super::operator::{Amplitude, Operator};
use super::spectrum::{Vector, eigenpairs};
use crate::poly::{Rational, dyadic, int, simplest_near, to_f64};
use num_complex::Complex64;
use num_traits::{Signed, Zero};

/// About how far an exact entry may lie from the one that it stands for.
pub(crate) const ACCURACY: f64 = 1e-12;
/// An eigenvalue below this is rounding error.
const NOISE: f64 = 1e-14;
/// A term at least this heavy stays positive whatever rounding leaves for it.
const HEAVY: f64 = 1e-3;
/// With a smaller eigenvalue of S, an outcome is missing and no POVM is near.
const LEAST_COVER: f64 = 0.25;
/// An eigenvalue within this multiple of the slips that show is taken for a slip too.
const SLIP: f64 = 10.0;
/// The shares of the accuracy within which entries are rounded, in turn, as their errors add up.
const SHARES: [f64; 4] = [1.0, 0.25, 1.0 / 16.0, 1.0 / 128.0];
/// An entry that is this share of the largest equals it, but for noise.
const AS_LARGE: f64 = 0.999;
/// A term this heavy keeps an operator of full rank positive when its entries are rounded one by one.
const FULL_RANK: f64 = 100.0 * ACCURACY;

/// An operator as a sum of terms `w·w†`, whose vectors are orthogonal.
type Terms = Vec<Vector>;

/// The greatest difference between two entries in the same place.
pub(crate) fn distance(these: &[Operator], those: &[Operator]) -> f64 {
    let pairs = these
        .iter()
        .zip(those)
        .flat_map(|(a, b)| a.entries().zip(b.entries()));
    let size = |z: Amplitude| to_f64(&z.re).hypot(to_f64(&z.im));
    pairs.map(|(a, b)| size(a - b)).fold(0.0, f64::max)
}

/// An exact POVM near these effects of one dimension, in which eigenvalues that are small enough to be slips
/// of at most `tolerance` are 0.
pub(crate) fn povm(effects: &[Operator], tolerance: f64) -> Option<Vec<Operator>> {
    let d = effects.first()?.dimension();
    let estimates: Vec<_> = effects.iter().map(Operator::estimate).collect();
    let off = defects(&estimates)
        .into_iter()
        .map(|(size, _)| size)
        .fold(0.0, f64::max);
    // A slip in an eigenvalue is about as large as those that show.
    let least = (SLIP * off).min(tolerance).max(NOISE);
    let terms = estimates.iter().map(|effect| split(effect, least));
    let mut terms = terms.collect::<Option<Vec<_>>>()?;
    let cover = eigenpairs(&sum(d, terms.iter().flatten()))?;
    (cover[0].0 >= LEAST_COVER).then_some(())?;
    for effect in &mut terms {
        let whitened = effect
            .iter()
            .map(|w| apply(&cover, |x| x.sqrt().recip(), w));
        *effect = split(&sum(d, &whitened.collect::<Terms>()), NOISE)?;
    }
    let aim: Vec<_> = terms.iter().map(|effect| sum(d, effect)).collect();
    let is_near = |exact: &Vec<Operator>| {
        let errors = exact
            .iter()
            .zip(&aim)
            .flat_map(|(exact, aim)| exact.estimate().into_iter().zip(aim));
        errors
            .map(|(a, b)| (a - b).norm())
            .all(|error| error <= ACCURACY)
            && Operator::povm_defect(exact).is_none()
    };
    // Simplest fractions find the entries that are rational, but many different denominators make a long one.
    SHARES.into_iter().find_map(|share| {
        let accuracy = share * ACCURACY;
        let on_grid = round_povm(&terms, d, Rounding::Grid(accuracy), u64::MAX)?;
        let simplest = round_povm(&terms, d, Rounding::Simplest(accuracy), length(&on_grid));
        simplest
            .filter(is_near)
            .or_else(|| Some(on_grid).filter(is_near))
    })
}

/// An exact density matrix near this operator, likewise.
pub(crate) fn state(operator: &Operator, tolerance: f64) -> Option<Operator> {
    let (d, estimate) = (operator.dimension(), operator.estimate());
    let trace = |state: &Operator| state.expectation(&Operator::scalar(d, &int(1)));
    let negative = -eigenpairs(&estimate)?[0].0;
    let off = negative.max((to_f64(&trace(operator)) - 1.0).abs());
    let terms = split(&estimate, (SLIP * off).min(tolerance).max(NOISE))?;
    let rounded = Rounding::Simplest(ACCURACY * SHARES[1]).terms(d, &Vec::from_iter(&terms))?;
    let trace = Some(trace(&rounded)).filter(Signed::is_positive)?;
    Some(rounded.scaled(&trace.recip())).filter(Operator::is_positive)
}

/// How far effects are from being Hermitian, positive and complete, each with the words that say so.
pub(crate) fn defects(effects: &[Vector]) -> Vec<(f64, String)> {
    let d = effects.first().map_or(0, |effect| effect.len().isqrt());
    let mut defects = Vec::new();
    for (outcome, effect) in effects.iter().enumerate() {
        let skew = (0..d * d).map(|at| (effect[at] - effect[at % d * d + at / d].conj()).norm());
        defects.push((
            skew.fold(0.0, f64::max),
            format!("effect {outcome} is not Hermitian"),
        ));
        let negative = eigenpairs(effect).map_or(f64::INFINITY, |pairs| -pairs[0].0);
        defects.push((
            negative,
            format!("effect {outcome} is not positive semidefinite"),
        ));
    }
    for (at, (i, j)) in (0..d * d).map(|at| (at, (at / d, at % d))) {
        let off =
            (effects.iter().map(|effect| effect[at]).sum::<Complex64>() - f64::from(i == j)).norm();
        let words =
            format!("its effects do not sum to the identity: entry ({i}, {j}) is off by {off:.1e}");
        defects.push((off, words));
    }
    defects
}

/// How floats become fractions, to within about this much.
#[derive(Clone, Copy)]
enum Rounding {
    Simplest(f64),
    /// With one denominator for all.
    Grid(f64),
}

impl Rounding {
    fn number(self, x: f64) -> Option<Rational> {
        match self {
            Self::Simplest(accuracy) => simplest_near(x, accuracy),
            Self::Grid(accuracy) => Some(dyadic(x, -accuracy.log2().floor() as i32)),
        }
    }

    fn amplitude(self, z: Complex64) -> Option<Amplitude> {
        Some(Amplitude::new(self.number(z.re)?, self.number(z.im)?))
    }

    /// `(u, c)` with `w·w† ≈ c·u·u†`, where the largest entry of u is 1.
    fn direction(self, w: &Vector) -> Option<(Vec<Amplitude>, f64)> {
        // Of entries that are equal but for noise, the first is taken.
        let size = w.iter().map(|z| z.norm()).fold(0.0, f64::max);
        let largest = w.iter().find(|z| z.norm() >= AS_LARGE * size)?;
        let u = w.iter().map(|z| self.amplitude(z / largest));
        Some((u.collect::<Option<_>>()?, largest.norm_sqr()))
    }

    /// A positive operator near the sum of these terms, of no greater rank.
    fn terms(self, d: usize, terms: &[&Vector]) -> Option<Operator> {
        if terms.len() == d && terms.iter().all(|w| dot(w, w).re > FULL_RANK) {
            let whole = sum(d, terms.iter().copied());
            let entries = whole
                .iter()
                .map(|&z| self.amplitude(z))
                .collect::<Option<Vec<_>>>()?;
            return Some(Operator::from_fn(d, |i, j| match i.cmp(&j) {
                std::cmp::Ordering::Less => entries[i * d + j].clone(),
                std::cmp::Ordering::Equal => entries[i * d + j].re.clone().into(),
                std::cmp::Ordering::Greater => entries[j * d + i].conj(),
            }));
        }
        let mut rounded = Operator::scalar(d, &int(0));
        for w in terms {
            let term = match self {
                Self::Simplest(_) => {
                    let (u, weight) = self.direction(w)?;
                    outer(&u).scaled(&self.number(weight)?)
                }
                // A weight of its own would make the one denominator half as long again.
                Self::Grid(_) => outer(
                    &w.iter()
                        .map(|&z| self.amplitude(z))
                        .collect::<Option<Vec<_>>>()?,
                ),
            };
            rounded.add_scaled(&term, &int(1));
        }
        Some(rounded)
    }
}

/// Rational effects that sum to the identity, near those of a POVM, unless they need more bits than `most`.
fn round_povm(effects: &[Terms], d: usize, rounding: Rounding, most: u64) -> Option<Vec<Operator>> {
    // The effect with the most heavy terms takes what is left at the end, which spares rounding those.
    let is_heavy = |w: &Vector| dot(w, w).re >= HEAVY;
    let rest =
        (0..effects.len()).max_by_key(|&k| effects[k].iter().filter(|w| is_heavy(w)).count())?;
    let all = (effects.iter().enumerate()).flat_map(|(k, terms)| terms.iter().map(move |w| (k, w)));
    let (left, mut others): (Vec<_>, Vec<_>) = all.partition(|&(k, w)| k == rest && is_heavy(w));
    let pivots = take_pivots(&mut others, left.iter().map(|term| term.1), d)?;

    let mut remainder = Operator::scalar(d, &int(1));
    let mut exact = Vec::new();
    let take = |remainder: &mut Operator, part: &Operator| {
        remainder.add_scaled(part, &int(-1));
        (length(std::slice::from_ref(remainder)) <= most).then_some(())
    };
    for k in 0..effects.len() {
        let own: Vec<_> = others
            .iter()
            .filter(|term| term.0 == k)
            .map(|term| term.1)
            .collect();
        exact.push(rounding.terms(d, &own)?);
        take(&mut remainder, &exact[k])?;
    }
    // With R the sum of d terms, a = R⁻¹·w is orthogonal to the other d − 1 vectors, and so R·a stays w.
    let spanned = eigenpairs(&sum(d, left.iter().chain(&pivots).map(|term| term.1)))?;
    for (k, w) in pivots {
        let (a, _) = rounding.direction(&apply(&spanned, f64::recip, w))?;
        let row = |i| (0..d).map(|j| remainder.entry(i, j) * &a[j]).sum();
        let image: Vec<Amplitude> = (0..d).map(row).collect();
        let norm: Rational = a.iter().zip(&image).map(|(a, z)| (a.conj() * z).re).sum();
        let term = outer(&image).scaled(&Some(norm).filter(Signed::is_positive)?.recip());
        exact[k].add_scaled(&term, &int(1));
        take(&mut remainder, &term)?;
    }
    exact[rest].add_scaled(&remainder, &int(1));
    (length(&exact) <= most).then_some(exact)
}

/// Takes from the terms those that best complete some orthogonal vectors to a basis.
fn take_pivots<'a>(
    terms: &mut Vec<(usize, &'a Vector)>,
    given: impl Iterator<Item = &'a Vector>,
    d: usize,
) -> Option<Vec<(usize, &'a Vector)>> {
    let mut basis: Vec<Vector> = given.cloned().collect();
    let mut pivots = Vec::new();
    while basis.len() < d {
        let residue = |w: &Vector| {
            basis.iter().fold(w.clone(), |w, b| {
                let share = dot(b, &w) / dot(b, b);
                w.iter().zip(b).map(|(w, b)| w - b * share).collect()
            })
        };
        let residues = terms.iter().map(|term| residue(term.1)).enumerate();
        let (at, residue) =
            residues.max_by(|(_, a), (_, b)| dot(a, a).re.total_cmp(&dot(b, b).re))?;
        pivots.push(terms.remove(at));
        basis.push(residue);
    }
    Some(pivots)
}

/// The terms of an operator's Hermitian part whose eigenvalues are above `least`.
fn split(operator: &Vector, least: f64) -> Option<Terms> {
    let kept = eigenpairs(operator)?
        .into_iter()
        .filter(|&(value, _)| value > least);
    Some(
        kept.map(|(value, ket)| ket.iter().map(|z| z * value.sqrt()).collect())
            .collect(),
    )
}

/// `Σ w·w†`, by rows.
fn sum<'a>(d: usize, terms: impl IntoIterator<Item = &'a Vector>) -> Vector {
    let mut sum = vec![Complex64::ZERO; d * d];
    for w in terms {
        for (at, entry) in sum.iter_mut().enumerate() {
            *entry += w[at / d] * w[at % d].conj();
        }
    }
    sum
}

/// `f(S)·w`, for the S with these eigenvalues and eigenvectors.
fn apply(pairs: &[(f64, Vector)], f: fn(f64) -> f64, w: &Vector) -> Vector {
    let entry = |i: usize| {
        pairs
            .iter()
            .map(|(value, ket)| ket[i] * dot(ket, w) * f(*value))
            .sum()
    };
    (0..w.len()).map(entry).collect()
}

fn dot(a: &Vector, b: &Vector) -> Complex64 {
    a.iter().zip(b).map(|(a, b)| a.conj() * b).sum()
}

fn outer(u: &[Amplitude]) -> Operator {
    Operator::from_fn(u.len(), |i, j| &u[i] * u[j].conj())
}

/// The most bits of a denominator.
fn length(operators: &[Operator]) -> u64 {
    let parts = operators
        .iter()
        .flat_map(Operator::entries)
        .flat_map(|z| [&z.re, &z.im]);
    parts
        .filter(|x| !x.is_zero())
        .map(|x| x.denom().bits())
        .max()
        .unwrap_or(0)
}
