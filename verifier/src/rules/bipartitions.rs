//! Both bounds on the chance that a biseparable state passes a protocol, whose operator is M.

use super::checker::at_most;
use super::report::Report;
use crate::error::{Flaw, Result, count, require};
use crate::format::Complex;
use crate::format::v2::{Body, Case, Claim, Multiplier, Product, Protocol};
use crate::hermitian::{self, Hermitian, pair};
use crate::limits::Budget;
use crate::model::acceptance;
use crate::poly::Poly;
use num_integer::div_rem;
use num_rational::BigRational;

/// Checks the whole proof of a statement about biseparable states of this many systems.
pub(super) fn check(
    protocol: &Protocol,
    systems: usize,
    body: &Body,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    let (proof, Claim::Interval { lower, upper }) = (&body.proof, &body.claim) else {
        return Err(Flaw::Condition("the claim and the statement disagree on whether N is fixed").into());
    };
    let Case::Bipartitions { multipliers, product } = &proof.case else {
        return Err(Flaw::Condition("only the rule of bipartitions bounds biseparable states").into());
    };
    let is_bare = proof.bases.is_empty() && proof.grams.is_empty() && proof.unenumerated.is_empty();
    require(is_bare && proof.strategy.is_none(), "the rule of bipartitions takes no tables and no strategy")?;
    require(lower.is_some() == product.is_some(), "a lower bound and a product state must come together")?;
    let parts = 1..2usize.saturating_pow(u32::try_from(systems.saturating_sub(1)).unwrap_or(u32::MAX));
    count("multipliers", multipliers.len(), parts.len())?;

    let (d, operator) = (protocol.referee.dimension as usize, acceptance(protocol, systems, budget)?);
    if let Some((lower, product)) = lower.as_ref().zip(product.as_ref()) {
        let part = product.part as usize;
        require(parts.contains(&part), "the product state names no bipartition")?;
        report.line(|_| Ok(format!("A product across bipartition {part} reaches the lower bound")));
        let chance = chance(&operator, &Bipartition::new(part, d, systems), product, budget)?;
        at_most("lower", &Poly::constant(&lower.0), &chance, budget)?;
    }
    let mut slack = Hermitian::identity(operator.side, budget)?;
    slack = slack.map(budget, |entry| entry.times(&Poly::constant(&upper.0), budget))?;
    slack.add_scaled(&Poly::integer(-1), &operator, budget)?;
    for (part, multiplier) in parts.zip(multipliers) {
        report.line(|_| {
            Ok(format!("Bipartition {part}: Q and upper - M - Q^T_A are semidefinite, of side {}", slack.side))
        });
        decomposes(&slack, &Bipartition::new(part, d, systems), multiplier, budget)
            .map_err(|error| error.within(format!("bipartition {part}")))?;
    }
    Ok(())
}

/// That `Q ⪰ 0` and `slack − Q^(T_A) ⪰ 0`. Then `ψ†·slack·ψ ≥ φ†·Q·φ ≥ 0` for `ψ = u ⊗ v` and `φ = conj(u) ⊗ v`.
fn decomposes(slack: &Hermitian, part: &Bipartition, written: &Multiplier, budget: &Budget) -> Result<()> {
    let side = slack.side;
    count("coordinates", written.coordinates.len(), side.saturating_mul(side))?;
    let scale = Poly::constant(&written.scale.0);
    let coordinates = written.coordinates.iter().map(|x| Poly::constant(&x.0).times(&scale, budget));
    let multiplier = Hermitian::from_coordinates(side, coordinates.collect::<Result<Vec<_>>>()?, budget)?;
    require(multiplier.is_semidefinite(budget)?, "its multiplier is not positive semidefinite")?;
    let rest = Hermitian::new(side, budget, |x, y| {
        let ([a, b], [c, e]) = (part.levels[x], part.levels[y]);
        let ([re, im], [less_re, less_im]) = (slack.entry(x, y), multiplier.entry(part.whole[c][b], part.whole[a][e]));
        Ok([re.minus(less_re, budget)?, im.minus(less_im, budget)?])
    })?;
    require(rest.is_semidefinite(budget)?, "its multiplier does not show the upper bound")
}

/// `ψ†Mψ/ψ†ψ`, for the product ψ.
fn chance(operator: &Hermitian, part: &Bipartition, product: &Product, budget: &Budget) -> Result<Poly> {
    count("amplitudes of the first part", product.first.len(), part.whole.len())?;
    count("amplitudes of the second part", product.second.len(), part.whole[0].len())?;
    let read = |Complex(re, im): &Complex| [re, im].map(|x| Poly::constant(&x.0));
    let amplitude =
        |&[a, b]: &[usize; 2]| hermitian::dot([[&read(&product.first[a]), &read(&product.second[b])]], budget);
    let ket = part.levels.iter().map(amplitude).collect::<Result<Vec<_>>>()?;
    let image = |x| hermitian::dot(ket.iter().enumerate().map(|(y, z)| [operator.entry(x, y), z]), budget);
    let image = (0..ket.len()).map(image).collect::<Result<Vec<_>>>()?;
    // The real part of ψ†φ is the dot product of all their real and imaginary parts.
    let with_ket =
        |other: &[hermitian::Complex]| Poly::dot(ket.as_flattened().iter().zip(other.as_flattened()), budget);
    let norm = with_ket(&ket)?;
    require(!norm.is_zero(), "the product state is 0")?;
    let (numerator, denominator) = norm.constant_term().into_raw();
    with_ket(&image)?.times(&Poly::constant(&BigRational::new_raw(denominator, numerator)), budget)
}

/// How the levels of all the systems together correspond to those of two parts.
struct Bipartition {
    /// For each level of the whole, that of each part.
    levels: Vec<[usize; 2]>,
    /// The inverse: `whole[a][b]` has the levels a and b.
    whole: Vec<Vec<usize>>,
}

impl Bipartition {
    fn new(number: usize, d: usize, systems: usize) -> Self {
        let (mut levels, mut sizes, mut bits) = (vec![[0; 2]], [1; 2], number);
        for _ in 0..systems {
            let (rest, bit) = div_rem(bits, 2);
            let side = usize::from(bit == 0);
            let longer = |&before: &[usize; 2]| {
                (0..d).map(move |digit| [0, 1].map(|n| if n == side { pair(before[n], digit, d) } else { before[n] }))
            };
            levels = levels.iter().flat_map(longer).collect();
            (sizes[side], bits) = (pair(sizes[side], 0, d), rest);
        }
        let mut whole = vec![vec![0; sizes[1]]; sizes[0]];
        levels.iter().enumerate().for_each(|(x, &[a, b])| whole[a][b] = x);
        Self { levels, whole }
    }
}
