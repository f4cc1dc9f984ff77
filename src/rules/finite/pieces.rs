//! Value functions on pieces of the state space: `V ≥ r + V′∘f` wherever a round leads from the piece of V to
//! that of V′. With one piece in each round this is the Bellman chain.

use super::graph::{Graph, Path, Piece};
use crate::poly::{Poly, int};
use crate::proof::{Node, Rule, Tree};
use crate::rules::case::{Level, Setting, Structure};
use crate::rules::relaxation::Relaxation;
use crate::sos::symmetry::Signs;
use crate::sos::{Affine, Inequality, Obligation, Size, Solved, System, TooLarge, monomial_count};

/// The rounds from which the size of the rest is judged. One or two may be unlike the others.
const SAMPLE_ROUNDS: usize = 3;
/// Above this degree, products of constraints on small pieces cost much and gain nothing.
const MAX_DEGREE_FOR_PRODUCTS: usize = 2;

/// The most terms of a linear value function after a move. An inequality with more has too many rows to be solved.
const MAX_MOVED_TERMS: f64 = 5e5;

/// What the value functions and their witnesses are drawn from.
pub struct Ansatz {
    pub level: Level,
    /// Of so many value functions in a row, only one is unknown.
    pub stride: usize,
    /// The changes of sign that are to leave the value functions as they are.
    pub signs: Signs,
    /// Whether each variable keeps the degree that it has in an inequality's target.
    pub is_sparse: bool,
}

/// A value function, and the inequality of each leaf of its tree in turn.
#[derive(Clone, Default)]
struct Valued {
    value: Affine,
    leaves: Vec<Obligation>,
}

/// The relaxation of a graph with many small inequalities, on pieces that no symmetry maps to themselves.
pub fn pieces(setting: &Setting, graph: Graph, level: Level) -> Result<Relaxation, TooLarge> {
    let ansatz = Ansatz {
        level,
        stride: 1,
        signs: Signs::default(),
        is_sparse: true,
    };
    relax(&setting.without_symmetries(), graph, &ansatz)
}

/// The relaxation of any graph.
pub fn relax(setting: &Setting, graph: Graph, ansatz: &Ansatz) -> Result<Relaxation, TooLarge> {
    let (model, rounds) = (setting.model, graph.layers.len() + 1);
    let layer = |round: usize| match round.checked_sub(2) {
        Some(i) => graph.layers[i].iter().map(Some).collect(),
        None => vec![None],
    };
    let size = |round: usize| {
        let sizes = layer(round)
            .into_iter()
            .map(|piece| setting.size(&model.reward(round), Piece::place(piece)));
        sizes.max()
    };
    let mut system = setting.system(&(1..=rounds).filter_map(size).max().unwrap_or_default());

    // From round N + 1, in which nothing is earned, back to round 1.
    let mut valued = vec![vec![Valued::default()]];
    let mut last_round = Size::default();
    // How many rounds in a row have needed no unknowns of their own.
    let mut written_down = 0;
    for round in (1..=rounds).rev() {
        let unknowns = system.cost.len();
        for next in &valued[valued.len() - 1] {
            check_move(setting, &next.value, round)?;
        }
        let builder = Round {
            setting: setting.during(round),
            ansatz,
            within_stride: written_down + 1 < ansatz.stride,
            futures: (valued[valued.len() - 1].iter())
                .map(|next| {
                    setting
                        .after_move(&next.value, model.phase_index(round))
                        .plus(&model.reward(round).into())
                })
                .collect(),
            next: graph.layers.get(round - 1).map_or(&[], Vec::as_slice),
        };
        let (mut values, mut inequalities) = (Vec::new(), Vec::new());
        for piece in layer(round) {
            let tree = piece.map_or(&graph.root, |piece: &Piece| &piece.tree);
            let value = builder.value(&mut system, piece, tree)?;
            let before = inequalities.len();
            inequalities.extend(builder.inequalities(&value, piece, tree));
            values.push((value, inequalities.len() - before));
        }
        written_down = if system.cost.len() > unknowns {
            0
        } else {
            written_down + 1
        };
        let mut obligations = system.require_all(&inequalities)?.into_iter();
        let with_leaves = |(value, count): (Affine, usize)| Valued {
            value,
            leaves: obligations.by_ref().take(count).collect(),
        };
        valued.push(values.into_iter().map(with_leaves).collect());
        // The rounds still to be built are like those so far, apart from the last.
        match rounds - round {
            0 => last_round = system.size(),
            built @ SAMPLE_ROUNDS.. => system
                .expect_more((system.size() - last_round) * ((round - 1) as f64 / built as f64))?,
            _ => {}
        }
    }
    valued.reverse();
    let bound = valued[0][0].value.clone();
    system.minimise(&bound, &int(1));

    let of_piece = |piece: &Valued| Obligation::joined(&piece.leaves);
    let by_piece: Vec<Vec<Obligation>> = valued[..rounds]
        .iter()
        .map(|layer| layer.iter().map(of_piece).collect())
        .collect();
    let first_state = model.state_indices().start;
    Ok(Relaxation {
        system,
        bound,
        rounds: by_piece
            .iter()
            .map(|layer| Obligation::joined(layer))
            .collect(),
        values: valued[1..]
            .iter()
            .flatten()
            .map(|piece| piece.value.clone())
            .collect(),
        by_piece,
        rule: Box::new(move |solved| rule(&graph, &valued, first_state, solved)),
    })
}

/// Refuses to multiply out a linear value function after the move of a round, if it would have too many terms.
fn check_move(setting: &Setting, value: &Affine, round: usize) -> Result<(), TooLarge> {
    let model = setting.model;
    if setting.structure != Structure::Linear {
        return Ok(());
    }
    let (next, first) = (&model.phase(round).next, model.state_indices().start);
    let terms = value.parts().flat_map(Poly::terms);
    let coordinates = terms.filter_map(|(m, _)| m.factors().last()?.checked_sub(first));
    let products: usize = coordinates.map(|i| next[i].terms().len()).sum();
    // With few parameters, most products fall on the same monomials.
    let degree = value.parts().map(Poly::degree).max().unwrap_or(0);
    let growth = next.iter().map(Poly::degree).max().unwrap_or(0);
    let in_parameters = monomial_count(first, (degree + growth).saturating_sub(2));
    let count = (products as f64).min(in_parameters * next.len() as f64);
    TooLarge::check("terms in one inequality", count, MAX_MOVED_TERMS)
}

/// What the pieces of one round share.
struct Round<'a> {
    setting: Setting<'a>,
    ansatz: &'a Ansatz,
    /// Whether a value function may be that of the next round, taken one move back.
    within_stride: bool,
    /// `r + V′∘f` for each piece of the next round.
    futures: Vec<Affine>,
    next: &'a [Piece],
}

impl Round<'_> {
    /// The value function of a piece, or of the start.
    fn value(
        &self,
        system: &mut System,
        piece: Option<&Piece>,
        tree: &Tree,
    ) -> Result<Affine, TooLarge> {
        let exact = match tree {
            Tree::Step(next, _) => self.setting.exact_value(
                &self.futures[*next],
                self.ansatz.level,
                self.within_stride,
            ),
            _ => None,
        };
        Ok(match (piece, exact) {
            (None, _) => system.number(),
            (Some(_), Some(exact)) => exact,
            (Some(piece), None) => {
                // Each round of the stride adds a degree.
                let level = Level {
                    parameters: self.ansatz.level.parameters + 1 - self.ansatz.stride,
                    ..self.ansatz.level
                };
                let mut basis = self.setting.even_value_basis(
                    &piece.region,
                    level,
                    true,
                    &self.ansatz.signs,
                )?;
                basis.retain(|p| {
                    piece
                        .fixed
                        .iter()
                        .all(|(v, _)| p.degree_in(|w| w == *v) == 0)
                });
                system.unknown(basis)
            }
        })
    }

    /// `V ≥ r + V′∘f` at each leaf of its tree.
    fn inequalities(&self, value: &Affine, piece: Option<&Piece>, tree: &Tree) -> Vec<Inequality> {
        let has_ample_squares =
            self.ansatz.is_sparse && self.ansatz.level.state > MAX_DEGREE_FOR_PRODUCTS;
        let at_leaf = |(next, path): (usize, Path)| {
            let slack = value.clone().minus(&self.futures[next]);
            let (place, raise) = (Piece::place(piece), self.ansatz.level.raise);
            let mut inequality = path.restrict(
                self.setting.symmetric_inequality(slack, place, None, raise),
                piece,
            );
            let mut ends = piece.into_iter().chain(self.next.get(next));
            inequality.truncation.is_lean = has_ample_squares || ends.any(|piece| piece.is_rough);
            inequality.truncation.is_sparse = self.ansatz.is_sparse;
            inequality
        };
        self.leaves(tree, &Path::default())
            .into_iter()
            .map(at_leaf)
            .collect()
    }

    /// The piece that each leaf leads to, and the way to the leaf.
    fn leaves(&self, tree: &Tree, path: &Path) -> Vec<(usize, Path)> {
        match tree {
            Tree::Cut(cut, sides) => {
                let paths = [path.with_cut(-cut), path.with_cut(cut.clone())];
                sides
                    .iter()
                    .zip(paths)
                    .flat_map(|(side, path)| self.leaves(side, &path))
                    .collect()
            }
            Tree::Each(variable, parts) => {
                let values = self
                    .setting
                    .model
                    .unknowns()
                    .nth(*variable)
                    .and_then(|x| x.values.as_ref());
                let paths = values
                    .into_iter()
                    .flatten()
                    .map(|value| path.with_value(*variable, value));
                parts
                    .iter()
                    .zip(paths)
                    .flat_map(|(part, path)| self.leaves(part, &path))
                    .collect()
            }
            Tree::Branch(..) => unreachable!("a graph's kinks are left to their definitions"),
            Tree::Empty(_) | Tree::End => Vec::new(),
            Tree::Step(next, _) => vec![(*next, path.clone())],
        }
    }
}

/// The proof that a solution amounts to.
fn rule(graph: &Graph, valued: &[Vec<Valued>], first_state: usize, solved: &Solved) -> Rule {
    let completed = |tree: &Tree, round: usize, piece: usize| {
        let (mut tree, next) = (tree.clone(), graph.layers.get(round - 1));
        let leaves = &valued[round - 1][piece].leaves;
        for ((to, evidence), leaf) in tree.steps_mut().into_iter().zip(leaves) {
            evidence.insert(0, Some(solved.witnesses(leaf)));
            // A coordinate is fixed only where its equation holds identically, which is evident.
            let fixed = next.map_or(0, |next| next[*to].fixed.len());
            evidence.resize(evidence.len() + 2 * fixed, None);
        }
        tree
    };
    let node = |round: usize, index: usize, piece: &Piece| {
        let coordinate = |(v, p): &(usize, Poly)| ((v - first_state) as u32, p.to_format());
        let value = valued[round - 1][index].value.at(&solved.unknowns);
        Node {
            fixed: piece.fixed.iter().map(coordinate).collect(),
            guards: piece.region.guards.iter().map(Poly::to_format).collect(),
            value: value.to_format(),
            tree: completed(&piece.tree, round, index),
        }
    };
    let layer = |(pieces, round): (&Vec<Piece>, usize)| {
        let pieces = pieces.iter().enumerate();
        Vec::from_iter(pieces.map(|(index, piece)| node(round, index, piece)))
    };
    let layers = graph.layers.iter().zip(2..).map(layer);
    Rule::Pieces {
        bound: valued[0][0].value.number_at(&solved.unknowns),
        root: completed(&graph.root, 1, 0),
        layers: layers.chain([vec![Node::end()]]).collect(),
    }
}
