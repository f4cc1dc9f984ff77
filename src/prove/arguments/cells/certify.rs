//! From a solved graph to a proof by pieces.
//!
//! The value functions are rounded, all but their constant terms. Each leaf then says by how much its node's constant
//! must exceed that of the next, and the constants follow by Bellman's recursion. So an inexact solution costs a little
//! of the bound, and never the proof.

use super::algebra::{Algebra, Exact, Float, Powers, power_above, rational, round_up};
use super::graph::{Departure, Guard, Leaf, Node, Rounds};
use super::relaxation::{Solved, step_for};
use super::witness::Writer;
use crate::budget::Budget;
use crate::poly::{Poly, Rational, add_to, compare, product, to_f64};
use crate::proof::{self, Evidence, Proof, Rule, Tree};
use rayon::prelude::*;

/// A node whose value function lacks its constant.
struct Draft {
    value: Poly,
    tree: Tree,
    /// For each step, the least that its node's constant can be, less the discounted constant of the next.
    needs: Vec<(usize, Rational)>,
}

struct Certifier<'a> {
    rounds: &'a Rounds,
    solved: &'a Solved,
    step: f64,
    /// For each node of the network, the most that a change of 1 in its value function changes in any inequality.
    levers: Vec<f64>,
}

/// The proof of a solved graph, to a small share of this width. If no run gets through the graph, its bound is the floor.
pub fn certify(
    rounds: &Rounds,
    solved: &Solved,
    floor: f64,
    width: f64,
    budget: &Budget,
) -> Option<Proof> {
    let count = rounds.forks.len();
    let step = step_for(width, count);
    let mut levers = vec![1.0_f64; solved.programme.network.sizes.len()];
    for edge in &solved.programme.network.edges {
        if let [_, to] = edge.nodes[..] {
            levers[to] = edge
                .coupling
                .iter()
                .fold(levers[to], |most, x| most.max(x.abs()));
        }
    }
    let certifier = Certifier {
        rounds,
        solved,
        step,
        levers,
    };
    let layer = |index: usize| {
        let nodes = (0..solved.graph.layers[index].len()).into_par_iter();
        let draft = |node| {
            budget
                .check()
                .ok()
                .and_then(|()| certifier.draft(index, node))
        };
        nodes.map(draft).collect::<Option<Vec<_>>>()
    };
    let drafts: Vec<_> = (0..count)
        .into_par_iter()
        .map(layer)
        .collect::<Option<_>>()?;
    let constants = certifier.constants(&drafts, floor);

    let mut layers = Vec::new();
    for (index, drafts) in drafts.into_iter().enumerate() {
        let nodes = drafts.into_iter().zip(&solved.graph.layers[index]);
        let complete = |((mut draft, node), constant): ((Draft, &Node), &Rational)| {
            for ((_, evidence), (to, need)) in draft.tree.steps_mut().into_iter().zip(draft.needs) {
                let mut spare = -product(&rounds.discount, &constants[index + 1][to]);
                add_to(&mut spare, constant.clone());
                add_to(&mut spare, -need);
                (evidence[0].iter_mut().flatten())
                    .for_each(|w| w.add_product(Vec::new(), spare.clone()));
            }
            let guard = |Guard { formula, at, sign }: &Guard| {
                let above =
                    formula.exact.to_poly(&rounds.axes.variables) - Poly::constant(rational(*at));
                above.scaled(&rational(*sign)).to_format()
            };
            proof::Node {
                fixed: Vec::new(),
                guards: node.guards.iter().map(guard).collect(),
                value: (draft.value + Poly::constant(constant.clone())).to_format(),
                tree: draft.tree,
            }
        };
        layers.push(Vec::from_iter(nodes.zip(&constants[index]).map(complete)));
    }
    layers.push(vec![proof::Node::end()]);
    let root = layers.remove(0).pop()?.tree;
    let bound = constants[0][0].clone();
    Some(
        Rule::Pieces {
            bound,
            root,
            layers,
        }
        .into(),
    )
}

impl Certifier<'_> {
    /// The rounded value function of a node in its own coordinates, without the constant.
    fn value(&self, index: usize, node: usize) -> Float {
        let number = self
            .solved
            .programme
            .numbers
            .get(index)
            .and_then(|layer| layer[node]);
        let step = self.step / number.map_or(1.0, |number| power_above(self.levers[number]));
        let mut value = self.solved.value(index, node).part(|m| m != Powers::ONE);
        (value.0.iter_mut()).for_each(|term| term.1 = (term.1 / step).round() * step);
        Float::from_terms(value.0)
    }

    fn draft(&self, index: usize, number: usize) -> Option<Draft> {
        let node = &self.solved.graph.layers[index][number];
        let (writer, value) = (Writer::new(&self.rounds.axes), self.value(index, number));
        let value = Exact::from_float(&value);
        let mut needs = Vec::new();
        let edges = &self.solved.programme.edges[index][number];
        let mut leaves = node.leaves.iter().zip(edges);
        let tree = writer.tree(&node.plan, &mut || {
            let (leaf, &edge) = leaves.next()?;
            let (need, evidence) = self.step(&writer, (index, &value), leaf, edge)?;
            needs.push((leaf.to, need));
            Some(Tree::Step(leaf.to, evidence))
        })?;
        let value = writer.in_variables(&node.frame, &value);
        Some(Draft { value, tree, needs })
    }

    /// What a leaf needs of its node's constant, and its evidence if that is just met.
    fn step(
        &self,
        writer: &Writer,
        (index, value): (usize, &Exact),
        leaf: &Leaf,
        edge: Option<usize>,
    ) -> Option<(Rational, Vec<Evidence>)> {
        let (axes, Departure { region, motion, .. }) = (&self.rounds.axes, &leaf.departure);
        let to = &self.solved.graph.layers[index + 1][leaf.to];
        let next = Vec::from_iter(
            motion
                .whole
                .next
                .iter()
                .map(|f| writer.local(&region.frame, &f.exact)),
        );
        let gain = writer
            .local(&region.frame, &motion.whole.reward.exact)
            .plus(value.scaled(-1.0));
        let plainly = |gain: &Exact, float: &Float| {
            writer.at_most(region, gain, &region.greatest(float)?, self.step)
        };
        let (need, witness) = match edge {
            // Every run from the next node breaks a constraint, so its constant can be as low as is needed.
            None => {
                plainly(&gain, &gain.to_float()).map(|(need, witness)| (rational(need), witness))?
            }
            Some(edge) => {
                let future = Exact::from_float(&self.value(index + 1, leaf.to))
                    .compose(&to.arrival(axes, &next));
                let near = gain
                    .part(|m| !motion.frees(m))
                    .plus(future.times(&Exact::constant(&self.rounds.discount)));
                let Solved {
                    programme, flow, ..
                } = self.solved;
                let solution = (
                    &programme.shapes[edge],
                    &programme.network.edges[edge],
                    &flow.edges[edge],
                );
                let (need, mut witness) =
                    writer.by_squares(region, near.scaled(-1.0), solution, self.step)?;
                let is_free = |m| motion.frees(m);
                let (free_need, free) = plainly(&gain.part(is_free), &motion.reward.part(is_free))?;
                witness.add(free);
                let mut need = rational(need);
                add_to(&mut need, rational(free_need));
                (need, witness)
            }
        };
        let mut evidence = vec![Some(vec![witness])];
        let after = axes.after(region.frame.outward(), &next);
        let after_float = axes.after(region.frame.outward(), &motion.next);
        for Guard { formula, at, sign } in &to.guards {
            let bound = region.greatest(&formula.float.compose(&after_float).scaled(-sign))?;
            let target = formula
                .exact
                .compose(&after)
                .plus(Exact::number(-at))
                .scaled(*sign);
            evidence.push(Some(vec![writer.by_bound(region, &target, &bound)?]));
        }
        Some((need, evidence))
    }

    /// The constant of each node of rounds 1 to N + 1.
    fn constants(&self, drafts: &[Vec<Draft>], floor: f64) -> Vec<Vec<Rational>> {
        let (layers, discount) = (&self.solved.graph.layers, &self.rounds.discount);
        let (step, steps) = (rational(self.step), rational(self.step.recip()));
        let zeros = |layer: &Vec<Node>| vec![Rational::default(); layer.len()];
        let mut constants = Vec::from_iter(layers.iter().map(zeros));
        for (index, drafts) in drafts.iter().enumerate().rev() {
            for (node, draft) in drafts.iter().enumerate() {
                let live = (draft.needs.iter()).filter(|(to, _)| layers[index + 1][*to].is_live);
                let least = |(to, need): &(usize, Rational)| {
                    let mut sum = product(discount, &constants[index + 1][*to]);
                    add_to(&mut sum, need.clone());
                    product(&sum, &steps).ceil()
                };
                let least = live
                    .map(least)
                    .max_by(compare)
                    .map(|count| product(&count, &step));
                constants[index][node] =
                    least.unwrap_or_else(|| rational(round_up(floor, self.step)));
            }
        }
        for (index, drafts) in drafts.iter().enumerate() {
            for (node, draft) in drafts.iter().enumerate() {
                for (to, need) in draft
                    .needs
                    .iter()
                    .filter(|(to, _)| !layers[index + 1][*to].is_live)
                {
                    let most = (to_f64(&constants[index][node]) - to_f64(need)) / to_f64(discount);
                    let size = most.abs().max(to_f64(need).abs()).max(self.step);
                    let safe = rational(-power_above(4.0 * size));
                    let constant = &mut constants[index + 1][*to];
                    *constant = safe.min(constant.clone());
                }
            }
        }
        constants
    }
}
