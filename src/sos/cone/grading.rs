//! Which products of constraints multiply a sum of squares, and of what degree.
//!
//! Variables fall into classes, each with a degree of its own. A block is one choice for every class,
//! so a target that is linear in the state costs no more than one in the parameters alone.

use super::specification::Specification;
use crate::poly::{Hermitian, Monomial, Poly};
use crate::sos::size::{TooLarge, monomial_count};
use crate::sos::symmetry::NEUTRAL_SHARE;
use crate::sos::truncation::{Classes, Form};
use num_traits::{Signed, Zero};
use std::collections::BTreeMap;

/// The most monomials in one inequality. They are counted before they are listed, and each would be a row.
const MAX_MONOMIALS: f64 = 1e6;
/// An inequality with more monomials is split over the cliques of its variables, if that saves enough of them.
/// The split can weaken it, so a small one stays whole.
const MOST_DENSE: f64 = 2000.0;
/// The factor by which the split must cut the monomials to be worth that risk.
const LEAST_SAVING: f64 = 2.0;
/// The most products of constraints in one inequality. Their number is exponential in the degree, and each is a block.
const MAX_BLOCKS: f64 = 2e4;

const STATE: usize = 0;
const OTHER: usize = 1;
const CLOCK: usize = 2;

/// A degree for each class.
type Degrees = [usize; 3];

impl Classes {
    fn of(&self, variable: usize) -> usize {
        match variable {
            v if self.state.contains(&v) => STATE,
            v if v == self.clock => CLOCK,
            _ => OTHER,
        }
    }

    fn degrees<'a>(&self, monomials: impl IntoIterator<Item = &'a Monomial>) -> Degrees {
        monomials.into_iter().fold([0; 3], |most, m| {
            std::array::from_fn(|c| most[c].max(m.degree_in(|v| self.of(v) == c)))
        })
    }

    fn degrees_of(&self, poly: &Poly) -> Degrees {
        self.degrees(poly.terms().map(|(m, _)| m))
    }
}

/// The variables, constraints and degrees that a specification calls for.
pub(crate) struct Grading<'a> {
    spec: &'a Specification,
    variables: [Vec<usize>; 3],
    /// The useful inequalities within each class.
    pure: [Vec<usize>; 3],
    /// Those that span classes.
    spanning: Vec<usize>,
    /// The useful equalities.
    pub equalities: Vec<usize>,
    degrees: Degrees,
    /// Whether linear constraints alone bound the class. A constant is then a sum of facets, so only
    /// products of the full degree are needed.
    polytope: [bool; 3],
    /// Whether the target and every block are linear forms in the state.
    homogeneous: bool,
    /// The greatest degree of each variable, if the specification is sparse.
    caps: Option<BTreeMap<usize, usize>>,
}

impl<'a> Grading<'a> {
    /// The grading of a specification, or one for each of its cliques, which are kept in `cliques`.
    pub fn all(
        spec: &'a Specification,
        cliques: &'a mut Vec<Specification>,
    ) -> Result<Vec<Self>, TooLarge> {
        let size = |gradings: &[Self]| {
            gradings
                .iter()
                .map(|grading| grading.count(grading.degrees))
                .sum::<f64>()
        };
        let mut gradings = vec![Self::new(spec)];
        if size(&gradings) > MOST_DENSE {
            *cliques = spec.by_clique();
            let split = Vec::from_iter(cliques.iter().map(Self::new));
            if split.len() > 1 && LEAST_SAVING * size(&split) <= size(&gradings) {
                gradings = split;
            }
        }
        let monomials = if spec.truncation.is_multilinear {
            0.0
        } else {
            size(&gradings)
        };
        TooLarge::check("monomials in one inequality", monomials, MAX_MONOMIALS)?;
        Ok(gradings)
    }

    fn new(spec: &'a Specification) -> Self {
        let Specification {
            inequalities,
            equalities,
            classes,
            ..
        } = spec;
        let homogeneous = spec.is_homogeneous();
        let useful = |&i: &usize| {
            let g = &inequalities[i];
            let fits = !homogeneous || spec.is_linear_form(g) || classes.degrees_of(g)[STATE] == 0;
            fits && (spec.matrix(i).is_some() || !inequalities[..i].contains(g))
        };
        let mut kept: Vec<usize> = (0..inequalities.len()).filter(useful).collect();
        let linked = spec.linked(
            kept.iter()
                .map(|&i| &inequalities[i])
                .chain(equalities)
                .collect(),
        );
        let is_linked = |p: &Poly| !p.variables().is_disjoint(&linked);
        // The verifier does not skip an assignment of the finite variables that breaks a matrix constraint.
        let is_broken =
            |matrix: &Hermitian| matrix.variables().is_empty() && matrix.terms_at(&[]).is_none();
        kept.retain(|&i| is_linked(&inequalities[i]) || spec.matrix(i).is_some_and(is_broken));
        let mut grading = Self {
            spec,
            variables: std::array::from_fn(|c| {
                linked
                    .iter()
                    .copied()
                    .filter(|&v| classes.of(v) == c)
                    .collect()
            }),
            pure: Default::default(),
            spanning: Vec::new(),
            equalities: (0..equalities.len())
                .filter(|&i| is_linked(&equalities[i]))
                .collect(),
            degrees: classes.degrees(&spec.support),
            polytope: [false; 3],
            homogeneous,
            caps: None,
        };
        if spec.truncation.is_sparse {
            let constraints = kept
                .iter()
                .map(|&i| &inequalities[i])
                .chain(grading.equalities.iter().map(|&i| &equalities[i]));
            let monomials = spec
                .support
                .iter()
                .chain(constraints.flat_map(Poly::terms).map(|(m, _)| m));
            let mut caps = BTreeMap::new();
            for (v, power) in monomials.flat_map(Monomial::powers) {
                let cap: &mut usize = caps.entry(v).or_default();
                *cap = (power + spec.truncation.raise)
                    .next_multiple_of(2)
                    .max(*cap);
            }
            grading.caps = Some(caps);
        }
        for i in kept {
            let degrees = classes.degrees_of(&inequalities[i]);
            match (0..3).find(|&c| degrees[c] == degrees.iter().sum::<usize>()) {
                Some(class) => grading.pure[class].push(i),
                None => grading.spanning.push(i),
            }
        }
        (0..3).for_each(|class| grading.settle(class));
        grading
    }

    /// The number of monomials within these degrees.
    fn count(&self, degrees: Degrees) -> f64 {
        let counts = (0..3).map(|c| monomial_count(self.variables[c].len(), degrees[c]));
        let capped =
            |caps: &BTreeMap<usize, usize>| caps.values().map(|&cap| cap as f64 + 1.0).product();
        counts
            .product::<f64>()
            .min(self.caps.as_ref().map_or(f64::INFINITY, capped))
    }

    /// A linear form in the state falls into one identity for each coordinate.
    pub fn parts(&self) -> f64 {
        let coordinates = self.variables[STATE].len();
        if self.homogeneous && self.spec.factors.is_none() {
            coordinates.max(1) as f64
        } else {
            1.0
        }
    }

    /// About the fewest rows that the cone can have, without symmetries. Where nothing constrains the
    /// variables, most monomials may cancel, and no more can be said.
    pub fn least_rows(&self) -> f64 {
        if self.pure.iter().all(Vec::is_empty) && self.equalities.is_empty() {
            return 0.0;
        }
        if self.spec.truncation.is_multilinear {
            return self.spec.support.len() as f64;
        }
        let has_complex_variables =
            (self.spec.factors.as_ref()).is_some_and(|factors| !factors.complex.is_empty());
        let cofactors = |&i: &usize| self.count(self.cofactor_degrees(&self.spec.equalities[i]));
        let constants = if self.homogeneous {
            self.count([0, self.degrees[OTHER], self.degrees[CLOCK]])
        } else {
            0.0
        };
        let reduced: f64 = self.equalities.iter().map(cofactors).sum();
        (self.count(self.degrees) - constants - reduced).max(0.0)
            * if has_complex_variables {
                NEUTRAL_SHARE
            } else {
                1.0
            }
    }

    /// Decides the degree of a class.
    fn settle(&mut self, class: usize) {
        let spec = self.spec;
        let degree_of = |p: &Poly| spec.classes.degrees_of(p)[class];
        let pure: Vec<&Poly> = self.pure[class]
            .iter()
            .map(|&i| &spec.inequalities[i])
            .collect();
        let equalities = self
            .equalities
            .iter()
            .map(|&i| degree_of(&spec.equalities[i]))
            .max();
        let spanning = self
            .spanning
            .iter()
            .map(|&i| degree_of(&spec.inequalities[i]))
            .max();
        let curvature = pure
            .iter()
            .map(|g| g.degree())
            .chain(equalities)
            .max()
            .unwrap_or(0);
        // A matrix has its diagonal entries as sides, and they bound its other entries.
        let (mut sides, mut enclosed) = (Vec::new(), Vec::new());
        for &i in &self.pure[class] {
            let Some(matrix) = spec.matrix(i) else {
                sides.push(&spec.inequalities[i]);
                continue;
            };
            for (a, b) in (0..matrix.side()).flat_map(|a| (0..matrix.side()).map(move |b| (a, b))) {
                if a == b { &mut sides } else { &mut enclosed }.extend(matrix.entry(a, b));
            }
        }
        let has_two_sides = |&v: &usize| {
            let slope = |g: &&Poly| g.coefficient(&Monomial::of([v]));
            let slopes = || sides.iter().map(slope);
            slopes().any(|a| a.is_positive()) && slopes().any(|a| a.is_negative())
                || enclosed.iter().map(slope).any(|a| !a.is_zero())
        };
        let flat = curvature <= 1 && equalities.unwrap_or(0) == 0;
        self.polytope[class] =
            flat && !spec.truncation.is_sparse && self.variables[class].iter().all(has_two_sides);
        let mut degree = self.degrees[class]
            .max(curvature)
            .max(spanning.unwrap_or(0));
        if self.variables[class].is_empty() || (class == STATE && degree == 1) {
            self.degrees[class] = degree;
            return;
        }
        if class != CLOCK {
            degree += spec.truncation.raise;
        }
        // The terms of highest degree must be free to take either sign.
        degree += match (self.polytope[class], spec.truncation.form) {
            (true, Form::Putinar) => 1 - degree % 2,
            (true, _) => 0,
            (false, _) if degree == 1 && curvature <= 1 => 0,
            (false, _) => degree % 2,
        };
        self.degrees[class] = degree;
    }

    /// Each product of inequalities, with the basis of its sum of squares.
    pub fn blocks(&self) -> Result<Vec<(Vec<usize>, Degrees)>, TooLarge> {
        if self.spec.truncation.is_multilinear {
            return Ok(vec![(self.pure.concat(), [0; 3])]);
        }
        let mut blocks = Vec::new();
        for spanning in std::iter::once(None).chain(self.spanning.iter().copied().map(Some)) {
            let used = spanning.map_or([0; 3], |i| {
                self.spec.classes.degrees_of(&self.spec.inequalities[i])
            });
            let mut partial = vec![(Vec::from_iter(spanning), [0; 3])];
            for class in 0..3 {
                let options = self.options(class, self.degrees[class] - used[class])?;
                let count = (blocks.len() + partial.len() * options.len()) as f64;
                TooLarge::check("blocks in one inequality", count, MAX_BLOCKS)?;
                let extend = |(factors, halves): &(Vec<usize>, Degrees),
                              (more, half): &(Vec<usize>, usize)| {
                    let mut halves = *halves;
                    halves[class] = *half;
                    ([factors.as_slice(), more].concat(), halves)
                };
                partial = partial
                    .iter()
                    .flat_map(|p| options.iter().map(|o| extend(p, o)))
                    .collect();
            }
            blocks.extend(partial);
        }
        blocks.retain(|(factors, _)| !self.spec.truncation.is_lean || self.is_lean(factors));
        Ok(blocks)
    }

    /// Whether a product has at most one constraint of each class, two on the same single variable, or two
    /// matrices.
    fn is_lean(&self, factors: &[usize]) -> bool {
        let variables = |i: &usize| self.spec.inequalities[*i].variables();
        self.pure.iter().all(|pure| {
            match Vec::from_iter(factors.iter().filter(|i| pure.contains(i)))[..] {
                [a, b] if self.spec.matrix(*a.max(b)).is_some() => {
                    self.spec.matrix(*a.min(b)).is_some()
                }
                [a, b] => variables(a).len() == 1 && variables(a) == variables(b),
                ref fewer => fewer.len() < 2,
            }
        })
    }

    /// The products within one class and `degree`, each with half the degree that it leaves.
    fn options(&self, class: usize, degree: usize) -> Result<Vec<(Vec<usize>, usize)>, TooLarge> {
        let most = match self.spec.truncation.form {
            Form::Putinar => 1,
            Form::Mixed => 2,
            Form::Schmuedgen => usize::MAX,
        };
        let mut products: Vec<(Vec<usize>, usize)> = vec![(Vec::new(), degree)];
        // The square of an inequality is a square, but that of a matrix is a new constraint.
        let repeated =
            |&i: &usize| std::iter::repeat_n(i, if self.spec.matrix(i).is_some() { 2 } else { 1 });
        let mut previous = None;
        for i in self.pure[class].iter().flat_map(repeated) {
            let is_second = previous.replace(i) == Some(i);
            let cost = self.spec.inequalities[i].degree();
            let open = products
                .iter()
                .filter(|(factors, left)| factors.len() < most && *left >= cost)
                .filter(|(factors, _)| !is_second || factors.last() == Some(&i));
            let longer: Vec<_> = open
                .map(|(factors, left)| ([factors, &[i][..]].concat(), left - cost))
                .collect();
            products.extend(longer);
            TooLarge::check(
                "blocks in one inequality",
                products.len() as f64,
                MAX_BLOCKS,
            )?;
        }
        let basis = |(factors, left): (Vec<usize>, usize)| match left % 2 {
            1 if class == STATE && self.homogeneous => None,
            1 if self.polytope[class] => factors.is_empty().then_some((factors, 0)),
            _ => Some((factors, left / 2)),
        };
        Ok(products.into_iter().filter_map(basis).collect())
    }

    /// The basis, ascending, of a square within these degrees that has this multiplier.
    pub fn basis(&self, degrees: Degrees, multiplier: &Poly) -> Vec<Monomial> {
        let mut basis = self.monomials(degrees, |v, cap| {
            Some(cap.checked_sub(multiplier.degree_in(|w| w == v))? / 2)
        });
        if self.spec.truncation.has_plain_squares {
            basis.retain(|m| m.degree() == 0 || self.spec.support.contains(&m.times(m)));
        }
        basis
    }

    /// Every monomial within these degrees, ascending, in which a variable with a cap has at most the
    /// degree `room(variable, cap)`. There is none if a variable has no room.
    fn monomials(
        &self,
        degrees: Degrees,
        room: impl Fn(usize, usize) -> Option<usize>,
    ) -> Vec<Monomial> {
        let rooms = self
            .caps
            .iter()
            .flatten()
            .map(|(&v, &cap)| Some((v, room(v, cap)?)));
        let Some(rooms) = rooms.collect::<Option<BTreeMap<usize, usize>>>() else {
            return Vec::new();
        };
        let mut all = vec![Monomial::default()];
        for (variables, degree) in self.variables.iter().zip(degrees) {
            let factors = Monomial::up_to_each(variables, degree, |v| {
                rooms.get(&v).copied().unwrap_or(degree)
            });
            all = all
                .iter()
                .flat_map(|m| factors.iter().map(|n| m.times(n)))
                .collect();
        }
        all.sort();
        all
    }

    /// The monomials that an equality may be multiplied by.
    pub fn cofactors(&self, equality: &Poly) -> Vec<Monomial> {
        self.monomials(self.cofactor_degrees(equality), |v, cap| {
            cap.checked_sub(equality.degree_in(|w| w == v))
        })
    }

    fn cofactor_degrees(&self, equality: &Poly) -> Degrees {
        let used = self.spec.classes.degrees_of(equality);
        std::array::from_fn(|c| self.degrees[c] - used[c])
    }
}
