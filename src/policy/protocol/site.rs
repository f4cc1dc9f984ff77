//! The sites of a matrix product, and the compression of its bonds.

use num_complex::ComplexFloat;
use std::iter::Sum;

/// A direction of a bond is dropped if it carries less than this share of the longest.
pub(super) const NEGLIGIBLE: f64 = 1e-12;

/// A real or a complex number.
pub(super) trait Scalar: ComplexFloat<Real = f64> + Sum + From<f64> {}
impl<T: ComplexFloat<Real = f64> + Sum + From<f64>> Scalar for T {}

/// The matrices of one system.
#[derive(Clone)]
pub(super) struct Site<T = f64> {
    pub left: usize,
    pub right: usize,
    /// By left index, matrix and right index.
    pub entries: Vec<T>,
}

/// A multiple of the same product, with bonds as small as they can be. The first and the last have dimension 1.
pub(super) fn compressed<T: Scalar>(mut sites: Vec<Site<T>>) -> Vec<Site<T>> {
    for _ in 0..2 {
        for k in (0..sites.len()).rev() {
            let parts = sites[k].orthonormalise();
            if let Some(before) = sites[..k].last_mut() {
                let times =
                    |row: &[T], part: &Vec<T>| row.iter().zip(part).map(|(a, b)| *a * *b).sum();
                let rows = before.entries.chunks(before.right);
                let entries = rows.flat_map(|row| parts.iter().map(move |part| times(row, part)));
                (before.entries, before.right) = (entries.collect(), parts.len());
            }
        }
        sites = sites.iter().rev().map(Site::mirrored).collect();
    }
    sites
}

fn inner<T: Scalar>(a: &[T], b: &[T]) -> T {
    a.iter().zip(b).map(|(a, b)| a.conj() * *b).sum()
}

fn length<T: Scalar>(row: &[T]) -> f64 {
    inner(row, row).re().sqrt()
}

/// Takes from a row its part along a unit vector.
fn take_away<T: Scalar>(row: &mut [T], unit: &[T]) {
    let overlap = inner(unit, row);
    (row.iter_mut().zip(unit)).for_each(|(x, y)| *x = *x - overlap * *y);
}

impl<T: Scalar> Site<T> {
    pub fn row_length(&self) -> usize {
        self.entries.len() / self.left
    }

    /// With the two bonds exchanged.
    fn mirrored(&self) -> Self {
        let width = self.row_length() / self.right;
        let entry = |at: usize| {
            let (r, c, l) = (
                at / self.left / width,
                at / self.left % width,
                at % self.left,
            );
            self.entries[(l * width + c) * self.right + r]
        };
        Self {
            left: self.right,
            right: self.left,
            entries: (0..self.entries.len()).map(entry).collect(),
        }
    }

    /// Replaces the rows by an orthonormal basis of their span. It gives a multiple of each new row's part in each old one.
    fn orthonormalise(&mut self) -> Vec<Vec<T>> {
        let (size, old) = (self.row_length(), std::mem::take(&mut self.entries));
        let longest = old.chunks(size).map(length).fold(0.0, f64::max);
        let mut rests = old.clone();
        loop {
            let lengths = rests.chunks(size).map(|rest| (length(rest), rest));
            let rest = lengths.max_by(|a, b| a.0.total_cmp(&b.0));
            let mut row = rest.map_or(Vec::new(), |(_, rest)| rest.to_vec());
            // A second pass undoes the rounding errors of the first.
            (self.entries.chunks(size)).for_each(|unit| take_away(&mut row, unit));
            let left = length(&row);
            if !self.entries.is_empty() && (left.is_nan() || left <= NEGLIGIBLE * longest) {
                break;
            }
            row.iter_mut().for_each(|x| *x = *x / left.into());
            (rests.chunks_mut(size)).for_each(|rest| take_away(rest, &row));
            self.entries.extend(row);
        }
        self.left = self.entries.len() / size;
        let parts = |unit| {
            Vec::from_iter(
                old.chunks(size)
                    .map(|row| inner(unit, row) / longest.into()),
            )
        };
        self.entries.chunks(size).map(parts).collect()
    }
}
