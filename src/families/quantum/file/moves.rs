//! When a measurement or a state that is not exact is moved to one that is, and what its author is told.

use crate::families::quantum::algebra::nearby::{self, ACCURACY};
use crate::families::quantum::algebra::operator::{Amplitude, Operator};
use crate::poly::{simplest_near, to_f64};
use crate::problem::input::{InputError, Table, Tolerance, Value, above, quoted};

/// How far one with roots may move with no `tolerance`.
const ROOT_TOLERANCE: f64 = 10.0 * ACCURACY;
/// Anything farther off than this is taken for a mistake, and not for rounding.
const ROUNDING: f64 = 0.02;
/// A shorter move only undoes the approximation of roots that cancel.
const NO_MOVE: f64 = 1e-24;
/// The most work on moving measurements, which for each is its outcomes × dimension⁴. It takes some seconds.
const MAX_WORK: usize = 100_000;
/// The most things that the warning names.
const MAX_NAMED: usize = 5;
/// An entry smaller than this is rounded as if it had this size, so that noise becomes 0.
const LEAST_SIZE: f64 = 1e-6;

/// What may be moved, and what was.
#[derive(Default)]
pub(crate) struct Moves {
    pub(crate) tolerance: Tolerance,
    work: usize,
    /// Each thing in words, with the greatest change of one of its entries.
    made: Vec<(String, f64)>,
}

impl Moves {
    /// With the file's `tolerance`, or 0.
    pub(crate) fn read(file: &Table) -> Result<Self, InputError> {
        Ok(Self {
            tolerance: Tolerance::read(file)?,
            ..Self::default()
        })
    }

    /// The effects if they are rational and a POVM, and else an exact POVM within the tolerance.
    pub(crate) fn povm(
        &mut self,
        name: &str,
        place: &Value,
        effects: Vec<Operator>,
        is_irrational: bool,
    ) -> Result<Vec<Operator>, InputError> {
        let defect = match is_irrational {
            false => match Operator::povm_defect(&effects) {
                None => return Ok(effects),
                defect => defect,
            },
            true => None,
        };
        let what = format!("the measurement {}", quoted(name));
        self.work += effects
            .iter()
            .map(|effect| effect.dimension().pow(4))
            .sum::<usize>();
        if self.work > MAX_WORK {
            return Err(place.error(format!(
                "{what} is not an exact POVM, and moving measurements is past the limit of {MAX_WORK} \
                 for their outcomes × dimension⁴"
            )));
        }
        let near = |tolerance| nearby::povm(&effects, tolerance);
        self.choose(&what, &effects, is_irrational, near)
            .map_err(|advice| {
                let estimates: Vec<_> = effects.iter().map(Operator::estimate).collect();
                let worst = nearby::defects(&estimates)
                    .into_iter()
                    .max_by(|a, b| a.0.total_cmp(&b.0));
                let defect = defect.or(worst.map(|(_, words)| words)).unwrap_or_default();
                place.error(format!("{what} is not a POVM: {defect}{advice}"))
            })
    }

    /// An exact density matrix at or near the one that was written.
    pub(crate) fn state(
        &mut self,
        place: &Value,
        state: Operator,
        is_irrational: bool,
    ) -> Result<Operator, InputError> {
        let defect = state.state_defect();
        if defect.is_none() && !is_irrational {
            return Ok(state);
        }
        let near = |tolerance| Some(vec![nearby::state(&state, tolerance)?]);
        let moved = self.choose(
            "a state of the player",
            std::slice::from_ref(&state),
            is_irrational,
            near,
        );
        moved.map(|mut moved| moved.remove(0)).map_err(|advice| {
            let defect = defect.filter(|_| !is_irrational);
            let defect =
                defect.unwrap_or_else(|| "is not positive semidefinite with trace 1".into());
            place.error(format!("this is not a state: it {defect}{advice}"))
        })
    }

    /// A short number near an irrational entry of the target, which need meet no equation.
    pub(crate) fn target_entry(
        &mut self,
        place: &Value,
        entry: &Amplitude,
    ) -> Result<Amplitude, InputError> {
        let size = to_f64(&entry.re).hypot(to_f64(&entry.im));
        let part = |x| simplest_near(to_f64(x), ACCURACY * size.clamp(LEAST_SIZE, 1e300));
        let (re, im) = (part(&entry.re).zip(part(&entry.im)))
            .ok_or_else(|| place.error("this entry is too large"))?;
        let moved = Amplitude::new(re, im);
        self.record("the target", to_f64(&(&moved - entry).norm_sqr()).sqrt());
        Ok(moved)
    }

    /// What was moved and how far, if anything was.
    pub(crate) fn warning(&self) -> Option<String> {
        let farthest = self.made.iter().map(|made| made.1).reduce(f64::max)?;
        let mut named: Vec<_> = self
            .made
            .iter()
            .take(MAX_NAMED)
            .map(|made| made.0.clone())
            .collect();
        if self.made.len() > MAX_NAMED {
            named.push(format!("{} more", self.made.len() - MAX_NAMED));
        }
        let last = named.pop()?;
        let list = if named.is_empty() {
            last
        } else {
            format!("{} and {last}", named.join(", "))
        };
        Some(format!(
            "to make {list} exact, entries were moved by up to {}: the theorem is about the exact entries",
            above(farthest)
        ))
    }

    /// What `near` gives within the tolerance, or else the end of a message that says what to do.
    fn choose(
        &mut self,
        what: &str,
        written: &[Operator],
        is_irrational: bool,
        near: impl Fn(f64) -> Option<Vec<Operator>>,
    ) -> Result<Vec<Operator>, String> {
        let allowed = self
            .tolerance
            .most
            .max(if is_irrational { ROOT_TOLERANCE } else { 0.0 });
        let mut nearest = f64::INFINITY;
        // Keeping the ranks low is preferred, but may take a longer move than keeping every eigenvalue.
        for slip in [allowed, 0.0]
            .into_iter()
            .take(1 + usize::from(allowed > 0.0))
        {
            let Some(moved) = near(slip) else { continue };
            let distance = nearby::distance(written, &moved);
            if distance <= allowed && allowed > 0.0 {
                self.record(what, distance);
                return Ok(moved);
            }
            nearest = nearest.min(distance);
        }
        let exactly = "Write exact entries, such as \"1/3\" or \"sqrt(3)/2\"";
        Err(match nearest {
            f64::INFINITY => String::new(),
            _ if nearest > ROUNDING => format!(
                ". An entry would have to move by {}, which is more than rounding explains: \
                 check the weights, and that no Bloch vector is longer than 1",
                above(nearest)
            ),
            _ => format!(
                ". An exact one is {} away. {exactly}, or put `tolerance = 1e{}` above the first table to have it moved",
                above(nearest),
                (1.01 * nearest).max(ACCURACY).log10().ceil()
            ),
        })
    }

    fn record(&mut self, what: &str, distance: f64) {
        match self.made.iter_mut().find(|made| made.0 == what) {
            Some(made) => made.1 = made.1.max(distance),
            None if distance > NO_MOVE => self.made.push((what.into(), distance)),
            None => {}
        }
    }
}
