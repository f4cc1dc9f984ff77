//! One unknown: its scale, its bounds, and the simple fractions near a float.

use crate::poly::{Poly, Rational, int, magnitude, recognise, simplest_between, to_f64};
use crate::problem::Variable;
use num_traits::Signed;

/// About the error of a coordinate that has converged.
const NOISE: f64 = 1e-14;
/// How far the simple value that stands for the middle of the extent may lie from it.
const NEAR_MIDDLE: f64 = 0.05;
/// How far that for an end may: just enough to undo the rounding of the end to a float.
const NEAR_END: f64 = 1e-9;

/// A parameter or a control, as `offset + scale·z` for a coordinate z whose extent is about 1 wide.
#[derive(Clone)]
pub(crate) struct Axis {
    offset: Rational,
    scale: Rational,
    /// The bounds that constraints on this variable alone give.
    pub(crate) low: Option<Rational>,
    pub(crate) high: Option<Rational>,
    /// Where to look for z.
    pub(crate) extent: (f64, f64),
    /// The values of z and of the variable, if there are finitely many, and else none.
    pub(crate) values: Vec<(f64, Rational)>,
}

impl Axis {
    pub(crate) fn new(variable: &Variable) -> Self {
        let (low, high) = &variable.extent;
        let width = (high - low).abs();
        let is_far = low.abs().min(high.abs()) > &width * int(2);
        let mut axis = Self {
            offset: if is_far {
                simplest_between(low.min(high), low.max(high))
            } else {
                int(0)
            },
            scale: magnitude(&width),
            low: None,
            high: None,
            extent: (0.0, 0.0),
            values: Vec::new(),
        };
        axis.extent = (axis.coordinate(low), axis.coordinate(high));
        if let Some(values) = &variable.values {
            axis.values = values
                .iter()
                .map(|x| (axis.coordinate(x), x.clone()))
                .collect();
            (axis.low, axis.high) = (values.iter().min().cloned(), values.iter().max().cloned());
        }
        axis
    }

    /// Narrows the bounds by `slope·x + constant ≥ 0`.
    pub(crate) fn narrow(&mut self, slope: &Rational, constant: &Rational) {
        let root = -constant / slope;
        if slope.is_positive() {
            self.low = self.low.take().max(Some(root));
        } else if self.high.as_ref().is_none_or(|high| root < *high) {
            self.high = Some(root);
        }
    }

    /// The variable as a polynomial in its coordinate, which has the same number.
    pub(crate) fn image(&self, index: usize) -> Poly {
        Poly::variable(index).scaled(&self.scale) + Poly::constant(self.offset.clone())
    }

    /// The coordinate of a value.
    pub(crate) fn coordinate(&self, x: &Rational) -> f64 {
        to_f64(&((x - &self.offset) / &self.scale))
    }

    /// The value at a coordinate.
    pub(crate) fn value(&self, z: f64) -> Rational {
        &self.offset + &self.scale * Rational::from_float(z).unwrap_or_default()
    }

    /// The one of finitely many values that is nearest to a coordinate.
    pub(crate) fn nearest(&self, z: f64) -> Option<&(f64, Rational)> {
        self.values
            .iter()
            .min_by(|a, b| (a.0 - z).abs().total_cmp(&(b.0 - z).abs()))
    }

    /// The simplest value within the bounds and about `tolerance` of a coordinate, or a bound if it
    /// is that near. Simplicity is measured in a decimal unit of the extent's size if that is small.
    pub(crate) fn simplest(&self, z: f64, tolerance: f64) -> Rational {
        if let Some((_, value)) = self.nearest(z) {
            return value.clone();
        }
        let x = self.value(z);
        let radius = self.size(&x) * Rational::from_float(tolerance).unwrap_or_default();
        let (low, high) = (&x - &radius, &x + &radius);
        match (&self.low, &self.high) {
            (Some(bound), _) if *bound >= low => bound.clone(),
            (_, Some(bound)) if *bound <= high => bound.clone(),
            _ => {
                let unit = self.unit();
                simplest_between(&(low / &unit), &(high / &unit)) * unit
            }
        }
    }

    /// A listed value, a bound or a fraction within about `tolerance` of a coordinate, if it is far nearer
    /// than chance would make it.
    pub(crate) fn evident(&self, z: f64, tolerance: f64) -> Option<Rational> {
        if let Some((_, value)) = self.nearest(z) {
            return Some(value.clone());
        }
        let (x, unit) = (self.value(z), self.unit());
        let size = to_f64(&self.size(&x));
        let error = |value: &Rational| to_f64(&(value - &x)).abs();
        let bounds = [&self.low, &self.high].into_iter().flatten();
        let bounds = bounds.filter(|bound| error(bound) <= tolerance * size);
        let units = size / to_f64(&unit);
        let fraction = recognise(&(&x / &unit), NOISE * units, tolerance * units);
        let is_inside = |value: &Rational| {
            self.low.as_ref().is_none_or(|low| low <= value)
                && self.high.as_ref().is_none_or(|high| value <= high)
        };
        let fraction = fraction.map(|fraction| fraction * unit).filter(is_inside);
        let values = bounds.cloned().chain(fraction);
        values.min_by(|a, b| error(a).total_cmp(&error(b)))
    }

    /// What a tolerance near a value is a share of.
    fn size(&self, x: &Rational) -> Rational {
        (self.scale.clone()).min((x - &self.offset).abs().max(int(1)))
    }

    pub(crate) fn is_bound(&self, x: &Rational) -> bool {
        [&self.low, &self.high]
            .iter()
            .any(|bound| bound.as_ref() == Some(x))
    }

    /// A simple value near the middle of the extent.
    pub(crate) fn middle(&self) -> Rational {
        self.simplest(self.extent.0.midpoint(self.extent.1), NEAR_MIDDLE)
    }

    /// The listed values, or else those at the middle and the ends of the extent, the smallest first.
    pub(crate) fn landmarks(&self) -> Vec<Rational> {
        let mut landmarks: Vec<_> = self.values.iter().map(|(_, x)| x.clone()).collect();
        if landmarks.is_empty() {
            let ends = [self.extent.0, self.extent.1].map(|z| self.simplest(z, NEAR_END));
            landmarks.extend(ends.into_iter().chain([self.middle()]));
        }
        landmarks.sort_by_key(|x| (x.abs(), x.is_negative()));
        landmarks.dedup();
        landmarks
    }

    fn unit(&self) -> Rational {
        let bits = self.scale.denom().bits() as i32 - 1;
        int(10).pow(-(bits * 3 / 10))
    }
}
