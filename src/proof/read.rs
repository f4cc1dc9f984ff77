//! From the form that a file holds to a proof.

use super::constraint::Constraint;
use super::listing::{Listings, Site};
use super::rule::{
    BackwardPosition, CycleValue, ForwardPosition, Invariant, MatrixLemma, Node, PrefixValue,
    Proof, Rule, Tree,
};
use super::tables::Entries;
use super::witness::Witnesses;
use crate::poly::Poly;
use crate::problem::Model;
use seqbound_verifier::format::{self, Polynomial, v2};

/// Why the prover cannot take up a proof from a file. The verifier may still accept that file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("a witness names a constraint, a basis or a Gram matrix that there is not")]
    Missing,
    #[error("it uses a rule that the prover does not write")]
    UnknownRule,
    #[error("a cut mentions a variable past the prover's limit")]
    TooManyVariables,
}

impl Proof {
    /// The argument for the upper bound in a file about this model. Its `unenumerated` must be the model's.
    pub fn from_format(proof: v2::Proof, model: &Model) -> Result<Self, Unreadable> {
        let mut listings = Listings::new(model);
        let mut id = |site, position: u32| listings.at(site).get(position as usize).copied();
        let mut at_rounds = |induction: Self| match model.rounds {
            Some(rounds) => induction.at_rounds(rounds),
            None => induction,
        };
        let entries = Entries::of(proof.bases, proof.grams);
        Self::read(proof.case, &entries, &mut id, &mut at_rounds)
    }

    /// From the form of a file, where `id` names the constraints and `with_bound` gives each induction its bound.
    pub(crate) fn read(
        case: v2::Case,
        entries: &Entries,
        id: &mut dyn FnMut(Site, u32) -> Option<Constraint>,
        with_bound: &mut dyn FnMut(Self) -> Self,
    ) -> Result<Self, Unreadable> {
        let mut reader = Reader {
            entries,
            id,
            with_bound,
        };
        reader.case(case, Site::default())
    }
}

type Read<T> = Result<T, Unreadable>;

struct Reader<'a> {
    entries: &'a Entries,
    id: &'a mut dyn FnMut(Site, u32) -> Option<Constraint>,
    with_bound: &'a mut dyn FnMut(Proof) -> Proof,
}

/// Reads each item in turn.
fn each<A, B>(items: impl IntoIterator<Item = A>, read: impl FnMut(A) -> Read<B>) -> Read<Vec<B>> {
    items.into_iter().map(read).collect()
}

fn cut_of(written: &Polynomial) -> Read<Poly> {
    Poly::from_format(written).ok_or(Unreadable::TooManyVariables)
}

impl Reader<'_> {
    fn case(&mut self, case: v2::Case, site: Site) -> Read<Proof> {
        let rule = match case {
            v2::Case::Split { cut, below, above } => Rule::Split {
                cut: cut_of(&cut)?,
                below: self.case(*below, site.in_half())?,
                above: self.case(*above, site.in_half())?,
            },
            v2::Case::Pieces {
                bound,
                root,
                layers,
            } => {
                let rounds = layers.len();
                Rule::Pieces {
                    bound: bound.0,
                    root: self.tree(root, site.at_start().last_if(rounds == 1))?,
                    layers: each((2..).zip(layers), |(round, layer)| {
                        let site = site.last_if(round == rounds);
                        each(layer, |node| self.node(node, site, round))
                    })?,
                }
            }
            v2::Case::Direct { bound, witnesses } => Rule::Direct {
                bound: bound.0,
                witnesses: self.witnesses(witnesses, site)?,
            },
            v2::Case::Forward { formula, positions } => {
                let sites = site.positions(positions.iter().map(|at| at.invariants.len()));
                let positions = positions.into_iter().zip(sites);
                let positions = each(positions, |(at, sites)| self.forward(at, sites))?;
                return Ok((self.with_bound)(
                    Rule::Forward { formula, positions }.into(),
                ));
            }
            v2::Case::Backward { formula, positions } => {
                let sites = site.positions(positions.iter().map(|at| at.invariants.len()));
                let positions = positions.into_iter().zip(sites);
                let positions = each(positions, |(at, sites)| self.backward(at, sites))?;
                return Ok((self.with_bound)(
                    Rule::Backward { formula, positions }.into(),
                ));
            }
            v2::Case::Augmented {
                records,
                lemmas,
                case,
            } => {
                let site = site.with_lemmas(lemmas.len());
                Rule::Augmented {
                    records,
                    lemmas: each(lemmas, |lemma| self.lemma(lemma, site))?,
                    proof: self.case(*case, site)?,
                }
            }
            _ => return Err(Unreadable::UnknownRule),
        };
        Ok(rule.into())
    }

    fn node(&mut self, node: v2::Node, site: Site, round: usize) -> Read<Node> {
        Ok(Node {
            tree: self.tree(node.tree, site.in_round(round, node.guards.len()))?,
            fixed: node.fixed,
            guards: node.guards,
            value: node.value,
        })
    }

    fn tree(&mut self, tree: v2::Tree, site: Site) -> Read<Tree> {
        let mut evidence =
            |shown: v2::Evidence| shown.map(|shown| self.witnesses(shown, site)).transpose();
        Ok(match tree {
            v2::Tree::Empty(shown) => Tree::Empty(evidence(shown)?),
            v2::Tree::Step(node, shown) => Tree::Step(node as usize, each(shown, evidence)?),
            v2::Tree::Cut { cut, below, above } => {
                let site = site.in_subtree();
                let sides = [self.tree(*below, site)?, self.tree(*above, site)?];
                Tree::Cut(cut_of(&cut)?, Box::new(sides))
            }
            v2::Tree::Each(variable, parts) => Tree::Each(
                variable as usize,
                each(parts, |part| self.tree(part, site))?,
            ),
            v2::Tree::Branch(variable, first, second) => {
                let site = site.in_subtree();
                let sides = [self.tree(*first, site)?, self.tree(*second, site)?];
                Tree::Branch(variable as usize, Box::new(sides))
            }
            v2::Tree::End => Tree::End,
            _ => return Err(Unreadable::UnknownRule),
        })
    }

    fn forward(&mut self, at: v2::Forward, [own, before]: [Site; 2]) -> Read<ForwardPosition> {
        Ok(ForwardPosition {
            invariants: self.invariants(at.invariants, own.at_start(), before.with_clock())?,
            conclusion: self.witnesses(at.conclusion, own.last_if(true).with_clock())?,
        })
    }

    fn backward(&mut self, at: v2::Backward, [own, before]: [Site; 2]) -> Read<BackwardPosition> {
        Ok(BackwardPosition {
            invariants: self.invariants(at.invariants, own.at_start(), before)?,
            prefix: each((1..).zip(at.prefix), |(left, v)| {
                Ok(PrefixValue {
                    value: v.value,
                    witnesses: self.witnesses(v.witnesses, own.last_if(left == 1))?,
                })
            })?,
            attachment: self.witnesses(at.attachment, own)?,
            cycle: each(at.cycle, |w| {
                Ok(CycleValue {
                    value: w.value,
                    step: self.witnesses(w.step, own.with_clock())?,
                    conclusion: self.witnesses(w.conclusion, own.at_start().with_clock())?,
                })
            })?,
        })
    }

    fn invariants(
        &mut self,
        all: Vec<v2::Invariant>,
        base: Site,
        step: Site,
    ) -> Read<Vec<Invariant>> {
        each(all, |invariant| {
            Ok(Invariant {
                fact: invariant.fact,
                base: self.witnesses(invariant.base, base)?,
                step: self.witnesses(invariant.step, step)?,
            })
        })
    }

    fn lemma(&mut self, lemma: v2::Lemma, site: Site) -> Read<MatrixLemma> {
        Ok(MatrixLemma {
            matrix: lemma.matrix,
            base: self.witnesses(lemma.base, site.at_start())?,
            steps: each(lemma.steps.into_iter().enumerate(), |(phase, step)| {
                self.witnesses(step, site.in_phase(phase))
            })?,
        })
    }

    fn witnesses(&mut self, witnesses: format::Witnesses, site: Site) -> Read<Witnesses> {
        each(witnesses, |witness| {
            let read = self.entries.read(&witness, |at| (self.id)(site, at));
            read.ok_or(Unreadable::Missing)
        })
    }
}
