//! Where the parameters and the controls lie.

use crate::poly::{Poly, Rational};
use crate::problem::input::{Constraint, InputError, Table, Value, quoted};
use crate::problem::model::extent::Extents;
use crate::problem::{Hints, Variable};
use seqbound_verifier::format::{self, Number};

/// The most constraints of a model, and the most values of a variable.
pub(crate) const MAX_COUNT: usize = 1000;
/// How often each constraint may narrow the extents.
pub(crate) const PASSES: usize = 3;

/// The values of one parameter or control, before the model's constraints.
///
/// Each bound or value is a number, or the text of one, such as `"1/3"`.
#[derive(Clone, Debug)]
pub struct Domain(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Free,
    Range(Value, Value),
    Values(Vec<Value>),
}

impl Domain {
    /// Any real number. The model's constraints should then bound it.
    pub fn free() -> Self {
        Self(Kind::Free)
    }

    /// A closed interval.
    pub fn range(low: impl ToString, high: impl ToString) -> Self {
        let end = |text: String| Value::named("a range", &text);
        Self(Kind::Range(end(low.to_string()), end(high.to_string())))
    }

    /// A finite set.
    pub fn values(values: impl IntoIterator<Item: ToString>) -> Self {
        let values = values
            .into_iter()
            .map(|value| Value::named("a value", &value.to_string()));
        Self(Kind::Values(values.collect()))
    }

    /// Reads `{ range = [low, high] }`, `{ values = [...] }` or `{}`.
    pub(crate) fn read(value: &Value) -> Result<Self, InputError> {
        let advice = "expected { range = [low, high] }, { values = [...] }, or {} for no bounds";
        let table = value
            .table()
            .map_err(|_| value.error(advice))?
            .only(&["range", "values"])?;
        Ok(Self(match (read_range(&table)?, table.get("values")) {
            (Some(_), Some(values)) => return Err(values.error("give a range or values, not both")),
            (Some((low, high)), None) => Kind::Range(low, high),
            (None, Some(values)) => Kind::Values(values.list()?.to_vec()),
            (None, None) => Kind::Free,
        }))
    }

    /// As a statement holds it, with each bound or value read by `number`.
    pub(crate) fn evaluate(
        &self,
        name: &Value,
        number: impl Fn(&Value) -> Result<Rational, InputError>,
    ) -> Result<format::Domain, InputError> {
        let shown = quoted(name.text()?);
        match &self.0 {
            Kind::Free => Ok(format::Domain::Free),
            Kind::Range(low, high) => match (number(low)?, number(high)?) {
                (low, high) if low <= high => Ok(format::Domain::Range(Number(low), Number(high))),
                _ => Err(low.error(format!(
                    "the domain is empty: the range of {shown} starts above its end"
                ))),
            },
            Kind::Values(values) if values.is_empty() => {
                Err(name.error(format!("the domain is empty: {shown} has no values")))
            }
            Kind::Values(values) if values.len() > MAX_COUNT => Err(name.error(format!(
                "the number of values is past the limit of {MAX_COUNT}"
            ))),
            Kind::Values(values) => {
                let values = values.iter().map(number).collect::<Result<Vec<_>, _>>()?;
                let (values, _) = super::rounds::distinct(values);
                Ok(format::Domain::Values(
                    values.into_iter().map(Number).collect(),
                ))
            }
        }
    }
}

/// The two ends under a table's key `range`.
pub(crate) fn read_range(table: &Table) -> Result<Option<(Value, Value)>, InputError> {
    let ends = table
        .get("range")
        .map(|range| range.list_of(2, "the low and the high end"));
    Ok(ends
        .transpose()?
        .map(|ends| (ends[0].clone(), ends[1].clone())))
}

/// Variables numbered from 0, and the constraints on them.
#[derive(Clone, Debug)]
pub(crate) struct FeasibleSet {
    /// Each with the narrowest extent that is evident.
    pub(crate) variables: Vec<Variable>,
    /// `x − low` and `high − x` for each variable with a range.
    pub(crate) ranges: Vec<Poly>,
    pub(crate) inequalities: Vec<Poly>,
    pub(crate) equalities: Vec<Poly>,
}

impl FeasibleSet {
    /// From constraints with their places, unless they evidently have no solution.
    pub(crate) fn new(
        stated: &[format::Variable],
        constraints: Vec<(&Value, Constraint)>,
    ) -> Result<Self, InputError> {
        check_count(&constraints)?;
        let mut extents = Extents::new(stated.iter().map(|variable| hull(&variable.domain)));
        for (place, constraint) in (0..PASSES).flat_map(|_| &constraints) {
            if !constraint
                .clone()
                .inequalities()
                .all(|g| extents.narrow(&g))
            {
                return Err(
                    place.error("the domain is empty: this cannot hold with the ranges and the other constraints")
                );
            }
        }
        let (mut inequalities, mut equalities) = (Vec::new(), Vec::new());
        for (_, constraint) in constraints {
            match constraint {
                Constraint::Inequality(g) => inequalities.push(g),
                Constraint::Equality(h) => equalities.push(h),
            }
        }
        let mut ranges = Hints::default();
        let mut variables = Vec::new();
        for (v, format::Variable { name, domain }) in stated.iter().enumerate() {
            let extent = extents.bounded(v).or_else(|| hull(domain));
            let (low, high) =
                extent.unwrap_or_else(|| extents.guess(v, inequalities.iter().chain(&equalities)));
            let mut variable = Variable::within(name, low, high);
            match domain {
                format::Domain::Free => {}
                format::Domain::Range(low, high) => ranges.claim_range(v, &low.0, &high.0),
                format::Domain::Values(values) => {
                    variable.values = Some(values.iter().map(|x| x.0.clone()).collect())
                }
            }
            variables.push(variable);
        }
        Ok(Self {
            variables,
            ranges: ranges.claims,
            inequalities,
            equalities,
        })
    }
}

/// Refuses too many constraints.
pub(crate) fn check_count(constraints: &[(&Value, Constraint)]) -> Result<(), InputError> {
    match constraints.get(MAX_COUNT) {
        None => Ok(()),
        Some((place, _)) => Err(place.error(format!(
            "the number of constraints is past the limit of {MAX_COUNT}"
        ))),
    }
}

/// The least and the greatest value of a domain.
fn hull(domain: &format::Domain) -> Option<(Rational, Rational)> {
    match domain {
        format::Domain::Free => None,
        format::Domain::Range(low, high) => Some((low.0.clone(), high.0.clone())),
        format::Domain::Values(values) => {
            let values = || values.iter().map(|x| x.0.clone());
            values().min().zip(values().max())
        }
    }
}
