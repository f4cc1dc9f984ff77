//! A short notation for writing certificates of version 2 by hand.

use crate::build::{gram, interval, number, numbers, poly, witness};
use seqbound_verifier::format::v2::*;

/// The variables' names, and the tables of a proof as they grow.
pub struct Draft {
    names: &'static str,
    bases: Vec<Basis>,
    grams: Vec<Gram>,
}

impl Draft {
    pub fn new(names: &'static str) -> Self {
        Self { names, bases: Vec::new(), grams: Vec::new() }
    }

    pub fn poly(&self, written: &str) -> Polynomial {
        poly(self.names, written)
    }

    /// A model with no unknowns and no constraints yet, whose state is given as `[name, start, next]`.
    pub fn model(&self, rounds: Option<u64>, state: &[[&str; 3]], reward: &str, last: &str) -> Model {
        crate::build::Draft::new(self.names).model(rounds, state, reward, last).into()
    }

    fn block(&mut self, constraints: &[u32], basis: Basis, upper: &[&str]) -> Block {
        self.bases.push(basis);
        self.grams.push(gram(upper));
        let index = self.grams.len() as u32 - 1;
        Block { constraints: constraints.into(), basis: index, gram: index }
    }

    /// The single witness `Σ weight·Π constraints·base² + Σ equality·factor`.
    pub fn sum(&mut self, squares: &[(&str, &[u32], &str)], multiples: &[(u32, &str)]) -> Witnesses {
        let multiples = multiples.iter().map(|&(equality, factor)| Multiple { equality, factor: self.poly(factor) });
        let multiples = multiples.collect();
        let square = |&(weight, constraints, base): &(&str, &[u32], &str)| {
            self.block(constraints, Basis::Scalars(vec![self.poly(base)]), &[weight])
        };
        vec![Witness { multiples, ..witness(squares.iter().map(square).collect()) }]
    }

    /// The single witness `weight·constraint`.
    pub fn times(&mut self, weight: &str, constraint: u32) -> Witnesses {
        self.sum(&[(weight, &[constraint], "1")], &[])
    }

    /// `Σ Q_ab·Re(z_a†·G·z_b)`, where each z is a list of `(row, re, im)`.
    pub fn vectors(&mut self, constraints: &[u32], z: &[&[(u32, &str, &str)]], upper: &[&str]) -> Block {
        let component = |&(row, re, im): &(u32, &str, &str)| Component(row, self.poly(re), self.poly(im));
        let basis = Basis::Vectors(z.iter().map(|z| z.iter().map(component).collect()).collect());
        self.block(constraints, basis, upper)
    }

    pub fn node(&self, value: &str, tree: Tree) -> Node {
        Node { fixed: Vec::new(), guards: Vec::new(), value: self.poly(value), tree }
    }

    /// A chain of two rounds.
    pub fn chain(&self, bound: &str, first: Evidence, value: &str, second: Evidence) -> Case {
        let layers = vec![vec![self.node(value, Tree::Step(0, vec![second]))], vec![self.node("0", Tree::End)]];
        Case::Pieces { bound: number(bound), root: Tree::Step(0, vec![first]), layers }
    }

    pub fn finish(self, statement: Statement, claim: Claim, case: Case, strategy: Option<Strategy>) -> Body {
        let proof = Proof { bases: self.bases, grams: self.grams, unenumerated: Vec::new(), case, strategy };
        Body { statement, names: Names::default(), claim, proof }
    }

    /// A proof that this strategy earns the maximum.
    pub fn exactly(self, statement: Statement, maximum: &str, case: Case, strategy: Strategy) -> Body {
        self.finish(statement, interval(Some(maximum), maximum), case, Some(strategy))
    }
}

pub fn stated(model: Model) -> Statement {
    Statement::Model(Box::new(model))
}

pub fn direct(bound: &str, witnesses: Witnesses) -> Case {
    Case::Direct { bound: number(bound), witnesses }
}

pub fn playing(parameters: &[&str], controls: &[&[&str]]) -> Strategy {
    let controls = controls.iter().map(|round| numbers(round)).collect();
    Strategy { parameters: numbers(parameters), controls, precision: None }
}
