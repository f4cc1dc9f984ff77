//! A target as chains of real matrices.

use super::chain::Chain;
use super::site::{Site, compressed};
use super::tables::{scale_parts, to_coordinates};
use crate::families::quantum::algebra::ascent::apply;
use crate::poly::to_f64;
use crate::problem::ProblemError;
use crate::quantum::Target;
use num_complex::Complex64;
use seqbound_verifier::format::{Complex, ManyBody, Matrix, MatrixProduct};

/// The greatest bond of a pure or a purified state. A step takes time as its fourth power.
const MAX_BOND: usize = 16;

/// A complex matrix by rows.
type Rows = Vec<Vec<Complex64>>;

/// A matrix product with a list of matrices at each site: `[a][i]` of a purified state, or `[i][j]` of an operator.
struct Product {
    left: Vec<Complex64>,
    sites: Vec<Vec<Vec<Rows>>>,
    right: Vec<Complex64>,
    is_purified: bool,
}

/// The number of sites after which a target repeats.
pub(super) fn period(target: &Target) -> usize {
    match &target.state.state {
        ManyBody::Purified(chain) | ManyBody::Operator(chain) => chain.sites.len(),
        _ => 1,
    }
}

/// The target on so many systems, whose bonds must fit, as a mixture. The first chain is the one without white noise.
pub(super) fn mixture(target: &Target, systems: usize) -> Result<Vec<(f64, Chain)>, ProblemError> {
    let (d, product) = (
        target.dimension,
        Product::of(&target.state.state, target.dimension),
    );
    let sites = compressed((0..systems).map(|k| product.site(k, systems)).collect());
    if product.is_purified {
        let widest = sites.iter().map(|site| site.left).max().unwrap_or(1);
        ProblemError::check_size(
            "the least bond of a state to design for",
            widest as u128,
            MAX_BOND,
        )?;
    }
    let kept = 1.0 - to_f64(&target.state.noise.0);
    let ends = |k: usize| [k == 0, k + 1 == systems];
    let sites = (0..systems).map(|k| real_site(&sites[k], product.is_purified, ends(k), d, kept));
    let mut identity = vec![0.0; d * d];
    identity.iter_mut().step_by(d + 1).for_each(|x| *x = 1.0);
    let mixed = vec![
        Site {
            left: 1,
            right: 1,
            entries: identity
        };
        systems
    ];
    let white = to_f64(&target.state.white_noise.0);
    let mut parts = vec![(1.0 - white, sites.collect())];
    parts.extend((white > 0.0).then_some((white, mixed)));
    let chains = parts
        .into_iter()
        .map(|(weight, sites)| Some((weight, Chain::new(d, sites)?)));
    let cause =
        "the target has trace 0, or numbers that are too large or too small for floating point";
    (chains.collect::<Option<_>>()).ok_or_else(|| ProblemError::Invalid(cause.into()))
}

impl Product {
    fn of(state: &ManyBody, d: usize) -> Self {
        let uniform = |left: &[f64], entry: &dyn Fn(usize, usize, usize) -> f64, right: &[f64]| {
            let matrix = |i| {
                (0..d)
                    .map(|l| (0..d).map(|r| entry(i, l, r).into()).collect())
                    .collect()
            };
            let [left, right] = [left, right].map(|end| end.iter().map(Complex64::from).collect());
            Self {
                left,
                sites: vec![vec![(0..d).map(matrix).collect()]],
                right,
                is_purified: true,
            }
        };
        let vector = |row: &Vec<Complex>| {
            row.iter()
                .map(|z| Complex64::new(to_f64(&z.0.0), to_f64(&z.1.0)))
                .collect()
        };
        let matrices = |group: &Vec<Matrix>| {
            group
                .iter()
                .map(|rows| rows.iter().map(vector).collect())
                .collect()
        };
        let given = |chain: &MatrixProduct, is_purified| Self {
            left: vector(&chain.left),
            sites: chain
                .sites
                .iter()
                .map(|site| site.iter().map(matrices).collect())
                .collect(),
            right: vector(&chain.right),
            is_purified,
        };
        match state {
            ManyBody::Ghz => uniform(
                &vec![1.0; d],
                &|i, l, r| f64::from(i == l && l == r),
                &vec![1.0; d],
            ),
            // The bond counts the ones so far.
            ManyBody::W => uniform(&[1.0, 0.0], &|i, l, r| f64::from(r == l + i), &[0.0, 1.0]),
            // The bond is the previous bit.
            ManyBody::Cluster => {
                let entry = |i, l, r| f64::from(i == r) * if i + l == 2 { -1.0 } else { 1.0 };
                uniform(&[1.0, 0.0], &entry, &[1.0, 1.0])
            }
            ManyBody::Purified(chain) => given(chain, true),
            ManyBody::Operator(chain) => given(chain, false),
        }
    }

    /// Site k of so many, with the ends multiplied in.
    fn site(&self, k: usize, systems: usize) -> Site<Complex64> {
        let with_ends = |rows: &Rows| {
            let mut rows = rows.clone();
            if k == 0 {
                let entry = |r: usize| self.left.iter().zip(&rows).map(|(z, row)| z * row[r]).sum();
                rows = vec![(0..rows[0].len()).map(entry).collect()];
            }
            if k + 1 == systems {
                rows = rows.iter().map(|row| apply(row, &self.right)).collect();
            }
            rows
        };
        let matrices = Vec::from_iter(
            self.sites[k % self.sites.len()]
                .iter()
                .flatten()
                .map(with_ends),
        );
        let (left, right) = (matrices[0].len(), matrices[0][0].len());
        let entries = (0..left).flat_map(|l| matrices.iter().flat_map(move |rows| rows[l].clone()));
        Site {
            left,
            right,
            entries: entries.collect(),
        }
    }
}

/// The site of the density operator in real coordinates, with this share of its system kept from the noise.
///
/// A complex bond becomes a real one of twice its size. Those at the `ends` of the chain keep the real part alone.
fn real_site(
    site: &Site<Complex64>,
    is_purified: bool,
    ends: [bool; 2],
    d: usize,
    kept: f64,
) -> Site {
    let (height, width, length) = (site.left, site.right, site.row_length());
    let given = |n: usize, l: usize, r: usize| site.entries[l * length + n * width + r];
    let entry = |i: usize, j: usize, l: usize, r: usize| match is_purified {
        true => {
            let term = |a| {
                given(a + i, l / height, r / width) * given(a + j, l % height, r % width).conj()
            };
            (0..length / width).step_by(d).map(term).sum()
        }
        false => given(i * d + j, l, r),
    };
    let [rows, columns] = [height, width].map(|bond| if is_purified { bond * bond } else { bond });
    let [above, beside] = ends.map(|is_end| if is_end { 1 } else { 2 });
    let (left, right) = (rows * above, columns * beside);
    let mut entries = vec![0.0; left * d * d * right];
    for (l, r) in (0..rows).flat_map(|l| (0..columns).map(move |r| (l, r))) {
        let mut matrix = Vec::from_iter((0..d * d).map(|at| entry(at / d, at % d, l, r)));
        to_coordinates(d, &mut matrix, 1);
        for (s, t) in (0..above).flat_map(|s| (0..beside).map(move |t| (s, t))) {
            let mut part =
                Vec::from_iter(matrix.iter().map(|z| [[z.re, z.im], [-z.im, z.re]][s][t]));
            scale_parts(&mut part, d, 1.0, kept);
            for (c, x) in part.into_iter().enumerate() {
                entries[((l * above + s) * d * d + c) * right + r * beside + t] = x;
            }
        }
    }
    Site {
        left,
        right,
        entries,
    }
}
