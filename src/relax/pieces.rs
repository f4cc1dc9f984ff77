//! Value functions on pieces of the state space: `V ≥ r + V′∘f` wherever a round leads from the piece of V to
//! that of V′. With one piece in each round this is the Bellman chain.

use super::{
    Affine, Inequality, Level, Obligation, Place, Region, Relaxation, Setting, Size, Solved,
    System, TooLarge,
};
use crate::poly::{Poly, Rational, int};
use seqbound_verifier::format::Number;
use seqbound_verifier::format::v2::{self, Evidence};

/// The rounds from which the size of the rest is judged.
const SAMPLE_ROUNDS: usize = 3;

/// Which pieces each round leads to.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// Round 1, from the start state.
    pub root: Tree,
    /// The pieces of rounds 2 to N.
    pub layers: Vec<Vec<Piece>>,
}

/// Some of the states of one round.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// Its lemmas are the piece's guards.
    pub region: Region,
    /// Variables of the state that equal a polynomial in the others, ascending.
    pub fixed: Vec<(usize, Poly)>,
    /// Whether no good run comes here, so that a cheap witness will do.
    pub is_rough: bool,
    pub tree: Tree,
}

/// A division of a piece's states and its round's choices.
#[derive(Clone, Debug)]
pub(crate) enum Tree {
    /// Where a polynomial is at most 0, and where it is at least 0.
    Cut(Poly, Box<[Tree; 2]>),
    /// Where a finite variable has each of its values.
    Each(usize, Vec<Tree>),
    /// No run comes here.
    Empty(Evidence),
    /// Leads to this piece of the next round, whose guards are shown. After round N there is one, with none.
    Step(usize, Vec<Evidence>),
}

/// The way from the root of a tree to one of its parts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Path {
    /// Finite variables and their values.
    pub values: Vec<(usize, Rational)>,
    /// Each is at least 0.
    pub cuts: Vec<Poly>,
}

impl Path {
    pub fn with_cut(&self, cut: Poly) -> Self {
        let mut longer = self.clone();
        longer.cuts.push(cut);
        longer
    }

    pub fn with_value(&self, variable: usize, value: &Rational) -> Self {
        let mut longer = self.clone();
        longer.values.push((variable, value.clone()));
        longer
    }
}

impl Piece {
    /// Where the inequalities of a piece are taken, or those of the start.
    fn place(piece: Option<&Self>) -> Place<'_> {
        piece.map_or(Place::Start, |piece| Place::Within(&piece.region))
    }

    /// A polynomial with the fixed coordinates replaced.
    pub fn fix(&self, poly: &Poly) -> Poly {
        if self.fixed.is_empty() {
            return poly.clone();
        }
        poly.substitute(|v| Some(&self.fixed.iter().find(|(fixed, _)| *fixed == v)?.1))
    }
}

impl Setting<'_> {
    /// `target ≥ 0` in one part of a piece, or of the start.
    pub(crate) fn on_path(
        &self,
        target: Affine,
        piece: Option<&Piece>,
        path: &Path,
        raise: usize,
    ) -> Inequality {
        let mut inequality = self.symmetric_inequality(target, Piece::place(piece), None, raise);
        let domain = &mut inequality.domain;
        domain.inequalities.extend_from_slice(&path.cuts);
        for (variable, values) in &mut domain.finite {
            if let Some((_, value)) = path.values.iter().find(|(chosen, _)| chosen == variable) {
                *values = vec![value.clone()];
            }
        }
        if let Some(piece) = piece.filter(|piece| !piece.fixed.is_empty()) {
            let constraints = domain.inequalities.iter_mut().chain(&mut domain.equalities);
            constraints.for_each(|g| *g = piece.fix(g));
            (domain.matrices.iter_mut()).for_each(|matrix| *matrix = matrix.map(|p| piece.fix(p)));
            inequality.target = inequality.target.map(|p| piece.fix(p));
        }
        inequality
    }
}

/// A value function, and the inequality of each leaf of its tree in turn.
#[derive(Clone, Default)]
struct Valued {
    value: Affine,
    leaves: Vec<Obligation>,
}

/// The relaxation of a graph.
pub(crate) fn pieces(
    setting: &Setting,
    graph: Graph,
    level: Level,
) -> Result<Relaxation, TooLarge> {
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
        let builder = Round {
            setting: setting.during(round),
            level,
            within_stride: written_down + 1 < setting.stride,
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
        write: Box::new(move |solved| write(&graph, &valued, first_state, solved)),
    })
}

/// What the pieces of one round share.
struct Round<'a> {
    setting: Setting<'a>,
    level: Level,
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
            Tree::Step(next, _) => {
                self.setting
                    .exact_value(&self.futures[*next], self.level, self.within_stride)
            }
            _ => None,
        };
        Ok(match (piece, exact) {
            (None, _) => system.number(),
            (Some(_), Some(exact)) => exact,
            (Some(piece), None) => {
                // Each round of the stride adds a degree.
                let level = Level {
                    parameters: self.level.parameters + 1 - self.setting.stride,
                    ..self.level
                };
                let mut basis = self.setting.value_basis(&piece.region, level, true)?;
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
        // Above degree 2, products of constraints on small pieces cost much and gain nothing.
        let has_ample_squares = self.setting.is_sparse && self.level.state > 2;
        let at_leaf = |(next, path): (usize, Path)| {
            let slack = value.clone().minus(&self.futures[next]);
            Inequality {
                is_lean: has_ample_squares
                    || piece
                        .into_iter()
                        .chain(self.next.get(next))
                        .any(|piece| piece.is_rough),
                ..self.setting.on_path(slack, piece, &path, self.level.raise)
            }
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
            Tree::Empty(_) => Vec::new(),
            Tree::Step(next, _) => vec![(*next, path.clone())],
        }
    }
}

/// The argument that a solution amounts to.
fn write(graph: &Graph, valued: &[Vec<Valued>], first_state: usize, solved: &Solved) -> v2::Case {
    let tree = |tree: &Tree, round: usize, piece: usize| {
        let mut shown = valued[round - 1][piece]
            .leaves
            .iter()
            .map(|leaf| Some(leaf.witnesses(solved)));
        write_tree(
            tree,
            graph.layers.get(round - 1).map_or(&[], Vec::as_slice),
            &mut shown,
        )
    };
    let node = |round: usize, index: usize, piece: &Piece| v2::Node {
        fixed: (piece
            .fixed
            .iter()
            .map(|(v, p)| ((v - first_state) as u32, p.to_format())))
        .collect(),
        guards: piece.region.lemmas.iter().map(Poly::to_format).collect(),
        value: valued[round - 1][index]
            .value
            .at(&solved.unknowns)
            .to_format(),
        tree: tree(&piece.tree, round, index),
    };
    let layer = |(pieces, round): (&Vec<Piece>, usize)| {
        pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| node(round, index, piece))
            .collect()
    };
    v2::Case::Pieces {
        bound: Number(valued[0][0].value.number_at(&solved.unknowns)),
        root: tree(&graph.root, 1, 0),
        layers: graph
            .layers
            .iter()
            .zip(2..)
            .map(layer)
            .chain([vec![end()]])
            .collect(),
    }
}

/// The one node after round N.
pub(crate) fn end() -> v2::Node {
    v2::Node {
        fixed: Vec::new(),
        guards: Vec::new(),
        value: Vec::new(),
        tree: v2::Tree::End,
    }
}

/// `values` gives the evidence of each leaf's value inequality in turn.
fn write_tree(tree: &Tree, next: &[Piece], values: &mut dyn Iterator<Item = Evidence>) -> v2::Tree {
    match tree {
        Tree::Cut(cut, sides) => {
            let [below, above] =
                [0, 1].map(|side| Box::new(write_tree(&sides[side], next, values)));
            let cut = cut.to_format();
            v2::Tree::Cut { cut, below, above }
        }
        Tree::Each(variable, parts) => {
            let parts = parts.iter().map(|part| write_tree(part, next, values));
            v2::Tree::Each(*variable as u32, parts.collect())
        }
        Tree::Empty(evidence) => v2::Tree::Empty(evidence.clone()),
        Tree::Step(piece, guards) => {
            // A coordinate is fixed only where its equation holds identically, which is evident.
            let fixed = vec![None; next.get(*piece).map_or(0, |piece| 2 * piece.fixed.len())];
            let evidence = values
                .next()
                .into_iter()
                .chain(guards.iter().cloned())
                .chain(fixed);
            v2::Tree::Step(*piece as u32, evidence.collect())
        }
    }
}
