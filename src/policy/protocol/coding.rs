//! A measurement as coordinates of a policy, and as the exact settings that those stand for.
//!
//! Any POVM has the coordinates of [`Set::povm`]. A choice among projective measurements has the probability of each, and
//! then the real and imaginary parts of all but the last ket of each that tells anything. Those kets are made
//! orthogonal by Gram–Schmidt, and completed from the standard basis.

use super::frame::{Frame, Outcomes};
use super::tables::{Table, entry};
use crate::families::quantum::algebra::spectrum::eigenpairs;
use crate::policy::povm::Povm;
use crate::policy::set::{Set, Space};
use crate::poly::{Rational, int, ratio, to_f64};
use crate::problem::ProblemError;
use crate::quantum::{Amplitude, Operator};
use num_complex::Complex64;
use num_traits::Zero;

/// A measurement that is made with some probability.
pub(super) struct Setting {
    pub probability: Rational,
    /// Each effect, with what it leads to.
    pub effects: Vec<(Operator, usize)>,
    /// The kets that the effects project on, if it is given by those.
    pub kets: Option<Vec<Vec<Amplitude>>>,
}

/// The coordinates of each POVM of one table.
pub(super) struct Coding {
    outcomes: Outcomes,
    povm: Povm,
    is_projective: bool,
    /// With the endings of their names.
    pub space: Space,
}

fn tells_anything(ends: &[usize]) -> bool {
    ends.iter().any(|&end| end != ends[0])
}

impl Coding {
    /// A table of dimension 1 is a choice among settings that tell nothing, whatever the others are.
    pub fn new(table: &Table, is_projective: bool) -> Result<Self, ProblemError> {
        let (d, is_projective) = (table.dimension, is_projective || table.dimension == 1);
        let outcomes = Outcomes::of(table, is_projective);
        let mut sets = Vec::new();
        if !is_projective {
            sets.push((String::new(), Set::povm(table.ends, d)?));
        } else if table.ends > 1 {
            sets.push(("_p".into(), Set::simplex(outcomes.settings().len())?));
            let part = Set::range(int(-1), int(1))?;
            for (n, _) in outcomes
                .settings()
                .enumerate()
                .filter(|(_, ends)| tells_anything(ends))
            {
                let name = |c: usize| {
                    format!(
                        "_{n}_ket_{}_{}_{}",
                        c / 2 / d,
                        ["re", "im"][c % 2],
                        c / 2 % d
                    )
                };
                sets.extend((0..2 * d * (d - 1)).map(|c| (name(c), part.clone())));
            }
        }
        let povm = Povm {
            outcomes: table.ends,
            dimension: d,
        };
        Ok(Self {
            outcomes,
            povm,
            is_projective,
            space: Space(sets),
        })
    }

    /// The number of measurements that a POVM may need a name for.
    pub fn measurements(&self) -> usize {
        self.outcomes
            .settings()
            .filter(|ends| tells_anything(ends))
            .count()
    }

    /// The coordinates of a frame.
    pub fn point(&self, frame: &Frame) -> Vec<f64> {
        let d = self.povm.dimension;
        if self.povm.outcomes == 1 {
            return Vec::new();
        } else if !self.is_projective {
            let mut effects = vec![0.0; self.povm.outcomes * d * d];
            frame.write(&self.outcomes, &mut effects);
            let coordinates = |effect| self.povm.coordinates(|i, j| entry(effect, d, i, j));
            return effects.chunks(d * d).flat_map(coordinates).collect();
        }
        let settings = || frame.kets.chunks(d * d);
        let probability = |kets: &[Complex64]| kets[..d].iter().map(Complex64::norm_sqr).sum();
        let mut point: Vec<f64> = settings().map(probability).collect();
        for (kets, _) in settings()
            .zip(self.outcomes.settings())
            .filter(|(_, ends)| tells_anything(ends))
        {
            for ket in kets.chunks(d).take(d - 1) {
                let largest = ket
                    .iter()
                    .max_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
                let factor = largest
                    .filter(|z| z.norm() > 1e-9)
                    .map_or(Complex64::ZERO, |z| z.inv());
                point.extend(ket.iter().map(|z| z * factor).flat_map(|z| [z.re, z.im]));
            }
        }
        point
    }

    /// The multiples of `1/grid` that are nearest to some coordinates, if they are a member.
    pub fn snapped(&self, point: &[f64], grid: i64) -> Option<Vec<Rational>> {
        let mut counts = Vec::from_iter(point.iter().map(|x| (x * grid as f64).round() as i64));
        if self.is_projective && !point.is_empty() {
            // The likeliest setting makes up the sum.
            let chances = &mut counts[..self.outcomes.settings().len()];
            let missing = grid - chances.iter().sum::<i64>();
            *chances.iter_mut().max()? += missing;
        }
        let policy = Vec::from_iter(counts.into_iter().map(|count| ratio(count, grid)));
        self.space.check(&policy).ok().map(|()| policy)
    }

    /// Each setting that a member stands for, even if it is never chosen.
    pub fn settings(&self, policy: &[Rational]) -> Vec<Setting> {
        let d = self.povm.dimension;
        if !self.is_projective {
            let effects = policy
                .chunks(d * d)
                .map(|effect| self.povm.operator(effect));
            return vec![Setting {
                probability: int(1),
                effects: effects.zip(0..).collect(),
                kets: None,
            }];
        }
        let (chances, parts) = policy.split_at(self.outcomes.settings().len().min(policy.len()));
        let mut amplitudes = parts
            .chunks(2)
            .map(|z| Amplitude::new(z[0].clone(), z[1].clone()));
        let setting = |(n, ends): (usize, &[usize])| {
            let given = if tells_anything(ends) { d - 1 } else { 0 };
            let kets = basis(
                (0..given)
                    .map(|_| amplitudes.by_ref().take(d).collect())
                    .collect(),
                d,
            );
            Setting {
                probability: chances.get(n).cloned().unwrap_or(int(1)),
                effects: kets
                    .iter()
                    .filter_map(|ket| Operator::projector(ket))
                    .zip(ends.iter().copied())
                    .collect(),
                kets: Some(kets),
            }
        };
        self.outcomes.settings().enumerate().map(setting).collect()
    }

    /// The frame of a member.
    pub fn frame(&self, policy: &[Rational]) -> Frame {
        let (d, mut kets) = (self.povm.dimension, Vec::new());
        for setting in self.settings(policy) {
            let each = self.outcomes.size / setting.effects.len();
            for (effect, _) in &setting.effects {
                let pairs = eigenpairs(&effect.estimate()).unwrap_or_default();
                for (value, ket) in pairs.iter().skip(d - each) {
                    let length = (value.max(0.0) * to_f64(&setting.probability)).sqrt();
                    kets.extend(ket.iter().map(|z| z * length));
                }
            }
        }
        Frame::new(&self.outcomes, kets)
    }
}

/// An orthogonal basis that begins with the span of the first few of these vectors. The largest entry of each is 1.
fn basis(given: Vec<Vec<Amplitude>>, d: usize) -> Vec<Vec<Amplitude>> {
    let unit = |level: usize| (0..d).map(|i| int((i == level).into()).into()).collect();
    let inner = |a: &[Amplitude], b: &[Amplitude]| {
        a.iter()
            .zip(b)
            .map(|(a, b)| a.conj() * b)
            .sum::<Amplitude>()
    };
    let mut basis: Vec<Vec<Amplitude>> = Vec::new();
    for mut ket in given.into_iter().chain((0..d).map(unit)) {
        if basis.len() == d {
            break;
        }
        for earlier in &basis {
            let share = inner(earlier, &ket) / inner(earlier, earlier).re;
            (ket.iter_mut().zip(earlier)).for_each(|(z, w)| *z -= &share * w);
        }
        let largest = ket
            .iter()
            .rev()
            .max_by_key(|z| z.norm_sqr())
            .filter(|z| !z.is_zero());
        basis.extend(largest.map(|largest| ket.iter().map(|z| z / largest).collect()));
    }
    basis
}
