//! Rounding, with witnesses that name constraints by position and keep their bases and matrices in shared tables.

use super::relax::Solved;
use crate::poly::Rational;
use crate::proof::{self, Basis, Constraint, Entries};
use crate::rounding;
pub use crate::rounding::{Numeric, RoundError, to_rational};
use crate::sdp::Point;
use crate::sos::{self, System};
use seqbound_verifier::format::{Case, Gram, Polynomial, Proof, Strategy, v2};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Every basis and matrix of the witnesses found so far, whether or not the final proof uses them.
#[derive(Debug, Default)]
pub struct Tables(Mutex<Entries>);

impl Tables {
    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The index of a basis.
    pub fn basis(&self, basis: Vec<Polynomial>) -> u32 {
        self.entries()
            .basis(&Arc::new(Basis(v2::Basis::Scalars(basis))))
    }

    /// The index of a new matrix.
    pub fn gram(&self, gram: Gram) -> u32 {
        self.entries().gram(&Arc::new(gram))
    }

    /// The proof made of `case` and just the entries that it uses, in order of first use.
    pub fn proof(&self, case: Case, strategy: Option<Strategy>) -> Proof {
        // The positions are to stay as they are, so each passes for an id.
        let mut id = |_, position| Some(Constraint::Common(position as usize));
        let mut position = |_, id| match id {
            Constraint::Common(position) => position as u32,
            _ => u32::MAX,
        };
        let read = proof::Proof::read(case.into(), &self.entries(), &mut id, &mut |proof| proof);
        let written = read
            .expect("the case names entries of these tables")
            .write(&mut position);
        let scalars = |basis| match basis {
            v2::Basis::Scalars(scalars) => Some(scalars),
            _ => None,
        };
        let bases: Option<_> = written.bases.into_iter().map(scalars).collect();
        let lowered = bases.zip(written.case.to_version_1());
        let (bases, case) = lowered.expect("what was lifted from format 1 fits it");
        Proof {
            bases,
            grams: written.grams,
            case,
            strategy,
        }
    }

    /// A solution whose bases and matrices are moved here. The domains of a released model list their constraints as a
    /// file does.
    fn keep(&self, solved: sos::Solved) -> Solved {
        let mut entries = self.entries();
        let write = |witness| entries.write(witness, |&index| index as u32);
        Solved {
            witnesses: solved.witnesses.iter().map(write).collect(),
            unknowns: solved.unknowns,
        }
    }
}

/// Rounds a solution of the programme shifted by `shift`, whose blocks have that much to give.
pub fn with_slack(
    system: &System,
    numeric: &Numeric,
    point: &Point,
    shift: f64,
    tables: &Tables,
) -> Result<Solved, RoundError> {
    Ok(tables.keep(rounding::with_slack(system, numeric, point, shift)?))
}

/// Rounds a solution on the boundary of the cone, keeping every kernel and so the exact optimum.
///
/// `optima[i]` lists points, in the model's variables, at which identity i is known to be tight.
pub fn on_face(
    system: &System,
    numeric: &Numeric,
    point: &Point,
    error: f64,
    optima: &BTreeMap<usize, Vec<Vec<Rational>>>,
    tables: &Tables,
) -> Result<Solved, RoundError> {
    Ok(tables.keep(rounding::on_face(system, numeric, point, error, optima)?))
}
