//! A model file with its policy filled in.

use crate::poly::Rational;
use crate::problem::input::{InputError, Table};

pub(super) const POLICY: &str = "policy";
const DEFINITIONS: &str = "definitions";

/// The file without its `[policy]`, and with the coordinates as its first definitions.
pub(super) fn write(
    file: &Table,
    rounds: usize,
    names: &[String],
    policy: &[Rational],
) -> Result<String, InputError> {
    let mut document = file.to_toml()?;
    let constant = |(name, value): (&String, &Rational)| (name.clone(), value.to_string().into());
    let mut definitions: toml::Table = names.iter().zip(policy).map(constant).collect();
    definitions.extend(file.section(DEFINITIONS)?.to_toml()?);
    document.retain(|key, _| key != POLICY);
    document.insert(DEFINITIONS.into(), definitions.into());
    document.insert("rounds".into(), (rounds as i64).into());
    Ok(format!(
        "# A model with its policy filled in. Prove its bound with `seqbound prove model FILE`.\n{document}"
    ))
}
