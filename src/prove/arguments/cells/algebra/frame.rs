//! Local coordinates, in which a box lies within [−1, 1] along each axis.

use super::sparse::{Algebra, Float, Powers};

/// A centre is a multiple of its radius over this, which keeps every witness short.
const CENTRE_GRID: f64 = (1 << 20) as f64;

/// `x = centre + radius·t`. Each radius is a power of two, so the change is exact in both directions.
#[derive(Clone, Default)]
pub struct Frame {
    pub centres: Vec<f64>,
    pub radii: Vec<f64>,
}

/// The least power of two that is at least a positive number.
pub fn power_above(x: f64) -> f64 {
    x.log2().ceil().exp2()
}

/// The next multiple of a power of two.
pub fn round_up(x: f64, step: f64) -> f64 {
    (x / step).ceil() * step
}

impl Frame {
    /// Adds an axis with these ends, centred as near to a point as they allow.
    ///
    /// Where the runs of a solution gather at the centre, their moments differ from the identity only by a scaling of each
    /// row, which costs the solver no digits. Anywhere else it loses half of them.
    pub fn push(&mut self, [low, high]: [f64; 2], point: f64) {
        let centre = point.max(low).min(high);
        let reach = (centre - low)
            .max(high - centre)
            .max(f64::EPSILON * centre.abs());
        let radius = power_above(reach.max(f64::MIN_POSITIVE));
        let step = radius / CENTRE_GRID;
        self.centres.push((centre / step).round() * step);
        self.radii.push(radius);
    }

    /// Adds an axis whose ends may be far off or missing. It is measured from its point nearest to 0, in about this unit.
    pub fn push_free(&mut self, [low, high]: [f64; 2], unit: f64) {
        let centre = low.max(0.0).min(high);
        self.centres.push(centre);
        self.radii.push(power_above(unit.max(centre.abs())));
    }

    /// Adds an axis in whichever of those ways its ends allow.
    pub fn push_any(&mut self, ends: [f64; 2], point: f64, unit: f64) {
        match (ends[1] - ends[0]).is_finite() {
            true => self.push(ends, point),
            false => self.push_free(ends, unit),
        }
    }

    /// Each x in terms of t.
    pub fn outward<A: Algebra>(&self) -> Vec<A> {
        let image = |(axis, (&centre, &radius))| {
            let terms = vec![(Powers::ONE, centre), (Powers::of(axis), radius)];
            A::from_float(&Float::from_terms(terms))
        };
        let axes = self.centres.iter().zip(&self.radii).enumerate();
        axes.map(image).collect()
    }

    /// The t of one axis, where its x is this polynomial.
    pub fn inward<A: Algebra>(&self, axis: usize, x: A) -> A {
        (x.plus(A::number(-self.centres[axis]))).scaled(self.radii[axis].recip())
    }

    /// The t of a point.
    pub fn locate(&self, point: &[f64]) -> Vec<f64> {
        let axes = point.iter().zip(self.centres.iter().zip(&self.radii));
        axes.map(|(x, (centre, radius))| (x - centre) / radius)
            .collect()
    }
}
