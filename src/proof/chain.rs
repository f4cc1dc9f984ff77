//! The Bellman chain, which is the rule of pieces with one piece in each round.

use super::rule::{Node, Proof, Rule, Tree};
use super::witness::Witnesses;
use crate::poly::{Poly, Rational};

/// Round k of a chain.
pub struct Link {
    /// V_(k+1), which is 0 in the last round.
    pub next_value: Poly,
    /// That V_k, or in round 1 the bound, is at least the reward plus V_(k+1) of the next state.
    pub witnesses: Witnesses,
    /// What round k + 1 may assume of its state, each with the witnesses that round k leads there.
    pub guards: Vec<(Poly, Witnesses)>,
}

impl Proof {
    /// The chain of these rounds, which are given from the last to the first.
    pub fn chain(bound: Rational, backwards: Vec<Link>) -> Self {
        let (mut tree, mut layers) = (Tree::End, Vec::new());
        for link in backwards {
            let (guards, shown): (Vec<_>, Vec<_>) = link.guards.into_iter().unzip();
            layers.push(vec![Node {
                fixed: Vec::new(),
                guards: guards.iter().map(Poly::to_format).collect(),
                value: link.next_value.to_format(),
                tree,
            }]);
            let evidence = [link.witnesses].into_iter().chain(shown);
            tree = Tree::Step(0, evidence.map(Some).collect());
        }
        layers.reverse();
        let root = tree;
        Rule::Pieces {
            bound,
            root,
            layers,
        }
        .into()
    }
}
