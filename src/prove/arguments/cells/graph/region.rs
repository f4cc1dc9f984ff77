//! A part of a box, given by inequalities, and bounds on polynomials there by linear programming.

use super::forks::Formula;
use crate::proof::Constraint;
use crate::prove::arguments::cells::algebra::{
    Algebra, Float, Frame, MAX_DEGREE, Powers, minimise, power_above,
};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::Arc;

/// A bound is raised by this share of the terms behind it, which covers the rounding of its weights.
const MARGIN: f64 = 1.0 / (1 << 26) as f64;
/// A region is taken for empty only if it misses by this much, and programmes relax each constraint by twice as much.
const NEAR_MISS: f64 = 1.0 / (1 << 24) as f64;
/// Two facets are at least this far apart. A constraint that would come closer is an ordinary one.
const LEAST_WIDTH: f64 = 1e-9;
/// A parabola is bounded by its tangents at the multiples of this on either side of its vertex.
const TANGENT_GRID: f64 = 1.0 / 64.0;

/// The most products of one programme.
const MAX_PRODUCTS: usize = 2000;

/// How a witness names a form.
#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    Inequality(Constraint),
    /// One side of the equality at this position.
    Equality(usize),
}

/// The inequality `factor·(formula − at) ≥ 0`, which is a power of two times the constraint with this id.
pub struct Form {
    pub id: Given,
    pub formula: Arc<Formula>,
    pub at: f64,
    pub factor: f64,
    /// In local coordinates, where its terms that vary have coefficients of at most 1.
    pub local: Float,
}

/// Some of a region's forms, times the square of a monomial less a number.
#[derive(Clone, Default)]
pub struct Product {
    pub forms: SmallVec<[u16; 4]>,
    pub root: Option<(Powers, f64)>,
}

/// That a polynomial is at most a value, as the difference is about this sum of products.
#[derive(Clone)]
pub struct Bound {
    pub value: f64,
    /// Linear polynomials on a box need none listed.
    pub products: Vec<(Product, f64)>,
}

#[derive(Clone)]
pub struct Region {
    pub frame: Arc<Frame>,
    /// The axes in that frame.
    outward: Arc<Vec<Float>>,
    pub forms: Vec<Arc<Form>>,
    /// For each axis, the forms that bound it from below and from above, and where they do.
    facets: Vec<[Option<(u16, f64)>; 2]>,
    /// The forms that are no facets.
    pub others: Vec<u16>,
}

impl Form {
    /// The axis, the side and the end that it gives, if it is linear in one axis alone.
    fn as_facet(&self) -> Option<(usize, usize, f64)> {
        let ([(monomial, slope)] | [(Powers::ONE, _), (monomial, slope)]) = self.local.0[..] else {
            return None;
        };
        let axis = monomial.as_axis()?;
        let end = -self.local.coefficient(Powers::ONE) / slope;
        Some((axis, usize::from(slope < 0.0), end))
    }
}

impl Product {
    pub fn of(forms: impl IntoIterator<Item = u16>) -> Self {
        Self {
            forms: forms.into_iter().collect(),
            root: None,
        }
    }

    pub fn times_square(mut self, monomial: Powers, less: f64) -> Self {
        self.root = Some((monomial, less));
        self
    }

    /// The polynomial that is squared.
    pub fn root<A: Algebra>(&self) -> Option<A> {
        let (monomial, less) = self.root?;
        Some(A::term(monomial, 1.0).plus(A::number(-less)))
    }

    /// Multiplied out, given the polynomial of each form.
    pub fn expand<'a, A: Algebra + 'a>(&self, form: impl Fn(usize) -> &'a A) -> A {
        let mut factors = self.forms.iter().map(|&i| form(i.into()));
        let first =
            (self.root().map(|root: A| root.times(&root))).or_else(|| factors.next().cloned());
        factors.fold(first.unwrap_or_else(|| A::number(1.0)), |all, g| {
            all.times(g)
        })
    }
}

impl Region {
    /// The whole space.
    pub fn new(frame: Arc<Frame>) -> Self {
        Self {
            outward: Arc::new(frame.outward()),
            forms: Vec::new(),
            facets: vec![[None; 2]; frame.radii.len()],
            others: Vec::new(),
            frame,
        }
    }

    /// A formula in local coordinates.
    pub fn local(&self, formula: &Formula) -> Float {
        formula.float.compose(&self.outward)
    }

    /// The constraint `sign·(formula − at) ≥ 0`.
    pub fn form(&self, id: Given, formula: &Arc<Formula>, at: f64, sign: f64) -> Form {
        let local = self.local(formula).plus(Float::number(-at));
        let height = match local.part(|monomial| monomial != Powers::ONE).height() {
            0.0 => local.height().max(f64::MIN_POSITIVE),
            varying => varying,
        };
        let factor = sign / power_above(height);
        Form {
            id,
            formula: formula.clone(),
            at,
            factor,
            local: local.scaled(factor),
        }
    }

    /// The facets, and then the other forms that are in use.
    pub fn active(&self) -> impl Iterator<Item = &Form> {
        let facets = self.facets.iter().flatten().flatten().map(|facet| facet.0);
        (facets.chain(self.others.iter().copied())).map(|i| &*self.forms[usize::from(i)])
    }

    pub fn facet(&self, axis: usize, side: usize) -> Option<u16> {
        Some(self.facets[axis][side]?.0)
    }

    /// The ends of an axis, as far as it has facets.
    pub fn ends(&self, axis: usize) -> [f64; 2] {
        let end = |(_, t): (u16, f64)| self.frame.centres[axis] + self.frame.radii[axis] * t;
        let [low, high] = self.facets[axis];
        [
            low.map_or(f64::NEG_INFINITY, end),
            high.map_or(f64::INFINITY, end),
        ]
    }

    pub fn expand(&self, product: &Product) -> Cow<'_, Float> {
        match (&product.forms[..], product.root) {
            (&[i], None) => Cow::Borrowed(&self.forms[usize::from(i)].local),
            _ => Cow::Owned(product.expand(|i| &self.forms[i].local)),
        }
    }

    /// Adds a constraint, unless it plainly holds. If it cannot hold, this gives it back with the bound that shows so.
    pub fn restrict(&mut self, form: Form) -> Result<(), Box<(Form, Bound)>> {
        if self.on_box(&form.local.scaled(-1.0)) <= 0.0 {
            return Ok(());
        }
        if let Some(most) = self
            .greatest(&form.local)
            .filter(|most| most.value < -NEAR_MISS)
        {
            return Err(Box::new((form, most)));
        }
        self.assume(form);
        Ok(())
    }

    /// Adds a constraint that leaves something, and is tighter than any that is on the same side of the same formula.
    pub fn assume(&mut self, form: Form) {
        let index = self.forms.len() as u16;
        let has_room = |&(axis, side, end): &(usize, usize, f64)| {
            let sign = [1.0, -1.0][side];
            (self.facets[axis][1 - side])
                .is_none_or(|(_, other)| sign * (other - end) >= LEAST_WIDTH)
        };
        if let Some((axis, side, end)) = form.as_facet().filter(has_room) {
            self.facets[axis][side] = Some((index, end));
        } else {
            self.others.retain(|&i| {
                let old = &self.forms[usize::from(i)];
                !Arc::ptr_eq(&old.formula, &form.formula) || old.factor * form.factor < 0.0
            });
            self.others.push(index);
        }
        self.forms.push(Arc::new(form));
    }

    /// Keeps one side of the next of a tree's cuts, which has had so many. Something must be left on that side.
    pub fn cut(&mut self, cuts: &mut usize, formula: &Arc<Formula>, at: f64, is_above: bool) {
        let (id, sign) = (
            Constraint::TreeCut(*cuts),
            if is_above { 1.0 } else { -1.0 },
        );
        self.assume(self.form(Given::Inequality(id), formula, at, sign));
        *cuts += 1;
    }

    /// The greatest value of the linear terms on the box, if there are no others, and else infinity.
    fn on_box(&self, poly: &Float) -> f64 {
        let most = |&(monomial, c): &(Powers, f64)| {
            let mut factors = monomial.factors();
            match (factors.next(), factors.next()) {
                (None, _) => Some(c),
                (Some(axis), None) => Some(c * self.facets[axis][usize::from(c > 0.0)]?.1),
                _ => None,
            }
        };
        (poly.0.iter().map(most).sum::<Option<f64>>()).unwrap_or(f64::INFINITY)
    }

    /// Each product of facets that has a monomial as its leading term, up to the sign.
    pub fn bernstein(&self, monomial: Powers) -> Vec<Product> {
        let mut all = vec![Product::default()];
        for axis in (0..self.facets.len()).filter(|&axis| monomial.exponent(axis) > 0) {
            let exponent = monomial.exponent(axis);
            let extended = |(product, above): (&Product, usize)| {
                let sides = (0..exponent).map(|i| self.facet(axis, usize::from(i < above)));
                let facets: SmallVec<[u16; 4]> = sides.collect::<Option<_>>()?;
                Some(Product::of(product.forms.iter().copied().chain(facets)))
            };
            let pairs = all
                .iter()
                .flat_map(|p| (0..=exponent).map(move |above| (p, above)));
            all = pairs.filter_map(extended).collect();
        }
        all
    }

    /// A bound from above, unless the polynomial needs an end that the region lacks.
    pub fn greatest(&self, poly: &Float) -> Option<Bound> {
        let plain = self.on_box(poly);
        if plain.is_finite()
            && (self.others.is_empty() || poly.monomials().all(|m| m == Powers::ONE))
        {
            let (value, products) = (plain + margin(poly), Vec::new());
            return Some(Bound { value, products });
        }
        self.by_programme(
            poly,
            self.others.iter().map(|&i| Product::of([i])).collect(),
        )
    }

    /// Ends between which a polynomial stays. They may be infinite.
    pub fn range(&self, poly: &Float) -> [f64; 2] {
        let most = |sign: f64| {
            self.greatest(&poly.scaled(sign))
                .map_or(f64::INFINITY, |most| most.value)
        };
        [-most(-1.0), most(1.0)]
    }

    /// [`Self::greatest`] or, where that finds none, a bound by the constraints times products of facets.
    pub fn any_greatest(&self, poly: &Float) -> Option<Bound> {
        self.greatest(poly).or_else(|| {
            let mut divisors = Vec::new();
            poly.monomials()
                .for_each(|m| m.add_divisors_to(&mut divisors));
            let mut products = Vec::new();
            for &i in &self.others {
                let degree = self.forms[usize::from(i)]
                    .local
                    .monomials()
                    .map(Powers::degree)
                    .max()?;
                let fitting = divisors
                    .iter()
                    .filter(|m| m.degree() + degree <= MAX_DEGREE);
                let facets = fitting.flat_map(|&m| self.bernstein(m));
                products.extend(facets.map(|own| Product::of(own.forms.into_iter().chain([i]))));
            }
            self.by_programme(poly, products)
        })
    }

    /// The least bound by these products of constraints, and by products of facets.
    fn by_programme(&self, poly: &Float, mut products: Vec<Product>) -> Option<Bound> {
        let mut expanded = Vec::from_iter(products.iter().map(|product| self.expand(product)));
        let (mut rows, relaxed) = (vec![Powers::ONE], products.len());
        (expanded
            .iter()
            .map(|own| &**own)
            .chain([poly])
            .flat_map(Float::monomials))
        .for_each(|m| m.add_divisors_to(&mut rows));
        let rows = &rows[1..];
        for &monomial in rows {
            match monomial.as_axis() {
                Some(axis) => products
                    .extend((0..2).filter_map(|side| Some(Product::of([self.facet(axis, side)?])))),
                None => products.extend(
                    self.bernstein(monomial)
                        .into_iter()
                        .chain(tangents(poly, monomial)),
                ),
            }
        }
        (products.len() <= MAX_PRODUCTS).then_some(())?;
        expanded.extend(
            products[relaxed..]
                .iter()
                .map(|product| self.expand(product)),
        );
        let entry = |&(m, c): &(Powers, f64)| Some((rows.binary_search(&m).ok()?, c));
        let columns = expanded.iter().map(|own| own.0.iter().filter_map(entry));
        let cost = |(i, own): (usize, &Cow<Float>)| {
            own.coefficient(Powers::ONE) + MARGIN + if i < relaxed { 2.0 * NEAR_MISS } else { 0.0 }
        };
        let costs = Vec::from_iter(expanded.iter().enumerate().map(cost));
        let sum = Vec::from_iter(rows.iter().map(|&monomial| -poly.coefficient(monomial)));
        let weights = minimise(columns, &costs, &sum)?;
        let cost: f64 = weights.iter().map(|&(j, weight)| weight * costs[j]).sum();
        let value = poly.coefficient(Powers::ONE) + cost + margin(poly);
        let chosen = |(j, weight): (usize, f64)| (products[j].clone(), weight);
        let products = weights.into_iter().map(chosen).collect();
        value.is_finite().then_some(Bound { value, products })
    }
}

fn margin(poly: &Float) -> f64 {
    MARGIN * (poly.part(|monomial| monomial != Powers::ONE).height() + MARGIN * poly.height())
}

/// If a monomial is a square, the tangents to it at 0 and beside the vertex of a polynomial's parabola in its root.
fn tangents(poly: &Float, monomial: Powers) -> Vec<Product> {
    let [root, other] = monomial.halves();
    let vertex = -poly.coefficient(root) / (2.0 * poly.coefficient(monomial));
    let below = (vertex / TANGENT_GRID).floor() * TANGENT_GRID;
    let beside = [below, below + TANGENT_GRID].into_iter();
    let is_dome = poly.coefficient(monomial) < 0.0 && vertex.abs() < TANGENT_GRID.powi(-2);
    let points = beside.filter(|_| is_dome).chain([0.0]);
    let tangent = |at| Product::default().times_square(root, at);
    points.filter(|_| root == other).map(tangent).collect()
}
