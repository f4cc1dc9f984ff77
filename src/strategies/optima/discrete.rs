//! Local search with variables that have finitely many values.

use super::local::{COARSE, Candidate, LocalSearch, MAX_WORK};

/// The most joint values of a round's finite variables that an exchange tries.
const MAX_JOINT_VALUES: usize = 64;

/// A coarse local search over all variables. If `relax`, finite ones first range between their values.
pub(crate) fn optimise(search: &mut LocalSearch, mut z: Vec<f64>, relax: bool) -> Candidate {
    let objective = search.objective;
    let is_finite = objective.axes.iter().any(|axis| !axis.values.is_empty());
    if relax && is_finite {
        z = search.maximise(z, &objective.bounds, COARSE).z;
    }
    let bounds = search.discrete_bounds(&z);
    let mut best = search.maximise(z, &bounds, COARSE);
    let limit = search.meter.work() + MAX_WORK / 4;
    while is_finite && exchange(search, &mut best, limit) {
        best = adapt(search, best);
    }
    best
}

/// Improves a local optimum by long chains of changes to its finite variables.
pub(crate) fn deepen(search: &mut LocalSearch, mut best: Candidate, limit: usize) -> Candidate {
    search.calibrate(&best.z);
    while variable_depth(search, &mut best, limit) {
        best = adapt(search, best);
    }
    best
}

/// Fits the continuous variables to the finite ones.
fn adapt(search: &mut LocalSearch, candidate: Candidate) -> Candidate {
    let bounds = search.discrete_bounds(&candidate.z);
    let next = search.maximise(candidate.z.clone(), &bounds, COARSE);
    // The scales of the constraints have changed.
    let candidate = search.measure(candidate.z);
    std::cmp::min_by(candidate, next, Candidate::best_first)
}

/// Tries other values for the finite variables, a few at a time, and says whether any was better.
fn exchange(search: &mut LocalSearch, best: &mut Candidate, limit: usize) -> bool {
    let objective = search.objective;
    let count = |i: usize| objective.axis(i).values.len();
    let was_feasible = best.violation == 0.0;
    let mut improved = false;
    let mut z = best.z.clone();
    for round in 0..=objective.rounds {
        let span = objective.playable.span(round);
        let mut finite = span.filter(|&i| count(i) > 0).peekable();
        while let Some(first) = finite.next() {
            let (mut group, mut joint) = (vec![first], count(first));
            while let Some(i) = finite.next_if(|&i| joint * count(i) <= MAX_JOINT_VALUES) {
                joint *= count(i);
                group.push(i);
            }
            for mut choice in 0..joint {
                if search.meter.work() > limit || search.meter.is_late() {
                    return false;
                }
                for &i in &group {
                    z[i] = objective.axis(i).values[choice % count(i)].0;
                    choice /= count(i);
                }
                let trial = search.measure(z);
                if trial.best_first(best).is_lt() {
                    (*best, improved) = (trial.clone(), true);
                }
                z = trial.z;
            }
            group.iter().for_each(|&i| z[i] = best.z[i]);
        }
    }
    // Violations under different scales cannot be compared, and might seem to fall for ever.
    improved && (was_feasible || best.violation == 0.0 || objective.path_constraints == 0)
}

/// One pass of Kernighan and Lin's search, which crosses plateaus and shallow valleys: it makes the best
/// change to a variable that has not changed yet, even at a loss, until all have. Says whether any point on
/// the way was better.
fn variable_depth(search: &mut LocalSearch, best: &mut Candidate, limit: usize) -> bool {
    let objective = search.objective;
    let values = |i: usize| objective.axis(i).values.iter().map(|(z, _)| *z);
    let mut open: Vec<_> = (0..best.z.len()).filter(|&i| values(i).len() > 1).collect();
    let (mut z, mut improved) = (best.z.clone(), false);
    loop {
        let mut step: Option<(usize, Candidate)> = None;
        for &i in &open {
            let own = z[i];
            for value in values(i).filter(|&value| value != own) {
                if search.meter.work() > limit || search.meter.is_late() {
                    return improved;
                }
                z[i] = value;
                let trial = search.measure(z);
                if step.as_ref().is_none_or(|s| trial.best_first(&s.1).is_lt()) {
                    step = Some((i, trial.clone()));
                }
                z = trial.z;
            }
            z[i] = own;
        }
        let Some((changed, next)) = step else {
            return improved;
        };
        open.retain(|&i| i != changed);
        z.clone_from(&next.z);
        if next.best_first(best).is_lt() {
            (*best, improved) = (next, true);
        }
    }
}
