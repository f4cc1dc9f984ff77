//! Rounding with slack, and on the optimal face.

use super::absorb::Absorber;
use super::face::{self, Face};
use super::numeric::Numeric;
use super::{double_double, witness};
use crate::budget::{Budget, Interruption};
use crate::poly::linear::{Echelon, Pivot, Vector, add_entry};
use crate::poly::{Rational, power_of_two};
use crate::proof::Bases;
use crate::sdp::{DoubleDouble, Point};
use crate::sos::{Solved, System};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Bits kept beyond the size of the least eigenvalue, as absorbing amplifies the residual.
const GUARD_BITS: [i32; 2] = [11, 30];

/// Where a block's rank is cut, as powers of the solution's error. Eigenvalues that vanish in the limit
/// are about the error under strict complementarity, and about a root of it otherwise.
const RANK_EXPONENTS: [f64; 4] = [0.36, 0.45, 0.7, 0.22];

/// A smaller error is beyond what double-double precision can show.
const LEAST_ERROR: f64 = 1e-30;

/// The least pivot of a face may be this many times its least eigenvalue.
const PIVOT_OVER_EIGENVALUE: f64 = 16.0;

/// The step at which rounding failed.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, thiserror::Error,
)]
#[non_exhaustive]
pub enum RoundError {
    /// No short fractions fit the kernel.
    #[error(
        "the kernel of a Gram block has no basis of short fractions, as when the optimum is irrational"
    )]
    IrrationalKernel,
    /// The linear system has no solution.
    #[error("the identities have no exact solution on the face that was found")]
    Inconsistent,
    /// The correction was too large.
    #[error("a Gram block was no longer positive definite after the exact correction")]
    Indefinite,
    /// The system's budget ran out.
    #[error(transparent)]
    Interrupted(#[from] Interruption),
}

/// Rounds a solution of the programme shifted by `shift`, whose blocks have that much to give.
pub fn with_slack(
    system: &System,
    numeric: &Numeric,
    point: &Point,
    shift: f64,
) -> Result<Solved, RoundError> {
    let faces = |i: usize| {
        numeric
            .grams(point, i)
            .map(|gram| Face::whole(gram, shift))
            .collect()
    };
    let faces = (0..system.identities.len()).map(faces).collect();
    round(system, &point.unknowns, faces, shift)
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
) -> Result<Solved, RoundError> {
    let mut furthest = RoundError::IrrationalKernel;
    let mut ranks_tried: Vec<usize> = Vec::new();
    for exponent in RANK_EXPONENTS {
        system.budget().check()?;
        let threshold = error.max(LEAST_ERROR).powf(exponent);
        let faces = |i: usize| {
            let identity = &system.identities[i];
            let tight = face::tight_points(identity, optima.get(&i).map_or(&[], Vec::as_slice));
            let blocks = identity.cone.blocks.iter().zip(numeric.grams(point, i));
            blocks
                .map(|(block, gram)| {
                    system.budget().check().ok()?;
                    let zeros = face::zeros_of(&identity.cone, block, &tight);
                    Face::of(block, gram, threshold, &zeros)
                })
                .collect()
        };
        let found: Option<Vec<Vec<Face>>> = (0..system.identities.len())
            .into_par_iter()
            .map(faces)
            .collect();
        let Some(faces) = found else { continue };
        let rank = faces.iter().flatten().map(|face| face.basis.len()).sum();
        if ranks_tried.contains(&rank) {
            continue;
        }
        ranks_tried.push(rank);
        let margin = faces
            .iter()
            .flatten()
            .map(|face| face.margin)
            .fold(1.0, f64::min);
        match round(
            system,
            &point.unknowns,
            faces,
            margin / PIVOT_OVER_EIGENVALUE,
        ) {
            Ok(solved) => return Ok(solved),
            Err(error) => furthest = furthest.max(error),
        }
    }
    system.budget().check()?;
    Err(furthest)
}

/// Rounds on the given faces, whose matrices have eigenvalues of about `margin` or more.
fn round(
    system: &System,
    unknowns: &[DoubleDouble],
    faces: Vec<Vec<Face>>,
    margin: f64,
) -> Result<Solved, RoundError> {
    let budget = system.budget();
    let pairs = system.identities.par_iter().zip(faces);
    let absorbers: Vec<Absorber> = pairs
        .map(|(identity, faces)| Absorber::new(identity, faces, budget))
        .collect::<Result<_, _>>()?;
    let conditions: Vec<_> = absorbers
        .par_iter()
        .filter(|_| !budget.is_spent())
        .flat_map_iter(Absorber::conditions)
        .collect();
    for guard in GUARD_BITS {
        let bits = guard - margin.log2().floor() as i32;
        let scaled = meet(&conditions, unknowns, bits, budget)?;
        let grams: Option<Vec<_>> = absorbers
            .par_iter()
            .map(|absorber| {
                budget
                    .check()
                    .ok()
                    .and_then(|()| absorber.grams(&scaled, bits))
            })
            .collect();
        budget.check()?;
        let Some(grams) = grams else { continue };
        let unit = power_of_two(-bits);
        let unknowns: Vec<Rational> = scaled.iter().map(|v| v * &unit).collect();
        let bases = Bases::default();
        let write = |(absorber, grams): (&Absorber, Vec<Vec<Rational>>)| {
            let exact = witness::Exact {
                faces: &absorber.faces,
                grams,
                unit: &unit,
            };
            budget.check()?;
            Ok(witness::write(
                absorber.identity,
                exact,
                &unknowns,
                &system.unit,
                &bases,
            ))
        };
        let witnesses = absorbers
            .par_iter()
            .zip(grams)
            .map(write)
            .collect::<Result<_, Interruption>>()?;
        return Ok(Solved {
            unknowns,
            witnesses,
        });
    }
    Err(RoundError::Indefinite)
}

/// Values near `2^bits·unknowns`, mostly integers, that meet each condition `row·v + constant = 0`.
fn meet(
    conditions: &[(Vector<usize>, Rational)],
    unknowns: &[DoubleDouble],
    bits: i32,
    budget: &Budget,
) -> Result<Vec<Rational>, RoundError> {
    let mut values: Vec<Rational> = unknowns
        .iter()
        .map(|&v| double_double::scaled(v, bits))
        .collect();
    let mut echelon = Echelon::new(Pivot::Largest);
    let scale = power_of_two(bits);
    for (row, constant) in conditions {
        budget.check()?;
        let excess = row.iter().map(|(&j, a)| a * &values[j]).sum::<Rational>() + constant * &scale;
        let mut rhs = Vector::new();
        add_entry(&mut rhs, 0, -excess);
        if echelon
            .insert(row.clone(), rhs)
            .is_some_and(|left| !left.is_empty())
        {
            return Err(RoundError::Inconsistent);
        }
    }
    for (j, correction) in echelon.solve(Vector::new()) {
        values[j] += correction;
    }
    Ok(values)
}
