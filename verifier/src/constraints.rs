//! Constraints, and the derived quantities that some of them define.

use crate::error::Result;
use crate::hermitian::Hermitian;
use crate::limits::Budget;
use crate::poly::Poly;

/// A change of variables, applied to one polynomial.
pub(crate) type Substitution<'a> = &'a dyn Fn(&Poly) -> Result<Poly>;

pub(crate) fn map_all(list: &[Poly], map: Substitution) -> Result<Vec<Poly>> {
    list.iter().map(map).collect()
}

#[derive(Clone, Default)]
pub(crate) struct Constraints {
    /// Each is at least 0.
    pub inequalities: Vec<Poly>,
    /// Each is 0.
    pub equalities: Vec<Poly>,
    /// Each is Hermitian, and positive semidefinite.
    pub matrices: Vec<Hermitian>,
}

impl Constraints {
    pub fn len(&self) -> usize {
        self.inequalities.len().saturating_add(self.equalities.len()).saturating_add(self.matrices.len())
    }

    /// Appends other constraints, after a change of variables.
    pub fn append(&mut self, other: &Self, map: Substitution, budget: &Budget) -> Result<()> {
        budget.spend([other.len().saturating_add(1), 16])?;
        self.inequalities.extend(map_all(&other.inequalities, map)?);
        self.equalities.extend(map_all(&other.equalities, map)?);
        other.matrices.iter().try_for_each(|matrix| matrix.map(budget, map).map(|matrix| self.matrices.push(matrix)))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operation {
    /// `√a`
    Root,
    /// `a/b`
    Quotient,
    /// `max(a, b)`
    Maximum,
    /// `min(a, b)`
    Minimum,
}

/// A variable y whose value is an operation on two polynomials a and b, in variables that are known before it.
#[derive(Clone)]
pub(crate) struct Derived {
    pub variable: usize,
    pub operation: Operation,
    pub arguments: [Poly; 2],
}

impl Derived {
    pub fn map(&self, map: Substitution) -> Result<Self> {
        Ok(Self { arguments: [map(&self.arguments[0])?, map(&self.arguments[1])?], ..*self })
    }

    /// Appends what holds wherever y is defined.
    fn define(&self, constraints: &mut Constraints, budget: &Budget) -> Result<()> {
        let (y, [a, b]) = (&Poly::variable(self.variable), &self.arguments);
        let (inequalities, equality) = match self.operation {
            Operation::Root => (vec![y.clone()], y.times(y, budget)?.minus(a, budget)?),
            Operation::Quotient => (Vec::new(), b.times(y, budget)?.minus(a, budget)?),
            Operation::Maximum | Operation::Minimum => {
                let gap = |x: &Poly| match self.operation {
                    Operation::Maximum => y.minus(x, budget),
                    _ => x.minus(y, budget),
                };
                let gaps = vec![gap(a)?, gap(b)?];
                let product = gaps[0].times(&gaps[1], budget)?;
                (gaps, product)
            }
        };
        constraints.inequalities.extend(inequalities);
        constraints.equalities.push(equality);
        Ok(())
    }
}

/// Derived quantities, in the order in which they are computed, and constraints that may mention them.
#[derive(Default)]
pub(crate) struct Stage {
    pub derived: Vec<Derived>,
    /// What a proof may assume of the derived quantities.
    pub definitions: Constraints,
    pub constraints: Constraints,
}

impl Stage {
    pub fn new(derived: Vec<Derived>, constraints: Constraints, budget: &Budget) -> Result<Self> {
        let mut definitions = Constraints::default();
        derived.iter().try_for_each(|quantity| quantity.define(&mut definitions, budget))?;
        Ok(Self { derived, definitions, constraints })
    }

    pub fn is_empty(&self) -> bool {
        self.derived.is_empty() && self.constraints.len() == 0
    }
}
