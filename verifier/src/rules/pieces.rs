//! Value functions on pieces of the state space. With one piece a round this is the Bellman chain.

use super::checker::{Checker, Scope};
use super::report::Report;
use super::round::{Round, States};
use crate::constraints::Operation;
use crate::error::{Error, Flaw, Result, count, lookup, require};
use crate::format::v2::{Evidence, Node, Tree};
use crate::kernel::{Goal, Images, Region};
use crate::poly::Poly;

/// From these states, at most the value is still earned.
struct Piece {
    states: States,
    value: Poly,
}

/// What it takes to move to a piece in one round.
struct Entry {
    /// `r + δ·V′∘f`.
    earned: Poly,
    /// Named polynomials that are all at least 0 only if f is among the piece's states.
    conditions: Vec<(String, Poly)>,
}

/// A part of a node's states and choices.
struct Part<'p, 'a> {
    name: String,
    /// The node's.
    value: &'p Poly,
    is_last: bool,
    /// For each node of the next layer.
    entries: &'p [Entry],
    /// The replacements that hold throughout the part, in order. They have been made in the region.
    replaced: Vec<&'p Images>,
    region: Region<'a>,
}

impl<'a> Checker<'a> {
    /// Each run passes through one node a round, and along it the inequalities `V ≥ r + δ·V′∘f` telescope.
    pub(super) fn pieces(&self, bound: Poly, root: &Tree, layers: &[Vec<Node>], report: &mut Report) -> Result<()> {
        let (model, budget) = (self.model, self.budget);
        count("rounds", layers.len(), self.meets_claim(&bound)?)?;
        let (mut pieces, mut trees) = (vec![Piece { states: self.start()?, value: bound }], vec![root]);
        for ((k, kind), layer) in (1..=layers.len()).zip(model.kinds()).zip(layers) {
            let (phase, is_last) = (&model.phases[kind], k == layers.len());
            // The guard of an only node holds for every run.
            let (role, guard) = if layer.len() == 1 { ("a lemma", "lemma") } else { ("a guard", "guard") };
            let successors = layer.iter().map(|node| self.piece(node, role)).collect::<Result<Vec<_>>>();
            let successors = successors.map_err(|error| error.within(format_args!("round {k}")))?;
            let mut reward = phase.reward.clone();
            if is_last {
                let zero = successors.iter().all(|piece| piece.value.is_zero());
                require(zero, "the value function after the last round is not zero")?;
                require(layer.iter().all(|node| matches!(node.tree, Tree::End)), "a tree follows the last round")?;
                reward = reward.plus(model.last(kind), budget)?;
            }
            let entries = successors.iter().map(|piece| self.entry(piece, &reward, &phase.next, guard));
            let entries = &entries.collect::<Result<Vec<_>>>()?;
            for (i, (Piece { states, value }, tree)) in pieces.iter().zip(&trees).enumerate() {
                let name = if pieces.len() == 1 { format!("round {k}") } else { format!("round {k}, node {i}") };
                let region = self.region(Round { kind, states, is_last, alpha_max: None })?;
                self.tree(
                    tree,
                    &Part { name, value, is_last, entries, replaced: vec![&states.fixed], region },
                    report,
                )?;
            }
            (pieces, trees) = (successors, layer.iter().map(|node| &node.tree).collect());
        }
        Ok(())
    }

    fn piece(&self, node: &Node, role: &'static str) -> Result<Piece> {
        let (mut states, coordinates) = (States::default(), &self.model.variables.state);
        require(node.fixed.is_sorted_by(|a, b| a.0 < b.0), "the fixed coordinates are repeated or out of order")?;
        for (index, written) in &node.fixed {
            let index = *index as usize;
            let variable = coordinates.clone().nth(index).ok_or(Flaw::Index { table: "coordinate", index })?;
            states.fixed.0.insert(variable, self.read("a fixed coordinate", written, Scope::State)?);
        }
        let is_free = |variable| !states.fixed.0.contains_key(&variable);
        let independent = states.fixed.0.values().all(|p| p.stray(is_free).is_none());
        require(independent, "a fixed coordinate is given in terms of a fixed one")?;
        states.guards = node.guards.iter().map(|guard| self.read(role, guard, Scope::State)).collect::<Result<_>>()?;
        Ok(Piece { states, value: self.read("a value function", &node.value, Scope::State)? })
    }

    /// `r + δ·V′∘f`; `g∘f` for each guard; and `±(x − p)∘f` for each fixed coordinate `x = p`.
    fn entry(&self, Piece { states, value }: &Piece, reward: &Poly, next: &[Poly], guard: &str) -> Result<Entry> {
        let (budget, mut conditions) = (self.budget, Vec::new());
        let earned = self.after(value, next)?.times(&self.model.discount, budget)?.plus(reward, budget)?;
        for (i, g) in states.guards.iter().enumerate() {
            conditions.push((format!("{guard} {i}"), self.after(g, next)?));
        }
        for (i, (x, p)) in states.fixed.0.iter().enumerate() {
            let difference = self.after(&Poly::variable(*x).minus(p, budget)?, next)?;
            conditions.extend(
                [difference.clone(), difference.negated(budget)?].map(|d| (format!("fixed coordinate {i}"), d)),
            );
        }
        Ok(Entry { earned, conditions })
    }

    /// Checks that the tree covers the part.
    fn tree(&self, tree: &Tree, part: &Part<'_, 'a>, report: &mut Report) -> Result<()> {
        let (budget, here) = (self.budget, |error: Error| error.within(&part.name));
        let wrong = |why| here(Flaw::Condition(why).into());
        // Goes on with the part in which a cut is at least 0, and a variable has an image.
        let mut descend = |tree, side: &str, cut: Option<Poly>, image: Option<(usize, &Poly)>| {
            let mut images = Images::default();
            images.0.extend(image.map(|(variable, image)| (variable, image.clone())));
            let mut region = part.region.map(&|p| images.apply(p, budget), budget)?;
            region.finite.retain(|finite| !images.0.contains_key(&finite.0));
            region.constraints.inequalities.extend(cut);
            let (name, replaced) = (format!("{}, {side}", part.name), [&part.replaced[..], &[&images]].concat());
            self.tree(tree, &Part { name, replaced, region, ..*part }, report)
        };
        match tree {
            Tree::Cut { cut, below, above } => {
                let cut = self.read("a cut", cut, Scope::Round { is_last: part.is_last }).map_err(here)?;
                let cut = self.replace(&cut, part)?;
                descend(below, "below", Some(cut.negated(budget)?), None)?;
                descend(above, "above", Some(cut), None)
            }
            Tree::Each(variable, trees) => {
                let found = part.region.finite.iter().find(|finite| finite.0 == *variable as usize);
                let &(variable, values) = found.ok_or_else(|| wrong("the variable of a choice is not enumerated"))?;
                count("trees", trees.len(), values.len()).map_err(here)?;
                for (i, (tree, value)) in trees.iter().zip(values).enumerate() {
                    descend(tree, &format!("value {i}"), None, Some((variable, value)))?;
                }
                Ok(())
            }
            Tree::Branch(variable, first, second) => {
                let found = part.region.derived.iter().find(|quantity| quantity.variable == *variable as usize);
                let (cut, [a, b]) = match found.map(|quantity| (quantity.operation, &quantity.arguments)) {
                    Some((Operation::Maximum, both @ [a, b])) => (a.minus(b, budget)?, both),
                    Some((Operation::Minimum, both @ [a, b])) => (b.minus(a, budget)?, both),
                    _ => return Err(wrong("the variable of a branch is no maximum or minimum of this round")),
                };
                descend(first, "first", Some(cut.clone()), Some((*variable as usize, a)))?;
                descend(second, "second", Some(cut.negated(budget)?), Some((*variable as usize, b)))
            }
            Tree::Empty(evidence) => {
                let (name, target) = (format!("{}, empty", part.name), Poly::integer(-1));
                self.show(&[Goal { name, target, witnesses: evidence.as_deref() }], &part.region, report)
            }
            Tree::Step(node, evidence) => {
                self.show(&self.step(*node, evidence, part).map_err(here)?, &part.region, report)
            }
            Tree::End => Err(wrong("the tree ends before the last round has been played")),
        }
    }

    /// `V − r − δ·V′∘f ≥ 0`, and that f is among the states of the next node.
    fn step<'e>(&self, node: u32, evidence: &'e [Evidence], part: &Part) -> Result<Vec<Goal<'e>>> {
        let Entry { earned, conditions } = lookup("node", part.entries, node)?;
        count("inequalities of the step", evidence.len(), conditions.len().saturating_add(1))?;
        let value = (part.name.clone(), &part.value.minus(earned, self.budget)?);
        let conditions = conditions.iter().map(|(name, p)| (format!("{}, {name}", part.name), p));
        let goal = |((name, target), shown): (_, &'e Evidence)| {
            Ok(Goal { name, target: self.replace(target, part)?, witnesses: shown.as_deref() })
        };
        std::iter::once(value).chain(conditions).zip(evidence).map(goal).collect()
    }

    fn replace(&self, p: &Poly, part: &Part) -> Result<Poly> {
        part.replaced.iter().try_fold(p.clone(), |p, images| images.apply(&p, self.budget))
    }
}
