//! The bases and matrices that blocks refer to, each stored once.

use seqbound_verifier::format::{
    Block, Case, Gram, Invariant, Polynomial, Proof, Strategy, Witnesses,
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
struct Basis(Vec<Polynomial>);

impl Hash for Basis {
    /// Hashes the fractions as written: `Ratio` would expand each as a continued fraction.
    fn hash<H: Hasher>(&self, state: &mut H) {
        for term in self.0.iter().flatten() {
            (term.0.0.numer(), term.0.0.denom(), &term.1).hash(state);
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Tables {
    /// The index of a basis.
    pub fn basis(&self, basis: Vec<Polynomial>) -> u32 {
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

    /// The proof made of `case` and just the entries that it uses, in order of first use.
    pub fn proof(&self, mut case: Case, strategy: Option<Strategy>) -> Proof {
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
        Proof {
            bases,
            grams,
            case,
            strategy,
        }
    }
}

fn blocks(case: &mut Case) -> impl Iterator<Item = &mut Block> {
    witnesses(case).into_iter().flatten().flat_map(|witness| {
        let divisor = witness
            .divisor
            .iter_mut()
            .flat_map(|divisor| &mut divisor.squares);
        divisor.chain(&mut witness.squares)
    })
}

fn witnesses(case: &mut Case) -> Vec<&mut Witnesses> {
    fn of_invariants(invariants: &mut [Invariant]) -> impl Iterator<Item = &mut Witnesses> {
        invariants
            .iter_mut()
            .flat_map(|invariant| [&mut invariant.base, &mut invariant.step])
    }
    match case {
        Case::Split { below, above, .. } => witnesses(below)
            .into_iter()
            .chain(witnesses(above))
            .collect(),
        Case::Chain { rounds, .. } => rounds
            .iter_mut()
            .flat_map(|round| {
                round
                    .lemmas
                    .iter_mut()
                    .map(|lemma| &mut lemma.witnesses)
                    .chain([&mut round.witnesses])
            })
            .collect(),
        Case::Direct { witnesses, .. } => vec![witnesses],
        Case::Forward(forward) => of_invariants(&mut forward.invariants)
            .chain([&mut forward.conclusion])
            .collect(),
        Case::Backward(backward) => of_invariants(&mut backward.invariants)
            .chain(backward.prefix.iter_mut().map(|value| &mut value.witnesses))
            .chain([&mut backward.attachment])
            .chain(
                backward
                    .cycle
                    .iter_mut()
                    .flat_map(|phase| [&mut phase.step, &mut phase.conclusion]),
            )
            .collect(),
    }
}
