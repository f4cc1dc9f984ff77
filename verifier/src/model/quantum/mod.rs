//! Statements about a referee that measures quantum systems. The state is the distribution of its memory.

mod operator;
mod referee;
mod target;
mod whole;

pub(crate) use whole::acceptance;

use super::explicit;
use super::sequential::{Model, constants, rounds, variables};
use crate::constraints::Constraints;
use crate::error::{Result, well_formed};
use crate::figure::Figure;
use crate::format::ManyBody;
use crate::format::v2::{self, Domain, Game, Magic, Player, Protocol, Region};
use crate::hermitian::Hermitian;
use crate::limits::{Budget, within};
use crate::poly::Poly;
use operator::Space;
use referee::Referee;

/// The controls are one system's state. The total is linear in each, so pure product states reach the maximum.
pub(super) fn protocol(protocol: &Protocol, budget: &Budget) -> Result<Model> {
    let referee = Referee::read(&protocol.referee, budget)?;
    let decision = referee.povms(&protocol.decision, 2)?;
    let mut model = Model::default();
    if let Some(target) = &protocol.target {
        well_formed(referee.rounds.is_some(), "a target needs a number of rounds")?;
        let error = target::type_ii(&referee, &decision, target, referee.rounds.unwrap_or(1))?;
        let figure =
            if matches!(target.state, ManyBody::Operator(_)) { Figure::TypeIiIfPositive } else { Figure::TypeIi };
        model.figures.push((figure, error));
    }
    let state = referee.space.any_state(&mut model, "", None)?;
    referee.drive(model, 0, &[state], Some(&decision), &[Poly::one()])
}

/// The model of the fully separable states, for its checks and its figures alone: it does not bound the others, and
/// the statement's only rule uses [`acceptance`] instead.
pub(super) fn biseparable(stated: &Protocol, budget: &Budget) -> Result<Model> {
    let systems = stated.referee.rounds.filter(|&systems| systems >= 2);
    well_formed(systems.is_some(), "a biseparable state needs a fixed number of systems, two or more")?;
    // The real form of a Hermitian matrix has twice its side.
    let levels =
        u64::from(stated.referee.dimension).saturating_pow(systems.unwrap_or(0).try_into().unwrap_or(u32::MAX));
    within("side", levels.saturating_mul(2), budget.limits.side)?;
    protocol(stated, budget)
}

/// An adaptive player has controls for each configuration, and an IID one has parameters.
pub(super) fn game(game: &Game, budget: &Budget) -> Result<Model> {
    let referee = Referee::read(&game.referee, budget)?;
    let (space, size) = (referee.space, referee.start.len());
    well_formed(game.scores.len() == size, "there is not one score for each configuration")?;
    if let Some((first, second)) = game.ppt {
        let divides = first >= 2 && second >= 2 && first.checked_mul(second) == Some(game.referee.dimension);
        well_formed(divides, "the parts of a partial transpose do not make up the system")?;
        let free = matches!(game.player, Player::Adaptive | Player::Iid(_));
        well_formed(free, "a player with listed states cannot be restricted to a positive partial transpose")?;
    }
    let second = game.ppt.map(|parts| parts.1 as usize);
    let mut model = Model::default();
    let mut in_each = |state: &dyn Fn(&mut Model, &str) -> Result<Hermitian>| {
        let state = |t| {
            within("variables", model.names.len(), budget.limits.variables)?;
            state(&mut model, &format!("[{t}]"))
        };
        (0..size).map(state).collect::<Result<Vec<_>>>()
    };
    let states = match &game.player {
        Player::Adaptive => in_each(&|model, suffix| space.any_state(model, suffix, second))?,
        Player::AdaptiveAmong(listed) => {
            let states = space.states(listed)?;
            in_each(&|model, suffix| space.mixture(model, suffix, &states))?
        }
        Player::IidMixture(listed) => vec![space.mixture(&mut model, "", &space.states(listed)?)?],
        Player::Iid(region) => vec![any_state_of(region, space, second, &mut model)?],
    };
    let parameters = if matches!(game.player, Player::Iid(_) | Player::IidMixture(_)) { model.names.len() } else { 0 };
    referee.drive(model, parameters, &states, None, &constants(&game.scores, budget)?)
}

/// Gives a model the parameters and constraints of a region, and returns its state.
fn any_state_of(region: &Region, space: Space, second: Option<usize>, model: &mut Model) -> Result<Hermitian> {
    let (names, mut common) = (space.coordinates(), Constraints::default());
    let state = space.mixed_state(&Vec::from_iter((0..names.len()).map(Poly::variable)), second, &mut common)?;
    let free = |name| v2::Variable { name, domain: Domain::Free };
    let stated = crate::format::Model {
        rounds: None,
        parameters: names.into_iter().map(free).chain(region.parameters.iter().cloned()).collect(),
        controls: Vec::new(),
        state: Vec::new(),
        inequalities: region.inequalities.clone(),
        equalities: region.equalities.clone(),
        phases: vec![crate::format::Phase { next: Vec::new(), reward: Vec::new() }],
        schedule: vec![0],
        last: Vec::new(),
    };
    *model = explicit::model(&stated.into(), space.budget)?;
    common.append(&model.common, &|p| Ok(p.clone()), space.budget)?;
    model.common = common;
    Ok(state)
}

/// The type-II error is the score of an IID player, and the type-I error is a constant added to it.
pub(super) fn magic(magic: &Magic, budget: &Budget) -> Result<Model> {
    let (space, size) = (Space::new(2, budget)?, magic.povms.len());
    let square = size >= 2 && magic.povms.iter().all(|povm| povm.len() == size);
    well_formed(square, "a test needs two or more configurations, and an effect from each to each")?;
    let integer = |n: i8| Poly::integer(n);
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
    let state = space.any_state(&mut model, "", None)?;
    let mut signs = vec![Poly::one(); 3];
    if magic.all_facets {
        signs = variables(&mut model.names, (1..=3).map(|j| format!("a{j}")));
        model.finite = (3..6).map(|sign| (sign, vec![integer(-1), integer(1)])).collect();
    }
    let side = Poly::dot(signs.iter().zip(&[0, 1, 2].map(Poly::variable)), budget)?;
    model.common.inequalities.push(side.minus(&least, budget)?);
    let parameters = model.names.len();
    model.figures.push((Figure::TypeI, type_i.clone()));
    let score = |accepted: &Poly| type_i.minus(&accepted.minus(&Poly::one(), budget)?, budget);
    let scores = accepted.iter().map(score).collect::<Result<Vec<_>>>()?;
    referee.drive(model, parameters, &[state], None, &scores)
}

/// The best score from configuration 0, by `μ_k(t) = max_ψ Σ tr(ψ E[t][t'])·μ_(k+1)(t')` over the six states ψ.
fn stabiliser_score(referee: &Referee, mut values: Vec<Poly>) -> Result<Poly> {
    let (space, budget) = (referee.space, referee.space.budget);
    let mut states = Vec::new();
    for sign in [Poly::one(), Poly::integer(-1)] {
        for axis in 0..3 {
            states.push(space.density(&[0, 1, 2].map(|j| if j == axis { sign.clone() } else { Poly::zero() }))?);
        }
    }
    for _ in 0..referee.rounds.unwrap_or(0) {
        let best = |povm: &Vec<Hermitian>| {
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
