//! The symmetries of one identity, and the copies that they make of a block.

use super::specification::Specification;
use crate::poly::{Monomial, Poly, Rational};
use crate::sos::symmetry::{Generators, Signs};
use std::collections::BTreeSet;

/// The variables that the identity lists, as [`Cone::symmetries`](super::Cone::symmetries) shows it.
const LISTED_VARIABLES: usize = 256;

/// A renaming of the variables, and that of the inequalities which goes with it.
pub(crate) type Renaming = (Vec<usize>, Vec<usize>);

/// The specification's renamings, or else the identity alone.
pub(crate) fn renamings(spec: &Specification) -> Vec<Renaming> {
    let with_action =
        |rename: &Vec<usize>| Some((rename.clone(), action(spec, |g| g.renamed(|v| rename[v]))?));
    let found = Vec::from_iter(spec.symmetries.iter().filter_map(with_action));
    if found.is_empty() {
        let unchanged = |count: usize| Vec::from_iter(0..count);
        return vec![(
            unchanged(LISTED_VARIABLES),
            unchanged(spec.inequalities.len()),
        )];
    }
    found
}

/// Where a symmetry takes each inequality.
fn action(spec: &Specification, symmetry: impl Fn(&Poly) -> Poly) -> Option<Vec<usize>> {
    let find = |(i, g): (usize, &Poly)| match symmetry(g) {
        image if image == *g => Some(i),
        image => spec.inequalities.iter().position(|h| *h == image),
    };
    spec.inequalities.iter().enumerate().map(find).collect()
}

/// The sign symmetries of an identity. One that has renamings or matrices is given none.
#[derive(Debug, Default)]
pub(crate) struct Flips {
    pub signs: Signs,
    /// Each generator, and where it takes each inequality.
    actions: Vec<(Generators, Vec<usize>)>,
}

impl Flips {
    pub fn of(spec: &Specification) -> Self {
        if spec.symmetries.len() > 1 || spec.factors.is_some() {
            return Self::default();
        }
        let constraints = spec.inequalities.iter().chain(&spec.equalities);
        let mut signs = Signs::of(spec.linked(constraints.collect()));
        spec.support.iter().for_each(|m| signs.keep(m));
        signs.keep_domain(&spec.inequalities, &spec.equalities);
        let with_action = |flip| {
            let action = action(spec, |g| signs.flipped(g, flip));
            (flip, action.expect("the group permutes the inequalities"))
        };
        Self {
            actions: signs.generators().map(with_action).collect(),
            signs,
        }
    }

    /// The number of elements of the group.
    pub fn order(&self) -> f64 {
        (self.actions.len() as f64).exp2()
    }

    /// One image of a product of inequalities for each renaming, and for each product that a flip makes of it.
    /// The product itself is among them.
    pub fn images<'a>(&'a self, renamings: &'a [Renaming], product: &[usize]) -> Vec<Image<'a>> {
        let image = |constraints: &[usize], action: &[usize], variables, flip| Image {
            // The transposes of matrices are numbered past the inequalities, and no symmetry moves a matrix.
            constraints: Vec::from_iter(constraints.iter().map(|&i| *action.get(i).unwrap_or(&i))),
            variables,
            signs: &self.signs,
            flip,
        };
        let renamed = |(variables, action): &'a Renaming| image(product, action, variables, 0);
        let mut images = Vec::from_iter(renamings.iter().map(renamed));
        let mut known = BTreeSet::from([images[0].product()]);
        for (flip, action) in &self.actions {
            let flipped =
                |old: &Image<'a>| image(&old.constraints, action, old.variables, old.flip ^ flip);
            let more = images.iter().map(flipped);
            images.extend(Vec::from_iter(
                more.filter(|new| known.insert(new.product())),
            ));
        }
        images
    }
}

/// What one symmetry makes of a block.
pub(crate) struct Image<'a> {
    /// The inequalities whose product is its multiplier.
    pub constraints: Vec<usize>,
    variables: &'a [usize],
    signs: &'a Signs,
    flip: Generators,
}

impl Image<'_> {
    /// Those inequalities, ascending.
    pub(crate) fn product(&self) -> Vec<usize> {
        let mut sorted = self.constraints.clone();
        sorted.sort_unstable();
        sorted
    }

    /// The image of a variable. One that the renaming does not list stays.
    fn variable(&self, v: usize) -> usize {
        self.variables.get(v).copied().unwrap_or(v)
    }

    /// The image of a polynomial in the solver's variables.
    pub fn of(&self, poly: &Poly) -> Poly {
        let renamed = poly.renamed(|v| self.variable(v));
        match self.flip {
            0 => renamed,
            flip => self.signs.flipped(&renamed, flip),
        }
    }

    /// The point at which a polynomial has the value that its image has at this one.
    pub fn preimage(&self, point: &[Rational]) -> Vec<Rational> {
        let coordinate = |v: usize| match self.signs.negates(self.flip, &Monomial::of([v])) {
            true => -&point[v],
            false => point[v].clone(),
        };
        (0..point.len())
            .map(|v| coordinate(self.variable(v)))
            .collect()
    }
}
