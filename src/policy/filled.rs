//! A model file with its policy filled in.

use crate::model::input::{InputError, Table, Value};
use crate::poly::Rational;

pub(super) const POLICY: &str = "policy";
const DEFINITIONS: &str = "definitions";

/// The file without its `[policy]`, and with the coordinates as its first definitions.
pub(super) fn write(
    file: &Table,
    rounds: usize,
    names: &[String],
    policy: &[Rational],
) -> Result<String, InputError> {
    let mut document = to_table(file)?;
    let constant = |(name, value): (&String, &Rational)| (name.clone(), value.to_string().into());
    let mut definitions: toml::Table = names.iter().zip(policy).map(constant).collect();
    definitions.extend(to_table(&file.section(DEFINITIONS)?)?);
    document.retain(|key, _| key != POLICY);
    document.insert(DEFINITIONS.into(), definitions.into());
    document.insert("rounds".into(), (rounds as i64).into());
    Ok(format!(
        "# A model with its policy filled in. Prove its bound with `seqbound prove model FILE`.\n{document}"
    ))
}

fn to_table(table: &Table) -> Result<toml::Table, InputError> {
    let entry = |(key, value): (&Value, &Value)| Ok((key.text()?.to_owned(), to_value(value)?));
    table.entries().map(entry).collect()
}

/// Numbers become strings, which keep their digits.
fn to_value(value: &Value) -> Result<toml::Value, InputError> {
    Ok(match (value.table(), value.list()) {
        (Ok(table), _) => to_table(&table)?.into(),
        (_, Ok(items)) => toml::Value::Array(items.iter().map(to_value).collect::<Result<_, _>>()?),
        _ => value.expression()?.into(),
    })
}
