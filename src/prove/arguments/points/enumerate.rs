//! Follows every choice from every state that is reached. Each such state is a piece of its own.
//!
//! A state from which an earlier proof shows that the best strategy cannot be beaten is not followed further.
//! It is handed to that proof's piece.

use super::moves::{MAX_POINTS_WORK, Move, Moves, WORK_OF_A_MOVE, WORK_OF_A_POINT};
use crate::poly::{Poly, Rational, int};
use crate::proof::{Node, Proof, Rule, Tree};
use crate::rules::Setting;
use crate::sos::{Excess, TooLarge};
use crate::strategies::Strategy;
use crate::strategies::played::Played;
use num_traits::Signed;
use rayon::prelude::*;
use seqbound_verifier::format::Polynomial;
use std::collections::BTreeMap;

/// The exact optimum of one case.
pub struct Enumerated {
    pub proof: Proof,
    /// The best run through states that were followed, if there is one.
    pub played: Option<Played>,
    pub work: f64,
    /// Whether every choice breaks a constraint.
    pub is_empty: bool,
}

/// An earlier proof of the case, and a total that some strategy attains.
#[derive(Clone, Copy)]
pub struct Fallback<'a> {
    pub layers: &'a [Vec<Node>],
    pub floor: &'a Rational,
}

/// A state that is reached.
#[derive(Default)]
struct Point {
    state: Vec<Rational>,
    /// The most that is earned on the way to it, discounted to round 1.
    earned: Rational,
    /// The point and the assignment from which that is.
    origin: (usize, usize),
    /// The earlier proof's piece that it is handed to.
    handed_to: Option<usize>,
    /// For each assignment of the controls, unless it is no run: the reward and the next point.
    steps: Vec<Option<(Rational, usize)>>,
    /// The most that is earned from here on. There is none if every choice ends in a broken constraint.
    value: Option<Rational>,
}

/// Solves a case in which the parameters have at most one assignment.
pub fn enumerate(setting: &Setting, fallback: Option<Fallback>) -> Result<Enumerated, TooLarge> {
    let moves = Moves::new(setting)?;
    let (mut layers, work) = explore(setting, &moves, fallback)?;
    let discount = setting.model.discount.clone().unwrap_or(int(1));
    settle_values(&mut layers, &discount);
    let is_empty = layers[0][0].value.is_none();
    // An empty case has any bound.
    let floor = fallback.map_or(int(0), |fallback| fallback.floor.clone());
    layers[0][0].value.get_or_insert(floor);
    value_dead_ends(&mut layers, &discount);
    Ok(Enumerated {
        proof: write(&moves, &layers, fallback).into(),
        played: best_run(&moves, &layers),
        work,
        is_empty,
    })
}

/// The points of rounds 1 to N + 1, and the work that they stand for. After round N all states count as one.
fn explore(
    setting: &Setting,
    moves: &Moves,
    fallback: Option<Fallback>,
) -> Result<(Vec<Vec<Point>>, f64), TooLarge> {
    let rounds = setting.model.rounds.unwrap_or(1);
    let start = Point {
        state: moves.start(),
        ..Point::default()
    };
    let (mut layers, mut work, mut weight) = (vec![vec![start]], 0.0, int(1));
    for round in 1..=rounds {
        let points = &mut layers[round - 1];
        let followed = points
            .iter()
            .filter(|point| point.handed_to.is_none())
            .count();
        work += followed as f64 * (WORK_OF_A_POINT + moves.count() as f64 * WORK_OF_A_MOVE);
        TooLarge::check("operations for its reachable states", work, MAX_POINTS_WORK)?;
        if setting.allowance.work.is_some_and(|most| work > most) {
            return Err(Excess::Work(work).into());
        }
        let from = |point: &Point| match point.handed_to {
            Some(_) => Ok(Vec::new()),
            None => moves.all_from(&point.state, round),
        };
        let all: Vec<Vec<Option<Move>>> = points.par_iter().map(from).collect::<Result<_, _>>()?;
        let mut next = gather(points, all, &weight);
        weight *= setting.model.discount.clone().unwrap_or(int(1));
        match fallback {
            _ if round == rounds => next.iter_mut().for_each(|end| end.value = Some(int(0))),
            Some(fallback) => hand_over(
                &mut next,
                moves,
                &fallback.layers[round - 1],
                fallback.floor,
                &weight,
            ),
            None => {}
        }
        layers.push(next);
    }
    Ok((layers, work))
}

/// The distinct states that the moves lead to, in a round whose reward has this weight.
fn gather(points: &mut [Point], all: Vec<Vec<Option<Move>>>, weight: &Rational) -> Vec<Point> {
    let (mut next, mut known) = (Vec::<Point>::new(), BTreeMap::new());
    for (from, (point, moves)) in points.iter_mut().zip(all).enumerate() {
        for (assignment, made) in moves.into_iter().enumerate() {
            point.steps.push(made.map(|Move { reward, state }| {
                // Fractions in lowest terms are ordered far faster by their parts.
                let key: Vec<_> = state.iter().cloned().map(Rational::into_raw).collect();
                let (earned, origin) = (&point.earned + weight * &reward, (from, assignment));
                let index = *known.entry(key).or_insert(next.len());
                match next.get_mut(index) {
                    Some(old) if old.earned < earned => (old.earned, old.origin) = (earned, origin),
                    Some(_) => {}
                    None => next.push(Point {
                        state,
                        earned,
                        origin,
                        ..Point::default()
                    }),
                }
                (reward, index)
            }));
        }
    }
    next
}

/// A piece of the earlier proof.
struct Known {
    fixed: Vec<(usize, Poly)>,
    guards: Vec<Poly>,
    value: Poly,
}

impl Known {
    fn read(node: &Node) -> Self {
        let read = |written: &Polynomial| Poly::from_format(written).expect("the prover wrote it");
        Self {
            fixed: node
                .fixed
                .iter()
                .map(|(i, p)| (*i as usize, read(p)))
                .collect(),
            guards: node.guards.iter().map(read).collect(),
            value: read(&node.value),
        }
    }

    /// Its value where the variables, and among them the state, are these, if it holds that point.
    fn value_at(&self, at: &[Rational], state: &[Rational]) -> Option<Rational> {
        let holds = self.fixed.iter().all(|(i, p)| p.evaluate(at) == state[*i])
            && !self
                .guards
                .iter()
                .any(|guard| guard.evaluate(at).is_negative());
        holds.then(|| self.value.evaluate(at))
    }
}

/// Hands each point to a piece that holds it, if that piece's value shows that it cannot beat the floor.
fn hand_over(
    points: &mut [Point],
    moves: &Moves,
    nodes: &[Node],
    floor: &Rational,
    weight: &Rational,
) {
    let pieces: Vec<Known> = nodes.iter().map(Known::read).collect();
    points.par_iter_mut().for_each(|point| {
        let at = moves.variables(&point.state, 0);
        let value =
            |(index, piece): (usize, &Known)| Some((piece.value_at(&at, &point.state)?, index));
        let least = pieces.iter().enumerate().filter_map(value).min();
        if let Some((value, index)) =
            least.filter(|(value, _)| &point.earned + weight * value <= *floor)
        {
            (point.value, point.handed_to) = (Some(value), Some(index));
        }
    });
}

/// `V = max (r + discount·V′)`, from the last round back.
fn settle_values(layers: &mut [Vec<Point>], discount: &Rational) {
    for round in (1..layers.len()).rev() {
        let (earlier, later) = layers.split_at_mut(round);
        for point in earlier[round - 1]
            .iter_mut()
            .filter(|point| point.handed_to.is_none())
        {
            let total = |(reward, next): &(Rational, usize)| {
                Some(reward + discount * later[0][*next].value.as_ref()?)
            };
            point.value = point.steps.iter().flatten().filter_map(total).max();
        }
    }
}

/// Gives each point that no run completes a value that is low enough for every step that leads to it.
fn value_dead_ends(layers: &mut [Vec<Point>], discount: &Rational) {
    for round in 1..layers.len() {
        let (earlier, later) = layers.split_at_mut(round);
        let is_dead: Vec<bool> = later[0].iter().map(|point| point.value.is_none()).collect();
        for point in &earlier[round - 1] {
            for (reward, next) in point
                .steps
                .iter()
                .flatten()
                .filter(|(_, next)| is_dead[*next])
            {
                let allowed = point
                    .value
                    .as_ref()
                    .map(|value| (value - reward) / discount);
                let value = &mut later[0][*next].value;
                *value = value.take().into_iter().chain(allowed).min();
            }
        }
    }
}

/// The argument: the earlier proof's pieces if any is needed, and then a piece for each point that was followed.
fn write(moves: &Moves, points: &[Vec<Point>], fallback: Option<Fallback>) -> Rule {
    let rounds = points.len() - 1;
    let mut layers = match fallback {
        Some(fallback)
            if points
                .iter()
                .flatten()
                .any(|point| point.handed_to.is_some()) =>
        {
            fallback.layers.to_vec()
        }
        _ => [vec![Vec::new(); rounds - 1], vec![vec![Node::end()]]].concat(),
    };
    // For each point of the round after, its piece. After round N that is the only one.
    let mut places = vec![0; points[rounds].len()];
    let tree = |point: &Point, next: &[Node], places: &[usize]| {
        moves.tree(point.steps.iter().map(|step| match step {
            Some((_, to)) => {
                let node = &next[places[*to]];
                Tree::Step(
                    places[*to],
                    vec![None; 1 + node.guards.len() + 2 * node.fixed.len()],
                )
            }
            None => Tree::Empty(None),
        }))
    };
    let number = |x: &Rational| Poly::constant(x.clone()).to_format();
    for round in (2..=rounds).rev() {
        let (earlier, later) = layers.split_at_mut(round - 1);
        let nodes = &mut earlier[round - 2];
        let mut place = |point: &Point| {
            point.handed_to.unwrap_or_else(|| {
                nodes.push(Node {
                    fixed: (0..).zip(point.state.iter().map(number)).collect(),
                    guards: Vec::new(),
                    value: point.value.iter().flat_map(number).collect(),
                    tree: tree(point, &later[0], &places),
                });
                nodes.len() - 1
            })
        };
        places = points[round - 1].iter().map(&mut place).collect();
    }
    let start = &points[0][0];
    Rule::Pieces {
        bound: start.value.clone().unwrap_or_default(),
        root: tree(start, &layers[0], &places),
        layers,
    }
}

/// The run that earns most on its way to the end.
fn best_run(moves: &Moves, layers: &[Vec<Point>]) -> Option<Played> {
    let rounds = layers.len() - 1;
    let end = layers[rounds].first()?;
    let (mut points, mut controls, mut origin) = (Vec::new(), Vec::new(), end.origin);
    for round in (1..=rounds).rev() {
        let point = &layers[round - 1][origin.0];
        points.push(moves.completed(&point.state, origin.1, round).ok()??);
        controls.extend(moves.choices(origin.1));
        origin = point.origin;
    }
    points.reverse();
    controls.reverse();
    Some(Played {
        strategy: Strategy {
            parameters: moves.chosen_parameters(),
            controls,
            value: end.earned.clone(),
        },
        precision: None,
        points,
        is_exact: true,
    })
}
