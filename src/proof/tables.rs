//! The tables of bases and Gram matrices that a file has, and the way between them and blocks that hold their own.

use super::witness::{Basis, Block, Divisor, Witness};
use seqbound_verifier::format::{self, Gram, v2};
use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

/// Lets the blocks that are being made share their bases where those are equal, as they are from round to round.
#[derive(Default)]
pub struct Bases(Mutex<HashSet<Arc<Basis>>>);

impl Bases {
    pub fn share(&self, basis: Basis) -> Arc<Basis> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        known.get(&basis).cloned().unwrap_or_else(|| {
            let basis = Arc::new(basis);
            known.insert(basis.clone());
            basis
        })
    }
}

/// Tables that grow as witnesses are written, each in the order of first use.
#[derive(Debug, Default)]
pub struct Entries {
    bases: Vec<Arc<Basis>>,
    grams: Vec<Arc<Gram>>,
    by_content: HashMap<Arc<Basis>, u32>,
    /// The index of each allocation, by its address. The basis beside it keeps that address taken.
    basis_at: HashMap<usize, (u32, Arc<Basis>)>,
    gram_at: HashMap<usize, u32>,
}

impl Entries {
    /// The index of a basis, which equal ones share.
    pub fn basis(&mut self, basis: &Arc<Basis>) -> u32 {
        let index = || {
            let index = self.by_content.entry(basis.clone()).or_insert_with(|| {
                self.bases.push(basis.clone());
                self.bases.len() as u32 - 1
            });
            (*index, basis.clone())
        };
        let address = Arc::as_ptr(basis).addr();
        self.basis_at.entry(address).or_insert_with(index).0
    }

    /// The index of a matrix. An equal one gets another, since the work that the verifier allows grows with the file.
    pub fn gram(&mut self, gram: &Arc<Gram>) -> u32 {
        let address = Arc::as_ptr(gram).addr();
        *self.gram_at.entry(address).or_insert_with(|| {
            self.grams.push(gram.clone());
            self.grams.len() as u32 - 1
        })
    }

    /// A witness as a file holds it, where `position` numbers its constraints.
    pub fn write<Id>(
        &mut self,
        witness: &Witness<Id>,
        mut position: impl FnMut(&Id) -> u32,
    ) -> format::Witness {
        let positive = (witness.divisor.as_ref())
            .map(|divisor| Vec::from_iter(divisor.positive.iter().map(&mut position)));
        let mut block = |block: &Block<Id>| format::Block {
            constraints: block.constraints.iter().map(&mut position).collect(),
            basis: self.basis(&block.basis),
            gram: self.gram(&block.gram),
        };
        let divisor = |(divisor, positive): (&Divisor<Id>, _)| format::Divisor {
            positive,
            squares: divisor.squares.iter().map(&mut block).collect(),
        };
        format::Witness {
            divisor: witness.divisor.as_ref().zip(positive).map(divisor),
            squares: witness.squares.iter().map(block).collect(),
            multiples: witness.multiples.clone(),
        }
    }

    /// The witness that a file holds, unless it names an entry that is missing or a position that has no `id`.
    pub(super) fn read<Id>(
        &self,
        witness: &format::Witness,
        mut id: impl FnMut(u32) -> Option<Id>,
    ) -> Option<Witness<Id>> {
        let mut ids = |positions: &[u32]| positions.iter().map(|&at| id(at)).collect();
        let positive = (witness.divisor.as_ref()).map(|divisor| ids(&divisor.positive));
        let mut blocks = |blocks: &[format::Block]| {
            let block = |block: &format::Block| {
                let constraints: Option<Vec<Id>> = ids(&block.constraints);
                Some(Block {
                    constraints: constraints?,
                    basis: self.bases.get(block.basis as usize)?.clone(),
                    gram: self.grams.get(block.gram as usize)?.clone(),
                })
            };
            blocks.iter().map(block).collect::<Option<_>>()
        };
        let divisor = match witness.divisor.as_ref().zip(positive) {
            Some((divisor, positive)) => Some(Divisor {
                positive: positive?,
                squares: blocks(&divisor.squares)?,
            }),
            None => None,
        };
        Some(Witness {
            divisor,
            squares: blocks(&witness.squares)?,
            multiples: witness.multiples.clone(),
        })
    }

    /// Those of a file, to read its witnesses by.
    pub(super) fn of(bases: Vec<v2::Basis>, grams: Vec<Gram>) -> Self {
        Self {
            bases: bases.into_iter().map(Basis).map(Arc::new).collect(),
            grams: grams.into_iter().map(Arc::new).collect(),
            ..Self::default()
        }
    }

    /// As a file holds them.
    pub(super) fn to_format(&self) -> (Vec<v2::Basis>, Vec<Gram>) {
        let bases = self.bases.iter().map(|basis| basis.0.clone());
        let grams = self.grams.iter().map(|gram| Gram::clone(gram));
        (bases.collect(), grams.collect())
    }
}
