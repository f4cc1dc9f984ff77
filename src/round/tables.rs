//! The bases and matrices that blocks refer to, each stored once.

use crate::poly::{Poly, Rational, int};
use seqbound_verifier::format::v2::{self, Tree};
use seqbound_verifier::format::{
    Block, Case, Gram, Invariant, Number, Polynomial, Proof, Strategy, Witnesses,
};
use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Every basis and matrix of the witnesses found so far, whether or not the final proof uses them.
#[derive(Debug, Default)]
pub struct Tables {
    bases: Mutex<HashMap<Basis, u32>>,
    grams: Mutex<Vec<Gram>>,
}

#[derive(Debug, PartialEq, Eq)]
struct Basis(v2::Basis);

impl Hash for Basis {
    /// Hashes the fractions as written: `Ratio` would expand each as a continued fraction.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut hash = |poly: &Polynomial| {
            (poly.iter())
                .for_each(|term| (term.0.0.numer(), term.0.0.denom(), &term.1).hash(state));
        };
        match &self.0 {
            v2::Basis::Scalars(scalars) => scalars.iter().for_each(hash),
            v2::Basis::Vectors(vectors) => vectors
                .iter()
                .flatten()
                .for_each(|component| hash(&component.1)),
            _ => {}
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tables {
    /// The index of a basis.
    pub fn basis(&self, basis: Vec<Polynomial>) -> u32 {
        self.any_basis(v2::Basis::Scalars(basis))
    }

    /// The same for a basis that may be of vectors.
    pub(crate) fn any_basis(&self, basis: v2::Basis) -> u32 {
        let mut bases = lock(&self.bases);
        let next = bases.len() as u32;
        *bases.entry(Basis(basis)).or_insert(next)
    }

    /// The index of a new matrix.
    pub fn gram(&self, gram: Gram) -> u32 {
        let mut grams = lock(&self.grams);
        grams.push(gram);
        grams.len() as u32 - 1
    }

    /// The block that is a positive weight times a product of constraints.
    pub(crate) fn multiple_of(&self, constraints: Vec<u32>, weight: Rational) -> Block {
        Block {
            constraints,
            basis: self.basis(vec![Poly::integer(1).to_format()]),
            gram: self.gram(Gram {
                scale: Number(weight),
                upper: vec![Number(int(1))],
            }),
        }
    }

    /// The proof made of `case` and just the entries that it uses, in order of first use.
    pub fn proof(&self, case: Case, strategy: Option<Strategy>) -> Proof {
        let v2::Proof {
            bases, grams, case, ..
        } = self.collect(case.into(), None);
        let scalars = |basis| match basis {
            v2::Basis::Scalars(scalars) => Some(scalars),
            _ => None,
        };
        let lowered = bases
            .into_iter()
            .map(scalars)
            .collect::<Option<_>>()
            .zip(case.to_version_1());
        let (bases, case) = lowered.expect("what was lifted from format 1 fits it");
        Proof {
            bases,
            grams,
            case,
            strategy,
        }
    }

    /// The same in the present format.
    pub(crate) fn collect(&self, mut case: v2::Case, strategy: Option<v2::Strategy>) -> v2::Proof {
        let (all_bases, all_grams) = (lock(&self.bases), lock(&self.grams));
        let basis_at: HashMap<u32, &Basis> = all_bases
            .iter()
            .map(|(basis, &index)| (index, basis))
            .collect();
        let (mut bases, mut grams) = (Vec::new(), Vec::new());
        let (mut new_basis, mut new_gram) = (HashMap::new(), HashMap::new());
        for block in blocks(&mut case) {
            block.basis = *new_basis.entry(block.basis).or_insert_with_key(|old| {
                bases.push(basis_at[old].0.clone());
                bases.len() as u32 - 1
            });
            block.gram = *new_gram.entry(block.gram).or_insert_with_key(|&old| {
                grams.push(all_grams[old as usize].clone());
                grams.len() as u32 - 1
            });
        }
        v2::Proof {
            bases,
            grams,
            unenumerated: Vec::new(),
            case,
            strategy,
        }
    }
}

fn blocks(case: &mut v2::Case) -> impl Iterator<Item = &mut Block> {
    witnesses(case).into_iter().flatten().flat_map(|witness| {
        let divisor = witness
            .divisor
            .iter_mut()
            .flat_map(|divisor| &mut divisor.squares);
        divisor.chain(&mut witness.squares)
    })
}

fn witnesses(case: &mut v2::Case) -> Vec<&mut Witnesses> {
    let mut all = Vec::new();
    match case {
        v2::Case::Split { below, above, .. } => {
            all.extend([below, above].into_iter().flat_map(|half| witnesses(half)))
        }
        v2::Case::Pieces { root, layers, .. } => {
            let nodes = layers.iter_mut().flatten().map(|node| &mut node.tree);
            std::iter::once(root)
                .chain(nodes)
                .for_each(|tree| of_tree(tree, &mut all));
        }
        v2::Case::Direct { witnesses, .. } => all.push(witnesses),
        v2::Case::Forward { positions, .. } => {
            for position in positions {
                all.extend(of_invariants(&mut position.invariants));
                all.push(&mut position.conclusion);
            }
        }
        v2::Case::Backward { positions, .. } => {
            for position in positions {
                all.extend(of_invariants(&mut position.invariants));
                all.extend(position.prefix.iter_mut().map(|value| &mut value.witnesses));
                all.push(&mut position.attachment);
                all.extend(
                    (position.cycle.iter_mut())
                        .flat_map(|phase| [&mut phase.step, &mut phase.conclusion]),
                );
            }
        }
        v2::Case::Augmented { lemmas, case, .. } => {
            for lemma in lemmas {
                all.push(&mut lemma.base);
                all.extend(&mut lemma.steps);
            }
            all.extend(witnesses(case));
        }
        _ => unreachable!("the prover writes no other argument"),
    }
    all
}

fn of_invariants(invariants: &mut [Invariant]) -> impl Iterator<Item = &mut Witnesses> {
    (invariants.iter_mut()).flat_map(|invariant| [&mut invariant.base, &mut invariant.step])
}

fn of_tree<'a>(tree: &'a mut Tree, all: &mut Vec<&'a mut Witnesses>) {
    match tree {
        Tree::Cut { below, above, .. } => [below, above]
            .into_iter()
            .for_each(|side| of_tree(side, all)),
        Tree::Branch(_, first, second) => [first, second]
            .into_iter()
            .for_each(|side| of_tree(side, all)),
        Tree::Each(_, parts) => parts.iter_mut().for_each(|part| of_tree(part, all)),
        Tree::Empty(evidence) => all.extend(evidence),
        Tree::Step(_, evidence) => all.extend(evidence.iter_mut().flatten()),
        Tree::End => {}
        _ => unreachable!("the prover writes no other tree"),
    }
}
