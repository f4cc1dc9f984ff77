//! The type-II error, by contracting the referee with the target one system at a time.
//!
//! It is a ratio in which every scale cancels, so each tensor is first scaled to Gaussian integers.

use super::operator::Space;
use super::referee::{Povms, Referee};
use crate::error::{Result, well_formed};
use crate::format::{self, Complex, ManyBody, MatrixProduct, Number, Target};
use crate::hermitian::pair;
use crate::integer::words;
use crate::limits::Budget;
use crate::memory::Lease;
use crate::poly::{Poly, common_denominator};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;

type Gaussian = [BigInt; 2];

/// The memory of an entry of [`Sums`] before its digits.
const ENTRY_WORDS: usize = 32;

/// An index of a bond: the ket's and the bra's in a purified state, and else the index and 0.
type Bond = [usize; 2];

/// The entries that are not zero of the matrices of one site, by `|i⟩⟨j|` as `i·d + j`, row and column.
type Site = Sums<(usize, Bond, Bond)>;

/// Gaussian integers by key, each with the lease of its memory.
type Sums<K> = BTreeMap<K, (Gaussian, Lease)>;

/// The probability of the verdict "separable" on the target.
pub(super) fn type_ii(referee: &Referee, decision: &Povms, target: &Target, rounds: usize) -> Result<Poly> {
    let (space, budget) = (referee.space, referee.space.budget);
    let [noise, white] = [&target.noise, &target.white_noise].map(|p| Poly::constant(&p.0));
    let [clean, unmixed] = [Poly::one().minus(&noise, budget)?, Poly::one().minus(&white, budget)?];
    let negative = [&noise, &white, &clean, &unmixed].into_iter().any(Poly::is_negative_constant);
    well_formed(!negative, "the target's noise is not a probability")?;
    let chain = Chain::read(&target.state, space, rounds)?;
    let mut error = chain.contract(referee, decision, &noise, rounds)?.times(&unmixed, budget)?;
    if !white.is_zero() {
        // Depolarising every system leaves the maximally mixed state.
        let mixed = chain.contract(referee, decision, &Poly::one(), rounds)?;
        error.add(&mixed.times(&white, budget)?, budget)?;
    }
    Ok(error)
}

/// A matrix product operator. Its ends are sites with one row or one column, and with i = j = 0.
struct Chain {
    left: Site,
    sites: Vec<Site>,
    right: Site,
}

impl Chain {
    fn read(state: &ManyBody, space: Space, rounds: usize) -> Result<Self> {
        let (d, budget) = (space.d, space.budget);
        let is_qubit = || well_formed(d == 2, "the W and cluster states are states of qubits");
        let (chain, purified) = match state {
            ManyBody::Ghz => {
                budget.spend([d, d, d, 1024])?;
                (&uniform(&vec![1; d], |i, l, r| (i == l && l == r).into(), &vec![1; d]), true)
            }
            // The bond counts the ones so far.
            ManyBody::W => {
                (&is_qubit().map(|()| uniform(&[1, 0], |i, l, r| (r.checked_sub(l) == Some(i)).into(), &[0, 1]))?, true)
            }
            // The bond is the previous bit.
            ManyBody::Cluster => {
                let entry = |i, l, r| {
                    if [i, l, r] == [1; 3] { -1 } else { (i == r).into() }
                };
                (&is_qubit().map(|()| uniform(&[1, 0], entry, &[1, 1]))?, true)
            }
            ManyBody::Purified(chain) => (chain, true),
            ManyBody::Operator(chain) => (chain, false),
        };
        let fits = |holds| well_formed(holds, "the target's matrices do not fit together");
        let mut shapes = Vec::new();
        for site in &chain.sites {
            let first = site.first().and_then(|group| group.first());
            let height = first.map_or(0, Vec::len);
            let width = first.and_then(|rows| rows.first()).map_or(0, Vec::len);
            let is_shaped = |rows: &format::Matrix| rows.len() == height && rows.iter().all(|row| row.len() == width);
            fits(width > 0 && (purified || site.len() == d))?;
            fits(site.iter().all(|group| group.len() == d && group.iter().all(is_shaped)))?;
            shapes.push((height, width));
        }
        let mut played = shapes.iter().cycle().take(rounds);
        let end = played.try_fold(chain.left.len(), |bond, &(height, width)| (bond == height).then_some(width));
        fits(!shapes.is_empty() && end == Some(chain.right.len()))?;
        let site = |groups: &[Vec<format::Matrix>]| site(groups, purified, space);
        Ok(Self {
            left: site(&[vec![vec![chain.left.clone()]]])?,
            sites: chain.sites.iter().map(|groups| site(groups)).collect::<Result<_>>()?,
            right: site(&[vec![chain.right.iter().map(|z| vec![z.clone()]).collect()]])?,
        })
    }

    /// The probability of "separable" when each system is depolarised with this probability.
    fn contract(&self, referee: &Referee, decision: &Povms, noise: &Poly, rounds: usize) -> Result<Poly> {
        let (space, budget) = (referee.space, referee.space.budget);
        let steps = referee.steps.iter().map(|povms| noisy(povms, noise, space));
        let (steps, decision) = (steps.collect::<Result<Vec<_>>>()?, noisy(decision, noise, space)?);
        let zero = Poly::zero();
        let start = gaussians(&numbers(referee.start.iter().flat_map(|p| [p, &zero]), budget)?, budget)?;
        // held[t][bond]: all that has been measured, on the paths that lead to memory state t.
        let mut held = vec![BTreeMap::new(); start.len()];
        for (held, chance) in held.iter_mut().zip(&start) {
            for ((_, _, bond), (z, _)) in &self.left {
                add_product(held, *bond, chance, z, budget)?;
            }
        }
        for ((k, kind), site) in (1..=rounds).zip(referee.kinds()).zip(self.sites.iter().cycle()) {
            let (effects, ends) = if k == rounds { (&decision, 2) } else { (&steps[kind], start.len()) };
            budget.spend([ends, site.len().saturating_add(8), held.len(), 16])?;
            let mut next = vec![BTreeMap::new(); ends];
            let mut effects = effects.chunks(space.d.saturating_mul(space.d));
            for held in &held {
                let mut moved = BTreeMap::new();
                for ((entry, from, to), (z, _)) in site {
                    held.get(from).map(|(x, _)| add_product(&mut moved, (*entry, *to), x, z, budget)).transpose()?;
                }
                for (next, effect) in next.iter_mut().zip(&mut effects) {
                    for ((entry, to), (x, _)) in &moved {
                        // tr(E·|i⟩⟨j|) is the conjugate of E[i][j].
                        add_product(next, *to, x, &conjugate(&effect[*entry]), budget)?;
                    }
                }
            }
            held = next;
        }
        let mut verdicts = BTreeMap::new();
        for (verdict, held) in held.iter().enumerate() {
            for ((_, bond, _), (z, _)) in &self.right {
                held.get(bond).map(|(x, _)| add_product(&mut verdicts, verdict, x, z, budget)).transpose()?;
            }
        }
        let [[entangled, a], [separable, b]] = [0, 1].map(|verdict| verdicts.remove(&verdict).unwrap_or_default().0);
        let total = &entangled + &separable;
        well_formed(a.is_zero() && b.is_zero(), "the target gives a probability that is not real")?;
        well_formed(!total.is_zero(), "the target has trace 0")?;
        well_formed(
            !(entangled.signum() * separable.signum()).is_negative(),
            "the target gives a negative probability",
        )?;
        Ok(Poly::constant(&BigRational::new_raw(separable.abs(), total.abs())))
    }
}

/// The pure state with one site, whose matrix for level i has `entry(i, row, column)`. Its bond is the dimension.
fn uniform(left: &[i8], entry: impl Fn(usize, usize, usize) -> i8, right: &[i8]) -> MatrixProduct {
    let real = |n: i8| Complex(Number(BigRational::from_integer(n.into())), Number(BigRational::zero()));
    let levels = || 0..left.len();
    let matrix = |i| levels().map(|l| levels().map(|r| real(entry(i, l, r))).collect()).collect();
    MatrixProduct {
        left: left.iter().copied().map(real).collect(),
        sites: vec![vec![levels().map(matrix).collect()]],
        right: right.iter().copied().map(real).collect(),
    }
}

/// `W[i][j] = Σ_a groups[a][i] ⊗ conj groups[a][j]` if the state is purified, and else `groups[i][j]`.
fn site(groups: &[Vec<format::Matrix>], purified: bool, space: Space) -> Result<Site> {
    let parts = groups.iter().flatten().flatten().flatten().flat_map(|z| [z.0.clone(), z.1.clone()]);
    let mut values = gaussians(&Vec::from_iter(parts), space.budget)?.into_iter();
    let (mut site, entry) = (Site::new(), |i, j| pair(i, j, space.d));
    for (a, group) in groups.iter().enumerate() {
        let mut kets = Vec::new();
        for (i, rows) in group.iter().enumerate() {
            let places = rows.iter().enumerate().flat_map(|(l, row)| (0..row.len()).map(move |r| (i, l, r)));
            kets.extend(places.zip(&mut values).filter(|(_, z)| !is_zero(z)));
        }
        for ((i, l, r), z) in &kets {
            if !purified {
                site.insert((entry(a, *i), [*l, 0], [*r, 0]), (z.clone(), Lease::of(ENTRY_WORDS)));
                continue;
            }
            for ((j, m, s), w) in &kets {
                add_product(&mut site, (entry(*i, *j), [*l, *m], [*r, *s]), z, &conjugate(w), space.budget)?;
            }
        }
    }
    Ok(site)
}

/// The entries of each `(1 − p)·E + p·tr(E)/d`, which is E as the state before the noise sees it.
fn noisy(povms: &Povms, noise: &Poly, space: Space) -> Result<Vec<Gaussian>> {
    let (budget, identity) = (space.budget, space.identity()?);
    let clean = Poly::one().minus(noise, budget)?;
    let share = noise.times(&Poly::constant(&BigRational::new_raw(1.into(), space.d.into())), budget)?;
    let mut parts = Vec::new();
    for effect in povms.iter().flatten() {
        let mixed = space.trace(effect, &identity)?.times(&share, budget)?;
        parts.extend_from_slice(space.combine([(&clean, effect), (&mixed, &identity)])?.parts());
    }
    gaussians(&numbers(&parts, budget)?, budget)
}

fn numbers<'a>(constants: impl IntoIterator<Item = &'a Poly>, budget: &Budget) -> Result<Vec<Number>> {
    constants.into_iter().map(|constant| budget.keep(8).map(|()| Number(constant.constant_term()))).collect()
}

/// A positive multiple of the complex numbers with these parts.
fn gaussians(parts: &[Number], budget: &Budget) -> Result<Vec<Gaussian>> {
    let (parts, _, lease) = common_denominator(&Vec::from_iter(parts), budget)?;
    budget.keep(lease.words())?;
    let common = parts.iter().try_fold(BigInt::zero(), |common, part| budget.gcd(&common, part))?.max(1.into());
    let parts = parts.iter().map(|part| Ok(budget.divide(part, &common)?.0));
    Ok(parts.collect::<Result<Vec<_>>>()?.as_chunks().0.to_vec())
}

fn conjugate([re, im]: &Gaussian) -> Gaussian {
    [re.clone(), -im]
}

fn is_zero(z: &Gaussian) -> bool {
    z.iter().all(Zero::is_zero)
}

/// `sums[key] += x·y`.
fn add_product<K: Ord>(sums: &mut Sums<K>, key: K, x: &Gaussian, y: &Gaussian, budget: &Budget) -> Result<()> {
    if !is_zero(x) && !is_zero(y) {
        budget.spend([x.iter().chain(y).map(words).fold(256, usize::saturating_add), 2])?;
        let ([re, im], lease) = sums.entry(key).or_default();
        budget.add(re, budget.product(&x[0], &y[0])? - budget.product(&x[1], &y[1])?)?;
        budget.add(im, budget.product(&x[0], &y[1])? + budget.product(&x[1], &y[0])?)?;
        *lease = Lease::of(words(re).saturating_add(words(im)).saturating_add(ENTRY_WORDS));
    }
    Ok(())
}
