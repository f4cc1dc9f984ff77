//! The programme, and an iterate of it.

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
    pub(super) fn rows(&self) -> usize {
        self.reward.len()
    }

    pub(super) fn unknowns(&self) -> usize {
        self.coupling.len() / self.rows()
    }
}
