//! One strategy for every number of rounds, which gives the lower side of a theorem for all N.
//!
//! Its prefix is played exactly. Fixing its cycle leaves a *closed* model, which has no choice to make and earns minus
//! the rewards. An upper bound for that model is a lower bound on the strategy's total.

use super::checker::{Claimed, Scope, read};
use super::report::Report;
use super::run::play_prefix;
use super::upper::{read_claim, upper_bound};
use crate::constraints::{Constraints, Derived, Operation, Stage, map_all};
use crate::error::{Flaw, Result, count, require};
use crate::format::v3::{Attained, Turn};
use crate::kernel::{Goal, Images, Kernel, Region};
use crate::limits::Budget;
use crate::model::{Model, Phase};
use crate::poly::Poly;

/// The rounds that play one turn of the cycle, with the strategy's choices substituted.
struct Closed {
    /// All of the round's, as if it were round N, in the order in which they are computed.
    derived: Vec<Derived>,
    /// All that the round must meet, as if it were round N.
    constraints: Constraints,
    guards: Vec<Poly>,
    next: Vec<Poly>,
    reward: Poly,
    last: Poly,
}

/// Checks that for each N that the formula covers, the strategy's first N rounds are a run that earns at least that.
pub(super) fn check(attained: &Attained, model: &Model, budget: &Budget, report: &mut Report) -> Result<()> {
    require(model.rounds.is_none(), "the statement has a number of rounds")?;
    require(attained.proof.strategy.is_none(), "the closed model's proof has a strategy")?;
    let prefix = play_prefix(model, &attained.parameters, &attained.prefix, budget)?;
    let (parameters, start) =
        (&prefix.values[..model.variables.controls.start], &prefix.values[model.variables.state.clone()]);
    let mut kinds = model.period(attained.cycle.len(), budget)?;
    kinds.rotate_left(num_integer::Integer::mod_floor(&attained.prefix.len(), &attained.cycle.len()));
    let close = |(turn, kind)| close(model, parameters, turn, kind, budget);
    let cycle = attained.cycle.iter().zip(kinds).map(close).collect::<Result<Vec<_>>>()?;

    let at_start = Images(model.variables.state.clone().zip(start.iter().cloned()).collect());
    for guard in &cycle[0].guards {
        let value = at_start.apply(guard, budget)?;
        require(value.is_constant() && !value.is_negative_constant(), "a guard fails when the cycle begins")?;
    }
    report.strategy(&attained.proof);
    let (kernel, following) = (Kernel::new(&attained.proof, budget)?, cycle.iter().cycle().skip(1));
    for (i, ((round, following), turn)) in cycle.iter().zip(following).zip(&attained.cycle).enumerate() {
        let playable = can_be_played(model, round, &following.guards, turn, &kernel, budget, report);
        playable.map_err(|error| error.within(format_args!("turn {i}")))?;
    }

    let mut closed = closed_model(model, start, cycle, budget)?;
    // With g the formula, the closed model must earn at most −(g(N + P) − the prefix's total)/δ^P in N rounds.
    let claim = |closed: &Model| {
        let mut rest = read_claim(&attained.formula, closed, budget)?;
        for reward in &prefix.rewards {
            rest = rest.after_round(reward, &closed.discount, budget)?;
        }
        rest.numerator = rest.numerator.negated(budget)?;
        Ok(Claimed::AllRounds(rest))
    };
    upper_bound(&attained.proof, kernel, &mut closed, claim, budget, report).map_err(|e| e.within("closed model"))
}

/// Substitutes the parameters, the derived ones too, and a turn's controls in a round of this kind.
fn close(model: &Model, parameters: &[Poly], turn: &Turn, kind: usize, budget: &Budget) -> Result<Closed> {
    count("controls", turn.controls.len(), model.variables.controls.len())?;
    budget.spend([parameters.len().saturating_add(turn.controls.len()), 64])?;
    let in_state = |role, written: &[_]| -> Result<Vec<_>> {
        written.iter().map(|p| read(model, role, p, Scope::State, budget)).collect()
    };
    let choices =
        Images(parameters.iter().cloned().chain(in_state("a control", &turn.controls)?).enumerate().collect());
    model.check_listed_values(|variable| &choices.0[&variable], budget)?;

    let (phase, chosen) = (&model.phases[kind], |p: &Poly| choices.apply(p, budget));
    let moved = |p: &Poly| chosen(&model.after(p, &phase.next, budget)?);
    let (mut derived, mut constraints) = (Vec::new(), Constraints::default());
    constraints.append(&model.common, &chosen, budget)?;
    for (stage, map) in
        [(&phase.stage, &chosen as _), (&model.before_last, &chosen as _), (&model.after_last, &moved as _)]
    {
        stage.derived.iter().try_for_each(|quantity| quantity.map(map).map(|quantity| derived.push(quantity)))?;
        constraints.append(&stage.constraints, map, budget)?;
    }
    budget.keep(phase.next.len().saturating_add(32))?;
    Ok(Closed {
        derived,
        constraints,
        guards: in_state("a guard", &turn.guards)?,
        next: map_all(&phase.next, &chosen)?,
        reward: chosen(&phase.reward)?,
        last: chosen(model.last(kind))?,
    })
}

/// From any state that meets its guards the round is defined, meets its constraints and leads to the following guards.
fn can_be_played(
    model: &Model,
    round: &Closed,
    following: &[Poly],
    turn: &Turn,
    kernel: &Kernel,
    budget: &Budget,
    report: &mut Report,
) -> Result<()> {
    let quotients = round.derived.iter().filter(|quantity| quantity.operation == Operation::Quotient);
    count("reciprocals", turn.reciprocals.len(), quotients.count())?;
    let (mut reciprocals, mut shown) = (turn.reciprocals.iter(), 0_usize);
    let mut show = |name: String, target: Poly, region: &Region| {
        let evidence = turn.evidence.get(shown).ok_or(Flaw::Condition("some evidence is missing"))?;
        shown = shown.saturating_add(1);
        let goal = Goal { name, target, witnesses: evidence.as_deref() };
        report.goal(&goal, region);
        kernel.nonnegative(&[goal], region)
    };

    // A definition may be assumed only once its quantity is known to exist.
    let mut region = Region::new(&model.names, Vec::new());
    region.constraints.inequalities.clone_from(&round.guards);
    for quantity in &round.derived {
        let (name, [p, q]) = (&model.names[quantity.variable], &quantity.arguments);
        if quantity.operation == Operation::Root {
            show(format!("the argument of the root {name}"), p.clone(), &region)?;
        } else if let Some(c) = (quantity.operation == Operation::Quotient).then(|| reciprocals.next()).flatten() {
            let target = Poly::constant(&c.0).times(q, budget)?.minus(&Poly::one(), budget)?;
            show(format!("the divisor of the quotient {name}"), target, &region)?;
        }
        let stage = Stage::new(vec![quantity.clone()], Constraints::default(), budget)?;
        region.append(&stage, &|p| Ok(p.clone()), budget)?;
    }
    for (n, p) in round.constraints.inequalities.iter().enumerate() {
        show(format!("inequality {n}"), p.clone(), &region)?;
    }
    for (n, p) in round.constraints.equalities.iter().enumerate() {
        show(format!("equality {n}"), p.clone(), &region)?;
        show(format!("equality {n}"), p.negated(budget)?, &region)?;
    }
    for (n, guard) in following.iter().enumerate() {
        show(format!("guard {n} of the next turn"), model.after(guard, &round.next, budget)?, &region)?;
    }
    for (n, matrix) in round.constraints.matrices.iter().enumerate() {
        require(matrix.parts().iter().all(Poly::is_constant), "a matrix constraint is not constant")?;
        if !matrix.is_semidefinite(budget)? {
            return Err(Flaw::Infeasible(format!("matrix constraint {n}")).into());
        }
    }
    count("pieces of evidence", turn.evidence.len(), shown)
}

/// The model with a phase for each turn, no constraints, and minus the rewards. Its variables keep their numbers.
fn closed_model(model: &Model, start: &[Poly], cycle: Vec<Closed>, budget: &Budget) -> Result<Model> {
    let mut closed = Model {
        names: model.names.clone(),
        variables: model.variables.clone(),
        facts: model.facts.clone(),
        start: start.to_vec(),
        schedule: (0..cycle.len()).collect(),
        discount: model.discount.clone(),
        ..Model::default()
    };
    for Closed { derived, next, reward, last, .. } in cycle {
        let stage = Stage::new(derived, Constraints::default(), budget)?;
        closed.phases.push(Phase { stage, next, reward: reward.negated(budget)? });
        closed.last.push(last.negated(budget)?);
    }
    Ok(closed)
}
