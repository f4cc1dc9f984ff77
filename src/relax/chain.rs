//! The Bellman chain: `V_k ≥ r_k + V_(k+1)∘f_k` in each round, with V_1 the bound.

use super::{Graph, Level, Piece, Region, Relaxation, Setting, TooLarge, Tree, pieces};
use seqbound_verifier::format::Lemma;

/// The chain for a model whose rounds 2 to N have their states in `regions`.
pub fn chain(setting: &Setting, regions: &[Region], level: Level) -> Result<Relaxation, TooLarge> {
    let step_into = |region: Option<&Region>| {
        let shown = region.into_iter().flat_map(|region| &region.witnesses);
        Tree::Step(0, shown.cloned().map(Some).collect())
    };
    let piece = |(i, region): (usize, &Region)| Piece {
        region: Region {
            lemmas: region.lemmas.clone(),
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
    pieces(setting, graph, level)
}

/// A region as the round before it lists it.
pub(crate) fn lemmas(region: &Region) -> Vec<Lemma> {
    let pairs = region.lemmas.iter().zip(&region.witnesses);
    pairs
        .map(|(fact, witnesses)| Lemma {
            fact: fact.to_format(),
            witnesses: witnesses.clone(),
        })
        .collect()
}
