//! Density matrices whose entries are polynomials in unknowns.

use super::operator::{Amplitude, Operator};
use crate::poly::hermitian::{self, places, times, upper_triangle};
use crate::poly::{Hermitian, Poly, Rational, int, ratio};
use crate::problem::Variable;
use num_complex::Complex64;
use num_traits::Zero;

/// An unknown state, `offset + Σ xᵥ·directions[v]`, with the constraints that make it one.
pub(crate) struct Density {
    /// The number of the first unknown.
    first: usize,
    offset: Operator,
    directions: Vec<Operator>,
    pub(crate) unknowns: Vec<Variable>,
    pub(crate) inequalities: Vec<Poly>,
    pub(crate) equalities: Vec<Poly>,
}

impl Density {
    /// A set of states that holds all the pure ones: the Bloch ball, or those with `ρ² = ρ`.
    pub(crate) fn extreme(dimension: usize, first: usize) -> Self {
        if dimension == 2 {
            return Self::mixed(dimension, first);
        }
        let mut state = Self::hermitian(dimension, first);
        for (i, j) in upper_triangle(dimension) {
            let (square, entry) = (state.square(i, j), state.entry(i, j));
            state.equalities.push(&square[0] - &entry[0]);
            if i < j {
                state.equalities.push(&square[1] - &entry[1]);
            }
        }
        state
    }

    /// Every state. Above a qutrit it has no inequalities, and [`Density::matrix`] must be constrained instead.
    pub(crate) fn mixed(dimension: usize, first: usize) -> Self {
        let mut state = Self::hermitian(dimension, first);
        if dimension == 2 {
            let length: Poly = state.variables().map(|x| x.pow(2)).sum();
            state.inequalities = vec![Poly::integer(1) - length];
            return state;
        }
        if dimension > 3 {
            return state;
        }
        let (mut purity, mut cube) = (Poly::default(), Poly::default());
        for i in 0..dimension {
            purity += &state.square(i, i)[0];
            for j in 0..dimension {
                cube += &times(&state.square(i, j), &state.entry(j, i))[0];
            }
        }
        // By Newton's identities, 2 and 6 times the symmetric functions e₂ and e₃ of the eigenvalues.
        state.inequalities = vec![
            Poly::integer(1) - &purity,
            Poly::integer(1) - purity.scaled(&int(3)) + cube.scaled(&int(2)),
        ];
        state
    }

    /// The mixtures of one or more states. The last weight is 1 less the others.
    pub(crate) fn mixture(states: &[Operator], first: usize) -> Self {
        let (others, last) = (&states[..states.len() - 1], &states[states.len() - 1]);
        let direction = |(n, state): (usize, &Operator)| {
            let mut direction = state.clone();
            direction.add_scaled(last, &int(-1));
            (Variable::within(format!("w{n}"), int(0), int(1)), direction)
        };
        let mut state = Self::new(
            first,
            last.clone(),
            others.iter().enumerate().map(direction),
        );
        state.inequalities = complete(state.variables().collect());
        state
    }

    /// The Hermitian matrices of trace 1.
    fn hermitian(dimension: usize, first: usize) -> Self {
        if dimension == 2 {
            let axis = |(n, name): (usize, &str)| {
                let half = [0, 1, 2].map(|axis| ratio((axis == n).into(), 2));
                let unknown = Variable::within(name, int(-1), int(1));
                (unknown, Operator::pauli(&int(0), &half))
            };
            let axes = ["x", "y", "z"].into_iter().enumerate().map(axis);
            return Self::new(first, Operator::scalar(2, &ratio(1, 2)), axes);
        }
        // The Hermitian matrix with z at (i, j), for i ≤ j, and nothing else above the diagonal.
        let unit = |i: usize, j: usize, z: Amplitude| {
            Operator::from_fn(dimension, |row, column| match (row, column) {
                at if at == (i, j) => z.clone(),
                at if at == (j, i) => z.conj(),
                _ => int(0).into(),
            })
        };
        let corner = unit(dimension - 1, dimension - 1, int(1).into());
        let mut directions = Vec::new();
        for (i, j) in upper_triangle(dimension).filter(|&(i, _)| i + 1 < dimension) {
            let mut real = unit(i, j, int(1).into());
            if i == j {
                real.add_scaled(&corner, &int(-1));
                directions.push((Variable::within(format!("p{i}"), int(0), int(1)), real));
            } else {
                let part =
                    |name| Variable::within(format!("{name}{i}{j}"), ratio(-1, 2), ratio(1, 2));
                directions.push((part("re"), real));
                directions.push((part("im"), unit(i, j, Amplitude::i())));
            }
        }
        Self::new(first, corner, directions.into_iter())
    }

    fn new(
        first: usize,
        offset: Operator,
        directions: impl Iterator<Item = (Variable, Operator)>,
    ) -> Self {
        let (unknowns, directions) = directions.unzip();
        Self {
            first,
            offset,
            directions,
            unknowns,
            inequalities: Vec::new(),
            equalities: Vec::new(),
        }
    }

    /// The unknowns, as polynomials.
    pub(crate) fn variables(&self) -> impl Iterator<Item = Poly> {
        (self.first..self.first + self.directions.len()).map(Poly::variable)
    }

    /// A linear function of the state.
    fn linear(&self, function: impl Fn(&Operator) -> Rational) -> Poly {
        let terms = self.variables().zip(&self.directions);
        let varying: Poly = terms.map(|(x, along)| x.scaled(&function(along))).sum();
        varying + Poly::constant(function(&self.offset))
    }

    /// `tr(ρ·effect)`.
    pub(crate) fn probability(&self, effect: &Operator) -> Poly {
        // Most effects of a large memory are 0, and most entries of a direction.
        let d = effect.dimension();
        let entries = effect.entries().enumerate().filter(|(_, z)| !z.is_zero());
        let entries: Vec<_> = entries.map(|(at, z)| (at / d, at % d, z)).collect();
        if entries.is_empty() {
            return Poly::default();
        }
        self.linear(|state| {
            let pairs = entries.iter().map(|&(i, j, z)| (z, state.entry(i, j)));
            let terms = pairs.filter(|(_, entry)| !entry.is_zero());
            terms.map(|(a, b)| &a.re * &b.re + &a.im * &b.im).sum()
        })
    }

    /// The real and imaginary parts of `ρ[i][j]`.
    pub(crate) fn entry(&self, i: usize, j: usize) -> [Poly; 2] {
        [
            self.linear(|state| state.entry(i, j).re.clone()),
            self.linear(|state| state.entry(i, j).im.clone()),
        ]
    }

    pub(crate) fn matrix(&self) -> Hermitian {
        Hermitian::from_fn(self.offset.dimension(), |i, j| self.entry(i, j))
    }

    /// The real and imaginary parts of `ρ²[i][j]`.
    fn square(&self, i: usize, j: usize) -> [Poly; 2] {
        let terms =
            (0..self.offset.dimension()).map(|k| times(&self.entry(i, k), &self.entry(k, j)));
        hermitian::sum(terms)
    }
}

/// A whole distribution, from all its probabilities but the last.
pub(crate) fn complete(mut probabilities: Vec<Poly>) -> Vec<Poly> {
    probabilities.push(Poly::integer(1) - probabilities.iter().cloned().sum::<Poly>());
    probabilities
}

/// The values of the unknowns of [`Density::extreme`] at a state.
pub(crate) fn coordinates(state: &Operator) -> Vec<Rational> {
    let dimension = state.dimension();
    if dimension == 2 {
        let (corner, top) = (state.entry(1, 0), &state.entry(0, 0).re);
        return vec![
            &corner.re * int(2),
            &corner.im * int(2),
            top * int(2) - int(1),
        ];
    }
    let all = places(dimension).map(|(i, j, part)| {
        let z = state.entry(i, j);
        [&z.re, &z.im][part].clone()
    });
    all.take(dimension * dimension - 1).collect()
}

/// The coordinates of a simple pure state near the nearly pure one with these coordinates.
pub(crate) fn snap_to_pure(approximate: &[f64], tolerance: f64) -> Option<Vec<Rational>> {
    let dimension = (approximate.len() + 1).isqrt();
    let state = Density::hermitian(dimension, 0);
    let entry = |i, j| {
        let [re, im] = state.entry(i, j).map(|part| part.estimate(approximate));
        Complex64::new(re, im)
    };
    // Each column of a projector is a multiple of its vector.
    let longest = (0..dimension).max_by(|&i, &j| entry(i, i).re.total_cmp(&entry(j, j).re))?;
    let ket: Vec<_> = (0..dimension).map(|i| entry(i, longest)).collect();
    Some(coordinates(&Operator::projector_near(&ket, tolerance)?))
}
