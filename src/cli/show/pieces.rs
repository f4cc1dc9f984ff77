//! Value functions round by round: one a round in a Bellman chain, and otherwise one on each piece of the states.

use super::extent::{Extent, constant, extents, is_point, side};
use super::page::{Math, Page};
use seqbound::verifier::format::v2::{Domain, Node, Statement, Tree};
use seqbound::verifier::text::Rounding;
use seqbound::{Rational, Theorem};
use std::collections::HashMap;
use std::ops::Range;

/// A proof with more pieces than this is shortened to [`FIRST_PIECES`] of each round, without their cuts.
const MAX_PIECES: usize = 40;
const FIRST_PIECES: usize = 3;

/// How pieces are listed, and what a proof's numbering of the variables leaves unsaid.
pub struct Listing {
    is_whole: bool,
    state: Range<usize>,
    /// Of a model's finite variables.
    values: HashMap<usize, Vec<Rational>>,
}

impl Listing {
    pub fn of(theorem: &Theorem, is_whole: bool) -> Self {
        let all = theorem.variable_names().len();
        let mut listing = Self {
            is_whole,
            state: all - theorem.state_names().len()..all,
            values: HashMap::new(),
        };
        if let Statement::Model(model) = &theorem.lifted().statement {
            let controls = (model.parameters.len() + model.derived.len()..).zip(&model.controls);
            for (number, variable) in model.parameters.iter().enumerate().chain(controls) {
                if let Domain::Values(values) = &variable.domain {
                    let values = values.iter().map(|value| value.0.clone());
                    listing.values.insert(number, values.collect());
                }
            }
        }
        listing
    }
}

/// Each layer holds what the next round starts from, and nothing follows the last.
pub fn write(
    page: &mut Page,
    bound: &Rational,
    root: &Tree,
    layers: &[Vec<Node>],
    listing: &Listing,
) {
    let layers = &layers[..layers.len().saturating_sub(1)];
    let is_link = |layer: &Vec<Node>| matches!(&layer[..], [Node { fixed, tree: Tree::Step(..), .. }] if fixed.is_empty());
    if matches!(root, Tree::Step(..)) && layers.iter().all(is_link) {
        return chain(page, bound, layers);
    }
    page.line("Value functions on pieces: from piece $i$ of round $k$ on, at most $V_{k,i}$ can be earned.", []);
    page.line("$V_1 = @$", [page.number(bound, Rounding::Up)]);
    let is_whole = listing.is_whole || layers.iter().map(Vec::len).sum::<usize>() <= MAX_PIECES;
    let shown = if is_whole { usize::MAX } else { FIRST_PIECES };
    let next = |k: usize| (k <= layers.len()).then_some(k + 1);
    if is_whole {
        page.depth += 1;
        moves(page, root, next(1), listing);
        page.depth -= 1;
    } else {
        page.words("Only the first pieces of each round are listed: --all-pieces lists them all, with their cuts.");
    }
    for (k, layer) in (2..).zip(layers) {
        let boxes: Vec<_> = layer
            .iter()
            .map(|node| extents(node, &listing.state))
            .collect();
        let points = boxes.iter().filter(|extents| is_point(extents)).count();
        page.words(&match (layer.len(), points) {
            (1, 0) => format!("Round {k} has 1 piece."),
            (1, _) => format!("Round {k} has 1 piece, a point."),
            (count, 0) => format!("Round {k} has {count} pieces."),
            (count, _) if count == points => format!("Round {k} has {count} pieces, all points."),
            (count, _) => {
                format!("Round {k} has {count} pieces, with points for {points} of them.")
            }
        });
        page.depth += 1;
        for (i, (node, extents)) in (1..).zip(layer.iter().zip(&boxes)).take(shown) {
            page.line(
                "$V_{@,@} = @$",
                [page.exact(k), page.exact(i), page.polynomial(&node.value)],
            );
            page.depth += 1;
            region(page, node, extents, &listing.state);
            if is_whole {
                moves(page, &node.tree, next(k), listing);
            }
            page.depth -= 1;
        }
        page.depth -= 1;
    }
}

/// Where a piece lies: its box, and then whatever else it says of the state.
fn region(page: &mut Page, node: &Node, extents: &[Extent], state: &Range<usize>) {
    for (variable, [low, high]) in state.clone().zip(extents) {
        let (name, is_fixed) = (page.variable(variable), low == high);
        let low = low
            .as_ref()
            .map(|low| (page.brief(low, Rounding::Down), page.rounds(low)));
        let high = high.as_ref().map(|high| page.brief(high, Rounding::Up));
        match (low, high) {
            (Some((value, false)), _) if is_fixed => page.line("where $@ = @$", [name, value]),
            (Some((low, _)), Some(high)) => page.line("where $@ \\le @ \\le @$", [low, name, high]),
            (Some((low, _)), None) => page.line("where $@ \\ge @$", [name, low]),
            (None, Some(high)) => page.line("where $@ \\le @$", [name, high]),
            (None, None) => {}
        }
    }
    for (coordinate, value) in node
        .fixed
        .iter()
        .filter(|(_, value)| constant(value).is_none())
    {
        let name = page.variable(state.start + *coordinate as usize);
        page.line("where $@ = @$", [name, page.polynomial(value)]);
    }
    for guard in node
        .guards
        .iter()
        .filter(|guard| side(guard, state).is_none())
    {
        page.line("where $@ \\ge 0$", [page.polynomial(guard)]);
    }
}

fn chain(page: &mut Page, bound: &Rational, layers: &[Vec<Node>]) {
    page.line(
        "Bellman chain: from round $k$ on, at most $V_k$ can be earned.",
        [],
    );
    page.line("$V_1 = @$", [page.number(bound, Rounding::Up)]);
    for (k, node) in (2..).zip(layers.iter().flatten()) {
        page.line("$V_{@} = @$", [page.exact(k), page.polynomial(&node.value)]);
        for guard in &node.guards {
            page.line(
                "Lemma: in round @, $@ \\ge 0$",
                [page.exact(k), page.polynomial(guard)],
            );
        }
    }
}

/// Where each choice leads: to a piece of round `next`, if there is such a round.
fn moves(page: &mut Page, tree: &Tree, next: Option<usize>, listing: &Listing) {
    let mut part = |sentence: &str, values: &dyn Fn(&Page) -> [Math; 2], within: &Tree| {
        page.line(sentence, values(page));
        page.depth += 1;
        moves(page, within, next, listing);
        page.depth -= 1;
    };
    match tree {
        Tree::Cut { cut, below, above } => {
            let sides = |page: &Page| [page.polynomial(cut), page.exact(0)];
            part("If $@ \\le @$:", &sides, below);
            part("If $@ \\ge @$:", &sides, above);
        }
        Tree::Each(variable, trees) => {
            let variable = *variable as usize;
            for (i, within) in trees.iter().enumerate() {
                let (sentence, value) = match listing
                    .values
                    .get(&variable)
                    .and_then(|values| values.get(i))
                {
                    Some(value) => ("If $@ = @$:", value.to_string()),
                    None => ("If $@$ has its value number @:", (i + 1).to_string()),
                };
                part(
                    sentence,
                    &|page| [page.variable(variable), page.exact(&value)],
                    within,
                );
            }
        }
        Tree::Branch(variable, first, second) => {
            for (number, within) in [(1, first), (2, second)] {
                let values = |page: &Page| [page.variable(*variable as usize), page.exact(number)];
                part("If $@$ takes its branch @:", &values, within);
            }
        }
        Tree::Empty(_) => page.line("there is no such run", []),
        Tree::Step(node, _) => match next {
            Some(k) => page.line("on to $V_{@,@}$", [page.exact(k), page.exact(node + 1)]),
            None => page.line("the run ends", []),
        },
        _ => {}
    }
}
