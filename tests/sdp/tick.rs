//! The relaxation of the one-tick problem, derived here apart from the product's.
//!
//! With u_L = 1 − A·1, each round asks for u_k ≥ Σ_j A_0j u_(k+1)(A with states 0 and j swapped), and u_1 is a constant.

use seqbound::sdp::*;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The variables of a monomial, in order. A_ij is variable i·d + j.
type Monomial = Vec<usize>;
type Polynomial = Vec<(Monomial, f64)>;

fn monomials(variables: usize, degree: usize) -> Vec<Monomial> {
    let mut all = vec![Monomial::new()];
    let mut next = 0;
    while let Some(shorter) = all
        .get(next)
        .filter(|monomial| monomial.len() < degree)
        .cloned()
    {
        let first = shorter.last().copied().unwrap_or(0);
        all.extend((first..variables).map(|variable| join(&shorter, &[variable])));
        next += 1;
    }
    all
}

fn join(a: &[usize], b: &[usize]) -> Monomial {
    let mut joined = [a, b].concat();
    joined.sort_unstable();
    joined
}

fn collect(terms: impl Iterator<Item = (Monomial, f64)>) -> Polynomial {
    let mut sums = BTreeMap::new();
    terms.for_each(|(monomial, value)| *sums.entry(monomial).or_default() += value);
    sums.into_iter()
        .filter(|&(_, value)| value != 0.0)
        .collect()
}

fn times(p: &Polynomial, q: &Polynomial) -> Polynomial {
    collect(
        p.iter()
            .flat_map(|(a, x)| q.iter().map(move |(b, y)| (join(a, b), x * y))),
    )
}

/// 1 less the sum of the variables.
fn rest(variables: impl Iterator<Item = usize>) -> Polynomial {
    variables
        .map(|variable| (vec![variable], -1.0))
        .chain([(vec![], 1.0)])
        .collect()
}

/// The value of the round before.
fn earlier(d: usize, u: &Polynomial) -> Polynomial {
    collect((0..d).flat_map(|j| {
        let swap = move |state| {
            if state == 0 {
                j
            } else if state == j {
                0
            } else {
                state
            }
        };
        u.iter().map(move |(monomial, value)| {
            let swapped: Monomial = monomial
                .iter()
                .map(|&a| swap(a / d) * d + swap(a % d))
                .collect();
            (join(&swapped, &[j]), *value)
        })
    }))
}

fn cone(d: usize, degree: usize, cut: bool, rows: &BTreeMap<Monomial, usize>) -> Cone {
    let mut facets: Vec<Polynomial> = (0..d * d).map(|a| vec![(vec![a], 1.0)]).collect();
    facets.extend((0..d).map(|i| rest(i * d..(i + 1) * d)));
    facets.extend(cut.then(|| rest((0..d).map(|i| i * d + i))));
    let one = vec![(vec![], 1.0)];
    let mut multipliers = Vec::new();
    if degree.is_multiple_of(2) {
        multipliers.push((one, degree / 2));
        for (i, g) in facets.iter().enumerate() {
            multipliers.extend(facets[..i].iter().map(|h| (times(g, h), degree / 2 - 1)));
        }
    } else {
        multipliers.push((one, 0));
        multipliers.extend(facets.into_iter().map(|g| (g, degree / 2)));
    }
    let block = |(multiplier, half): (Polynomial, usize)| {
        let basis = monomials(d * d, half);
        let mut slots = BTreeMap::<_, Vec<_>>::new();
        for (j, b) in basis.iter().enumerate() {
            (0..=j).for_each(|i| slots.entry(join(&basis[i], b)).or_default().push((i, j)));
        }
        let slot = |(monomial, entries): (Monomial, _)| Slot {
            entries,
            rows: multiplier
                .iter()
                .map(|(term, weight)| (rows[&join(term, &monomial)], (*weight).into()))
                .collect(),
        };
        Block {
            side: basis.len(),
            slots: slots.into_iter().map(slot).collect(),
        }
    };
    Cone {
        rows: rows.len(),
        blocks: multipliers.into_iter().map(block).collect(),
    }
}

/// The bound for `d` states and value functions of degree `b`; with `cut`, for automata of trace at most 1.
pub fn tick(d: usize, length: usize, b: usize, cut: bool) -> Programme {
    let rows: BTreeMap<_, _> = monomials(d * d, b + 1).into_iter().zip(0..).collect();
    let (cone, basis) = (Arc::new(cone(d, b + 1, cut, &rows)), monomials(d * d, b));
    let known = (0..b).fold(rest(0..d), |u, _| earlier(d, &u));
    let unknown = |round: usize, term: usize| 1 + (round - 1) * basis.len() + term;
    let count = length - b;
    let group = |round: usize| {
        let (mut rhs, mut coupling) = (vec![Wide::ZERO; rows.len()], Vec::new());
        if round == 0 {
            coupling.push((0, 0, -Wide::ONE));
        }
        for (term, monomial) in basis.iter().enumerate() {
            if round > 0 {
                coupling.push((rows[monomial], unknown(round, term), -Wide::ONE));
            }
            if round + 1 < count {
                let image = earlier(d, &vec![(monomial.clone(), 1.0)]).into_iter();
                coupling.extend(
                    image.map(|(row, value)| (rows[&row], unknown(round + 1, term), value.into())),
                );
            }
        }
        if round + 1 == count {
            known
                .iter()
                .for_each(|(row, value)| rhs[rows[row]] = (-value).into());
        }
        Group {
            cone: Arc::clone(&cone),
            rhs,
            coupling,
        }
    };
    let mut cost = vec![Wide::ZERO; unknown(count, 0)];
    cost[0] = Wide::ONE;
    Programme {
        cost,
        groups: (0..count).map(group).collect(),
    }
}
