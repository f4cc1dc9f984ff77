//! A whole new argument in one file: for one round, the greatest Bernstein coefficient of the reward on a box.

use crate::poly::{Poly, int, ratio};
use crate::proof::{Link, Proof};
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Cut, Findings, Ladder, Outlook, Registration};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::prove::search::search;
use crate::prove::solving::nonnegative::Certifier;
use crate::prove::supervisor::supervise;
use crate::rules::Place;
use crate::{Builder, Domain, Options, Problem};
use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Serialize, Deserialize)]
struct Bisection;

impl Argument for Bisection {
    const NAME: &'static str = "bisection";

    fn ladders(_: &Outlook) -> Vec<Ladder> {
        vec![Ladder::new([Self.effort()], 0.0)]
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let setting = case.setting(context);
        let loss = setting.inequality((-setting.model.reward(1)).into(), Place::Start, None, 0);
        let (bound, witnesses) = Certifier::new(context).any_shortfall(&loss).unwrap();
        let link = Link {
            next_value: Poly::default(),
            witnesses,
            guards: Vec::new(),
        };
        // Each cut halves what is left of [0, 1].
        let (x, mut middle, mut step) = (Poly::variable(0), ratio(1, 2), ratio(1, 4));
        for cut in &case.cuts {
            middle += (cut.evaluate(&[int(1)]) - cut.evaluate(&[int(0)])) * &step;
            step /= int(2);
        }
        Ok(Findings {
            cut: Some(Cut {
                poly: x - Poly::constant(middle),
                is_preferred: true,
            }),
            ..Findings::of(Some(Proof::chain(bound, vec![link])))
        })
    }
}

impl fmt::Display for Bisection {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("bisection")
    }
}

/// The width and the note of a search by that argument alone. The maximum is 4/27, at 1/3.
fn width_with(max_cases: usize) -> (f64, Option<String>) {
    let model = (Builder::new().parameter("x", Domain::range(0, 1))).last_reward("x*(1 - x)^2");
    let options = Options {
        gap: 1e-4,
        max_cases,
        ..Options::default()
    };
    let problem = Problem::model(&model, Some(1)).unwrap();
    let only = |context: &Context| search(context, &[Registration::of::<Bisection>()]);
    let outcome = supervise(&problem, &options, only).unwrap();
    let upper = outcome.certificate.theorem().upper_at(1).unwrap();
    (
        crate::poly::to_f64(&(upper - ratio(4, 27))),
        outcome.too_wide,
    )
}

#[test]
fn a_new_argument_closes_a_problem_by_cases_and_the_result_verifies() {
    let (width, too_wide) = width_with(64);
    assert!((0.0..=1e-4).contains(&width), "{width}");
    assert_eq!(too_wide, None);
}

#[test]
fn the_limit_on_cases_stops_it_and_the_note_names_the_step() {
    let (width, too_wide) = width_with(2);
    assert!((1e-2..0.1).contains(&width), "{width}");
    assert!(
        too_wide
            .unwrap()
            .contains("after bisection, one of 2 cases")
    );
}
