//! Writes an exact identity as a witness, in the model's variables and with every symmetric copy.

use super::absorb::upper;
use super::face::Face;
use crate::poly::hermitian::Complex;
use crate::poly::linear::{Vector, add_entry};
use crate::poly::{Poly, Rational, int};
use crate::proof::{Bases, Basis, Block, Witness};
use crate::sos::Identity;
use seqbound_verifier::format::{Gram, Multiple, Number, v2};
use std::collections::BTreeMap;
use std::sync::Arc;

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
    bases: &Bases,
) -> Witness<usize> {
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
    for (index, ((block, face), entries)) in cone
        .blocks
        .iter()
        .zip(exact.faces)
        .zip(exact.grams)
        .enumerate()
    {
        if entries.is_empty() {
            continue;
        }
        let constraints = [block.constraints.as_slice(), &clock].concat();
        if let Some(kronecker) = cone.kroneckers.get(index) {
            if cone.has_equalities() {
                let whole = on_whole_basis(face, &entries);
                let entry = |i: usize, j: usize| whole.get(&(i, j)).cloned().unwrap_or_default();
                rest.add_scaled(&cone.polynomial(index, entry), &-exact.unit);
            }
            let copies = kronecker.copies(&constraints);
            let gram = Gram {
                scale: Number(rescaled(&constraints) * exact.unit / int(copies.len() as i64)),
                upper: entries.into_iter().map(Number).collect(),
            };
            let basis = bases.share(vectors(identity, index, face));
            // Each copy has its own matrix, as the work that the verifier allows grows with the file.
            witness.squares.extend(copies.into_iter().map(|copy| Block {
                constraints: copy,
                basis: basis.clone(),
                gram: Arc::new(gram.clone()),
            }));
            continue;
        }
        let element = |p: &Vector<usize>| {
            p.iter()
                .map(|(&i, c)| (block.basis[i].clone(), c.clone()))
                .collect()
        };
        let basis: Vec<Poly> = face.basis.iter().map(element).collect();
        let images = cone.images(block);
        let share = exact.unit / int(images.len() as i64);
        if cone.has_equalities() {
            let term = &block.multiplier * quadratic_form(&basis, &entries);
            (images.iter()).for_each(|image| rest.add_scaled(&image.of(&term), &-&share));
        }
        // Copies share a matrix, unless their constraints were written at different scales.
        let mut grams = BTreeMap::new();
        for image in images {
            let constraints = [image.constraints.as_slice(), &clock].concat();
            let stored = |scale: &Rational| {
                Arc::new(Gram {
                    scale: Number(scale * &share),
                    upper: entries.iter().cloned().map(Number).collect(),
                })
            };
            let outward = |z: &Poly| identity.frame.outward(&image.of(z));
            let gram = grams
                .entry(rescaled(&constraints))
                .or_insert_with_key(stored);
            witness.squares.push(Block {
                constraints,
                basis: bases.share(Basis::scalars(basis.iter().map(outward))),
                gram: gram.clone(),
            });
        }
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

/// The basis of a face of a block with matrices, in the model's variables.
fn vectors(identity: &Identity, block: usize, face: &Face) -> Basis {
    let vector = |element: &Vector<usize>| {
        let mut rows = BTreeMap::<usize, Complex>::new();
        for (&i, coefficient) in element {
            let (row, parts) = identity.cone.component(block, i);
            let sums = rows.entry(row).or_default().iter_mut();
            (sums.zip(parts)).for_each(|(sum, part)| sum.add_scaled(&part, coefficient));
        }
        let component = |(row, parts): (usize, Complex)| {
            let [re, im] = parts.map(|part| identity.frame.outward(&part).to_format());
            v2::Component(row as u32, re, im)
        };
        rows.into_iter().map(component).collect()
    };
    Basis(v2::Basis::Vectors(face.basis.iter().map(vector).collect()))
}

/// The entries of `P·Z·Pᵀ`, from the upper triangle of Z.
fn on_whole_basis(face: &Face, entries: &[Rational]) -> Vector<(usize, usize)> {
    let mut whole = Vector::new();
    for ((i, j), entry) in upper(face.basis.len()).zip(entries) {
        for (a, x) in &face.basis[i] {
            for (b, y) in &face.basis[j] {
                let places = if i == j {
                    &[(*a, *b)][..]
                } else {
                    &[(*a, *b), (*b, *a)]
                };
                places
                    .iter()
                    .for_each(|&place| add_entry(&mut whole, place, entry * x * y));
            }
        }
    }
    whole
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
