//! The linear equations that make two polynomials equal, up to symmetry and the equality constraints.

use super::grading::Grading;
use super::specification::Specification;
use crate::budget::{Budget, Interruption};
use crate::poly::linear::{Echelon, Pivot, Vector, add_scaled};
use crate::poly::{Monomial, Poly, Rational, int};
use crate::sos::symmetry::Signs;
use std::collections::{BTreeSet, HashMap};

/// The multiples of the equalities, up to the degree of an identity.
#[derive(Debug)]
pub(crate) struct Ideal {
    echelon: Echelon<Monomial>,
    /// The equality and the monomial behind each tag.
    generators: Vec<(usize, Monomial)>,
    /// The monomials that the equalities express by lesser ones.
    reducible: BTreeSet<Monomial>,
}

impl Ideal {
    pub fn new(
        spec: &Specification,
        gradings: &[Grading],
        budget: &Budget,
    ) -> Result<Self, Interruption> {
        let mut echelon = Echelon::new(Pivot::Last);
        let mut multiples = BTreeSet::new();
        for grading in gradings {
            for &i in &grading.equalities {
                multiples.extend(
                    grading
                        .cofactors(&spec.equalities[i])
                        .into_iter()
                        .map(|m| (m, i)),
                );
            }
        }
        let generators = Vec::from_iter(multiples.into_iter().map(|(m, i)| (i, m)));
        for (tag, (i, monomial)) in generators.iter().enumerate() {
            budget.check()?;
            let multiple = &spec.equalities[*i] * Poly::from(monomial.clone());
            echelon.insert(multiple.into(), [(tag, int(1))].into());
        }
        let reducible = echelon.pivots().cloned().collect();
        Ok(Self {
            echelon,
            generators,
            reducible,
        })
    }

    pub fn is_trivial(&self) -> bool {
        self.generators.is_empty()
    }

    pub fn reduces(&self, monomial: &Monomial) -> bool {
        self.reducible.contains(monomial)
    }

    fn normal_form(&self, monomial: &Monomial) -> Vector<Monomial> {
        let itself = [(monomial.clone(), int(1))].into();
        if self.reduces(monomial) {
            self.echelon.reduce(itself).0
        } else {
            itself
        }
    }

    /// The factor of each equality, by its index, in a member of the ideal.
    pub fn factors(&self, member: Poly) -> Vec<(usize, Poly)> {
        let mut factors = std::collections::BTreeMap::<usize, Poly>::new();
        for (tag, coefficient) in self.echelon.reduce(member.into()).1 {
            let (equality, monomial) = &self.generators[tag];
            factors
                .entry(*equality)
                .or_default()
                .add_term(monomial.clone(), coefficient);
        }
        factors.into_iter().collect()
    }
}

/// One row for each orbit of irreducible monomials, by ascending greatest member.
///
/// A row sums the coefficients over its orbit. If those sums agree for an invariant target and any
/// polynomial, then the target is the average of that polynomial's images. A monomial that a sign symmetry negates has no
/// part in that average, and needs no row.
#[derive(Debug)]
pub(crate) struct Rows {
    pub count: usize,
    signs: Signs,
    of_monomial: HashMap<Monomial, Vec<(usize, Rational)>>,
}

impl Rows {
    pub fn new(
        monomials: BTreeSet<Monomial>,
        ideal: &Ideal,
        symmetries: &[Vec<usize>],
        signs: &Signs,
        budget: &Budget,
    ) -> Result<Self, Interruption> {
        let mut forms: Vec<(Monomial, Vector<Monomial>)> = Vec::new();
        for monomial in monomials.into_iter().filter(|m| signs.charge(m) == 0) {
            if ideal.reduces(&monomial) {
                budget.check()?;
            }
            let form = ideal.normal_form(&monomial);
            forms.push((monomial, form));
        }
        let mut greatest: HashMap<Monomial, Monomial> = HashMap::new();
        for monomial in forms.iter().flat_map(|(_, form)| form.keys()) {
            if !greatest.contains_key(monomial) {
                let images = symmetries
                    .iter()
                    .map(|rename| monomial.renamed(|v| rename[v]));
                let orbit: Vec<Monomial> = images.chain([monomial.clone()]).collect();
                let top = orbit.iter().max().unwrap_or(monomial).clone();
                greatest.extend(orbit.into_iter().map(|m| (m, top.clone())));
            }
        }
        let tops: BTreeSet<&Monomial> = greatest.values().collect();
        let row: HashMap<&Monomial, usize> = tops.into_iter().zip(0..).collect();
        let mut of_monomial: HashMap<_, _> = greatest
            .iter()
            .map(|(m, top)| (m.clone(), vec![(row[top], int(1))]))
            .collect();
        for (monomial, form) in forms.into_iter().filter(|(m, _)| ideal.reduces(m)) {
            of_monomial.insert(
                monomial,
                form.into_iter()
                    .map(|(m, c)| (row[&greatest[&m]], c))
                    .collect(),
            );
        }
        Ok(Self {
            count: row.len(),
            signs: signs.clone(),
            of_monomial,
        })
    }

    /// What `shift·poly` adds to each row, unless one of its monomials has no row.
    pub fn of(&self, poly: &Poly, shift: &Monomial) -> Option<Vector<usize>> {
        let mut rows = Vector::new();
        for (monomial, coefficient) in poly.terms() {
            let monomial = monomial.times(shift);
            if self.signs.charge(&monomial) != 0 {
                continue;
            }
            let shares = self.of_monomial.get(&monomial)?;
            add_scaled(
                &mut rows,
                shares.iter().map(|(row, share)| (row, share)),
                coefficient,
            );
        }
        Some(rows)
    }
}
