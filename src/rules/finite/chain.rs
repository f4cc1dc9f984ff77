//! The Bellman chain: `V_k ≥ r_k + V_(k+1)∘f_k` in each round, with V_1 the bound.

use super::graph::{Graph, Piece};
use super::pieces::{Ansatz, relax};
use crate::poly::{Hermitian, Monomial, Poly, Rational};
use crate::proof::Tree;
use crate::rules::case::{Level, Place, Region, Setting};
use crate::rules::relaxation::Relaxation;
use crate::sos::symmetry::Signs;
use crate::sos::{Affine, Inequality, TooLarge};

/// The chain for a model whose rounds 2 to N have their states in `regions`. Of `stride` value functions in a row, one
/// is unknown and the others follow from it.
pub fn chain(
    setting: &Setting,
    regions: &[Region],
    level: Level,
    stride: usize,
) -> Result<Relaxation, TooLarge> {
    let step_into = |region: Option<&Region>| {
        let shown = region.into_iter().flat_map(|region| &region.witnesses);
        Tree::Step(0, shown.cloned().map(Some).collect())
    };
    let piece = |(i, region): (usize, &Region)| Piece {
        region: Region {
            guards: region.guards.clone(),
            extents: region.extents.clone(),
            witnesses: Vec::new(),
        },
        fixed: Vec::new(),
        is_rough: false,
        tree: step_into(regions.get(i + 1)),
    };
    let graph = Graph {
        root: step_into(regions.first()),
        layers: regions
            .iter()
            .enumerate()
            .map(|at| vec![piece(at)])
            .collect(),
    };
    let ansatz = Ansatz {
        level,
        stride,
        signs: sign_symmetries(setting, regions),
        is_sparse: false,
    };
    relax(setting, graph, &ansatz)
}

/// The sign changes that keep the start, the rewards and what each round assumes, and commute with the dynamics.
/// Value functions lose nothing by having them too.
fn sign_symmetries(setting: &Setting, regions: &[Region]) -> Signs {
    let (model, one) = (setting.model, Monomial::default());
    if setting.group_order() > 1 {
        return Signs::default();
    }
    let mut signs = Signs::of(0..model.clock_index());
    model
        .rewards()
        .for_each(|reward| signs.keep_like(reward, &one));
    let moves = model.phases.iter().map(|phase| &phase.next);
    for state in moves.chain([&model.start]) {
        for (v, coordinate) in model.state_indices().zip(state) {
            signs.keep_like(coordinate, &Monomial::of([v]));
        }
    }
    // A subgroup has other generators, which the rounds that passed before may not survive.
    loop {
        let before = signs.generators().count();
        keep_rounds(&mut signs, setting, regions);
        if signs.generators().count() == before {
            return signs;
        }
    }
}

/// Passes to a subgroup that keeps what each round assumes, and the middle of each range.
fn keep_rounds(signs: &mut Signs, setting: &Setting, regions: &[Region]) {
    let places = std::iter::once(Place::Start).chain(regions.iter().map(Place::Within));
    for (round, place) in (1..).zip(places) {
        if signs.is_trivial() {
            break;
        }
        let Inequality { domain, frame, .. } =
            (setting.during(round)).inequality(Affine::default(), place, None, 0);
        signs.keep_domain(&domain.inequalities, &domain.equalities);
        let is_lopsided = |values: &[Rational]| values.iter().any(|x| !values.contains(&-x));
        let lopsided = (domain.finite.iter()).filter(|(_, values)| is_lopsided(values));
        let in_matrices = domain.matrices.iter().flat_map(Hermitian::variables);
        (lopsided.map(|(v, _)| *v).chain(in_matrices)).for_each(|v| signs.keep(&Monomial::of([v])));
        for v in 0..setting.model.clock_index() {
            signs.keep_like(&frame.inward(&Poly::variable(v)), &Monomial::of([v]));
        }
    }
}
