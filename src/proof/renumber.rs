//! The prover's closed model has no variables for a strategy's choices, whereas a file keeps their numbers.

use seqbound_verifier::format::v2::{Basis, Case, Invariant, Polynomial, Proof, Witness};

/// Adds a number to that of every variable in some inductions, and in more witnesses that use their tables.
pub(super) fn shift<'a>(proof: &mut Proof, more: impl Iterator<Item = &'a mut Witness>, by: u32) {
    let shift = Shift(by);
    for basis in &mut proof.bases {
        match basis {
            Basis::Scalars(scalars) => scalars.iter_mut().for_each(|z| shift.polynomial(z)),
            Basis::Vectors(vectors) => {
                let parts = vectors
                    .iter_mut()
                    .flatten()
                    .flat_map(|z| [&mut z.1, &mut z.2]);
                parts.for_each(|part| shift.polynomial(part));
            }
            _ => {}
        }
    }
    shift.case(&mut proof.case);
    shift.witnesses(more);
}

struct Shift(u32);

impl Shift {
    fn polynomial(&self, polynomial: &mut Polynomial) {
        (polynomial.iter_mut().flat_map(|term| &mut term.1)).for_each(|factor| factor.0 += self.0);
    }

    fn witnesses<'a>(&self, witnesses: impl IntoIterator<Item = &'a mut Witness>) {
        let multiples = witnesses
            .into_iter()
            .flat_map(|witness| &mut witness.multiples);
        multiples.for_each(|multiple| self.polynomial(&mut multiple.factor));
    }

    fn invariants(&self, invariants: &mut [Invariant]) {
        for Invariant { fact, base, step } in invariants {
            self.polynomial(fact);
            self.witnesses(base.iter_mut().chain(step));
        }
    }

    /// A model with no parameters has no splits, and no other rule holds for all rounds.
    fn case(&self, case: &mut Case) {
        match case {
            Case::Forward { positions, .. } => {
                for position in positions {
                    self.invariants(&mut position.invariants);
                    self.witnesses(&mut position.conclusion);
                }
            }
            Case::Backward { positions, .. } => {
                for position in positions {
                    self.invariants(&mut position.invariants);
                    self.witnesses(&mut position.attachment);
                    for entry in &mut position.prefix {
                        self.polynomial(&mut entry.value);
                        self.witnesses(&mut entry.witnesses);
                    }
                    for entry in &mut position.cycle {
                        self.polynomial(&mut entry.value);
                        self.witnesses(entry.step.iter_mut().chain(&mut entry.conclusion));
                    }
                }
            }
            Case::Augmented {
                records,
                lemmas,
                case,
            } => {
                (records
                    .iter_mut()
                    .flat_map(|record| [&mut record.start, &mut record.next]))
                .for_each(|p| self.polynomial(p));
                for lemma in lemmas {
                    lemma.matrix.iter_mut().for_each(|p| self.polynomial(p));
                    self.witnesses(lemma.steps.iter_mut().flatten().chain(&mut lemma.base));
                }
                self.case(case);
            }
            _ => {}
        }
    }
}
