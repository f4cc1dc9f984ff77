//! Makes one identity exact by changing as few Gram entries as it has rows.
//!
//! Each entry adds a sparse column to the rows. Most rows are the last of some column, and those
//! columns form a triangular system. The few other rows are met by elimination among the remaining
//! columns. What no column reaches is a condition on the unknowns.

use super::double_double::{self, Elimination};
use super::face::Face;
use crate::budget::{Budget, Interruption};
use crate::poly::linear::{Echelon, Pivot, Vector, add_scaled};
use crate::poly::{Rational, int, power_of_two};
use crate::sos::{Block, Identity};
use faer::Mat;
use num_traits::Signed;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// A rounded matrix counts as definite if its pivots are this many of its last bits.
const LEAST_PIVOT: f64 = 1e-3;

/// What an entry of a block's Z, together with its mirror image, adds to the rows.
struct Column<'a> {
    block: usize,
    /// Its position in the upper triangle, by rows.
    position: usize,
    /// 2 off the diagonal.
    weight: i64,
    rows: Cow<'a, [(usize, Rational)]>,
}

/// An identity on given faces, ready to be rounded.
pub struct Absorber<'a> {
    pub identity: &'a Identity,
    pub faces: Vec<Face>,
    columns: Vec<Column<'a>>,
    /// For each row, a column whose last row it is.
    triangle: Vec<Option<usize>>,
    /// Each row's unit vector modulo the triangle, on the rows that have no column there.
    reduced: Vec<Vector<usize>>,
    /// Further columns, modulo the triangle.
    extra: Echelon<usize>,
}

impl<'a> Absorber<'a> {
    pub fn new(
        identity: &'a Identity,
        faces: Vec<Face>,
        budget: &Budget,
    ) -> Result<Self, Interruption> {
        let mut columns: Vec<Column> = Vec::new();
        for (index, (block, face)) in identity.cone.blocks.iter().zip(&faces).enumerate() {
            budget.check()?;
            columns.extend(columns_of(index, block, face));
        }
        let mut triangle: Vec<Option<usize>> = vec![None; identity.cone.row_count()];
        for (index, column) in columns.iter().enumerate() {
            let Some((row, lead)) = column.rows.last() else {
                continue;
            };
            // A short column spreads the residual least, and a large lead amplifies it least.
            let beats = |other: &[(usize, Rational)]| {
                (column.rows.len(), other[other.len() - 1].1.abs()) < (other.len(), lead.abs())
            };
            if triangle[*row].is_none_or(|other| beats(&columns[other].rows)) {
                triangle[*row] = Some(index);
            }
        }
        let mut absorber = Self {
            identity,
            faces,
            columns,
            triangle,
            reduced: Vec::new(),
            extra: Echelon::new(Pivot::Largest),
        };
        for row in 0..absorber.triangle.len() {
            budget.check()?;
            let reduced =
                match absorber.triangle[row].and_then(|c| absorber.columns[c].rows.split_last()) {
                    None => [(row, int(1))].into(),
                    Some(((_, lead), rest)) => {
                        let rest = absorber.reduce(rest.iter().map(|(row, x)| (row, x)));
                        rest.into_iter().map(|(row, x)| (row, -x / lead)).collect()
                    }
                };
            absorber.reduced.push(reduced);
        }
        let missing = absorber
            .triangle
            .iter()
            .filter(|column| column.is_none())
            .count();
        for index in 0..absorber.columns.len() {
            if absorber.extra.pivots().len() == missing {
                break;
            }
            budget.check()?;
            let image =
                absorber.reduce(absorber.columns[index].rows.iter().map(|(row, x)| (row, x)));
            absorber.extra.insert(image, [(index, int(1))].into());
        }
        Ok(absorber)
    }

    /// A vector of rows modulo the triangle.
    fn reduce<'b>(
        &self,
        vector: impl IntoIterator<Item = (&'b usize, &'b Rational)>,
    ) -> Vector<usize> {
        let mut sum = Vector::new();
        for (&row, value) in vector {
            add_scaled(&mut sum, &self.reduced[row], value);
        }
        sum
    }

    /// The equations `row·v + constant = 0` under which the identity has a solution on these faces.
    pub fn conditions(&self) -> Vec<(Vector<usize>, Rational)> {
        let unreached = |vector: &Vector<usize>| self.extra.reduce(self.reduce(vector)).0;
        let mut conditions = BTreeMap::<usize, (Vector<usize>, Rational)>::new();
        for (row, value) in unreached(&self.identity.constant) {
            conditions.entry(row).or_default().1 = value;
        }
        for (unknown, vector) in &self.identity.coupling {
            for (row, value) in unreached(vector) {
                conditions.entry(row).or_default().0.insert(*unknown, value);
            }
        }
        conditions.into_values().collect()
    }

    /// The upper triangle of each `2^bits·Z` that makes the identity exact, if all are definite.
    /// `unknowns` are multiplied by `2^bits` too, and meet the conditions.
    pub fn grams(&self, unknowns: &[Rational], bits: i32) -> Option<Vec<Vec<Rational>>> {
        let rounded = |face: &Face| {
            upper(face.basis.len())
                .map(|at| double_double::scaled(face.gram[at], bits))
                .collect()
        };
        let mut grams: Vec<Vec<Rational>> = self.faces.iter().map(rounded).collect();
        let mut residual = Vector::new();
        add_scaled(&mut residual, &self.identity.constant, &power_of_two(bits));
        for (unknown, vector) in &self.identity.coupling {
            add_scaled(&mut residual, vector, &unknowns[*unknown]);
        }
        for column in &self.columns {
            let entry = grams[column.block][column.position].numer() * column.weight;
            column.take(&mut residual, &Rational::from_integer(entry));
        }
        let mut absorb = |column: &Column, amount: Rational, residual: &mut Vector<usize>| {
            column.take(residual, &amount);
            grams[column.block][column.position] += amount / int(column.weight);
        };
        for (index, amount) in self.extra.reduce(self.reduce(&residual)).1 {
            absorb(&self.columns[index], amount, &mut residual);
        }
        while let Some((&row, value)) = residual.last_key_value() {
            let column = &self.columns[self.triangle[row]?];
            let amount = value / &column.rows.last()?.1;
            absorb(column, amount, &mut residual);
        }
        self.faces
            .iter()
            .zip(&grams)
            .all(|(face, gram)| is_definite(face.basis.len(), gram))
            .then_some(grams)
    }
}

impl Column<'_> {
    /// Subtracts `amount` times the column.
    fn take(&self, residual: &mut Vector<usize>, amount: &Rational) {
        add_scaled(
            residual,
            self.rows.iter().map(|(row, x)| (row, x)),
            &-amount,
        );
    }
}

/// The positions on and above the diagonal, by rows.
pub fn upper(side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..side).flat_map(move |i| (i..side).map(move |j| (i, j)))
}

/// The column of each entry of Z, for block number `index`.
fn columns_of<'a>(index: usize, block: &'a Block, face: &Face) -> Vec<Column<'a>> {
    let side = block.basis.len();
    let mut slot_at = vec![0; side * side];
    for (slot, entries) in block.slots.iter().map(|slot| &slot.entries).enumerate() {
        for &(i, j) in entries {
            (slot_at[i * side + j], slot_at[j * side + i]) = (slot, slot);
        }
    }
    let rows_at = |a: &usize, b: &usize| block.slots[slot_at[a * side + b]].rows.as_slice();
    let column = |(position, (i, j)): (usize, (usize, usize))| {
        let (p, q) = (&face.basis[i], &face.basis[j]);
        let rows = match (p.keys().next(), q.keys().next()) {
            (Some(a), Some(b)) if p.len() == 1 && q.len() == 1 => Cow::Borrowed(rows_at(a, b)),
            _ => {
                let mut sum = Vector::new();
                for ((a, x), (b, y)) in p
                    .iter()
                    .flat_map(|left| q.iter().map(move |right| (left, right)))
                {
                    add_scaled(
                        &mut sum,
                        rows_at(a, b).iter().map(|(row, w)| (row, w)),
                        &(x * y),
                    );
                }
                sum.into_iter().collect()
            }
        };
        Column {
            block: index,
            position,
            weight: if i == j { 1 } else { 2 },
            rows,
        }
    };
    upper(face.basis.len()).enumerate().map(column).collect()
}

/// A screen in double-double arithmetic. The verifier has the last word.
fn is_definite(side: usize, entries: &[Rational]) -> bool {
    let mut matrix = Mat::zeros(side, side);
    for (at, entry) in upper(side).zip(entries) {
        matrix[at] = double_double::to_double_double(entry);
    }
    Elimination::new(matrix, LEAST_PIVOT)
        .kept
        .iter()
        .all(|&kept| kept)
}
