//! Exact operators on one system.

use crate::poly::hermitian::{rank_one_terms, transposed_place};
use crate::poly::{Rational, int, ratio, simplest_near, to_f64};
use num_complex::{Complex, Complex64};
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::{self, Number};
use std::ops::Neg;

/// A complex number with rational parts.
pub type Amplitude = Complex<Rational>;

/// A square complex matrix with rational entries.
#[derive(Clone, Debug, PartialEq)]
pub struct Operator {
    rows: Vec<Vec<Amplitude>>,
}

impl Operator {
    /// The matrix with `entry(i, j)` in row i and column j.
    pub fn from_fn(dimension: usize, entry: impl Fn(usize, usize) -> Amplitude) -> Self {
        let row = |i| (0..dimension).map(|j| entry(i, j)).collect();
        Self {
            rows: (0..dimension).map(row).collect(),
        }
    }

    /// `value` times the identity.
    pub fn scalar(dimension: usize, value: &Rational) -> Self {
        Self::from_fn(dimension, |i, j| (value * int((i == j).into())).into())
    }

    /// The qubit operator `weight·1 + x·X + y·Y + z·Z`.
    pub fn pauli(weight: &Rational, [x, y, z]: &[Rational; 3]) -> Self {
        let corner = Amplitude::new(x.clone(), y.clone());
        Self {
            rows: vec![
                vec![(weight + z).into(), corner.conj()],
                vec![corner, (weight - z).into()],
            ],
        }
    }

    /// The qubit's density matrix with this Bloch vector.
    pub fn bloch(vector: &[Rational; 3]) -> Self {
        Self::pauli(&int(1), vector).scaled(&ratio(1, 2))
    }

    /// The projector on a vector, unless that is 0.
    pub fn projector(ket: &[Amplitude]) -> Option<Self> {
        let norm: Rational = ket.iter().map(Complex::norm_sqr).sum();
        let entry = |i: usize, j: usize| &ket[i] * ket[j].conj() / &norm;
        (!norm.is_zero()).then(|| Self::from_fn(ket.len(), entry))
    }

    /// The projector on a simple vector within about `tolerance` of the direction of `ket`.
    pub(crate) fn projector_near(ket: &[Complex64], tolerance: f64) -> Option<Self> {
        let largest = ket.iter().max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        let simple = |x: f64| simplest_near(x, tolerance);
        let entry = |z: Complex64| Some(Amplitude::new(simple(z.re)?, simple(z.im)?));
        let exact: Option<Vec<_>> = ket.iter().map(|z| entry(z / largest)).collect();
        Self::projector(&exact?)
    }

    /// The eigenstates of X, Y and Z, each with eigenvalue 1 and then −1.
    pub fn stabiliser_states() -> [Self; 6] {
        std::array::from_fn(|n| {
            let sign = if n % 2 == 0 { 1 } else { -1 };
            Self::bloch(&[0, 1, 2].map(|axis| int(sign * i64::from(axis == n / 2))))
        })
    }

    /// The number of rows.
    pub fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// The entry in row i and column j.
    pub fn entry(&self, i: usize, j: usize) -> &Amplitude {
        &self.rows[i][j]
    }

    /// `factor` times this.
    pub fn scaled(&self, factor: &Rational) -> Self {
        Self::from_fn(self.dimension(), |i, j| self.entry(i, j) * factor)
    }

    /// Adds `factor·other`, which has the same dimension.
    pub fn add_scaled(&mut self, other: &Self, factor: &Rational) {
        if !factor.is_zero() {
            let pairs = self.rows.iter_mut().flatten().zip(other.entries());
            for (sum, term) in pairs.filter(|(_, term)| !term.is_zero()) {
                *sum += term * factor;
            }
        }
    }

    /// `value·1` less this.
    pub(crate) fn below(&self, value: &Rational) -> Self {
        Self::from_fn(self.dimension(), |i, j| match i == j {
            true => -self.entry(i, j) + value,
            false => -self.entry(i, j),
        })
    }

    /// The product with another, which has the same dimension.
    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.dimension(), |i, j| {
            let pairs = self.rows[i].iter().zip(&other.rows);
            let terms = pairs.filter(|(z, row)| !z.is_zero() && !row[j].is_zero());
            terms.map(|(z, row)| z * &row[j]).sum()
        })
    }

    /// The real part of the trace.
    pub(crate) fn trace(&self) -> Rational {
        (0..self.dimension()).map(|i| &self.entry(i, i).re).sum()
    }

    /// Whether every entry is real.
    pub(crate) fn is_real(&self) -> bool {
        self.entries().all(|z| z.im.is_zero())
    }

    /// The transpose of the second of two parts, which has this dimension.
    pub(crate) fn partially_transposed(&self, second: usize) -> Self {
        Self::from_fn(self.dimension(), |i, j| {
            let (i, j) = transposed_place(i, j, second);
            self.entry(i, j).clone()
        })
    }

    /// `tr(ρ·self)` for a Hermitian ρ.
    pub fn expectation(&self, state: &Self) -> Rational {
        let pairs = self.entries().zip(state.entries());
        let terms = pairs.filter(|(a, b)| !a.is_zero() && !b.is_zero());
        terms.map(|(a, b)| &a.re * &b.re + &a.im * &b.im).sum()
    }

    /// Whether this is positive semidefinite, and so Hermitian.
    pub fn is_positive(&self) -> bool {
        rank_one_terms(self.rows.clone()).is_some()
    }

    /// Why this is not a density matrix, if it is not.
    pub(crate) fn state_defect(&self) -> Option<String> {
        let trace = self.trace();
        match self.positivity_defect() {
            None if trace.is_one() => None,
            None => Some(format!("has trace {}, not 1", brief(&trace.into()))),
            defect => defect.map(String::from),
        }
    }

    /// Why these operators of one dimension are not a POVM, if they are not.
    pub(crate) fn povm_defect(effects: &[Self]) -> Option<String> {
        let Some(first) = effects.first() else {
            return Some("it has no outcomes".into());
        };
        let mut excess = Self::scalar(first.dimension(), &int(-1));
        for (outcome, effect) in effects.iter().enumerate() {
            if let Some(defect) = effect.positivity_defect() {
                return Some(format!("effect {outcome} {defect}"));
            }
            excess.add_scaled(effect, &int(1));
        }
        let (at, by) = excess.entries().enumerate().find(|(_, z)| !z.is_zero())?;
        let (i, j) = (at / first.dimension(), at % first.dimension());
        Some(format!(
            "its effects do not sum to the identity: entry ({i}, {j}) is off by {}",
            brief(by)
        ))
    }

    fn positivity_defect(&self) -> Option<&'static str> {
        if *self != Self::from_fn(self.dimension(), |i, j| self.entry(j, i).conj()) {
            Some("is not Hermitian")
        } else {
            (!self.is_positive()).then_some("is not positive semidefinite")
        }
    }

    /// The entries by rows, in floating point.
    pub(crate) fn estimate(&self) -> Vec<Complex64> {
        let float = |z: &Amplitude| Complex64::new(to_f64(&z.re), to_f64(&z.im));
        self.entries().map(float).collect()
    }

    /// As a certificate holds it.
    pub fn to_format(&self) -> format::Matrix {
        let row = |row: &Vec<Amplitude>| row.iter().map(amplitude_to_format).collect();
        self.rows.iter().map(row).collect()
    }

    /// The rows.
    pub(crate) fn rows(&self) -> &[Vec<Amplitude>] {
        &self.rows
    }

    /// The entries by rows.
    pub(crate) fn entries(&self) -> impl Iterator<Item = &Amplitude> {
        self.rows.iter().flatten()
    }
}

/// Entry (i, j) of the real matrix `[[Re, −Im], [Im, Re]]`, which acts on `(Re v, Im v)` as the
/// complex matrix of side d acts on v.
pub(crate) fn real_entry<T: Neg<Output = T>>(
    d: usize,
    i: usize,
    j: usize,
    entry: impl Fn(usize, usize) -> Complex<T>,
) -> T {
    let z = entry(i % d, j % d);
    match (i / d, j / d) {
        (0, 1) => -z.im,
        (1, 0) => z.im,
        _ => z.re,
    }
}

/// A complex number as a certificate holds it.
pub(crate) fn amplitude_to_format(z: &Amplitude) -> format::Complex {
    format::Complex(Number(z.re.clone()), Number(z.im.clone()))
}

/// A complex number as a message gives it: exactly if that is short.
fn brief(z: &Amplitude) -> String {
    const MAX_LENGTH: usize = 16;
    match spell(z) {
        exact if exact.len() <= MAX_LENGTH => exact,
        _ if z.im.is_zero() && z.re.abs() > ratio(1, 100) => format!("about {:.10}", to_f64(&z.re)),
        _ => format!("about {:.1e}", to_f64(&z.norm_sqr()).sqrt()),
    }
}

/// A complex number as a file spells it.
pub(crate) fn spell(z: &Amplitude) -> String {
    match (z.im.is_zero(), z.im.is_negative()) {
        (true, _) => z.re.to_string(),
        (_, true) => format!("{} - {}*i", z.re, -&z.im),
        (_, false) => format!("{} + {}*i", z.re, z.im),
    }
}
