//! Exact witnesses from weights in floating point. Whatever the rounded weights leave over is made up exactly: by
//! products of facets in a plain bound, and by the Gram matrix in a Bellman inequality.

use super::algebra::{Algebra, Exact, Frame, Powers, power_above, rational, round_up};
use super::graph::{Axes, Bound, End, Form, Given, Plan, Product, Region};
use super::programme::Shape;
use super::repair::{Repair, entries_by_row, repair};
use crate::poly::linear::{Echelon, Pivot, Vector};
use crate::poly::{Poly, Rational, int, product};
use crate::proof::{Basis, Block, Constraint, Tree, Witness};
use crate::sdp::network::{Edge, EdgeFlow};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use seqbound_verifier::format::{Gram, Multiple, Number};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

/// The weights of a plain bound are rounded to this share of the greatest, which its margin covers.
const WEIGHT_GRID: f64 = 1.0 / (1u64 << 32) as f64;

/// Writes witnesses. It keeps what several of them need by the addresses of frames and forms, which must outlive it.
pub struct Writer<'a> {
    axes: &'a Axes,
    /// The axes in local coordinates, and the local coordinates in the axes.
    frames: Cache<*const Frame, Rc<[Vec<Exact>; 2]>>,
    forms: Cache<*const Form, Rc<Exact>>,
    bases: Cache<(*const Frame, Elements), Arc<Basis>>,
}

/// Monomials, each with the bits of the number that it is less.
type Elements = Vec<(Powers, u64)>;
type Cache<K, V> = RefCell<HashMap<K, V>>;

/// A witness in the making.
struct Sum<'a> {
    writer: &'a Writer<'a>,
    region: &'a Region,
    /// What its blocks still lack of the target.
    rest: Exact,
    witness: Witness,
}

impl<'a> Writer<'a> {
    pub fn new(axes: &'a Axes) -> Self {
        Self {
            axes,
            frames: RefCell::default(),
            forms: RefCell::default(),
            bases: RefCell::default(),
        }
    }

    fn changes(&self, frame: &Frame) -> Rc<[Vec<Exact>; 2]> {
        let inward = |axis| frame.inward(axis, Exact::term(Powers::of(axis), 1.0));
        let make = || {
            Rc::new([
                frame.outward(),
                (0..frame.radii.len()).map(inward).collect(),
            ])
        };
        self.frames
            .borrow_mut()
            .entry(frame)
            .or_insert_with(make)
            .clone()
    }

    /// A polynomial in the axes, in local coordinates.
    pub fn local(&self, frame: &Frame, poly: &Exact) -> Exact {
        poly.compose(&self.changes(frame)[0])
    }

    /// A polynomial in local coordinates, in the model's variables.
    pub fn in_variables(&self, frame: &Frame, local: &Exact) -> Poly {
        local
            .compose(&self.changes(frame)[1])
            .to_poly(&self.axes.variables)
    }

    fn form(&self, frame: &Frame, form: &Form) -> Rc<Exact> {
        let make = || {
            let local = self.local(frame, &form.formula.exact);
            Rc::new(local.plus(Exact::number(-form.at)).scaled(form.factor))
        };
        self.forms
            .borrow_mut()
            .entry(form)
            .or_insert_with(make)
            .clone()
    }

    /// The basis whose elements are these monomials, each less a number.
    fn basis(&self, frame: &Frame, elements: &[(Powers, f64)]) -> Arc<Basis> {
        let key = Vec::from_iter(elements.iter().map(|&(m, less)| (m, less.to_bits())));
        let element = |&(m, less): &(Powers, f64)| {
            self.in_variables(frame, &Exact::term(m, 1.0).plus(Exact::number(-less)))
        };
        let make = || Arc::new(Basis::scalars(elements.iter().map(element)));
        self.bases
            .borrow_mut()
            .entry((frame, key))
            .or_insert_with(make)
            .clone()
    }

    fn sum(&'a self, region: &'a Region, target: Exact) -> Sum<'a> {
        Sum {
            writer: self,
            region,
            rest: target,
            witness: Witness::default(),
        }
    }

    /// The tree of a plan, where `leaf` gives each leaf in turn.
    pub fn tree(&self, plan: &Plan, leaf: &mut dyn FnMut() -> Option<Tree>) -> Option<Tree> {
        let mut both =
            |[a, b]: &[Plan; 2]| Some(Box::new([self.tree(a, leaf)?, self.tree(b, leaf)?]));
        Some(match plan {
            Plan::Branch(variable, sides) => Tree::Branch(*variable, both(sides)?),
            Plan::Cut(formula, at, sides) => {
                let poly = formula.exact.to_poly(&self.axes.variables);
                Tree::Cut(poly - Poly::constant(rational(*at)), both(sides)?)
            }
            Plan::Each(variable, parts) => {
                let parts = parts.iter().map(|part| self.tree(part, leaf));
                Tree::Each(*variable, parts.collect::<Option<_>>()?)
            }
            Plan::Excluded => Tree::Empty(None),
            Plan::Empty(region, reason) => Tree::Empty(Some(vec![self.absurdity(region, reason)?])),
            Plan::Beyond(end) => Tree::Empty(Some(vec![self.beyond(end)?])),
            Plan::Leaf => leaf()?,
        })
    }

    /// The witness of `target ≥ 0`, from a bound on minus its terms that vary.
    pub fn by_bound(&self, region: &Region, target: &Exact, bound: &Bound) -> Option<Witness> {
        let (mut rounded, weights) = (self.sum(region, target.clone()), bound.products.iter());
        let step = WEIGHT_GRID * power_above(weights.fold(f64::MIN_POSITIVE, |a, b| b.1.max(a)));
        for (product, weight) in &bound.products {
            // The weight of a facet alone is worked out exactly.
            if !matches!((&product.forms[..], product.root), ([i], None) if !region.others.contains(i))
            {
                rounded.take(product, &rational((weight / step).round() * step));
            }
        }
        (rounded.by_facets()).or_else(|| self.sum(region, target.clone()).by_elimination(bound))
    }

    /// A weight w, and the witness of `−1 − w·p ≥ 0` for a polynomial p that is negative by this bound.
    fn below_zero(&self, region: &Region, poly: &Exact, bound: &Bound) -> Option<(f64, Witness)> {
        let weight = power_above(-2.0 / bound.value);
        weight.is_finite().then_some(())?;
        let target = poly.scaled(-weight).plus(Exact::number(-1.0));
        Some((
            weight,
            self.by_bound(region, &target, &scaled(bound, weight))?,
        ))
    }

    /// The witness of `−1 ≥ 0` where a form cannot hold in a region.
    fn absurdity(&self, region: &Region, (form, bound): &(Form, Bound)) -> Option<Witness> {
        let (weight, mut witness) =
            self.below_zero(region, &self.form(&region.frame, form), bound)?;
        match form.id {
            Given::Inequality(id) => {
                witness.add_product(vec![id], rational(weight * form.factor.abs()))
            }
            Given::Equality(position) => witness.multiples.push(multiple(
                position,
                Poly::constant(rational(weight * form.factor)),
            )),
        }
        Some(witness)
    }

    /// The witness of `−1 ≥ 0` beyond an end. The cut times the slope is the excess, but for a multiple of the definition.
    fn beyond(&self, end: &End) -> Option<Witness> {
        let (region, y) = (&end.region, end.quantity());
        let [slope, excess] = end.sides(|formula| self.local(&region.frame, &formula.exact));
        let (weight, mut witness) = self.below_zero(region, &excess, &end.bounds[1])?;
        let slope = self.by_bound(
            region,
            &slope.scaled(weight),
            &scaled(&end.bounds[0], weight),
        )?;
        let side = if end.is_top { 1.0 } else { -1.0 };
        let cut = Poly::variable(self.axes.variables[y.axis]) - Poly::constant(rational(end.at));
        witness.add(slope.times(Constraint::TreeCut(end.cuts), &cut.scaled(&rational(side))));
        let factor = Poly::constant(rational(-weight * side * end.sign));
        witness.multiples.push(multiple(y.equality, factor));
        Some(witness)
    }

    /// A multiple of `step` that a polynomial does not exceed, by a bound on it, and the witness of the difference.
    pub fn at_most(
        &self,
        region: &Region,
        poly: &Exact,
        bound: &Bound,
        step: f64,
    ) -> Option<(f64, Witness)> {
        let most = match poly.numerators.0.is_empty() {
            true => 0.0,
            false => round_up(bound.value, step) + step,
        };
        most.is_finite().then_some(())?;
        let target = poly.scaled(-1.0).plus(Exact::number(most));
        Some((most, self.by_bound(region, &target, bound)?))
    }

    /// About the least number that can be added to a Bellman inequality with the solver's weights, and the witness of
    /// the sum. All that is rounded is a multiple of `step`.
    pub fn by_squares(
        &self,
        region: &Region,
        target: Exact,
        (shape, edge, flow): (&Shape, &Edge, &EdgeFlow),
        step: f64,
    ) -> Option<(f64, Witness)> {
        let float = target.to_float();
        let rows = Vec::from_iter(
            shape
                .rows
                .iter()
                .map(|&monomial| float.coefficient(monomial)),
        );
        let Repair {
            needed,
            weights,
            gram,
        } = repair(shape, edge, flow, &rows, step)?;
        let mut sum = self.sum(region, target.plus(Exact::number(needed)));
        for (product, weight) in shape.products.iter().zip(weights) {
            sum.take(product, &rational(weight));
        }
        Some((needed, sum.by_gram(shape, &gram)?))
    }
}

/// The bound on a positive multiple of the polynomial.
fn scaled(bound: &Bound, factor: f64) -> Bound {
    let product = |(product, weight): &(Product, f64)| (product.clone(), factor * weight);
    Bound {
        value: factor * bound.value,
        products: bound.products.iter().map(product).collect(),
    }
}

fn multiple(equality: usize, factor: Poly) -> Multiple {
    Multiple {
        equality: equality as u32,
        factor: factor.to_format(),
    }
}

impl Sum<'_> {
    fn expand(&self, product: &Product) -> Exact {
        let form = |&i: &u16| {
            (
                usize::from(i),
                self.writer
                    .form(&self.region.frame, &self.region.forms[usize::from(i)]),
            )
        };
        let forms = Vec::from_iter(product.forms.iter().map(form));
        product.expand(|i| &*forms.iter().find(|own| own.0 == i).expect("it is listed").1)
    }

    /// Adds a product with a weight that is at least 0.
    fn take(&mut self, product: &Product, weight: &Rational) {
        if !weight.is_zero() {
            self.take_expanded(product, &self.expand(product), weight);
        }
    }

    fn take_expanded(&mut self, taken: &Product, expanded: &Exact, weight: &Rational) {
        let rest = std::mem::replace(&mut self.rest, Exact::number(0.0));
        self.rest = rest.plus(expanded.times(&Exact::constant(&-weight)));
        let (frame, mut ids, mut factor) = (&self.region.frame, Vec::new(), 1.0);
        for (i, form) in taken
            .forms
            .iter()
            .map(|&i| &self.region.forms[usize::from(i)])
            .enumerate()
        {
            match form.id {
                Given::Inequality(id) => ids.push(id),
                Given::Equality(position) => {
                    let mut others = taken.clone();
                    others.forms.remove(i);
                    let others = self
                        .expand(&others)
                        .scaled(form.factor)
                        .times(&Exact::constant(weight));
                    let others = self.writer.in_variables(frame, &others);
                    return self.witness.multiples.push(multiple(position, others));
                }
            }
            factor *= form.factor.abs();
        }
        let mut block = Block::product(ids, product(weight, &rational(factor)));
        if let Some(root) = taken.root {
            block.basis = self.writer.basis(frame, &[root]);
        }
        self.witness.squares.push(block);
    }

    /// The witness, if all that is left is a number that is at least 0.
    fn finish(mut self) -> Option<Witness> {
        let constant = self.rest.coefficient(Powers::ONE);
        let is_constant = self.rest.numerators.monomials().all(|m| m == Powers::ONE);
        (is_constant && !constant.is_negative()).then(|| {
            self.witness.add_product(Vec::new(), constant);
            self.witness
        })
    }

    /// Cancels each term that is left, from the last down, by a product of facets.
    fn by_facets(mut self) -> Option<Witness> {
        while let Some(monomial) = self
            .rest
            .numerators
            .monomials()
            .last()
            .filter(|&m| m != Powers::ONE)
        {
            let coefficient = self.rest.coefficient(monomial);
            let has_sign = |product: &Product| {
                let forms = product
                    .forms
                    .iter()
                    .map(|&i| &self.region.forms[usize::from(i)]);
                let falling = forms.filter(|form| form.local.0.last().is_some_and(|t| t.1 < 0.0));
                falling.count().is_multiple_of(2) == coefficient.is_positive()
            };
            let product = self.region.bernstein(monomial).into_iter().find(has_sign)?;
            let expanded = self.expand(&product);
            let leading = expanded.coefficient(monomial);
            let is_leading = expanded.numerators.monomials().last() == Some(monomial);
            (is_leading && leading.is_positive() == coefficient.is_positive()).then_some(())?;
            self.take_expanded(
                &product,
                &expanded,
                &crate::poly::product(&coefficient, &leading.recip()),
            );
        }
        self.finish()
    }

    /// Solves exactly for the weights of a bound's products, as an axis without facets needs.
    fn by_elimination(mut self, bound: &Bound) -> Option<Witness> {
        let varying = |poly: &Exact| Vector::from_iter(poly.terms().filter(|t| t.0 != Powers::ONE));
        let mut echelon = Echelon::new(Pivot::Last);
        for (i, (product, _)) in bound.products.iter().enumerate() {
            echelon.insert(varying(&self.expand(product)), [(i, int(1))].into());
        }
        for (i, weight) in echelon.reduce(varying(&self.rest)).1 {
            // A weight that should be 0 may come out a little below it, and the facets may make up for that.
            self.take(&bound.products[i].0, &weight.max(int(0)));
        }
        self.by_facets()
    }

    /// Writes what is left as a Gram matrix, with the first entry of each row exact and the others as given.
    fn by_gram(mut self, shape: &Shape, near: &[f64]) -> Option<Witness> {
        let (side, entries) = (shape.basis.len(), entries_by_row(shape));
        let is_row = |m: Powers| shape.rows.binary_search(&m).is_ok();
        self.rest.numerators.monomials().all(is_row).then_some(())?;
        let given = entries.iter().flat_map(|row| &row[1..]);
        let finest = given
            .map(|&(i, j)| rational(near[i * side + j]).into_raw().1)
            .max();
        let mut unit = Exact::constant(&Rational::new_raw(
            BigInt::one(),
            finest.unwrap_or(BigInt::one()),
        ));
        self.rest.align(&mut unit);
        // Over twice the denominator, half of a coefficient is whole too.
        let denominator = &self.rest.denominator << 1;
        let mut upper = vec![Number(int(0)); side * (side + 1) / 2];
        for (&monomial, entries) in shape.rows.iter().zip(entries) {
            let mut rest: BigInt = self.rest.numerators.coefficient(monomial) << 1;
            for (number, &(i, j)) in entries.iter().enumerate().rev() {
                let value = match (number, rational(near[i * side + j]).into_raw()) {
                    (0, _) => &rest >> usize::from(i != j),
                    (_, (p, q)) => p * (&denominator / q),
                };
                rest -= &value << usize::from(i != j);
                upper[i * side - i * (i + 1) / 2 + j] = Number(Rational::from_integer(value));
            }
        }
        let elements = Vec::from_iter(shape.basis.iter().map(|&m| (m, 0.0)));
        let scale = Number(Rational::new_raw(BigInt::one(), denominator));
        self.witness.squares.push(Block {
            constraints: Vec::new(),
            basis: self.writer.basis(&self.region.frame, &elements),
            gram: Arc::new(Gram { scale, upper }),
        });
        Some(self.witness)
    }
}
