//! The parameters as rows of probabilities. One that has a range of its own is a row of two, from end to end.

use crate::poly::{Monomial, Poly, Rational, int};
use crate::problem::Model;
use crate::proof::Constraint;
use num_traits::{One, Signed, Zero};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// All the rows. Each entry of a row but its last is a *coordinate*. These are numbered from 1, and 0 is the constant 1.
pub struct Rows {
    pub all: Vec<Row>,
    /// The row of each coordinate, from 1 on.
    owners: Vec<usize>,
    /// The coordinate of each parameter that has one.
    coordinates: BTreeMap<usize, usize>,
}

/// Parameters `x_a = offset + width·p_a`, where the p_a and 1 less their sum are at least 0.
pub struct Row {
    pub variables: Vec<usize>,
    pub coordinates: Range<usize>,
    /// For each entry, the inequality `width·p_a ≥ 0`.
    pub signs: Vec<Constraint>,
    pub offset: Rational,
    pub width: Rational,
}

impl Rows {
    /// Those of a model that has no unknowns but continuous parameters, and no constraints but inequalities on them.
    pub fn of(model: &Model) -> Option<Self> {
        let is_continuous = model.parameters.iter().all(|x| x.values.is_none());
        (model.is_plain()
            && model.controls.is_empty()
            && model.equalities.is_empty()
            && is_continuous)
            .then_some(())?;
        let (mut floors, mut caps) = (BTreeMap::new(), Vec::new());
        for (index, g) in model.inequalities.iter().enumerate() {
            let (variables, constant) = (
                Vec::from_iter(g.variables()),
                g.coefficient(&Monomial::default()),
            );
            let sum: Poly = variables.iter().copied().map(Poly::variable).sum();
            match (&variables[..], g - Poly::constant(constant.clone())) {
                (&[v], linear) if linear == sum => {
                    floors.entry(v).or_insert((index, -constant));
                }
                ([_, ..], linear) if linear == -sum => caps.push((variables, index, constant)),
                _ => {}
            }
        }
        // The range of a single probability says less than the sum of its row.
        caps.sort_by_key(|(variables, ..)| Reverse(variables.len()));
        let mut rows = Self {
            all: Vec::new(),
            owners: Vec::new(),
            coordinates: BTreeMap::new(),
        };
        for (variables, index, most) in caps {
            let floor = |v| floors.get(v).filter(|_| !rows.coordinates.contains_key(v));
            let Some(floors) = variables.iter().map(floor).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let offset = floors[0].1.clone();
            let width = most - &offset * int(variables.len() as i64);
            if width.is_positive() && floors.iter().all(|floor| floor.1 == offset) {
                let signs = floors
                    .iter()
                    .map(|floor| floor.0)
                    .chain([index])
                    .map(Constraint::Common)
                    .collect();
                let coordinates = rows.count()..rows.count() + variables.len();
                rows.coordinates
                    .extend(variables.iter().copied().zip(coordinates.clone()));
                rows.owners.resize(coordinates.end - 1, rows.all.len());
                rows.all.push(Row {
                    variables,
                    coordinates,
                    signs,
                    offset,
                    width,
                });
            }
        }
        (rows.coordinates.len() == model.parameters.len()).then_some(rows)
    }

    /// The number of coordinates, with the constant.
    pub fn count(&self) -> usize {
        self.owners.len() + 1
    }

    /// The row of a coordinate, unless that is the constant.
    pub fn owner(&self, coordinate: usize) -> Option<usize> {
        Some(self.owners[coordinate.checked_sub(1)?])
    }

    /// `weight` times a parameter or 1, by coordinate.
    pub fn expand(
        &self,
        parameter: Option<usize>,
        weight: &Rational,
    ) -> Option<Vec<(usize, Rational)>> {
        let Some(parameter) = parameter else {
            return Some(vec![(0, weight.clone())]);
        };
        let coordinate = *self.coordinates.get(&parameter)?;
        let Row { offset, width, .. } = &self.all[self.owner(coordinate)?];
        Some(match offset.is_zero() && width.is_one() {
            true => vec![(coordinate, weight.clone())],
            false => vec![(0, weight * offset), (coordinate, weight * width)],
        })
    }

    /// The parameters at which all the entries of each row are equal.
    pub fn centre(&self) -> Vec<Rational> {
        let rows = self
            .coordinates
            .values()
            .filter_map(|&coordinate| Some(&self.all[self.owner(coordinate)?]));
        rows.map(|row| &row.offset + &row.width / int(row.len() as i64))
            .collect()
    }

    /// A coordinate as a polynomial in the parameters.
    pub fn poly(&self, coordinate: usize) -> Poly {
        let Some(row) = self.owner(coordinate).map(|row| &self.all[row]) else {
            return Poly::integer(1);
        };
        let x = Poly::variable(row.variables[coordinate - row.coordinates.start]);
        (x - Poly::constant(row.offset.clone())).scaled(&row.width.recip())
    }
}

impl Row {
    /// The number of its entries.
    pub fn len(&self) -> usize {
        self.signs.len()
    }
}
