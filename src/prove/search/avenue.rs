//! The ways forward in one case, and the choice among them by measured gain for cost.

use super::degrees;
use super::step::{Findings, Way};
use super::target::Target;
use crate::poly::to_f64;
use crate::prove::arguments::pieces::Partition;
use crate::prove::arguments::{Argument, points};
use crate::prove::context::Context;
use crate::prove::outcome::Obstacle;
use crate::prove::tuning::{
    FIRST_GROWTH, HANDICAP, LEAST_GAIN, PIECE_DEGREES, RIVAL_WORK, SMALL_WORK, STEP_BACK_GROWTH,
};
use crate::prove::{Exactness, Method};
use crate::rules::{Level, Scheme};
use crate::sos::Excess;

/// Arguments of one kind, each stronger and dearer than the one before.
#[derive(Clone)]
pub struct Avenue {
    ways: Vec<Way>,
    /// How many of them have been tried.
    tried: usize,
    /// The least estimate so far.
    estimate: Option<f64>,
    /// The logarithm of the factor by which the last step narrowed the interval.
    gain: f64,
    /// The work of the last step, and what the next is expected to take.
    work: (f64, f64),
    /// Steps in a row that made no progress.
    idle: usize,
    /// Why nothing more is to be tried.
    pub closed: Option<Obstacle>,
}

impl Avenue {
    fn new(arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self::of(arguments.into_iter().map(Way::Solve).collect())
    }

    fn of(ways: Vec<Way>) -> Self {
        Self {
            ways,
            tried: 0,
            estimate: None,
            gain: 1.0,
            work: (0.0, 0.0),
            idle: 0,
            closed: None,
        }
    }

    /// The same avenue, left untried while others have steps that take less than this work.
    fn after(self, work: f64) -> Self {
        Self {
            work: (0.0, work),
            ..self
        }
    }

    /// Those that suit the problem, for this scheme of induction or else for its number of rounds.
    pub fn all(context: &Context, scheme: Option<&Scheme>) -> Vec<Self> {
        let (setting, options) = (&context.setting(Vec::new()), context.options);
        let levels = degrees::levels(setting, options).into_iter();
        if let Some(scheme) = scheme {
            return vec![Self::new(
                levels.map(|level| Argument::Backward(scheme.clone(), level)),
            )];
        }
        let direct = Self::new(degrees::raises(setting).map(Argument::Direct));
        if options.method == Method::Direct {
            return vec![direct];
        }
        let chains = |level| {
            degrees::strides(setting, options, level)
                .iter()
                .map(move |&stride| Argument::Chain(level, stride))
        };
        let mut all = vec![Self::new(levels.flat_map(chains))];
        if options.method != Method::Auto || options.degree.is_some() {
            return all;
        }
        if degrees::is_cubic_on_a_polytope(setting) {
            all.push(Self::new([Argument::Products]).after(HANDICAP));
        }
        let mut newer = Vec::new();
        if points::applies(setting) {
            newer.push(Self::of(vec![Way::Enumerate]));
        }
        if setting.model.source.is_some() {
            newer.push(Self::new([Argument::Kronecker]));
        }
        // Without kinks the chain ends as the direct relaxation. With matrices, it is dearer on the way.
        if degrees::may_have_kinks(setting) || setting.model.has_matrices() {
            all.push(direct.after(HANDICAP));
        }
        if degrees::may_have_kinks(setting) {
            let whole = Partition::whole(setting.model.rounds.unwrap_or(1));
            let level = |degree| Level {
                exact_tail: false,
                ..degrees::level(setting, degree)
            };
            newer.extend(
                PIECE_DEGREES
                    .map(|degree| Self::new([Argument::Pieces(level(degree), whole.clone())])),
            );
        }
        if context.may_use_format_2() {
            all.extend(newer.into_iter().map(|avenue| avenue.after(HANDICAP)));
        }
        all
    }

    /// The same kind for a half of the case. It starts with the last step that was taken, or with the one before
    /// if that was far cheaper.
    pub fn for_half(&self) -> Self {
        let steps_back = self.work.1 >= STEP_BACK_GROWTH * self.work.0;
        Self {
            tried: self.tried.saturating_sub(1 + usize::from(steps_back)),
            ..Self::of(self.ways.clone())
        }
    }

    /// The work that its next step is expected to take, or 0 if it has taken none.
    pub fn next_work(&self) -> f64 {
        self.work.1
    }

    /// The next way. There is one unless the avenue is closed.
    pub fn next(&self) -> Option<&Way> {
        self.ways.get(self.tried).filter(|_| self.closed.is_none())
    }

    /// About how far its best step stayed above the target's floor.
    pub fn width(&self, target: &Target) -> Option<f64> {
        target.width(self.estimate?)
    }

    /// Whether it is still open, and its estimate is below another's.
    pub fn leads(&self, other: &Self) -> bool {
        self.closed.is_none()
            && self
                .estimate
                .is_some_and(|own| other.estimate.is_none_or(|its| own < its))
    }

    /// A better proof may leave few enough states to enumerate.
    pub fn reconsider(&mut self) {
        if let (Some(Way::Enumerate), Some(Obstacle::TooLarge { .. })) =
            (self.ways.get(self.tried), &self.closed)
        {
            (self.closed, self.work.1) = (None, (2.0 * self.work.1).max(points::MAX_POINTS_WORK));
        }
    }

    /// Whether equal bounds are required, and nothing else is as sure to give them.
    fn is_insisted_on(&self, target: &Target) -> bool {
        target.exactness == Exactness::Required && matches!(self.next(), Some(Way::Enumerate))
    }

    /// Whether it has pieces, so that each step suggests the next.
    fn has_pieces(&self) -> bool {
        matches!(self.ways.first(), Some(Way::Solve(Argument::Pieces(..))))
    }

    /// The work that it is expected to take to meet the target, if its steps go on gaining as the last did.
    /// One that is untried is expected to begin at the `least` estimate of the others.
    fn price(&self, target: &Target, least: Option<f64>) -> f64 {
        if self.is_insisted_on(target) {
            return 0.0;
        }
        if self.ways.len() == 1 && !self.has_pieces() {
            // There are no further steps to pay for.
            return self.work.1;
        }
        let width = self
            .estimate
            .or(least)
            .and_then(|estimate| target.width(estimate));
        let distance = width.map_or(1.0, |width| {
            (width / to_f64(&target.gap)).ln().clamp(1.0, 50.0)
        });
        self.work.1 * (distance / self.gain).max(1.0)
    }

    /// Takes in what the next argument led to. After `patience` idle steps it closes.
    pub fn record(
        &mut self,
        label: &str,
        outcome: Result<&Findings, Obstacle>,
        target: &Target,
        patience: usize,
    ) {
        let findings = match outcome {
            Ok(findings) => findings,
            Err(obstacle) => return self.closed = Some(obstacle),
        };
        if let Some(before) = self.estimate {
            let is_progress = target.is_progress(before, findings.estimate);
            self.idle = if is_progress { 0 } else { self.idle + 1 };
            let widths = target.width(before).zip(target.width(findings.estimate));
            let gain = widths.map_or(1.0, |(before, after)| (before / after).ln());
            self.gain = if gain.is_finite() {
                gain.max(LEAST_GAIN)
            } else {
                1.0
            };
        }
        let growth = match self.work.0 {
            0.0 => FIRST_GROWTH,
            last => (findings.work / last).max(1.5),
        };
        self.work = (findings.work, growth * findings.work);
        self.estimate = Some(
            findings
                .estimate
                .min(self.estimate.unwrap_or(f64::INFINITY)),
        );
        self.tried += 1;
        self.ways.extend(findings.finer.clone().map(Way::Solve));
        if self.idle >= patience || self.tried == self.ways.len() {
            self.closed = Some(Obstacle::Stuck(label.to_owned()));
        }
    }

    /// Untried pieces take at least the work of those of a lower degree. Building them only to learn that is slow.
    pub fn learn_from(&mut self, lower: &Self) {
        if self.tried == 0 && lower.tried == 0 && self.has_pieces() && lower.has_pieces() {
            self.work.1 = self.work.1.max(lower.work.1);
        }
    }

    /// Puts the next argument off if the obstacle is only its price, and says whether it did.
    pub fn put_off_for(&mut self, obstacle: &Obstacle) -> bool {
        let Obstacle::TooLarge {
            excess: Excess::Work(work),
            ..
        } = obstacle
        else {
            return false;
        };
        self.work.1 = work.max(2.0 * self.work.1);
        true
    }
}

/// The open avenue with the least price, and the most work that its step is worth beside its best rival's.
pub fn cheapest(avenues: &[Avenue], target: &Target) -> Option<(usize, Option<f64>)> {
    let least = avenues
        .iter()
        .filter_map(|avenue| avenue.estimate)
        .reduce(f64::min);
    let open = avenues
        .iter()
        .enumerate()
        .filter(|(_, avenue)| avenue.next().is_some());
    let mut priced: Vec<(f64, usize)> = open
        .map(|(i, avenue)| (avenue.price(target, least), i))
        .collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(_, best) = priced.first()?;
    let rival = priced
        .get(1)
        .filter(|_| !avenues[best].is_insisted_on(target))
        .map(|&(_, i)| avenues[i].work.1.max(avenues[best].work.1));
    Some((best, rival.map(|work| (RIVAL_WORK * work).max(SMALL_WORK))))
}
