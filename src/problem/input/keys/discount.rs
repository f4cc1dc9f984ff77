//! The key `discount` of model and process files.

use super::timeline::Timeline;
use crate::poly::{Rational, int};
use crate::problem::input::{InputError, Scope, Table, Value};
use num_traits::Signed;

const KEY: &str = "discount";

/// The factor by which each round counts less than the one before, which is 1 if none is written.
pub(crate) fn read(
    written: Option<&Value>,
    timeline: &Timeline,
    warnings: &mut Vec<String>,
) -> Result<Rational, InputError> {
    let Some(written) = written else {
        return Ok(int(1));
    };
    let meaning = "round k counts discount^(k - 1), so a rate of 5% is `1/1.05`";
    let discount = timeline.number(written)?;
    if !discount.is_positive() {
        return Err(written.error(format!("the discount must be above 0: {meaning}")));
    }
    if discount > int(1) {
        warnings.push(written.warning(format!(
            "the discount is above 1, which makes later rounds count more: {meaning}"
        )));
    }
    Ok(discount)
}

/// A warning if the key stands below `[definitions]`, where it names a number that nothing uses.
pub(crate) fn misplaced(file: &Table) -> Result<Option<String>, InputError> {
    let is_used =
        || (file.entries()).any(|(_, value)| Scope::names_in(value).any(|name| name == KEY));
    let definitions = file.section("definitions")?;
    let unused = definitions.get(KEY).filter(|_| !is_used());
    Ok(unused.map(|value| {
        value.warning(
            "`discount` is inside [definitions] here, and nothing uses it: \
             to discount the rounds, move it above the first table",
        )
    }))
}
