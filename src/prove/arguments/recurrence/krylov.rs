//! The space that an operator T spans from one vector, in exact arithmetic.

use crate::poly::linear::{Echelon, Pivot, Vector};
use crate::poly::{Rational, bits, int, product, to_f64};
use num_traits::Zero;

/// The most dimensions.
const MAX_DIMENSION: usize = 24;
/// The most bits of all the numbers of one vector. Elimination squares the cost, and longer ones would take seconds.
const MAX_BITS: u64 = 12_000;
/// The steps in which the growth of a vector is measured.
const STEPS: usize = 4000;

/// A vector, by its coefficients of `x, T·x, T²·x, …`.
pub type Coordinates = Vec<Rational>;

/// The recurrence `Tᵐ·x = Σ_j coefficients[j]·Tʲ·x`, for the least m.
pub struct Recurrence {
    coefficients: Coordinates,
}

impl Recurrence {
    /// That of a vector, with its first m images, unless it is long. `entries` writes one out.
    pub fn of<X, K: Ord + Clone>(
        first: X,
        apply: impl Fn(&X) -> Option<X>,
        entries: impl Fn(&X) -> Vector<K>,
    ) -> Option<(Self, Vec<X>)> {
        let (mut echelon, mut basis, mut next) = (Echelon::new(Pivot::Last), Vec::new(), first);
        loop {
            let (vector, m) = (entries(&next), basis.len());
            (m <= MAX_DIMENSION && vector.values().map(bits).sum::<u64>() <= MAX_BITS)
                .then_some(())?;
            if let Some(relation) = echelon.insert(vector, [(m, int(1))].into()) {
                let coefficients = (0..m)
                    .map(|j| -relation.get(&j).cloned().unwrap_or_default())
                    .collect();
                return Some((Self { coefficients }, basis));
            }
            let image = apply(&next)?;
            basis.push(std::mem::replace(&mut next, image));
        }
    }

    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// `Tʲ·x`, for `j < m`, or 0.
    pub fn unit(&self, j: usize) -> Coordinates {
        (0..self.len()).map(|i| int((i == j).into())).collect()
    }

    /// T times a vector.
    pub fn shifted(&self, x: &Coordinates) -> Coordinates {
        let (top, zero) = (x.last().cloned().unwrap_or_default(), int(0));
        let lower = [&zero].into_iter().chain(x);
        self.coefficients
            .iter()
            .zip(lower)
            .map(|(a, x)| product(a, &top) + x)
            .collect()
    }

    /// `(Tⁿ − 1)·x`.
    fn change(&self, x: &Coordinates, n: usize) -> Coordinates {
        minus(&(0..n).fold(x.clone(), |x, _| self.shifted(&x)), x)
    }

    /// The f and y of `x = f + (Tⁿ − 1)·y` with `Tⁿ·f = f`. There are none if the images of x grow as a power.
    pub fn split(&self, x: &Coordinates, n: usize) -> Option<[Coordinates; 2]> {
        let mut echelon = Echelon::new(Pivot::Last);
        for j in 0..self.len() {
            let column = self.change(&self.change(&self.unit(j), n), n);
            echelon.insert(sparse(&column), [(j, int(1))].into());
        }
        let (rest, y) = echelon.reduce(sparse(&self.change(x, n)));
        let y = Vec::from_iter((0..self.len()).map(|j| y.get(&j).cloned().unwrap_or_default()));
        rest.is_empty().then(|| [minus(x, &self.change(&y, n)), y])
    }

    /// In floating point: the factor by which the images of the first vector grow in a step in the long run, and the last
    /// ratio of two, which is the leading eigenvalue if that is real and alone.
    pub fn growth(&self) -> [f64; 2] {
        let coefficients = Vec::from_iter(self.coefficients.iter().map(to_f64));
        let (mut x, mut logarithm, mut ratio) =
            (Vec::from_iter(self.unit(0).iter().map(to_f64)), 0.0, 0.0);
        for step in 0..STEPS {
            let top = x.last().copied().unwrap_or(0.0);
            let next = Vec::from_iter(
                coefficients
                    .iter()
                    .zip([&0.0].into_iter().chain(&x))
                    .map(|(a, x)| a * top + x),
            );
            let size = next.iter().map(|x| x * x).sum::<f64>().sqrt();
            if size == 0.0 {
                return [0.0; 2];
            }
            ratio = next.iter().zip(&x).map(|(a, b)| a * b).sum();
            logarithm += if step >= STEPS / 2 { size.ln() } else { 0.0 };
            x = next.iter().map(|x| x / size).collect();
        }
        [(logarithm / (STEPS / 2) as f64).exp(), ratio]
    }
}

pub fn minus(a: &Coordinates, b: &Coordinates) -> Coordinates {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

pub fn sparse(x: &Coordinates) -> Vector<usize> {
    x.iter()
        .cloned()
        .enumerate()
        .filter(|(_, x)| !x.is_zero())
        .collect()
}
