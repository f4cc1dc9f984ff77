//! An interior-point method for thousands of tiny sums of squares on the edges of a graph.
//!
//! Each node has a few free unknowns v. Each edge has one small Gram matrix X and some weights λ.
//!
//! ```text
//! minimise   v₀                                          maximise   Σ_e r_e·m_e
//! such that  A_e(X_e) + G_e λ_e = C_e v − r_e             such that  Z_e = A_e*(m_e) ⪰ 0,  z_e = G_eᵀm_e ≥ 0,
//!            X_e ⪰ 0,  λ_e ≥ 0                                       Σ_e C_eᵀm_e = (1, 0, …, 0)
//! ```
//!
//! The dual unknowns m are the moments of a flow through the graph. The general solver takes each weight for a block
//! and all the nodes of a round for one dense front, which suits large rounds and is far too slow for these.

mod batch;
mod factor;
mod lanes;
mod newton;
mod path;
#[cfg(test)]
mod tests;

pub use path::solve;

/// A programme on a graph. Node 0 comes first, and its first unknown is minimised.
pub struct Network {
    /// The number of unknowns of each node.
    pub sizes: Vec<usize>,
    pub edges: Vec<Edge>,
}

/// The rows `A(X) + Gλ = Cv − r` of one edge.
pub struct Edge {
    /// The one or two nodes whose unknowns it has.
    pub nodes: Vec<usize>,
    /// The side of X.
    pub side: usize,
    /// A: the row that each entry of X is added to, in full and by columns. Every row has an entry.
    pub row_of: Vec<usize>,
    /// The columns of G, each as rows and values.
    pub columns: Vec<Vec<(usize, f64)>>,
    /// C, column after column.
    pub coupling: Vec<f64>,
    /// r.
    pub reward: Vec<f64>,
    /// About the size of X and λ in a solution. The solver starts from there, and stalls if that is far too small.
    pub size: f64,
}

/// How good an iterate is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// v₀.
    pub primal: f64,
    /// Σ r·m.
    pub dual: f64,
    /// Σ ⟨X, Z⟩ + λ·z.
    pub complementarity: f64,
    /// About the most that the errors in the rows of one edge would add to its first row, once they are made up for.
    pub infeasibility: f64,
}

/// The last iterate.
#[derive(Default)]
pub struct Flow {
    pub progress: Progress,
    /// v, by node.
    pub values: Vec<Vec<f64>>,
    pub edges: Vec<EdgeFlow>,
    pub iterations: usize,
}

/// The unknowns of one edge.
#[derive(Clone, Default)]
pub struct EdgeFlow {
    /// X, in full.
    pub gram: Vec<f64>,
    /// λ.
    pub weights: Vec<f64>,
    /// m.
    pub moments: Vec<f64>,
}

impl Edge {
    fn rows(&self) -> usize {
        self.reward.len()
    }

    fn unknowns(&self) -> usize {
        self.coupling.len() / self.rows()
    }
}

impl Network {
    /// About the operations of an iteration, and the bytes of the solver.
    pub fn cost(&self) -> (f64, f64) {
        let (mut operations, mut numbers) = factor::Factor::cost(self);
        for edge in &self.edges {
            let [rows, unknowns, side, columns] =
                [edge.rows(), edge.unknowns(), edge.side, edge.columns.len()].map(|n| n as f64);
            let terms: usize = edge.columns.iter().map(|c| (c.len() + 8).pow(2)).sum();
            operations += rows * (rows + unknowns).powi(2) / 4.0 + side.powi(3) * (side + 24.0);
            operations += terms as f64;
            numbers += (rows + unknowns).powi(2) + 8.0 * (side * side + columns);
        }
        (operations, 8.0 * numbers)
    }
}
