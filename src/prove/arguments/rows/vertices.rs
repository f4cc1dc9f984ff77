//! The greatest Bernstein coefficient of the whole total, by the direct rule. If no run reads a row twice, that is the
//! total of the best deterministic choice, and so the optimum. A row that no run reads is not in the total.

use super::simplices::Simplices;
use crate::poly::{Poly, int};
use crate::problem::Model;
use crate::proof::{Rule, Witness};
use crate::prove::context::Context;
use crate::prove::events::Stage;
use crate::prove::interface::{Argument, Case, Findings, Ladder, Outlook, Turn};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::sos::{Excess, TooLarge};
use crate::strategies::Strategy;
use crate::strategies::played::Played;
use num_traits::Signed;
use serde::{Deserialize, Serialize};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// The work of one product of facets, from finding it to verifying it, as a relaxation counts work.
const PRODUCT_WORK: f64 = 1e4;
/// The memory that one takes, and the time to allow for verifying it.
const PRODUCT_BYTES: f64 = 1500.0;
const PRODUCT_TIME: Duration = Duration::from_micros(20);

/// The greatest total that is tried.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Vertices {
    /// Its degree in one row.
    degree: usize,
    /// The terms that are multiplied out to find it, and the products of facets in the proof.
    size: f64,
}

/// The bound is exact, so this competes with the relaxations.
const MULTILINEAR: Vertices = Vertices {
    degree: 1,
    size: 1e6,
};
/// The bound is exact only by luck, so this must take no more than a moment.
const QUICK: Vertices = Vertices {
    degree: 3,
    size: 1e4,
};
/// For when the relaxations have fallen short.
const LAST_RESORT: Vertices = Vertices {
    degree: 3,
    size: 3e5,
};

impl Argument for Vertices {
    const NAME: &'static str = "vertices";

    fn single_steps(outlook: &Outlook, turn: Turn) -> Vec<Self> {
        let effort = match turn {
            Turn::First => return Vec::new(),
            Turn::BeforeLadders => QUICK,
            Turn::AfterLadders => LAST_RESORT,
        };
        Vec::from_iter(effort.suits(outlook).then_some(effort))
    }

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        Vec::from_iter(MULTILINEAR.suits(outlook).then(|| Ladder {
            is_exact: true,
            ..Ladder::rival([MULTILINEAR.effort()])
        }))
    }

    fn take(&self, context: &Context, case: &Case, _: &mut Reach) -> Result<Findings, Obstacle> {
        let (model, budget) = (&context.problem.model, &context.budget);
        let Some((simplices, total, products)) = self.prepare(model) else {
            return Ok(Findings::of(None));
        };
        let refusal = |excess: Excess| Obstacle::unbuilt(&case.name, TooLarge::from(excess));
        let work = products * PRODUCT_WORK;
        if case.work.is_some_and(|most| work > most) {
            return Err(refusal(Excess::Work(work)));
        }
        (budget.afford(products * PRODUCT_BYTES)).map_err(|why| refusal(Excess::Memory(why)))?;
        context.stage(Stage::Taking(case.name.clone()));
        let Some(bound) = simplices.bound(&total, &|| budget.is_spent()) else {
            budget.check().map_err(Obstacle::Interrupted)?;
            return Ok(Findings::of(None));
        };

        let verifying = PRODUCT_TIME * bound.products.len() as u32;
        let mut witness = Witness::default();
        for (facets, weight) in bound.products {
            witness.add_product(facets, weight);
        }
        let best = played_at(model, &total, &bound.vertex);
        let best = best.filter(|played| played.strategy.value == bound.most);
        let rule = Rule::Direct {
            bound: bound.most,
            witnesses: vec![witness],
        };
        Ok(Findings {
            work,
            verifying,
            played: best.map(Arc::new),
            ..Findings::of(Some(rule.into()))
        })
    }
}

impl Vertices {
    fn suits(&self, outlook: &Outlook) -> bool {
        outlook.admits_rivals()
            && !outlook.is_good_enough
            && self.prepare(&outlook.context.problem.model).is_some()
    }

    /// The rows, the total and about the number of products, if they are within this effort.
    fn prepare(&self, model: &Model) -> Option<(Simplices, Poly, f64)> {
        let simplices = Simplices::of(model)?;
        let total = self.total(model, &simplices)?;
        let products = simplices.count(&total, self.size);
        (products <= self.size).then_some((simplices, total, products))
    }

    /// The total as a polynomial in the rows, unless it is beyond this effort.
    fn total(&self, model: &Model, simplices: &Simplices) -> Option<Poly> {
        let (rounds, first) = (model.rounds?, model.state_indices().start);
        let mut multiplied = 0.0;
        let mut at_state = |poly: &Poly, state: &[Poly], degree: usize| {
            let length = |v: usize| v.checked_sub(first).map_or(1, |i| state[i].terms().len());
            for (monomial, _) in poly.terms() {
                let terms: f64 = monomial.factors().map(|v| length(v) as f64).product();
                multiplied += terms.max(1.0);
            }
            (multiplied <= self.size).then_some(())?;
            let image = model.at_state(poly, state);
            (simplices.degree(&image)? <= degree).then_some(image)
        };
        let (mut state, mut weight, mut total) = (model.start.clone(), int(1), Poly::default());
        for round in 1..=rounds {
            let earned = at_state(&model.reward(round), &state, self.degree)?;
            total.add_scaled(&earned, &weight);
            if round < rounds {
                // The total need not depend on all that the state does, such as the memory once a game is over.
                let moved = |next| at_state(next, &state, self.degree + 1);
                state = (model.phase(round).next.iter().map(moved)).collect::<Option<_>>()?;
                weight *= model.discount.clone().unwrap_or_else(|| int(1));
            }
        }
        Some(total)
    }
}

/// The strategy in which these parameters are 1 and the others 0, if it meets the constraints.
fn played_at(model: &Model, total: &Poly, vertex: &[usize]) -> Option<Played> {
    let mut parameters = vec![int(0); model.parameters.len()];
    vertex.iter().for_each(|&v| parameters[v] = int(1));
    let is_broken = |g: &Poly| g.evaluate(&parameters).is_negative();
    (!model.inequalities.iter().any(is_broken)).then_some(())?;
    Some(Played {
        strategy: Strategy {
            value: total.evaluate(&parameters),
            parameters,
            controls: Vec::new(),
        },
        precision: None,
        points: Vec::new(),
        is_exact: false,
    })
}

impl fmt::Display for Vertices {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the vertices of the rows")
    }
}
