//! The unknown instruments of a quantum automaton, as the Choi matrices of `docs/referee/format-quantum.md`.

use crate::poly::hermitian::{self, Hermitian, places};
use crate::poly::{Poly, int};
use crate::problem::{ProblemError, Variable};

/// For each input, a completely positive map for each output.
pub(crate) struct Instruments {
    pub levels: usize,
    /// By input and then output. Entry `(i·d + a, j·d + c)` is `⟨a|Λ(|i⟩⟨j|)|c⟩`.
    pub choi: Vec<Vec<Hermitian>>,
    pub parameters: Vec<Variable>,
    /// What must be positive semidefinite.
    pub constraints: Vec<Hermitian>,
}

impl Instruments {
    /// The maps of this many outputs for each of this many inputs, whose sums preserve the trace.
    pub fn new(levels: usize, inputs: usize, outputs: usize) -> Result<Self, ProblemError> {
        let mut all = Self::empty(levels, inputs * outputs, inputs)?;
        let is_corner = |i: usize, j: usize| i % levels == levels - 1 && j % levels == levels - 1;
        for input in 0..inputs {
            let mut maps = Vec::new();
            for output in 0..outputs {
                let is_free = |i, j| output + 1 < outputs || !is_corner(i, j);
                maps.push(all.unknown(&format!("C{output}_{input}"), is_free));
            }
            let (missing, last) = (all.shortfall(&maps), &mut maps[outputs - 1]);
            *last = Hermitian::from_fn(levels * levels, |i, j| match is_corner(i, j) {
                true => missing.entry(i / levels, j / levels).clone(),
                false => last.entry(i, j).clone(),
            });
            all.choi.push(maps);
        }
        all.constraints = all.choi.concat();
        Ok(all)
    }

    /// One unknown map for the output 0. The output 1 takes what is left, and goes to `|0⟩`.
    pub fn until_tick(levels: usize) -> Result<Self, ProblemError> {
        let mut all = Self::empty(levels, 1, 0)?;
        let quiet = all.unknown("C", |_, _| true);
        let effect = all.shortfall(std::slice::from_ref(&quiet));
        let tick = Hermitian::from_fn(levels * levels, |i, j| match (i % levels, j % levels) {
            (0, 0) => effect.entry(i / levels, j / levels).clone(),
            _ => Default::default(),
        });
        (all.choi, all.constraints) = (vec![vec![quiet.clone(), tick]], vec![quiet, effect]);
        Ok(all)
    }

    /// With room for this many maps, whose entries obey this many equations between effects.
    fn empty(levels: usize, maps: usize, equations: usize) -> Result<Self, ProblemError> {
        let side = (levels as u128).saturating_pow(2);
        let entries = side.saturating_mul(side).saturating_mul(maps as u128);
        ProblemError::check_variables(
            entries.saturating_sub(side.saturating_mul(equations as u128)),
        )?;
        Ok(Self {
            levels,
            choi: Vec::new(),
            parameters: Vec::new(),
            constraints: Vec::new(),
        })
    }

    /// A Choi matrix whose free entries are new parameters, and whose others are 0.
    fn unknown(&mut self, name: &str, is_free: impl Fn(usize, usize) -> bool) -> Hermitian {
        let side = self.levels * self.levels;
        let coordinate = |(i, j, part): (usize, usize, usize)| {
            if !is_free(i, j) {
                return Poly::default();
            }
            let name = format!("{name}_{}{i}_{j}", ["re", "im"][part]);
            (self.parameters).push(Variable::within(name, int(-i64::from(i != j)), int(1)));
            Poly::variable(self.parameters.len() - 1)
        };
        Hermitian::from_coordinates(side, places(side).map(coordinate))
    }

    /// `1 − Σ tr_out C`.
    fn shortfall(&self, maps: &[Hermitian]) -> Hermitian {
        let d = self.levels;
        Hermitian::from_fn(d, |i, j| {
            let of_map = |choi: &Hermitian| {
                hermitian::sum((0..d).map(|a| choi.entry(i * d + a, j * d + a).clone()))
            };
            let [re, im] = hermitian::sum(maps.iter().map(of_map));
            [Poly::integer((i == j).into()) - re, -im]
        })
    }

    /// The state that a map makes of this one.
    pub fn image(&self, input: usize, output: usize, state: &Hermitian) -> Hermitian {
        let (d, choi) = (self.levels, &self.choi[input][output]);
        Hermitian::from_fn(d, |a, c| {
            let term =
                |(i, j)| hermitian::times(state.entry(i, j), choi.entry(i * d + a, j * d + c));
            hermitian::sum((0..d * d).map(|at| term((at / d, at % d))))
        })
    }
}
