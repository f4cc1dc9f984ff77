//! From a proof to the form that a file holds.

use super::constraint::Constraint;
use super::listing::{Listings, Site};
use super::renumber;
use super::rule::{
    BackwardPosition, Evidence, ForwardPosition, Invariant, MatrixLemma, Node, Proof, Rule, Tree,
};
use super::tables::Entries;
use super::witness::{Witness, Witnesses};
use crate::problem::Model;
use seqbound_verifier::format::{self, Number, v2};

impl Proof {
    /// As a file about this model holds it, with no strategy and with every finite variable enumerated.
    ///
    /// A constraint that its inequality may not assume gets a position that the verifier rejects.
    pub fn to_format(&self, model: &Model) -> v2::Proof {
        self.write(&mut positions_in(model))
    }

    /// As the proof of a strategy's closed model, whose variables a file numbers from `offset` on. The evidence of each
    /// turn, which has so many guards, shares its tables.
    pub fn to_closed_format(
        &self,
        closed: &Model,
        offset: usize,
        guards: usize,
        evidence: &[Vec<Evidence>],
    ) -> (v2::Proof, Vec<Vec<v2::Evidence>>) {
        let mut position = positions_in(closed);
        let mut writer = Writer::new(&mut position);
        let mut written = Vec::new();
        for (round, turn) in (1..).zip(evidence) {
            let site = Site::default().in_round(round, guards);
            written.push(Vec::from_iter(
                turn.iter()
                    .map(|shown| Some(writer.witnesses(shown.as_ref()?, site))),
            ));
        }
        let mut proof = writer.finish(self);
        renumber::shift(
            &mut proof,
            written.iter_mut().flatten().flatten().flatten(),
            offset as u32,
        );
        (proof, written)
    }

    /// In the form of a file, where `position` numbers the constraints.
    pub(crate) fn write(&self, position: &mut dyn FnMut(Site, Constraint) -> u32) -> v2::Proof {
        Writer::new(position).finish(self)
    }
}

/// The position by which a file about this model names a constraint.
fn positions_in(model: &Model) -> impl FnMut(Site, Constraint) -> u32 {
    let mut listings = Listings::new(model);
    move |site, id| {
        let position = listings.at(site).iter().position(|&listed| listed == id);
        position.map_or(u32::MAX, |position| position as u32)
    }
}

struct Writer<'a> {
    entries: Entries,
    position: &'a mut dyn FnMut(Site, Constraint) -> u32,
}

impl<'a> Writer<'a> {
    fn new(position: &'a mut dyn FnMut(Site, Constraint) -> u32) -> Self {
        Self {
            entries: Entries::default(),
            position,
        }
    }

    /// Writes a proof, with the tables of all that has been written.
    fn finish(mut self, proof: &Proof) -> v2::Proof {
        let case = self.case(proof, Site::default());
        let (bases, grams) = self.entries.to_format();
        v2::Proof {
            bases,
            grams,
            unenumerated: Vec::new(),
            case,
            strategy: None,
        }
    }

    fn case(&mut self, proof: &Proof, site: Site) -> v2::Case {
        match proof.rule() {
            Rule::Split { cut, below, above } => v2::Case::Split {
                cut: cut.to_format(),
                below: Box::new(self.case(below, site.in_half())),
                above: Box::new(self.case(above, site.in_half())),
            },
            Rule::Pieces {
                bound,
                root,
                layers,
            } => v2::Case::Pieces {
                bound: Number(bound.clone()),
                root: self.tree(root, site.at_start().last_if(layers.len() == 1)),
                layers: Vec::from_iter((2..).zip(layers).map(|(round, layer)| {
                    let site = site.last_if(round == layers.len());
                    Vec::from_iter(layer.iter().map(|node| self.node(node, site, round)))
                })),
            },
            Rule::Direct { bound, witnesses } => v2::Case::Direct {
                bound: Number(bound.clone()),
                witnesses: self.witnesses(witnesses, site),
            },
            Rule::Forward { formula, positions } => {
                let sites = site.positions(positions.iter().map(|at| at.invariants.len()));
                let positions = positions.iter().zip(sites);
                v2::Case::Forward {
                    formula: formula.clone(),
                    positions: positions
                        .map(|(at, sites)| self.forward(at, sites))
                        .collect(),
                }
            }
            Rule::Backward { formula, positions } => {
                let sites = site.positions(positions.iter().map(|at| at.invariants.len()));
                let positions = positions.iter().zip(sites);
                v2::Case::Backward {
                    formula: formula.clone(),
                    positions: positions
                        .map(|(at, sites)| self.backward(at, sites))
                        .collect(),
                }
            }
            Rule::Augmented {
                records,
                lemmas,
                proof,
            } => {
                let site = site.with_lemmas(lemmas.len());
                v2::Case::Augmented {
                    records: records.clone(),
                    lemmas: lemmas.iter().map(|lemma| self.lemma(lemma, site)).collect(),
                    case: Box::new(self.case(proof, site)),
                }
            }
        }
    }

    fn node(&mut self, node: &Node, site: Site, round: usize) -> v2::Node {
        v2::Node {
            fixed: node.fixed.clone(),
            guards: node.guards.clone(),
            value: node.value.clone(),
            tree: self.tree(&node.tree, site.in_round(round, node.guards.len())),
        }
    }

    fn tree(&mut self, tree: &Tree, site: Site) -> v2::Tree {
        let mut evidence = |shown: &Option<Witnesses>| Some(self.witnesses(shown.as_ref()?, site));
        match tree {
            Tree::Empty(shown) => v2::Tree::Empty(evidence(shown)),
            Tree::Step(node, shown) => {
                v2::Tree::Step(*node as u32, shown.iter().map(evidence).collect())
            }
            Tree::Cut(cut, sides) => v2::Tree::Cut {
                cut: cut.to_format(),
                below: Box::new(self.tree(&sides[0], site.in_subtree())),
                above: Box::new(self.tree(&sides[1], site.in_subtree())),
            },
            Tree::Each(variable, parts) => {
                let parts = parts.iter().map(|part| self.tree(part, site));
                v2::Tree::Each(*variable as u32, parts.collect())
            }
            Tree::Branch(variable, sides) => {
                let side = |side| Box::new(self.tree(side, site.in_subtree()));
                let [first, second] = sides.each_ref().map(side);
                v2::Tree::Branch(*variable as u32, first, second)
            }
            Tree::End => v2::Tree::End,
        }
    }

    fn forward(&mut self, at: &ForwardPosition, [own, before]: [Site; 2]) -> v2::Forward {
        v2::Forward {
            invariants: self.invariants(&at.invariants, own.at_start(), before.with_clock()),
            conclusion: self.witnesses(&at.conclusion, own.last_if(true).with_clock()),
        }
    }

    fn backward(&mut self, at: &BackwardPosition, [own, before]: [Site; 2]) -> v2::Backward {
        v2::Backward {
            invariants: self.invariants(&at.invariants, own.at_start(), before),
            prefix: Vec::from_iter((1..).zip(&at.prefix).map(|(left, v)| v2::PrefixValue {
                value: v.value.clone(),
                witnesses: self.witnesses(&v.witnesses, own.last_if(left == 1)),
            })),
            attachment: self.witnesses(&at.attachment, own),
            cycle: Vec::from_iter(at.cycle.iter().map(|w| v2::CycleValue {
                value: w.value.clone(),
                step: self.witnesses(&w.step, own.with_clock()),
                conclusion: self.witnesses(&w.conclusion, own.at_start().with_clock()),
            })),
        }
    }

    fn invariants(&mut self, all: &[Invariant], base: Site, step: Site) -> Vec<v2::Invariant> {
        let invariant = |invariant: &Invariant| v2::Invariant {
            fact: invariant.fact.clone(),
            base: self.witnesses(&invariant.base, base),
            step: self.witnesses(&invariant.step, step),
        };
        all.iter().map(invariant).collect()
    }

    fn lemma(&mut self, lemma: &MatrixLemma, site: Site) -> v2::Lemma {
        let steps = lemma.steps.iter().enumerate();
        v2::Lemma {
            matrix: lemma.matrix.clone(),
            base: self.witnesses(&lemma.base, site.at_start()),
            steps: (steps.map(|(phase, step)| self.witnesses(step, site.in_phase(phase))))
                .collect(),
        }
    }

    fn witnesses(&mut self, witnesses: &Witnesses, site: Site) -> format::Witnesses {
        let write =
            |witness: &Witness| self.entries.write(witness, |&id| (self.position)(site, id));
        witnesses.iter().map(write).collect()
    }
}
