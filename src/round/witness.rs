//! Writes an exact identity as a witness, in the model's variables and with every symmetric copy.

use super::Tables;
use super::absorb::upper;
use super::face::Face;
use crate::poly::{Poly, Rational, int};
use crate::relax::Identity;
use seqbound_verifier::format::{self, Gram, Multiple, Number, Witness};

/// The exact matrix of each block: `unit·grams[b]` on `faces[b]`.
pub struct Exact<'a> {
    pub faces: &'a [Face],
    pub grams: Vec<Vec<Rational>>,
    pub unit: &'a Rational,
}

/// The witness of an identity in a system whose values are measured in `value_unit`.
pub fn write(
    identity: &Identity,
    exact: Exact,
    unknowns: &[Rational],
    value_unit: &Rational,
    tables: &Tables,
) -> Witness {
    let cone = &identity.cone;
    let clock: Vec<usize> = identity
        .domain
        .clock
        .into_iter()
        .cycle()
        .take(identity.clock_power)
        .collect();
    // The solver's version of each inequality is the model's divided by its scale.
    let rescaled = |constraints: &[usize]| {
        constraints.iter().fold(value_unit.clone(), |scale, &i| {
            scale / &identity.inequality_scales[i]
        })
    };
    let mut witness = Witness::default();
    let mut rest = if cone.has_equalities() {
        identity.target.at(unknowns)
    } else {
        Poly::default()
    };
    for ((block, face), entries) in cone.blocks.iter().zip(exact.faces).zip(exact.grams) {
        if entries.is_empty() {
            continue;
        }
        let element = |p: &crate::poly::linear::Vector<usize>| {
            p.iter()
                .map(|(&i, c)| (block.basis[i].clone(), c.clone()))
                .collect()
        };
        let basis: Vec<Poly> = face.basis.iter().map(element).collect();
        if cone.has_equalities() {
            rest.add_scaled(
                &(&block.multiplier * quadratic_form(&basis, &entries)),
                &-exact.unit,
            );
        }
        let constraints = [block.constraints.as_slice(), &clock].concat();
        let scale = rescaled(&constraints) * exact.unit / int(cone.symmetries.len() as i64);
        let gram = tables.gram(Gram {
            scale: Number(scale),
            upper: entries.into_iter().map(Number).collect(),
        });
        let basis: Vec<Poly> = basis.iter().map(|z| identity.frame.outward(z)).collect();
        witness
            .squares
            .extend(cone.symmetries.iter().map(|(variables, inequalities)| {
                format::Block {
                    constraints: constraints
                        .iter()
                        .map(|&i| inequalities[i] as u32)
                        .collect(),
                    basis: tables.basis(
                        basis
                            .iter()
                            .map(|z| z.renamed(|v| variables[v]).to_format())
                            .collect(),
                    ),
                    gram,
                }
            }));
    }
    let clock_factor: Poly = clock
        .iter()
        .map(|&i| identity.domain.inequalities[i].clone())
        .product();
    let multiple = |(equality, factor): (usize, Poly)| Multiple {
        equality: equality as u32,
        factor: (identity.frame.outward(&factor) * &clock_factor)
            .scaled(&rescaled(&clock))
            .to_format(),
    };
    witness.multiples = cone
        .equality_factors(rest)
        .into_iter()
        .map(multiple)
        .collect();
    witness
}

/// `zᵀQz`, from the upper triangle of Q.
fn quadratic_form(basis: &[Poly], entries: &[Rational]) -> Poly {
    let mut sum = Poly::default();
    for ((i, j), entry) in upper(basis.len()).zip(entries) {
        sum.add_scaled(
            &(&basis[i] * &basis[j]),
            &(entry * int(if i == j { 1 } else { 2 })),
        );
    }
    sum
}
