//! The ladder of spatial branch and bound.

use super::boxes::Search;
use crate::poly::to_f64;
use crate::prove::arguments::cells::goal::Goal;
use crate::prove::arguments::cells::graph::{Guide, Rounds};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::prove::survey;
use crate::strategies::played::Played;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;

/// The boxes of each step. A step begins afresh, which repeats a quarter of its work.
const BOXES: [usize; 3] = [512, 2048, 8192];
/// The work of a box, for each of the cubed number of axes.
const WORK_OF_A_BOX: f64 = 2e3;
/// The share of the time left in which boxes are cut. The rest is for their witnesses, and for the verifier.
const CUTTING_SHARE: f64 = 0.5;
/// A total with a longer denominator is taken for a rounded one, which no other argument could attain either.
const SIMPLE_BITS: u64 = 40;

#[derive(Serialize, Deserialize)]
pub struct Spatial {
    boxes: usize,
}

impl Argument for Spatial {
    const NAME: &'static str = "spatial";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let (context, model) = (outlook.context, &outlook.context.problem.model);
        let is_offered =
            outlook.admits_rivals() && context.may_use_format_2() && model.rounds == Some(1);
        let played = outlook
            .target
            .played
            .as_ref()
            .filter(|_| is_offered && Goal::of(outlook.target).is_some());
        let rounds = played.and_then(|_| Rounds::new(model, &[]));
        let ladder = |(played, rounds): (&Arc<Played>, Rounds)| Ladder {
            goes_first: !rounds.axes.derived().is_empty()
                && (played.precision.is_some()
                    || played.strategy.value.denom().bits() > SIMPLE_BITS),
            ..Ladder::new(
                BOXES.map(|boxes| Self { boxes }.effort()),
                work(&rounds, BOXES[0]),
            )
        };
        Vec::from_iter(
            played
                .zip(rounds)
                .filter(|(_, rounds)| !rounds.axes.ranges.is_empty())
                .map(ladder),
        )
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        context.stage(Stage::Taking(case.name.clone()));
        let (model, stuck) = (&context.problem.model, || {
            Obstacle::Stuck(case.name.to_string())
        });
        let rounds = Rounds::new(model, &case.cuts).ok_or_else(stuck)?;
        let guide = Guide::new(
            &rounds,
            &case.target.played.as_ref().ok_or_else(stuck)?.points,
        );
        let goal = Goal::of(&case.target).ok_or_else(stuck)?;
        let mut search = Search::new(&guide, goal);
        let budget = context.budget.share(CUTTING_SHARE);
        while search.pieces.len() < self.boxes && !budget.is_spent() && search.cut_worst() {}
        let worst = search
            .pieces
            .iter()
            .max_by(|a, b| a.bound.total_cmp(&b.bound))
            .ok_or_else(stuck)?;
        let is_open = !goal.is_met_by(worst.bound);
        let played = is_open.then(|| survey::best_near(context, &[search.guess(model, worst)]));
        let is_better = case
            .to_beat
            .as_ref()
            .is_none_or(|known| worst.bound < to_f64(known));
        let proof =
            (is_better && worst.bound < f64::INFINITY).then(|| search.prove(&context.budget));
        Ok(Findings {
            estimate: worst.bound.max(goal.floor),
            work: work(&rounds, search.pieces.len()),
            played: played.flatten().map(Arc::new),
            interruption: budget.check().err().filter(|_| is_open),
            ..Findings::of(proof.flatten())
        })
    }
}

fn work(rounds: &Rounds, boxes: usize) -> f64 {
    WORK_OF_A_BOX * (boxes * rounds.axes.count().pow(3)) as f64
}

impl fmt::Display for Spatial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "linear programmes on up to {} boxes", self.boxes)
    }
}
