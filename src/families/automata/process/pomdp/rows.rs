//! Rows of probabilities that sum to 1 only within their printed digits.

use super::tokens::Printed;
use crate::poly::{Rational, int, to_f64};
use crate::problem::input::{InputError, Text, Tolerance};
use num_traits::{One, Signed, Zero};
use seqbound_verifier::text::{self, Rounding};

/// A row with fewer decimals counts as having this many, so that `0.5 0.3 0.1` is a mistake and no rounding.
const LEAST_PLACES: i32 = 2;
/// From this many decimals on, a number may also have been cut short and not rounded, as 0.666 is.
const CUT_PLACES: i32 = 3;
/// What sums in floating point may be off by, although all their digits are printed.
const FLOAT_NOISE: f64 = 1e-12;

/// Makes rows exact, and remembers which it had to move.
pub struct Mender<'a> {
    text: &'a Text,
    tolerance: Tolerance,
    /// The offset and the name of the first row that was moved.
    first: Option<(usize, String)>,
    count: usize,
}

impl<'a> Mender<'a> {
    pub fn new(text: &'a Text) -> Self {
        Self {
            text,
            tolerance: Tolerance::of(1.0),
            first: None,
            count: 0,
        }
    }

    /// The distribution that a row stands for. The row's last entry is at this offset, if it has any.
    pub fn mend(
        &mut self,
        row: Vec<Printed>,
        offset: Option<usize>,
        name: impl Fn() -> String,
    ) -> Result<Vec<Rational>, InputError> {
        let sum: Rational = row.iter().map(|p| &p.value).filter(|p| !p.is_zero()).sum();
        let Some(offset) = offset else {
            return Err(self.text.error(format_args!("{} are not given", name())));
        };
        let is_near = sum.is_one() || is_within_digits(&row, &(&sum - int(1)).abs());
        let values = Vec::from_iter(row.into_iter().map(|p| p.value));
        if sum.is_one() {
            return Ok(values);
        }
        self.count += 1;
        self.first.get_or_insert_with(|| (offset, name()));
        is_near
            .then(|| self.tolerance.distribution(values).ok())
            .flatten()
            .ok_or_else(|| {
                let sum = text::decimal(
                    &sum,
                    15,
                    if sum > int(1) {
                        Rounding::Up
                    } else {
                        Rounding::Down
                    },
                );
                let cause = "and their printed digits do not account for the difference from 1";
                self.text
                    .error_at(offset, format_args!("{} sum to {sum}, {cause}", name()))
            })
    }

    /// What the user should know of the rows that were moved.
    pub fn note(self) -> Option<String> {
        let ((offset, name), moved) = (self.first?, self.tolerance.warning()?);
        let others = match self.count - 1 {
            0 => String::new(),
            1 => ", as does one more row".into(),
            more => format!(", as do {more} more rows"),
        };
        let remark =
            format_args!("{name} sum to 1 only within their printed digits{others}; {moved}");
        Some(self.text.error_at(offset, remark).to_string())
    }
}

/// Whether printing a distribution could have given a row whose sum is this far from 1.
fn is_within_digits(row: &[Printed], error: &Rational) -> bool {
    let printed = || row.iter().filter(|p| !p.value.is_zero());
    let most = |count: fn(&Printed) -> i32| printed().map(count).max().unwrap_or(0);
    let (places, significant) = (most(|p| p.places), most(|p| p.significant));
    // A number with fewer digits than the others, such as 0.5, has had its zeros dropped.
    let own_places = |p: &Printed| {
        (p.places + significant - p.significant)
            .min(places)
            .max(LEAST_PLACES)
    };
    let slack = |places: i32| int(10).pow(-places) / int(if places < CUT_PLACES { 2 } else { 1 });
    to_f64(error) < FLOAT_NOISE || *error < printed().map(own_places).map(slack).sum()
}
