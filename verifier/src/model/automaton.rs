//! An unknown automaton, classical or quantum.
//!
//! A model that tracks it has a state made of blocks. A block is the automaton's state jointly with some event: a
//! probability for each state, or the coordinates of an unnormalised density matrix.

use super::sequential::{Model, Variables, one_less_sum, variables};
use crate::constraints::Constraints;
use crate::error::{Result, well_formed};
use crate::hermitian::{self, Hermitian, coordinates, pair, places};
use crate::limits::{Budget, within};
use crate::poly::Poly;

pub(super) struct Automaton<'a> {
    /// d, its number of states or levels.
    states: usize,
    maps: Maps,
    /// Of the parameters, and of the blocks so far.
    names: Vec<String>,
    parameters: usize,
    common: Constraints,
    budget: &'a Budget<'a>,
}

enum Maps {
    /// `rows[y][σ]` is the distribution `P(σ′, b | σ, y)`, by b and then σ′: parameters, and then 1 less their sum.
    Classical(Vec<Vec<Vec<Poly>>>),
    /// `choi[y][b]` is the Choi matrix of the map Λ(y, b).
    Quantum(Vec<Vec<Hermitian>>),
}

impl<'a> Automaton<'a> {
    /// One of which only the output 0 is followed.
    pub fn until_tick(states: u32, quantum: bool, budget: &'a Budget<'a>) -> Result<Self> {
        let d = states as usize;
        if !quantum {
            return Self::classical([1, d, d.saturating_add(1)], |_, i, j| format!("A[{i}][{j}]"), budget);
        }
        let mut names = Vec::new();
        let choi = unknown_choi(choi_side(d, 1, budget)?, "C", |_, _| true, &mut names, budget)?;
        let matrices = vec![choi.clone(), shortfall(std::slice::from_ref(&choi), d, budget)?];
        let common = Constraints { matrices, ..Constraints::default() };
        Ok(Self { states: d, maps: Maps::Quantum(vec![vec![choi]]), parameters: names.len(), names, common, budget })
    }

    /// One with this many input and output symbols, at least one of each.
    pub fn new(states: u32, quantum: bool, inputs: usize, outputs: usize, budget: &'a Budget<'a>) -> Result<Self> {
        let d = states as usize;
        if !quantum {
            let name = |y, state, i| {
                let (b, next) = num_integer::div_rem(i, d);
                format!("P({next},{b}|{state},{y})")
            };
            return Self::classical([inputs, d, outputs.saturating_mul(d)], name, budget);
        }
        let (side, top) = (choi_side(d, inputs.saturating_mul(outputs), budget)?, d.saturating_sub(1));
        let is_top = |row| num_integer::div_rem(row, d).1 == top;
        let (mut names, mut instruments) = (Vec::new(), Vec::new());
        for y in 0..inputs {
            let unknown = |b: usize| {
                let is_free = |i, j| b.saturating_add(1) < outputs || !is_top(i) || !is_top(j);
                unknown_choi(side, &format!("C({b}|{y})"), is_free, &mut names, budget)
            };
            let mut instrument = (0..outputs).map(unknown).collect::<Result<Vec<_>>>()?;
            // The entries that were left 0 make Σ_b tr_out C(y, b) = 1.
            let (missing, last) = (shortfall(&instrument, d, budget)?, &mut instrument[outputs.saturating_sub(1)]);
            *last = Hermitian::new(side, budget, |i, j| match is_top(i) && is_top(j) {
                true => Ok(missing.entry(num_integer::div_rem(i, d).0, num_integer::div_rem(j, d).0).clone()),
                false => Ok(last.entry(i, j).clone()),
            })?;
            instruments.push(instrument);
        }
        let common = Constraints { matrices: instruments.concat(), ..Constraints::default() };
        Ok(Self { states: d, maps: Maps::Quantum(instruments), parameters: names.len(), names, common, budget })
    }

    /// `name(y, σ, i)` names entry i of a row, which has `width ≥ 1` entries.
    fn classical(
        [inputs, states, width]: [usize; 3],
        name: impl Fn(usize, usize, usize) -> String,
        budget: &'a Budget<'a>,
    ) -> Result<Self> {
        well_formed(states > 0, "the automaton has no states")?;
        within("variables", inputs.saturating_mul(states).saturating_mul(width), budget.limits.variables)?;
        let mut names = Vec::new();
        let mut row = |input, state| {
            let mut row = variables(&mut names, (0..width.saturating_sub(1)).map(|i| name(input, state, i)));
            row.push(one_less_sum(&row, budget)?);
            Ok(row)
        };
        let rows = (0..inputs).map(|y| (0..states).map(|state| row(y, state)).collect());
        let rows: Vec<Vec<_>> = rows.collect::<Result<_>>()?;
        let common = Constraints { inequalities: rows.concat().concat(), ..Constraints::default() };
        Ok(Self { states, maps: Maps::Classical(rows), parameters: names.len(), names, common, budget })
    }

    /// The variables of this many blocks, where `label(n)` tells block n from the others.
    pub fn blocks(&mut self, count: usize, label: impl Fn(usize) -> String) -> Result<Vec<Vec<Poly>>> {
        let names: Vec<_> = match self.maps {
            Maps::Classical(_) => (0..self.states).map(|i| ("s", format!("[{i}]"))).collect(),
            Maps::Quantum(_) => {
                coordinates(self.states).map(|(i, j, part)| (["rho", "rho_im"][part], format!("[{i}][{j}]"))).collect()
            }
        };
        within("variables", count.saturating_mul(names.len()), self.budget.limits.variables)?;
        let block = |n| variables(&mut self.names, names.iter().map(|(name, at)| format!("{name}{}{at}", label(n))));
        Ok((0..count).map(block).collect())
    }

    /// The block of an automaton that is in state 0 with this probability.
    pub fn initial(&self, chance: Poly) -> Vec<Poly> {
        let d = self.states;
        let mut block = vec![Poly::zero(); if matches!(self.maps, Maps::Quantum(_)) { d.saturating_mul(d) } else { d }];
        block[0] = chance;
        block
    }

    /// `Λ(y, b)s`: the block after the automaton has read y and emitted b.
    pub fn step(&self, s: &[Poly], y: usize, b: usize) -> Result<Vec<Poly>> {
        let (d, budget) = (self.states, self.budget);
        match &self.maps {
            // Σ_σ s[σ]·P(σ′, b | σ, y)
            Maps::Classical(rows) => {
                let column = |next| Poly::dot(s.iter().zip(rows[y].iter().map(|row| &row[pair(b, next, d)])), budget);
                (0..d).map(column).collect()
            }
            // Σ_ij ρ[i][j]·C[(i, a)][(j, c)]
            Maps::Quantum(choi) => {
                let rho = Hermitian::from_coordinates(d, s.iter().cloned(), budget)?;
                let term = |i, j, a, c| [rho.entry(i, j), choi[y][b].entry(pair(i, a, d), pair(j, c, d))];
                let entry = |a, c| hermitian::dot(places(d).map(|(i, j)| term(i, j, a, c)), budget);
                Ok(Hermitian::new(d, budget, entry)?.coordinates().collect())
            }
        }
    }

    /// `|s|`: the probability of a block's event.
    pub fn mass(&self, s: &[Poly]) -> Result<Poly> {
        match self.maps {
            Maps::Classical(_) => Poly::sum(s, self.budget),
            Maps::Quantum(_) => {
                let diagonal = coordinates(self.states).zip(s).filter(|((i, j, _), _)| i == j);
                Poly::sum(diagonal.map(|entry| entry.1), self.budget)
            }
        }
    }

    /// The model so far, with no rounds and no reward yet. The blocks of each group must stand for disjoint events.
    pub fn model<'b>(self, groups: impl IntoIterator<Item = &'b [Vec<Poly>]>) -> Result<Model> {
        let mut facts = Constraints::default();
        for group in groups {
            for s in group {
                match self.maps {
                    Maps::Classical(_) => facts.inequalities.extend_from_slice(s),
                    Maps::Quantum(_) => {
                        facts.matrices.push(Hermitian::from_coordinates(self.states, s.iter().cloned(), self.budget)?);
                    }
                }
            }
            let masses = group.iter().map(|s| self.mass(s)).collect::<Result<Vec<_>>>()?;
            facts.inequalities.push(one_less_sum(&masses, self.budget)?);
        }
        let variables = Variables::plain(self.parameters, self.parameters, self.names.len());
        Ok(Model {
            names: self.names,
            variables,
            common: self.common,
            facts,
            discount: Poly::one(),
            ..Model::default()
        })
    }
}

/// d², if this many Choi matrices of that side are within the limit.
fn choi_side(d: usize, count: usize, budget: &Budget) -> Result<usize> {
    well_formed(d > 0, "the automaton has no states")?;
    within("variables", d.saturating_pow(4).saturating_mul(count), budget.limits.variables)?;
    Ok(d.saturating_mul(d))
}

/// A Hermitian matrix whose free entries are new parameters, and whose others are 0.
fn unknown_choi(
    side: usize,
    name: &str,
    is_free: impl Fn(usize, usize) -> bool,
    names: &mut Vec<String>,
    budget: &Budget,
) -> Result<Hermitian> {
    let coordinate = |(i, j, part): (usize, usize, usize)| {
        let name = is_free(i, j).then(|| format!("{name}{}[{i}][{j}]", ["", "_im"][part]));
        variables(names, name.into_iter()).pop().unwrap_or_default()
    };
    Hermitian::from_coordinates(side, coordinates(side).map(coordinate), budget)
}

/// `1 − Σ tr_out C`, where `(tr_out C)[i][j] = Σ_a C[(i, a)][(j, a)]`.
fn shortfall(maps: &[Hermitian], d: usize, budget: &Budget) -> Result<Hermitian> {
    let mut rest = Hermitian::identity(d, budget)?;
    for (choi, a) in maps.iter().flat_map(|choi| (0..d).map(move |a| (choi, a))) {
        let part = Hermitian::new(d, budget, |i, j| Ok(choi.entry(pair(i, a, d), pair(j, a, d)).clone()))?;
        rest.add_scaled(&Poly::integer(-1), &part, budget)?;
    }
    Ok(rest)
}
