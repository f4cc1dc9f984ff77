//! Linear programmes on many cases, for one number of rounds or for all.
//!
//! The cases are so cheap that one step takes hundreds. It cuts the worst until there are enough, all in floating point,
//! and only then makes the proofs of the leaves exact. The next step starts from its cuts.

use crate::budget::Interruption;
use crate::poly::to_f64;
use crate::proof::Proof;
use crate::prove::context::Context;
use crate::prove::events::{Stage, StepName};
use crate::prove::interface::{Argument, Case, Findings, FormulaShape, Ladder, Outlook, Turn};
use crate::prove::linear::{Cell, Network, Programme, Prover, Solution, Split, Tail};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::sos::{Excess, TooLarge};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::time::{Duration, Instant};

/// Each step may have this many times the cases of the one before.
const GROWTH: usize = 4;
/// The most cases that are cut side by side. It does not depend on the threads, so neither does the proof.
const BATCH: usize = 8;
/// The deepest nesting of cases that the verifier reads by default.
const MAX_DEPTH: usize = 40;
/// The most products in a proof. Each takes about 70 bytes of the file.
const MAX_PRODUCTS: usize = 1_000_000;
/// The memory that one takes until it has been verified.
const PRODUCT_BYTES: f64 = 1500.0;
/// Making a case exact and verifying it take this many times as long as solving it.
const PROVING_TIME: (f64, f64) = (0.5, 1.5);
/// A case is closed once it is within this share of the gap. The rest is for rounding.
const AIM: f64 = 0.8;
/// A programme is solved to this share of the gap, or this share of its distance from the floor.
const TOLERANCE: (f64, f64) = (0.05, 0.002);

/// For all rounds: constant value functions on the whole problem, which need no programme.
#[derive(Serialize, Deserialize)]
pub struct ObservedForAll(Shape);

/// Affine value functions on at most so many cases, which refine those of the last step.
#[derive(Serialize, Deserialize)]
pub struct Linear {
    shape: Shape,
    most: usize,
    cuts: Cuts,
}

/// What [`Tail`] to give the network.
#[derive(Clone, Copy, Serialize, Deserialize)]
enum Shape {
    /// It has a last round, or its mass decays.
    Ending,
    Flat,
    Growing,
}

/// For each case, its cut and the number of its lower half, which the upper half follows. The whole problem is first.
type Cuts = Vec<Option<(Split, usize)>>;

impl Shape {
    fn of(self, network: &Network) -> Option<Tail> {
        match self {
            Self::Ending => Tail::of(network),
            Self::Flat => Some(Tail::Flat),
            Self::Growing => Tail::growing(network),
        }
    }
}

impl Argument for ObservedForAll {
    const NAME: &'static str = "observed for all rounds";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let model = &outlook.context.problem.model;
        let is_wanted =
            turn == Turn::First && model.rounds.is_none() && outlook.admits_any_formula();
        let shapes = match is_wanted.then(|| Network::of(model)).flatten() {
            None => Vec::new(),
            Some(network) if Tail::of(&network).is_some() => vec![Shape::Ending],
            Some(_) if model.earns_on_the_way() => vec![Shape::Flat, Shape::Growing],
            Some(_) => vec![Shape::Flat],
        };
        shapes.into_iter().map(Self).collect()
    }

    fn take(&self, context: &Context, _: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let model = &context.problem.model;
        let prove = |network: Network| Prover::new(&network, &self.0.of(&network)?)?.observed();
        let proof = Network::of(model).and_then(prove);
        let is_final =
            proof.is_some() && model.parameters.is_empty() && matches!(self.0, Shape::Ending);
        Ok(Findings {
            finality: is_final.then(|| "there is no choice to make".into()),
            ..Findings::of(proof)
        })
    }
}

impl fmt::Display for ObservedForAll {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the best choice in each state")
    }
}

impl Argument for Linear {
    const NAME: &'static str = "linear";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let model = &outlook.context.problem.model;
        let is_wanted =
            outlook.admits_rivals() || (model.rounds.is_none() && outlook.admits_any_formula());
        let ladder = || {
            // A word's probability has a high degree in few rows, which the chain follows far better.
            let network =
                Network::of(model).filter(|it| model.rounds.is_none() || it.conserves_mass())?;
            let grows = outlook.survey.trend.is_none_or(|trend| trend.power == 1)
                && model.earns_on_the_way();
            let shapes = [Shape::Ending]
                .into_iter()
                .chain(grows.then_some(Shape::Growing));
            let (shape, tail) = shapes
                .into_iter()
                .find_map(|shape| Some((shape, shape.of(&network)?)))?;
            let work = Programme::new(&network, &tail)?.work();
            let rival = Ladder::rival([Self {
                shape,
                most: 1,
                cuts: vec![None],
            }
            .effort()]);
            Some(Ladder {
                first_work: rival.first_work + work,
                is_open_ended: true,
                shape: model.rounds.is_none().then(|| FormulaShape {
                    kind: "linear programmes".into(),
                    from: 1,
                    variant: "on many cases".into(),
                    growth: usize::from(matches!(shape, Shape::Growing)),
                    is_flat: false,
                }),
                ..rival
            })
        };
        Vec::from_iter(
            (is_wanted && !outlook.is_good_enough)
                .then(ladder)
                .flatten(),
        )
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let stuck = || Obstacle::Stuck(case.name.to_string());
        let Self {
            shape,
            most,
            ref cuts,
        } = *self;
        // Its cases are its own, and cover the whole problem.
        let network = Network::of(&context.problem.model)
            .filter(|_| case.cuts.is_empty())
            .ok_or_else(stuck)?;
        let tail = shape.of(&network).ok_or_else(stuck)?;
        let prover = Prover::new(&network, &tail).ok_or_else(stuck)?;
        let programme = Programme::new(&network, &tail).ok_or_else(stuck)?;
        let fitting = (context.budget.spare_bytes() / PRODUCT_BYTES).min(MAX_PRODUCTS as f64)
            as usize
            / programme.products();
        let limit = match context.options.limits_cheap_cases() {
            true => fitting.min(context.options.max_cases),
            false => fitting,
        };
        let (most, leaves) = (limit.min(most), cuts.len().div_ceil(2));
        let price = programme.work() * (2 * most.max(leaves) - leaves) as f64;
        if most == 0 || case.work.is_some_and(|work| price > work) {
            return Err(Obstacle::unbuilt(&case.name, TooLarge(Excess::Work(price))));
        }

        let floor = case.target.floor.as_ref().map(to_f64);
        let mut tree = Tree {
            context,
            programme,
            floor,
            gap: context.gap,
            nodes: Vec::new(),
            solved: 0,
            spent: Duration::ZERO,
        };
        tree.plant(cuts, Cell::whole(&network.rows))
            .map_err(Obstacle::Interrupted)?;
        let interruption = tree.grow(most).err();
        let (count, estimate) = (
            tree.nodes.len().div_ceil(2),
            tree.worst()
                .first()
                .map_or(f64::INFINITY, |&i| tree.bound(i)),
        );
        context.stage(Stage::Rounding {
            step: StepName::new(&cases(count), 1),
            estimate: context.as_stated(estimate),
        });
        let is_of_use = case
            .to_beat
            .as_ref()
            .is_none_or(|bound| estimate < to_f64(bound));
        let cuts = tree.nodes.iter().map(|node| node.halves).collect();
        let goes_on = count == most && most < limit;
        Ok(Findings {
            estimate,
            work: tree.programme.work() * tree.solved as f64,
            verifying: tree.time_for(PROVING_TIME.1),
            next: goes_on.then(|| {
                Self {
                    shape,
                    most: GROWTH * most,
                    cuts,
                }
                .effort()
            }),
            interruption,
            ..Findings::of(
                is_of_use
                    .then(|| tree.proof(0, &prover, tree.tolerance(estimate)))
                    .flatten(),
            )
        })
    }
}

impl fmt::Display for Linear {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&cases(self.most))
    }
}

fn cases(count: usize) -> String {
    match count {
        1 => "a linear programme".into(),
        _ => format!("linear programmes on {count} cases"),
    }
}

/// The cases of one step.
struct Tree<'a> {
    context: &'a Context<'a>,
    programme: Programme<'a>,
    floor: Option<f64>,
    gap: f64,
    nodes: Vec<Node>,
    /// How many programmes have been solved, and in what time.
    solved: usize,
    spent: Duration,
}

struct Node {
    cell: Cell,
    /// Only a leaf has one.
    solution: Option<Solution>,
    halves: Option<(Split, usize)>,
}

impl Tree<'_> {
    fn enough(&self) -> f64 {
        self.floor
            .map_or(f64::NEG_INFINITY, |floor| floor + AIM * self.gap)
    }

    fn tolerance(&self, bound: f64) -> f64 {
        (TOLERANCE.0 * self.gap).max(TOLERANCE.1 * (bound - self.floor.unwrap_or(0.0)).abs())
    }

    fn bound(&self, index: usize) -> f64 {
        self.nodes[index]
            .solution
            .as_ref()
            .map_or(f64::INFINITY, |solution| solution.bound)
    }

    /// The leaves, the worst first.
    fn worst(&self) -> Vec<usize> {
        let mut leaves =
            Vec::from_iter((0..self.nodes.len()).filter(|&i| self.nodes[i].halves.is_none()));
        leaves.sort_by(|&a, &b| self.bound(b).total_cmp(&self.bound(a)));
        leaves
    }

    /// A multiple of the time in which all the leaves were solved.
    fn time_for(&self, multiple: f64) -> Duration {
        self.spent
            .mul_f64(multiple * self.nodes.len().div_ceil(2) as f64 / self.solved.max(1) as f64)
    }

    /// Makes the cases of the last step, and solves their leaves again.
    fn plant(&mut self, cuts: &Cuts, whole: Cell) -> Result<(), Interruption> {
        let leaf = |cell| Node {
            cell,
            solution: None,
            halves: None,
        };
        self.nodes = cuts.iter().map(|_| leaf(whole.clone())).collect();
        for (index, &(split, below)) in cuts
            .iter()
            .enumerate()
            .filter_map(|(i, cut)| Some((i, cut.as_ref()?)))
        {
            [self.nodes[below], self.nodes[below + 1]] =
                self.nodes[index].cell.halves(split).map(leaf);
            self.nodes[index].halves = Some((split, below));
        }
        self.worst()
            .chunks(2 * BATCH)
            .try_for_each(|leaves| self.context.budget.check().map(|()| self.solve(leaves)))
    }

    fn solve(&mut self, leaves: &[usize]) {
        let started = Instant::now();
        let solve = |&i: &usize| {
            self.programme
                .solve(&self.nodes[i].cell, self.enough(), &|bound| {
                    self.tolerance(bound)
                })
        };
        let solutions: Vec<_> = leaves.par_iter().with_max_len(1).map(solve).collect();
        (leaves.iter().zip(solutions))
            .for_each(|(&i, solution)| self.nodes[i].solution = Some(solution));
        self.solved += leaves.len();
        self.spent += started.elapsed();
    }

    /// Cuts the worst cases, until the worst of all is closed or cannot be cut, or there are this many.
    fn grow(&mut self, most: usize) -> Result<(), Interruption> {
        loop {
            let (worst, first) = (self.worst(), self.nodes.len());
            self.context
                .stage(Stage::Taking(StepName::new(&cases(worst.len()), 1)));
            let split = |&i: &usize| {
                let is_open = self.bound(i) > self.enough() && self.nodes[i].cell.depth < MAX_DEPTH;
                Some((
                    i,
                    self.nodes[i].solution.as_ref()?.split.filter(|_| is_open)?,
                ))
            };
            let room = BATCH
                .min(most.saturating_sub(worst.len()))
                .min(worst.len().div_ceil(GROWTH));
            let chosen = Vec::from_iter(worst.iter().map_while(split).take(room));
            if chosen.is_empty() {
                return Ok(());
            }
            let threads = rayon::current_num_threads() as f64;
            // The verifier has one thread.
            self.context
                .budget
                .keeping_back(self.time_for(PROVING_TIME.0 + PROVING_TIME.1 * threads))
                .check()?;
            for (index, split) in chosen {
                let halves = self.nodes[index].cell.halves(split);
                (self.nodes[index].halves, self.nodes[index].solution) =
                    (Some((split, self.nodes.len())), None);
                self.nodes.extend(halves.map(|cell| Node {
                    cell,
                    solution: None,
                    halves: None,
                }));
            }
            self.solve(&Vec::from_iter(first..self.nodes.len()));
        }
    }

    /// The exact proof of a case, which may lose about this much by rounding.
    fn proof(&self, index: usize, prover: &Prover, loss: f64) -> Option<Proof> {
        let Node {
            cell,
            solution,
            halves,
        } = &self.nodes[index];
        let Some((split, below)) = *halves else {
            return prover.of(cell, solution.as_ref()?, loss);
        };
        let (below, above) = rayon::join(
            || self.proof(below, prover, loss),
            || self.proof(below + 1, prover, loss),
        );
        Some(Proof::split(
            split.poly(&prover.network.rows),
            below?,
            above?,
        ))
    }
}
