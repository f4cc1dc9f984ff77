//! A programme, and a point of it.
//!
//! ```text
//! minimise   cost·v                                maximise   Σ_g rhs_g·y_g
//! such that  A_g(X_g) + B_g v = rhs_g,  X_g ⪰ 0     such that  Z_g = -A_g*(y_g) ⪰ 0,  Σ_g B_gᵀ y_g = cost
//! ```
//!
//! Each group g has its own rows and its own blocks. Groups meet only through the free unknowns v.

use faer::Mat;
use std::sync::Arc;

/// A double-double number: data and results are held in it, whatever the working precision.
pub(crate) type DoubleDouble = faer::fx128;

/// The public name of a double-double number.
pub type Wide = DoubleDouble;

/// A semidefinite programme whose rows fall into groups.
#[derive(Clone, Debug)]
pub struct Programme {
    /// The cost of each free unknown.
    pub cost: Vec<DoubleDouble>,
    /// The groups, in the order of the rounds.
    pub groups: Vec<Group>,
}

impl Programme {
    /// The cone of each group.
    pub(crate) fn cones(&self) -> impl Iterator<Item = &Arc<Cone>> {
        self.groups.iter().map(|group| &group.cone)
    }

    /// The blocks of all groups.
    pub(crate) fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.cones().flat_map(|cone| &cone.blocks)
    }
}

/// The rows `A(X) + B v = rhs` of one group.
#[derive(Clone, Debug)]
pub struct Group {
    /// The map A. Rounds of the same shape share one.
    pub cone: Arc<Cone>,
    /// One value a row.
    pub rhs: Vec<DoubleDouble>,
    /// The entries of B as `(row, unknown, value)`, each position once.
    pub coupling: Vec<(usize, usize, DoubleDouble)>,
}

/// A linear map from positive semidefinite blocks to rows.
#[derive(Clone, Debug)]
pub struct Cone {
    /// The number of rows.
    pub rows: usize,
    /// The blocks.
    pub blocks: Vec<Block>,
}

/// One positive semidefinite block, and what it adds to the rows.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its side, at least 1.
    pub side: usize,
    /// Disjoint sets of entries. An entry in none reaches no row.
    pub slots: Vec<Slot>,
}

/// Entries of a block that reach the rows only through their sum, as those of one monomial do.
#[derive(Clone, Debug)]
pub struct Slot {
    /// Positions `(i, j)` with `i ≤ j`. One off the diagonal stands for both `X[i,j]` and `X[j,i]`.
    pub entries: Vec<(usize, usize)>,
    /// The sum is added to each of these rows with this weight. Each row occurs once.
    pub rows: Vec<(usize, DoubleDouble)>,
}

/// A primal and dual point.
#[derive(Clone, Debug)]
pub struct Point {
    /// The free unknowns v.
    pub unknowns: Vec<DoubleDouble>,
    /// X, by group and block.
    pub primal: Vec<Vec<Mat<DoubleDouble>>>,
    /// y, by group and row.
    pub multipliers: Vec<Vec<DoubleDouble>>,
    /// Z, by group and block.
    pub dual: Vec<Vec<Mat<DoubleDouble>>>,
}
