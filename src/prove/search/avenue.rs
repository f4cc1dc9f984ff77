//! The ways forward in one case, and the choice among them by measured gain for cost.

use super::degrees;
use super::step::Findings;
use super::target::Target;
use crate::poly::to_f64;
use crate::prove::arguments::Argument;
use crate::prove::outcome::Obstacle;
use crate::prove::tuning::{FIRST_GROWTH, HANDICAP, LEAST_GAIN, RIVAL_WORK, SMALL_WORK};
use crate::prove::{Method, Options};
use crate::relax::{Excess, Scheme, Setting};

/// Arguments of one kind, each stronger and dearer than the one before.
#[derive(Clone)]
pub struct Avenue {
    arguments: Vec<Argument>,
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
        Self {
            arguments: arguments.into_iter().collect(),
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

    /// Those that suit a case, for this scheme of induction or else for the model's number of rounds.
    pub fn all(setting: &Setting, scheme: Option<&Scheme>, options: &Options) -> Vec<Self> {
        let levels = degrees::levels(setting, options).into_iter();
        if let Some(scheme) = scheme {
            return vec![Self::new(
                levels.map(|level| Argument::Backward(scheme.clone(), level)),
            )];
        }
        let chain = Self::new(levels.map(Argument::Chain));
        let direct = Self::new(degrees::raises(setting).map(Argument::Direct));
        match options.method {
            Method::Direct => vec![direct],
            Method::Auto if options.degree.is_none() && degrees::may_have_kinks(setting) => {
                vec![chain, direct.after(HANDICAP)]
            }
            _ => vec![chain],
        }
    }

    /// The same kind for a half of the case, which starts one step before the last that was taken.
    pub fn for_half(&self) -> Self {
        Self {
            tried: self.tried.saturating_sub(2),
            ..Self::new(self.arguments.clone())
        }
    }

    /// The next argument. There is one unless the avenue is closed.
    pub fn next(&self) -> Option<&Argument> {
        self.arguments
            .get(self.tried)
            .filter(|_| self.closed.is_none())
    }

    /// The work that it is expected to take to meet the target, if its steps go on gaining as the last did.
    fn price(&self, target: &Target) -> f64 {
        let width = self.estimate.and_then(|estimate| target.width(estimate));
        let way = width.map_or(1.0, |width| {
            (width / to_f64(&target.gap)).ln().clamp(1.0, 50.0)
        });
        self.work.1 * (way / self.gain).max(1.0)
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
        if self.idle >= patience || self.tried == self.arguments.len() {
            self.closed = Some(Obstacle::Stuck(label.to_owned()));
        }
    }

    /// Takes in that the next argument was put off for its price, and says whether it was.
    pub fn is_put_off_by(&mut self, obstacle: &Obstacle) -> bool {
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
    let open = avenues
        .iter()
        .enumerate()
        .filter(|(_, avenue)| avenue.next().is_some());
    let mut priced: Vec<(f64, usize)> = open.map(|(i, avenue)| (avenue.price(target), i)).collect();
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(_, best) = priced.first()?;
    let rival = priced
        .get(1)
        .map(|&(_, i)| avenues[i].work.1.max(avenues[best].work.1));
    Some((best, rival.map(|work| (RIVAL_WORK * work).max(SMALL_WORK))))
}
