//! The exact witness of one quadratic inequality on a cell, as products of at most two facets.
//!
//! Within its floors a row is a simplex, whose barycentric coordinates β are facets and sum to 1. A term in two rows is
//! therefore `Σ β_v·β_w·(its value at the vertices v and w)`, and exceeds its least such value by a sum of products.

use super::cell::{Cell, GRID_BITS, Part};
use super::rows::Rows;
use crate::poly::{Rational, add_to, int, product};
use crate::proof::Constraint;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// A row, and one of its floors or, past those, one of its caps.
pub type Facet = (usize, usize);

/// One facet, or two.
pub type Product = (Option<Facet>, Facet);

/// Some terms `numerator·p_a·p_b`, by their coordinates a and b.
type Terms = Vec<(usize, usize, BigInt)>;

/// A polynomial of degree at most 2 in the coordinates, as integers over one denominator. That spares the greatest
/// common divisors, which would take most of the time.
pub struct Form {
    /// By pair of coordinates, the lesser first.
    terms: BTreeMap<(usize, usize), BigInt>,
    denominator: BigInt,
}

/// The identity `polynomial = least + Σ weight·Π constraints`.
#[derive(Clone, Default)]
pub struct Shown {
    pub least: Rational,
    /// Each weight is positive.
    pub products: Vec<(Vec<Constraint>, Rational)>,
}

impl Form {
    pub fn over(denominator: BigInt) -> Self {
        Self {
            terms: BTreeMap::new(),
            denominator,
        }
    }

    /// The sum of some multiples of coordinates.
    pub fn affine(terms: &[(usize, Rational)]) -> Self {
        let mut form = Self::over(
            terms
                .iter()
                .fold(BigInt::one(), |all, (_, x)| all.lcm(x.denom())),
        );
        for (coordinate, x) in terms {
            form.add(0, *coordinate, x.numer() * (&form.denominator / x.denom()));
        }
        form
    }

    pub fn add(&mut self, a: usize, b: usize, numerator: BigInt) {
        *self.terms.entry((a.min(b), a.max(b))).or_default() += numerator;
    }

    /// Bounds it from below on a cell. `given` has products to take out first, each with the numerator of its weight.
    /// What is left is bounded as tightly as the floors allow if each term of degree 2 has a factor in the row `main`.
    pub fn show(
        mut self,
        rows: &Rows,
        cell: &Cell,
        main: Option<usize>,
        given: &[(Product, BigInt)],
    ) -> Shown {
        let mut sum = Sum {
            rows,
            cell,
            bits: cell.bits(),
            weights: BTreeMap::new(),
            denominator: BigInt::one(),
        };
        self.terms.values_mut().for_each(|x| *x <<= 2 * sum.bits);
        for (facets, numerator) in given {
            let first =
                (facets.0).map_or_else(|| vec![(0, 1 << sum.bits)], |facet| sum.facet(facet));
            let second = sum.facet(facets.1);
            for (a, x) in first {
                let scaled = numerator * x;
                second
                    .iter()
                    .for_each(|&(b, y)| self.add(a, b, -(&scaled * y)));
            }
            let weight = Rational::new(numerator.clone(), self.denominator.clone());
            sum.add(facets.0, facets.1, weight);
        }
        sum.denominator = self.denominator << (4 * sum.bits + 1);

        let mut groups = BTreeMap::<[Option<usize>; 2], Terms>::new();
        for ((a, b), x) in self.terms.into_iter().filter(|(_, x)| !x.is_zero()) {
            let (a, b) = if a > 0 && rows.owner(b) == main {
                (b, a)
            } else {
                (a, b)
            };
            groups
                .entry([a, b].map(|c| rows.owner(c)))
                .or_default()
                .push((a, b, x));
        }
        let least = sum.bound(groups, main);
        Shown {
            least: Rational::new(least, sum.denominator.clone()),
            products: sum.products(),
        }
    }
}

/// The products of a witness, as they are found.
struct Sum<'a> {
    rows: &'a Rows,
    cell: &'a Cell,
    /// Of the cell's grid.
    bits: u32,
    /// Of facets in the scale of probabilities.
    weights: BTreeMap<Product, Rational>,
    /// Of every value at vertices.
    denominator: BigInt,
}

impl Sum<'_> {
    fn coarse(&self, on_fine_grid: i64) -> i64 {
        on_fine_grid >> (GRID_BITS - self.bits)
    }

    /// A facet by coordinate, on the cell's grid.
    fn facet(&self, (row, index): Facet) -> Vec<(usize, i64)> {
        let (Part { floors, caps }, one) = (&self.cell.parts[row], 1 << self.bits);
        let (constant, slope): (_, &dyn Fn(usize) -> i64) = match floors.get(index) {
            Some(floor) => (-floor.0, &|entry| i64::from(entry == index)),
            None => (caps[index - floors.len()].0.at, &|entry| {
                -i64::from(caps[index - floors.len()].0.has(entry))
            }),
        };
        let of_last = slope(floors.len() - 1);
        let slopes = self.rows.all[row]
            .coordinates
            .clone()
            .zip(0..)
            .map(|(c, entry)| (c, (slope(entry) - of_last) * one));
        let constant = (0, self.coarse(constant) + of_last * one);
        slopes
            .chain([constant])
            .filter(|term| term.1 != 0)
            .collect()
    }

    /// The values of `Σ numerator·p_a` at a row's vertices, on the cell's grid. With no row it is a constant.
    fn at_vertices<'t>(
        &self,
        row: Option<usize>,
        terms: impl Iterator<Item = (usize, &'t BigInt)>,
    ) -> Vec<BigInt> {
        let Some(row) = row else {
            return vec![terms.map(|term| term.1 << self.bits).sum()];
        };
        let (part, first) = (&self.cell.parts[row], self.rows.all[row].coordinates.start);
        let (mut values, mut at_floors) = (vec![BigInt::zero(); part.floors.len()], BigInt::zero());
        for (coordinate, x) in terms {
            at_floors += x * self.coarse(part.floors[coordinate - first].0);
            values[coordinate - first] += x * self.coarse(part.size());
        }
        values.into_iter().map(|value| value + &at_floors).collect()
    }

    /// Twice the values of some terms in two rows, by the vertex of the first and then that of the second.
    fn table(&self, [first, second]: [Option<usize>; 2], terms: &Terms) -> Vec<Vec<BigInt>> {
        let mut by_factor = BTreeMap::<usize, Vec<_>>::new();
        terms
            .iter()
            .for_each(|(a, b, x)| by_factor.entry(*b).or_default().push((*a, x)));
        let slopes = Vec::from_iter(
            by_factor
                .into_iter()
                .map(|(b, terms)| (b, self.at_vertices(first, terms.into_iter()))),
        );
        let line = |v: usize| {
            let values = self.at_vertices(second, slopes.iter().map(|(b, slope)| (*b, &slope[v])));
            values.into_iter().map(|value| value << 1).collect()
        };
        (0..first.map_or(1, |row| self.cell.parts[row].floors.len()))
            .map(line)
            .collect()
    }

    /// The least value that the groups of terms are shown to have together.
    fn bound(
        &mut self,
        mut groups: BTreeMap<[Option<usize>; 2], Terms>,
        main: Option<usize>,
    ) -> BigInt {
        let mut least = BigInt::zero();
        if let Some(row) = main {
            // At each vertex of the main row, each other row is at its own worst.
            let mut worst = self
                .table(
                    [None, main],
                    &groups.remove(&[None, main]).unwrap_or_default(),
                )
                .remove(0);
            let linked = Vec::from_iter(
                groups
                    .keys()
                    .filter(|key| key[0] == main)
                    .filter_map(|key| key[1]),
            );
            for other in linked.into_iter().filter(|&other| other != row) {
                let [joint, alone] = [main, None].map(|first| {
                    let key = [first, Some(other)];
                    self.table(key, &groups.remove(&key).unwrap_or_default())
                });
                for (v, (line, worst)) in joint.into_iter().zip(&mut worst).enumerate() {
                    let line = line
                        .into_iter()
                        .zip(&alone[0])
                        .map(|(x, y)| x + y)
                        .collect();
                    *worst += self.bound_line(Some((row, v)), other, line);
                }
            }
            least += match groups.remove(&[main; 2]) {
                Some(terms) => self.bound_square(row, self.table([main; 2], &terms), &worst),
                None => self.bound_line(None, row, worst),
            };
        }
        for (key, terms) in groups {
            let mut table = self.table(key, &terms);
            least += match key {
                [_, None] => table.remove(0).remove(0),
                [None, Some(row)] => self.bound_line(None, row, table.remove(0)),
                [Some(first), Some(row)] if first == row => {
                    self.bound_square(row, table.clone(), &vec![BigInt::zero(); table.len()])
                }
                [Some(first), Some(row)] => {
                    let lines = table.into_iter().enumerate();
                    let worst = lines
                        .map(|(v, line)| self.bound_line(Some((first, v)), row, line))
                        .collect();
                    self.bound_line(None, first, worst)
                }
            };
        }
        least
    }

    /// `Σ_w β_w·line[w]`, times another β if there is one.
    fn bound_line(&mut self, times: Option<Facet>, row: usize, line: Vec<BigInt>) -> BigInt {
        let least = line.iter().min().cloned().unwrap_or_default();
        (line.into_iter().enumerate())
            .for_each(|(w, value)| self.add_barycentric(times, (row, w), value - &least));
        least
    }

    /// `Σ_vw β_v·β_w·table[v][w] + Σ_v β_v·line[v]` in one row. All the numbers must be even.
    fn bound_square(&mut self, row: usize, table: Vec<Vec<BigInt>>, line: &[BigInt]) -> BigInt {
        let pairs = (0..line.len()).flat_map(|v| (v..line.len()).map(move |w| (v, w)));
        let mean = |(v, w): (usize, usize)| {
            (
                v,
                w,
                (&table[v][w] + &table[w][v] + &line[v] + &line[w]) >> 1_u8,
            )
        };
        let means: Terms = pairs.map(mean).collect();
        let least = means
            .iter()
            .map(|mean| &mean.2)
            .min()
            .cloned()
            .unwrap_or_default();
        for (v, w, mean) in means {
            self.add_barycentric(
                Some((row, v)),
                (row, w),
                (mean - &least) << u8::from(v != w),
            );
        }
        least
    }

    /// Adds a multiple of one or two barycentric coordinates. Each is its facet over the size of its simplex.
    fn add_barycentric(&mut self, first: Option<Facet>, second: Facet, mut numerator: BigInt) {
        if !numerator.is_zero() {
            let mut denominator = self.denominator.clone();
            for (row, _) in first.into_iter().chain([second]) {
                numerator <<= self.bits;
                denominator *= self.coarse(self.cell.parts[row].size());
            }
            self.add(first, second, fraction(numerator, denominator));
        }
    }

    fn add(&mut self, first: Option<Facet>, second: Facet, weight: Rational) {
        let key = first.map_or((None, second), |first| {
            (Some(first.min(second)), first.max(second))
        });
        match self.weights.get_mut(&key) {
            Some(sum) => add_to(sum, weight),
            None => drop(self.weights.insert(key, weight)),
        }
    }

    /// The products of the constraints themselves, each of which is its facet times the width of its row.
    fn products(self) -> Vec<(Vec<Constraint>, Rational)> {
        let written = |((first, second), mut weight): (Product, Rational)| {
            let mut constraints = Vec::with_capacity(4);
            for (row, index) in first.into_iter().chain([second]) {
                let (Part { floors, caps }, width) =
                    (&self.cell.parts[row], &self.rows.all[row].width);
                constraints.push(
                    floors
                        .get(index)
                        .map_or_else(|| caps[index - floors.len()].1, |floor| floor.1),
                );
                if *width != int(1) {
                    weight = product(&weight, &width.recip());
                }
            }
            (constraints, weight)
        };
        self.weights.into_iter().map(written).collect()
    }
}

/// A fraction in lowest terms. Its denominator is a power of two times a short number, so one division leaves little
/// for the library's slow greatest common divisor to do.
fn fraction(numerator: BigInt, denominator: BigInt) -> Rational {
    let [own, its] = [&numerator, &denominator].map(|x| x.trailing_zeros().unwrap_or(0));
    let odd = &denominator >> its;
    let common = (&numerator % &odd).gcd(&odd) << own.min(its);
    Rational::new_raw(numerator / &common, denominator / common)
}
