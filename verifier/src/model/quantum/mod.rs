//! Statements about a referee that measures quantum systems. The state is the distribution of its memory.

mod operator;
mod referee;
mod target;
mod words;

use super::{Model, counted, explicit, rounds, rounds_in_words, variables};
use crate::error::{Result, well_formed};
use crate::figure::Figure;
use crate::format::{self, Domain, Game, Magic, ManyBody, Player, Protocol, Region};
use crate::limits::{Budget, within};
use crate::poly::Poly;
use crate::text::list;
use num_rational::BigRational;
use operator::{Operator, Space};
use referee::Referee;

/// The controls are one system's state. The total is linear in each, so pure product states reach the maximum.
pub(super) fn protocol(protocol: &Protocol, budget: &Budget) -> Result<Model> {
    let referee = Referee::read(&protocol.referee, budget)?;
    let decision = referee.povms(&protocol.decision, 2)?;
    let system = words::system(protocol.referee.dimension);
    let mut model = Model {
        words: format!(
            "the type-I error, the probability that a separable state of {} is called entangled, of the protocol \
             with {}; decision {}",
            referee.rounds.map_or(format!("N {system}s"), |n| counted(n, &system)),
            words::referee(&protocol.referee),
            words::step(&protocol.decision, |end| if end == 0 { "entangled" } else { "separable" }.into())
        ),
        ..Model::default()
    };
    if let Some(target) = &protocol.target {
        well_formed(referee.rounds.is_some(), "a target needs a number of rounds")?;
        let error = target::type_ii(&referee, &decision, target, referee.rounds.unwrap_or(1))?;
        let figure =
            if matches!(target.state, ManyBody::Operator(_)) { Figure::TypeIiIfPositive } else { Figure::TypeIi };
        model.figures.push((figure, error));
        model.words = format!("{}; target {}", model.words, words::target(target));
    }
    let state = referee.space.any_state(&mut model, "")?;
    referee.drive(model, &[state], &decision, &[Poly::one()])
}

/// An adaptive player has controls for each configuration, and an IID one has parameters.
pub(super) fn game(game: &Game, budget: &Budget) -> Result<Model> {
    let referee = Referee::read(&game.referee, budget)?;
    let (space, size) = (referee.space, referee.start.len());
    well_formed(game.scores.len() == size, "there is not one score for each configuration")?;
    let mut model = Model::default();
    let mut in_each = |state: &dyn Fn(&mut Model, &str) -> Result<Operator>| {
        let state = |t| {
            within("variables", model.names.len(), budget.limits.variables)?;
            state(&mut model, &format!("[{t}]"))
        };
        (0..size).map(state).collect::<Result<Vec<_>>>()
    };
    let (states, player) = match &game.player {
        Player::Adaptive => (
            in_each(&|model, suffix| space.any_state(model, suffix))?,
            "sees the configuration and prepares any state".into(),
        ),
        Player::AdaptiveAmong(listed) => {
            let states = space.states(listed)?;
            let player = format!("sees the configuration and prepares one of {}", words::matrices(listed));
            (in_each(&|model, suffix| space.mixture(model, suffix, &states))?, player)
        }
        Player::IidMixture(listed) => {
            let state = space.mixture(&mut model, "", &space.states(listed)?)?;
            model.parameters = model.names.len();
            (vec![state], format!("always prepares the same mixture of {}", words::matrices(listed)))
        }
        Player::Iid(region) => {
            let state;
            (model, state) = any_state_of(region, space)?;
            let coordinates = if space.d == 2 { "Bloch vector (x, y, z)" } else { "entries p, re and im" };
            (vec![state], format!("always prepares the same state, of {coordinates}, with {}", model.words))
        }
    };
    model.words = format!(
        "the expected score over {} of a player who {player}, in the {} preparation game with {}; scores [{}]",
        rounds_in_words(referee.rounds),
        words::system(game.referee.dimension),
        words::referee(&game.referee),
        list(game.scores.iter().map(|score| &score.0))
    );
    // Only an induction can cover every number of rounds, and it needs all rounds to be of one kind.
    let last = referee.kinds().take(referee.rounds.unwrap_or(1)).last();
    let scores = Vec::from_iter(game.scores.iter().map(|score| Poly::constant(&score.0)));
    referee.drive(model, &states, &referee.steps[last.unwrap_or(0)], &scores)
}

/// The parameters and constraints of a region, and its state.
fn any_state_of(region: &Region, space: Space) -> Result<(Model, Operator)> {
    let free = |name| format::Variable { name, domain: Domain::Free };
    let names = space.coordinates();
    let coordinates = Vec::from_iter((0..names.len()).map(Poly::variable));
    let parameters = names.into_iter().map(free).chain(region.parameters.iter().cloned());
    let positivity = space.positivity(&coordinates)?;
    let mut model = explicit::region(parameters.collect(), region, space.budget)?;
    model.inequalities.splice(..0, positivity);
    Ok((model, space.density(&coordinates)?))
}

/// The type-II error is the score of an IID player, and the type-I error is a constant added to it.
pub(super) fn magic(magic: &Magic, budget: &Budget) -> Result<Model> {
    let (space, size) = (Space::new(2, budget)?, magic.povms.len());
    let square = size >= 2 && magic.povms.iter().all(|povm| povm.len() == size);
    well_formed(square, "a test needs two or more configurations, and an effect from each to each")?;
    let integer = |n: i8| Poly::constant(&BigRational::from_integer(n.into()));
    let (delta, mut least) = (Poly::constant(&magic.delta.0), Poly::one());
    least.add(&delta, budget)?;
    let room = integer(3).minus(&least.power(2, budget)?, budget)?;
    let valid = !(delta.is_zero() || delta.is_negative_constant() || room.is_negative_constant());
    well_formed(valid, "the margin is not above 0 and at most √3 − 1")?;
    let povm = |(t, effects): (usize, &Vec<_>)| space.povm(effects, &format!("the measurement of configuration {t}"));
    let referee = Referee {
        space,
        rounds: rounds(Some(magic.rounds), budget)?,
        measurements: Vec::new(),
        start: (0..size).map(|t| integer((t == 0).into())).collect(),
        steps: vec![magic.povms.iter().enumerate().map(povm).collect::<Result<_>>()?],
        schedule: vec![0],
    };
    let accepted = Vec::from_iter((0..size).map(|t| integer((t >= size.div_ceil(2)).into())));
    let type_i = stabiliser_score(&referee, accepted.clone())?;

    let mut model = Model::default();
    let state = space.any_state(&mut model, "")?;
    let mut signs = vec![Poly::one(); 3];
    if magic.all_facets {
        signs = variables(&mut model.names, (1..=3).map(|j| format!("a{j}")));
        model.finite = (3..6).map(|sign| (sign, vec![integer(-1), integer(1)])).collect();
    }
    let side = Poly::dot(signs.iter().zip(&[0, 1, 2].map(Poly::variable)), budget)?;
    model.inequalities.push(side.minus(&least, budget)?);
    model.parameters = model.names.len();
    model.words = format!(
        "e_I + e_II, the errors over {} against an adaptive player with stabiliser states and against copies of a \
         qubit state with {} >= 1 + {}, of the magic-state test that starts in configuration 0, says magic if it \
         ends in {} or above, and goes from t to t' by effect t' of POVM t among {}",
        rounds_in_words(referee.rounds),
        if magic.all_facets { "|x| + |y| + |z|" } else { "x + y + z" },
        magic.delta.0,
        size.div_ceil(2),
        list(magic.povms.iter().map(|povm| words::matrices(povm)))
    );
    model.figures.push((Figure::TypeI, type_i.clone()));
    let score = |accepted: &Poly| type_i.minus(&accepted.minus(&Poly::one(), budget)?, budget);
    let scores = accepted.iter().map(score).collect::<Result<Vec<_>>>()?;
    referee.drive(model, &[state], &referee.steps[0], &scores)
}

/// The best score from configuration 0, by `μ_k(t) = max_ψ Σ tr(ψ E[t][t'])·μ_(k+1)(t')` over the six states ψ.
fn stabiliser_score(referee: &Referee, mut values: Vec<Poly>) -> Result<Poly> {
    let (space, budget) = (referee.space, referee.space.budget);
    let mut states = Vec::new();
    for sign in [Poly::one(), Poly::zero().minus(&Poly::one(), budget)?] {
        for axis in 0..3 {
            states.push(space.density(&[0, 1, 2].map(|j| if j == axis { sign.clone() } else { Poly::zero() }))?);
        }
    }
    for _ in 0..referee.rounds.unwrap_or(0) {
        let best = |povm: &Vec<Operator>| {
            let gain = space.combine(values.iter().zip(povm))?;
            // Every score is at least 0.
            let mut best = Poly::zero();
            for state in &states {
                let score = space.trace(&gain, state)?;
                if best.minus(&score, budget)?.is_negative_constant() {
                    best = score;
                }
            }
            best.shortened(budget)
        };
        values = referee.steps[0].iter().map(best).collect::<Result<_>>()?;
    }
    Ok(values.swap_remove(0))
}
