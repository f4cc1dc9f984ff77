//! The ladders of pieces, on which each solution proposes a finer partition.

use super::layout::lay_out;
use super::partition::Partition;
use super::refinement::refined;
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::prove::semidefinite::{Solve, degrees};
use crate::rules::{self, Level};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The degrees of the value functions on pieces. Quadratics follow a smooth optimum and the kinks beside it.
/// A flat optimum would need very small ones, and few quartics do better there.
const DEGREES: [usize; 2] = [2, 4];
/// When no piece asks for a cut, the squares are raised once, by the least that gives a domain with curved sides
/// anything new.
const RAISE: usize = 2;

/// A value function for each cell of each round.
#[derive(Serialize, Deserialize)]
pub struct Pieces {
    level: Level,
    partition: Partition,
}

impl Argument for Pieces {
    const NAME: &'static str = "pieces";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let (context, setting) = (outlook.context, &outlook.context.setting(Vec::new()));
        let is_offered = outlook.admits_rivals()
            && context.may_use_format_2()
            && degrees::may_have_kinks(setting);
        let ladder = |degree: usize| {
            let level = Level {
                exact_tail: false,
                ..degrees::level(setting, degree)
            };
            let partition = Partition::whole(setting.model.rounds.unwrap_or(1));
            Ladder {
                is_open_ended: true,
                outweighs_previous: degree > DEGREES[0],
                ..Ladder::rival([Self { level, partition }.effort()])
            }
        };
        (DEGREES.into_iter().filter(|_| is_offered).map(ladder)).collect()
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        let mut solve = Solve::new(context, case);
        // Pieces are refined by small masses.
        solve.may_be_rough = false;
        let (setting, level) = (&solve.setting, self.level);
        let regions = reach.by_round(context, setting, &case.target.run);
        let layout = lay_out(context, setting, &regions, &self.partition)
            .map_err(|excess| Obstacle::unbuilt(&case.name, excess))?;
        let addresses = &layout.addresses;
        solve.finish_with(rules::pieces(setting, layout.graph, level), |attempt| {
            let (raise, partition) =
                match refined(&self.partition, addresses, attempt, setting, &regions) {
                    Some(finer) => (level.raise, finer),
                    None if level.raise == 0 => (RAISE, self.partition.clone()),
                    None => return None,
                };
            let level = Level { raise, ..level };
            Some(Self { level, partition }.effort())
        })
    }
}

impl fmt::Display for Pieces {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (count, degree) = (self.partition.count(), self.level.state);
        let raise = degrees::describe_raise(self.level.raise);
        write!(f, "{count} pieces of degree {degree}{raise}")
    }
}
