//! Proofs and witnesses on their way between processes.
//!
//! They travel in the form of a file, so that what they share is sent once. No model is at hand to number their
//! constraints, so those have a table too.

use super::constraint::Constraint;
use super::read::Unreadable;
use super::rule::{Proof, Rule};
use super::tables::Entries;
use super::witness::Witness;
use seqbound_verifier::format::{self, Gram, Number, v2};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use std::collections::HashMap;

#[derive(Serialize, Deserialize)]
struct Packed<T> {
    constraints: Vec<Constraint>,
    bases: Vec<v2::Basis>,
    grams: Vec<Gram>,
    content: T,
}

/// A tree of cases, with the bound of the whole and of each induction in it.
#[derive(Serialize, Deserialize)]
struct Cases {
    case: v2::Case,
    bound: Number,
    inductions: Vec<Number>,
}

/// Constraints in the order of first use.
#[derive(Default)]
struct Table {
    constraints: Vec<Constraint>,
    positions: HashMap<Constraint, u32>,
}

impl Table {
    fn position(&mut self, id: Constraint) -> u32 {
        *self.positions.entry(id).or_insert_with(|| {
            self.constraints.push(id);
            self.constraints.len() as u32 - 1
        })
    }
}

/// The bound of each induction in a proof, from left to right.
fn bounds_of_inductions(proof: &Proof) -> Vec<Number> {
    match proof.rule() {
        Rule::Forward { .. } | Rule::Backward { .. } => vec![Number(proof.bound.clone())],
        Rule::Split { below, above, .. } => [below, above].map(bounds_of_inductions).concat(),
        Rule::Augmented { proof, .. } => bounds_of_inductions(proof),
        Rule::Pieces { .. } | Rule::Direct { .. } => Vec::new(),
    }
}

impl Serialize for Proof {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut table = Table::default();
        let written = self.write(&mut |_, id| table.position(id));
        let packed = Packed {
            constraints: table.constraints,
            bases: written.bases,
            grams: written.grams,
            content: Cases {
                case: written.case,
                bound: Number(self.bound.clone()),
                inductions: bounds_of_inductions(self),
            },
        };
        packed.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Proof {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let packed = Packed::<Cases>::deserialize(deserializer)?;
        let mut id = |_, position: u32| packed.constraints.get(position as usize).copied();
        let mut bounds = packed.content.inductions.into_iter();
        let mut with_bound = |mut induction: Self| {
            induction.bound = bounds.next().map_or(induction.bound, |bound| bound.0);
            induction
        };
        let entries = Entries::of(packed.bases, packed.grams);
        let mut proof = Self::read(packed.content.case, &entries, &mut id, &mut with_bound)
            .map_err(D::Error::custom)?;
        proof.bound = packed.content.bound.0;
        Ok(proof)
    }
}

impl Serialize for Witness {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (mut table, mut entries) = (Table::default(), Entries::default());
        let content = entries.write(self, |&id| table.position(id));
        let (bases, grams) = entries.to_format();
        let packed = Packed {
            constraints: table.constraints,
            bases,
            grams,
            content,
        };
        packed.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Witness {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let packed = Packed::<format::Witness>::deserialize(deserializer)?;
        let id = |position: u32| packed.constraints.get(position as usize).copied();
        let witness = Entries::of(packed.bases, packed.grams).read(&packed.content, id);
        witness.ok_or_else(|| D::Error::custom(Unreadable::Missing))
    }
}
