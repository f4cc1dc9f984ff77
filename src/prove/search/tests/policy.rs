//! The order of the steps, with arguments that only act out a script. Their proofs never reach the verifier.

use crate::budget::Budget;
use crate::poly::{Poly, int, ratio};
use crate::proof::{Proof, Rule};
use crate::prove::context::Context;
use crate::prove::events::{News, Stage};
use crate::prove::interface::{
    Argument, Case, Cut, Effort, Findings, FormulaShape, Ladder, Outlook, Registration, Turn,
};
use crate::prove::obstacle::{Ending, Obstacle};
use crate::prove::reachable::Reach;
use crate::prove::search::search;
use crate::sos::Excess;
use crate::{Builder, Domain, Exactness, Options, Problem};
use seqbound_verifier::format::{Clock, Formula, Number};
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::fmt;
use std::sync::Mutex;
use std::time::Duration;

/// A step that takes `work`, and proves a bound of `tenths/10` where the optimum is 0.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Scripted {
    name: String,
    work: f64,
    tenths: i64,
    /// If it suggests a cut, the tenths that it proves below and above.
    halves: Option<[i64; 2]>,
    verifying: Duration,
}

thread_local! {
    /// What the argument is to propose. Proposals are made on the thread that runs the search.
    static SCRIPT: RefCell<Script> = RefCell::default();
}

impl Argument for Scripted {
    const NAME: &'static str = "scripted";

    fn single_steps(_: &Outlook, turn: Turn) -> Vec<Self> {
        let steps = SCRIPT
            .with_borrow(|script| script.single_steps.clone())
            .into_iter();
        (steps.filter(|step| step.0 == turn).map(|step| step.1)).collect()
    }

    fn ladders(_: &Outlook) -> Vec<Ladder> {
        SCRIPT.with_borrow(|script| script.ladders.clone())
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        if case.work.is_some_and(|most| self.work > most) {
            return Err(Obstacle::unbuilt(self, Excess::Work(self.work).into()));
        }
        let side = (case.cuts.first()).map(|cut| usize::from(cut.evaluate(&[int(1)]) > int(0)));
        let hours = context.budget.time_left().as_secs().div_ceil(3600);
        let name = match side {
            None => self.name.clone(),
            Some(side) => format!("{} in half {side} with {hours} h", self.name),
        };
        context.stage(Stage::Inexact(name));
        let halves = side.zip(self.halves);
        let bound = ratio(halves.map_or(self.tenths, |(side, both)| both[side]), 10);
        let formula = Formula {
            from: 1,
            clock: Clock::Harmonic,
            growth: 0,
            coefficients: vec![Number(bound)],
        };
        let positions = Vec::new();
        Ok(Findings {
            work: self.work,
            verifying: self.verifying,
            cut: (self.halves.filter(|_| side.is_none())).map(|_| Cut {
                poly: Poly::variable(0) - Poly::constant(ratio(1, 2)),
                is_preferred: true,
            }),
            ..Findings::of(Some(Proof::from(Rule::Forward { formula, positions })))
        })
    }
}

impl fmt::Display for Scripted {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.name)
    }
}

fn step(name: &str, work: f64, tenths: i64) -> Scripted {
    Scripted {
        name: name.into(),
        work,
        tenths,
        ..Scripted::default()
    }
}

fn ladder(first_work: f64, steps: &[Scripted]) -> Ladder {
    Ladder::new(
        Vec::<Effort>::from_iter(steps.iter().map(Scripted::effort)),
        first_work,
    )
}

/// A search, and the verifier's answer to the first theorem that would end it.
#[derive(Clone, Default)]
struct Script {
    single_steps: Vec<(Turn, Scripted)>,
    ladders: Vec<Ladder>,
    is_for_all_rounds: bool,
    exactness: Exactness,
    refuses_first: bool,
}

impl Script {
    /// The steps that were taken, the bounds that were handed over in tenths, and the ending.
    fn run(self) -> (Vec<String>, Vec<String>, Ending) {
        SCRIPT.set(self.clone());
        let model = (Builder::new().parameter("x", Domain::range(0, 1))).last_reward("-x");
        let problem = Problem::model(&model, (!self.is_for_all_rounds).then_some(1)).unwrap();
        let options = Options {
            exactness: self.exactness,
            ..Options::default()
        };
        let heard = Mutex::new((Vec::new(), Vec::new(), self.refuses_first));
        let listener = |news: News| match (news, &mut *heard.lock().unwrap()) {
            (News::Stage(Stage::Inexact(name)), (steps, ..)) => steps.push(name),
            (News::Candidate(candidate, asker), (_, bounds, refuses)) => {
                bounds.push((&candidate.proof.bound * int(10)).to_string());
                asker.inspect(|asker| asker.send(!std::mem::take(refuses)).unwrap());
            }
            _ => {}
        };
        let budget = Budget::new(Duration::from_secs(1000 * 3600), None, Default::default());
        let context = Context::new(&problem, &options, budget, &listener);
        let ending = search(&context, &[Registration::of::<Scripted>()]).unwrap();
        let (steps, mut bounds, _) = heard.into_inner().unwrap();
        bounds.dedup();
        (steps, bounds, ending)
    }
}

fn of_ladders<const N: usize>(ladders: [Ladder; N]) -> Script {
    Script {
        ladders: ladders.into(),
        ..Script::default()
    }
}

#[test]
fn the_turns_come_in_order_and_only_better_bounds_are_handed_over() {
    let with_ladder_to = |tenths| Script {
        single_steps: vec![
            (Turn::AfterLadders, step("last", 0.0, 2)),
            (Turn::BeforeLadders, step("second", 0.0, 9)),
            (Turn::First, step("first", 0.0, 8)),
        ],
        ..of_ladders([ladder(0.0, &[step("ladder", 1.0, tenths)])])
    };
    let (steps, bounds, ending) = with_ladder_to(5).run();
    assert_eq!(steps, ["first", "second", "ladder", "last"]);
    assert_eq!(bounds, ["8", "5", "2"]);
    assert!(matches!(ending.obstacle, Some(Obstacle::Stuck(name)) if name == "ladder"));

    let (steps, _, ending) = with_ladder_to(0).run();
    assert_eq!(steps, ["first", "second", "ladder"]);
    assert!(ending.obstacle.is_none());
}

#[test]
fn a_step_that_costs_far_more_than_its_rival_waits_for_it() {
    let costly = ladder(0.0, &[step("costly", 1e12, 0)]);
    let (steps, ..) = of_ladders([costly, ladder(1e9, &[step("cheap", 1e9, 5)])]).run();
    assert_eq!(steps, ["cheap", "costly"]);
}

#[test]
fn a_ladder_that_stops_gaining_is_given_up() {
    let flat = ["a", "b", "c", "d", "e"].map(|name| step(name, 1.0, 5));
    let (steps, ..) = of_ladders([ladder(0.0, &flat)]).run();
    assert_eq!(steps, ["a", "b", "c", "d"]);
}

#[test]
fn an_exact_ladder_goes_first_only_if_equal_bounds_are_required() {
    let first_with = |exactness| {
        let exact = Ladder {
            is_exact: true,
            ..ladder(1e12, &[step("exact", 1e12, 0)])
        };
        let script = of_ladders([ladder(1.0, &[step("cheap", 1.0, 5)]), exact]);
        Script {
            exactness,
            ..script
        }
        .run()
        .0
        .remove(0)
    };
    assert_eq!(first_with(Exactness::IfCheap), "cheap");
    assert_eq!(first_with(Exactness::Required), "exact");
}

#[test]
fn after_a_refusal_another_ladder_is_tried() {
    let ladders = [("false", 0.0), ("true", 1.0)].map(|(name, w)| ladder(w, &[step(name, w, 0)]));
    let script = Script {
        refuses_first: true,
        ..of_ladders(ladders)
    };
    let (steps, _, ending) = script.run();
    assert_eq!(steps, ["false", "true"]);
    assert!(ending.obstacle.is_none());
}

#[test]
fn the_worse_half_goes_first_and_keeps_back_the_time_to_verify_the_other() {
    let halving = |name, halves| Scripted {
        halves: Some(halves),
        verifying: Duration::from_secs(100 * 3600),
        // Steps of this much work are taken one at a time.
        ..step(name, 1e12, 9)
    };
    let efforts = [halving("low", [3, 7]), halving("high", [0, 0])];
    let (steps, bounds, ending) = of_ladders([ladder(0.0, &efforts)]).run();
    let halves = [("low", 0), ("low", 1), ("high", 1), ("high", 0)]
        .map(|(name, side)| format!("{name} in half {side} with 900 h"));
    assert_eq!((&steps[0][..], &steps[1..]), ("low", &halves[..]));
    assert_eq!(bounds, ["9", "7", "3", "0"]);
    assert!(ending.obstacle.is_none());
}

#[test]
fn every_shape_of_formula_is_tried_cheaply_and_then_the_best_at_length() {
    let shaped = |kind: &str, tenths: [i64; 2]| Ladder {
        shape: Some(FormulaShape {
            kind: kind.into(),
            from: 1,
            variant: String::new(),
            growth: 0,
            is_flat: false,
        }),
        ..ladder(
            0.0,
            &[
                step(kind, 1.0, tenths[0]),
                step(&format!("long {kind}"), 1e12, tenths[1]),
            ],
        )
    };
    let script = Script {
        is_for_all_rounds: true,
        ..of_ladders([shaped("worse", [9, 0]), shaped("better", [5, 0])])
    };
    let (steps, bounds, ending) = script.run();
    assert_eq!(steps[..2], ["worse", "better"]);
    assert_eq!(steps.last().unwrap(), "long better");
    assert!(!steps.contains(&"long worse".to_owned()));
    assert_eq!(bounds, ["9", "5", "0"]);
    assert!(ending.obstacle.is_none());
}
