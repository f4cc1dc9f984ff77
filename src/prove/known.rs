//! A proof that the problem's family wrote down, so that no search is needed.

use super::{Exactness, Found, Method, Options};
use crate::model::Problem;
use crate::poly::to_f64;
use num_traits::Zero;
use seqbound_verifier::format::Claim;

/// That proof, unless the options ask for a certain relaxation.
pub fn proof(problem: &Problem, options: &Options) -> Option<Found> {
    let body = problem
        .hints
        .proof
        .clone()
        .filter(|_| options.method == Method::Auto)?;
    let Claim::Interval { lower, upper } = &body.claim else {
        return None;
    };
    let width = &upper.0 - &lower.as_ref()?.0;
    let cause =
        || "the values of the recursion are not short fractions, and were rounded".to_owned();
    Some(Found {
        too_wide: (to_f64(&width) > options.gap).then(cause),
        inexact: (options.exactness == Exactness::Required && !width.is_zero()).then(cause),
        body,
    })
}
