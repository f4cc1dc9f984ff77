//! Witnesses of single inequalities, and their sums and products.

use super::constraint::Constraint;
use crate::poly::{Poly, Rational, int};
use num_traits::Zero;
use seqbound_verifier::format::{Gram, Multiple, Number, Polynomial, v2};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

/// One witness for each admissible assignment of the variables that have finitely many values.
pub type Witnesses = Vec<Witness>;

/// The identity `divisor·p = Σ squares + Σ multiples`, which shows `p ≥ 0`. It names constraints by `Id`.
#[derive(Clone, Debug)]
pub struct Witness<Id = Constraint> {
    /// 1 if absent.
    pub divisor: Option<Divisor<Id>>,
    pub squares: Vec<Block<Id>>,
    /// These name equalities by position, which is the same in every inequality that may assume them.
    pub multiples: Vec<Multiple>,
}

/// The strictly positive factor `Π positive + Σ squares`.
#[derive(Clone, Debug)]
pub struct Divisor<Id = Constraint> {
    pub positive: Vec<Id>,
    pub squares: Vec<Block<Id>>,
}

/// The term `Σ Q_ab·Re(z_a†·G·z_b)`, where G is the Kronecker product of some constraints.
#[derive(Clone, Debug)]
pub struct Block<Id = Constraint> {
    pub constraints: Vec<Id>,
    /// z. A file has one entry for equal bases.
    pub basis: Arc<Basis>,
    /// Q. A file has one entry for the blocks that share this very allocation.
    pub gram: Arc<Gram>,
}

/// The vector z of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis(pub v2::Basis);

impl Hash for Basis {
    /// Hashes the fractions as written: `Ratio` would expand each as a continued fraction.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut hash = |poly: &Polynomial| {
            (poly.iter())
                .for_each(|term| (term.0.0.numer(), term.0.0.denom(), &term.1).hash(state));
        };
        match &self.0 {
            v2::Basis::Scalars(scalars) => scalars.iter().for_each(hash),
            v2::Basis::Vectors(vectors) => {
                (vectors.iter().flatten()).for_each(|component| hash(&component.1));
            }
            _ => {}
        }
    }
}

impl Basis {
    /// The basis whose elements are these polynomials.
    pub fn scalars(elements: impl IntoIterator<Item = Poly>) -> Self {
        let elements = elements.into_iter().map(|z| z.to_format());
        Self(v2::Basis::Scalars(elements.collect()))
    }
}

impl<Id> Default for Witness<Id> {
    /// The witness of `0 ≥ 0`.
    fn default() -> Self {
        Self::of(Vec::new())
    }
}

impl<Id> Witness<Id> {
    /// The witness of a sum of blocks.
    pub fn of(squares: Vec<Block<Id>>) -> Self {
        Self {
            divisor: None,
            squares,
            multiples: Vec::new(),
        }
    }

    /// Adds `weight·Π constraints` to p, for a weight that is at least 0.
    pub fn add_product(&mut self, mut constraints: Vec<Id>, weight: Rational)
    where
        Id: Copy,
    {
        if weight.is_zero() {
            return;
        }
        if let Some(divisor) = &self.divisor {
            self.squares
                .extend(divisor.squares.iter().map(|block| Block {
                    constraints: [&block.constraints[..], &constraints].concat(),
                    basis: block.basis.clone(),
                    gram: Arc::new(Gram {
                        scale: Number(&block.gram.scale.0 * &weight),
                        upper: block.gram.upper.clone(),
                    }),
                }));
            constraints.extend(&divisor.positive);
        }
        self.squares.push(Block::product(constraints, weight));
    }

    /// Adds another witness. Neither may have a divisor.
    pub fn add(&mut self, other: Self) {
        self.squares.extend(other.squares);
        self.multiples.extend(other.multiples);
    }

    /// From that of `p ≥ 0`, the witness of `p·g ≥ 0` for the inequality g with this id.
    pub fn times(&self, id: Id, g: &Poly) -> Self
    where
        Id: Copy,
    {
        let mut product = self.clone();
        (product.squares.iter_mut()).for_each(|block| block.constraints.push(id));
        for multiple in &mut product.multiples {
            let factor = Poly::from_format(&multiple.factor).expect("the prover wrote it");
            multiple.factor = (factor * g).to_format();
        }
        product
    }

    /// This identity, with other names for its constraints.
    pub fn renamed<New>(&self, rename: impl Fn(&Id) -> New) -> Witness<New> {
        let block = |block: &Block<Id>| Block {
            constraints: block.constraints.iter().map(&rename).collect(),
            basis: block.basis.clone(),
            gram: block.gram.clone(),
        };
        Witness {
            divisor: self.divisor.as_ref().map(|divisor| Divisor {
                positive: divisor.positive.iter().map(&rename).collect(),
                squares: divisor.squares.iter().map(block).collect(),
            }),
            squares: self.squares.iter().map(block).collect(),
            multiples: self.multiples.clone(),
        }
    }

    /// The blocks of the divisor, and then the others.
    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block<Id>> {
        let divisor = self.divisor.iter_mut();
        (divisor.flat_map(|divisor| &mut divisor.squares)).chain(&mut self.squares)
    }
}

impl<Id> Block<Id> {
    /// `weight·Π constraints`, for a positive weight.
    pub fn product(constraints: Vec<Id>, weight: Rational) -> Self {
        static ONE: LazyLock<Arc<Basis>> =
            LazyLock::new(|| Arc::new(Basis::scalars([Poly::integer(1)])));
        Self {
            constraints,
            basis: ONE.clone(),
            gram: Arc::new(Gram {
                scale: Number(weight),
                upper: vec![Number(int(1))],
            }),
        }
    }
}
