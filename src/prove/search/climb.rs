//! How far each ladder has got in one case, and the choice among them by measured gain for cost.

use crate::poly::to_f64;
use crate::prove::interface::{Effort, Findings, Ladder, Target};
use crate::prove::obstacle::Obstacle;
use crate::prove::options::Exactness;

/// By how much the work of a ladder is expected to grow in a step, until two steps have shown it.
pub const FIRST_GROWTH: f64 = 6.0;
/// The least growth that is expected after that, so that a ladder whose steps gain nothing soon loses its place.
const LEAST_GROWTH: f64 = 1.5;
/// The halves of a case first try the step before its last, if the work grew by this factor between the two.
const STEP_BACK_GROWTH: f64 = 4.0;
/// A step may take this many times the work that its best rival would. One that is refused for that has
/// only shown its price, and is taken when its turn comes.
const RIVAL_WORK: f64 = 4.0;
/// This much work takes under a second, and needs no rival's leave.
const SMALL_WORK: f64 = 3e8;
/// The least gain that a ladder is credited with, as a logarithm, so that none waits for ever.
const LEAST_GAIN: f64 = 0.05;
/// The greatest distance to the target, as a logarithm. An infinite estimate counts as this far.
const MAX_DISTANCE: f64 = 50.0;
/// Steps without progress after which a ladder is given up. Degrees can gain nothing twice and then close
/// the gap. Where no strategy shows that there is more to gain, one is enough.
const MAX_IDLE_STEPS: usize = 3;

/// The progress up one ladder.
#[derive(Clone)]
pub struct Climb {
    ladder: Ladder,
    /// How many of its efforts have been tried.
    tried: usize,
    /// The least estimate so far.
    pub estimate: Option<f64>,
    /// The logarithm of the factor by which the last step narrowed the interval.
    gain: f64,
    last_work: f64,
    /// What the next step is expected to take.
    pub next_work: f64,
    /// Steps in a row that made no progress.
    idle: usize,
    /// Why nothing more is to be tried.
    pub closed: Option<Obstacle>,
}

impl Climb {
    pub fn new(ladder: Ladder) -> Self {
        Self {
            next_work: ladder.first_work,
            ladder,
            tried: 0,
            estimate: None,
            gain: 1.0,
            last_work: 0.0,
            idle: 0,
            closed: None,
        }
    }

    /// The climb of a half of the case. It starts with the last step that was taken, or with the one before
    /// if that was far cheaper.
    pub fn for_half(&self) -> Self {
        let steps_back = self.next_work >= STEP_BACK_GROWTH * self.last_work;
        Self {
            tried: self.tried.saturating_sub(1 + usize::from(steps_back)),
            next_work: 0.0,
            ..Self::new(self.ladder.clone())
        }
    }

    /// The next effort. There is one unless the climb is closed.
    pub fn next(&self) -> Option<&Effort> {
        (self.ladder.efforts.get(self.tried)).filter(|_| self.closed.is_none())
    }

    /// Whether it is still open, and its estimate is below another's.
    pub fn leads(&self, other: &Self) -> bool {
        let is_lower = |own: f64| other.estimate.is_none_or(|its| own < its);
        self.closed.is_none() && self.estimate.is_some_and(is_lower)
    }

    /// Reopens it after a better proof of the case, if that can shrink a step that was too large.
    pub fn reconsider(&mut self) {
        if let (Some(work), Some(Obstacle::TooLarge { .. })) =
            (self.ladder.retry_work, &self.closed)
        {
            (self.closed, self.next_work) = (None, work.max(2.0 * self.next_work));
        }
    }

    /// Whether equal bounds are required, and nothing else is as sure to give them.
    fn is_insisted_on(&self, target: &Target) -> bool {
        target.exactness == Exactness::Required && self.ladder.is_exact
    }

    /// The work that it is expected to take to meet the target, if its steps go on gaining as the last did.
    /// One that is untried is expected to begin at the `least` estimate of the others.
    fn price(&self, target: &Target, least: Option<f64>) -> f64 {
        if self.is_insisted_on(target) {
            return 0.0;
        }
        let has_precedence = match self.estimate {
            None => self.ladder.goes_first,
            leading => self.ladder.keeps_lead && self.idle == 0 && leading == least,
        };
        if has_precedence && target.exactness != Exactness::Required {
            return f64::NEG_INFINITY;
        }
        if self.ladder.efforts.len() == 1 && !self.ladder.is_open_ended {
            // There are no further steps to pay for.
            return self.next_work;
        }
        let width = (self.estimate.or(least)).and_then(|estimate| target.width(estimate));
        let distance = |width: f64| (width / to_f64(&target.gap)).ln().clamp(1.0, MAX_DISTANCE);
        self.next_work * (width.map_or(1.0, distance) / self.gain).max(1.0)
    }

    /// Takes in what the next effort found. The user knows that step by this name.
    pub fn record(&mut self, name: &str, findings: &Findings, target: &Target) {
        if let Some(before) = self.estimate {
            let is_progress = target.is_progress(before, findings.estimate);
            self.idle = if is_progress { 0 } else { self.idle + 1 };
            let widths = target.width(before).zip(target.width(findings.estimate));
            let gain = widths.map(|(before, after)| (before / after).ln());
            self.gain = (gain.filter(|gain| gain.is_finite())).map_or(1.0, |g| g.max(LEAST_GAIN));
        }
        let growth = match self.last_work {
            0.0 => FIRST_GROWTH,
            last => (findings.work / last).max(LEAST_GROWTH),
        };
        (self.last_work, self.next_work) = (findings.work, growth * findings.work);
        self.estimate = Some((findings.estimate).min(self.estimate.unwrap_or(f64::INFINITY)));
        self.tried += 1;
        self.ladder.efforts.extend(findings.next.clone());
        let patience = match target.floor {
            Some(_) => MAX_IDLE_STEPS,
            None => 1,
        };
        if self.idle >= patience || self.tried == self.ladder.efforts.len() {
            let stuck = Obstacle::Stuck(name.to_owned());
            self.closed = Some((findings.interruption).map_or(stuck, Obstacle::Interrupted));
        }
    }

    /// Whether it has taken a step, and the last took only moments.
    pub fn is_cheap(&self) -> bool {
        self.estimate.is_some() && self.last_work <= SMALL_WORK
    }
}

/// Puts off the next step of one climb, which has shown that it takes this much work.
pub fn put_off(climbs: &mut [Climb], index: usize, work: f64) {
    let work = work.max(2.0 * climbs[index].next_work);
    climbs[index].next_work = work;
    if let [Climb { tried: 0, .. }, next @ Climb { tried: 0, .. }, ..] = &mut climbs[index..]
        && next.ladder.outweighs_previous
    {
        next.next_work = next.next_work.max(work);
    }
}

/// The open climb with the least price, and the most work that its step is worth beside its best rival's.
pub fn cheapest(climbs: &[Climb], target: &Target) -> Option<(usize, Option<f64>)> {
    let least = (climbs.iter().filter_map(|climb| climb.estimate)).reduce(f64::min);
    let open = (climbs.iter().enumerate()).filter(|(_, climb)| climb.next().is_some());
    let mut priced = Vec::from_iter(open.map(|(i, climb)| (climb.price(target, least), i)));
    priced.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(_, best) = priced.first()?;
    let rival = (priced.get(1))
        .filter(|_| !climbs[best].is_insisted_on(target))
        .map(|&(_, i)| climbs[i].next_work.max(climbs[best].next_work));
    Some((best, rival.map(|work| (RIVAL_WORK * work).max(SMALL_WORK))))
}
