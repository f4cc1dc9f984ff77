//! Eigenvalues, in floating point.

use super::protocol::Protocol;
use super::referee::Povms;
use crate::budget::{Budget, Cancel};
use crate::model::ProblemError;
use crate::poly::to_f64;
use faer::dyn_stack::{MemBuffer, MemStack, StackReq};
use faer::matrix_free::LinOp;
use faer::matrix_free::eigen::{
    PartialEigenParams, partial_self_adjoint_eigen, partial_self_adjoint_eigen_scratch,
};
use faer::{Col, Mat, MatMut, MatRef, Par, Side};
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::time::Duration;

/// The most amplitudes in the vectors of all the memory states together.
const MAX_AMPLITUDES: usize = 1 << 23;
/// faer's Lanczos iteration keeps this many vectors, and needs a space of more dimensions than that.
const KRYLOV_VECTORS: usize = 64;
/// After the first 64 products, each restart takes 32.
const MAX_RESTARTS: usize = 20;

/// The iteration stops when an eigenvalue is known to lie this near its estimate.
const RESIDUAL: f64 = 1e-10;
/// The size of a diagonal that is added to the operator. Without it one with few distinct eigenvalues, such as 0,
/// can leave a residue of exactly 0, which faer orthogonalises for ever.
const SPREAD: f64 = 1e-13;

/// A vector, or the rows of a matrix in turn.
pub(super) type Vector = Vec<Complex64>;

impl Protocol {
    /// An estimate, by Lanczos iteration, of the greatest probability with which any state,
    /// entangled or not, is called entangled: the top eigenvalue of the protocol's operator.
    pub fn top_eigenvalue(&self) -> Result<f64, ProblemError> {
        let invalid = |cause: &str| ProblemError::Invalid(cause.into());
        let referee = &self.referee;
        let rounds = referee
            .rounds
            .ok_or_else(|| invalid("an operator needs a number of rounds"))?;
        let most = (MAX_AMPLITUDES / referee.memory.len().max(2)).ilog(referee.dimension);
        let what = "the number of rounds, for an operator of this dimension and memory,";
        ProblemError::check_size(what, rounds as u128, most as usize)?;
        let (kinds, decision) = (referee.kinds(), referee.povms(&self.decision));
        let played = (1..rounds).map(|round| &kinds[referee.kind(round)]);
        let acceptance = Acceptance {
            dimension: referee.dimension,
            start: referee.start.iter().map(to_f64).collect(),
            rounds: played.chain([&decision]).collect(),
        };
        let top = acceptance.top_eigenvalue()?;
        top.ok_or_else(|| invalid("the iteration for the top eigenvalue did not converge"))
    }
}

/// The effect of the verdict "entangled" on all the systems, as a map that is never written out.
#[derive(Debug)]
struct Acceptance<'a> {
    dimension: usize,
    start: Vec<f64>,
    rounds: Vec<&'a Povms>,
}

impl Acceptance<'_> {
    fn times(&self, vector: &Vector) -> Vector {
        let share = |p| vector.iter().map(|z| z * p).collect();
        let mut branches: Vec<Vector> = self.start.iter().map(share).collect();
        for (povms, round) in self.rounds.iter().zip(0..) {
            branches = advance(povms, &branches, self.dimension.pow(round));
        }
        branches.swap_remove(0)
    }

    /// The operator is positive, so this is also the eigenvalue of the greatest size, which is what faer finds.
    fn top_eigenvalue(&self) -> Result<Option<f64>, ProblemError> {
        let size = self.nrows();
        if size <= KRYLOV_VECTORS {
            let unit = |j| (0..size).map(|i| f64::from(i == j).into()).collect();
            let transpose = (0..size).flat_map(|j| self.times(&unit(j))).collect();
            return Ok(top_eigenpair(&transpose).map(|(value, _)| value));
        }
        let parameters = PartialEigenParams {
            max_restarts: MAX_RESTARTS,
            ..PartialEigenParams::default()
        };
        let scratch = partial_self_adjoint_eigen_scratch(self, 1, Par::Seq, parameters);
        let refusal = |cause| {
            ProblemError::Invalid(format!(
                "the operator is too large: {cause}. Try fewer rounds"
            ))
        };
        let budget = Budget::new(Duration::MAX, None, Cancel::new());
        budget
            .afford(scratch.size_bytes() as f64)
            .map_err(refusal)?;
        let mut buffer =
            MemBuffer::try_new(scratch).map_err(|_| refusal("memory ran short".into()))?;

        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut draw = || random.random::<f64>() - 0.5;
        let first = Col::from_fn(size, |_| Complex64::new(draw(), draw()));
        let (mut vector, mut value) = (Mat::zeros(size, 1), [Complex64::ZERO]);
        let stack = MemStack::new(&mut buffer);
        let found = partial_self_adjoint_eigen(
            vector.as_mut(),
            &mut value,
            self,
            first.as_ref(),
            RESIDUAL,
            Par::Seq,
            stack,
            parameters,
        );
        Ok((found.n_converged_eigen > 0).then_some(value[0].re))
    }
}

impl LinOp<Complex64> for Acceptance<'_> {
    fn apply_scratch(&self, _: usize, _: Par) -> StackReq {
        StackReq::EMPTY
    }

    fn nrows(&self) -> usize {
        self.dimension.pow(self.rounds.len() as u32)
    }

    fn ncols(&self) -> usize {
        self.nrows()
    }

    fn apply(
        &self,
        mut out: MatMut<Complex64>,
        columns: MatRef<Complex64>,
        _: Par,
        _: &mut MemStack,
    ) {
        let step = SPREAD / self.nrows() as f64;
        for (j, column) in columns.col_iter().enumerate() {
            for (i, z) in self
                .times(&column.iter().copied().collect())
                .into_iter()
                .enumerate()
            {
                out[(i, j)] = z + column[i] * (step * i as f64);
            }
        }
    }

    fn conj_apply(
        &self,
        mut out: MatMut<Complex64>,
        columns: MatRef<Complex64>,
        par: Par,
        stack: &mut MemStack,
    ) {
        let mut image = Mat::zeros(columns.nrows(), columns.ncols());
        self.apply(
            image.as_mut(),
            columns.conjugate().to_owned().as_ref(),
            par,
            stack,
        );
        out.copy_from(image.conjugate());
    }
}

/// `Σ_t E[t][t']·branches[t]` for each t', acting on the system whose digit has this stride.
fn advance(povms: &Povms, branches: &[Vector], stride: usize) -> Vec<Vector> {
    let mut next = vec![vec![Complex64::ZERO; branches[0].len()]; povms[0].len()];
    for (povm, branch) in povms.iter().zip(branches) {
        for (effect, sum) in povm.iter().zip(&mut next) {
            let d = effect.dimension();
            let entries = effect.estimate().into_iter().enumerate();
            for (at, entry) in entries.filter(|&(_, z)| z != Complex64::ZERO) {
                for (sum, term) in sum.chunks_mut(d * stride).zip(branch.chunks(d * stride)) {
                    let (sum, term) = (&mut sum[at / d * stride..], &term[at % d * stride..]);
                    for (sum, term) in sum.iter_mut().zip(term).take(stride) {
                        *sum += entry * term;
                    }
                }
            }
        }
    }
    next
}

/// The eigenvalues of an operator's Hermitian part in ascending order, each with a unit eigenvector.
pub(super) fn eigenpairs(operator: &Vector) -> Option<Vec<(f64, Vector)>> {
    let d = operator.len().isqrt();
    operator.iter().all(|z| z.is_finite()).then_some(())?;
    let hermitian = Mat::from_fn(d, d, |i, j| {
        operator[i * d + j] / 2.0 + operator[j * d + i].conj() / 2.0
    });
    let eigen = hermitian.self_adjoint_eigen(Side::Lower).ok()?;
    let pair = |k: usize| (eigen.S()[k].re, eigen.U().col(k).iter().copied().collect());
    Some((0..d).map(pair).collect())
}

/// The top eigenvalue of a Hermitian operator, and an eigenvector.
pub(super) fn top_eigenpair(operator: &Vector) -> Option<(f64, Vector)> {
    eigenpairs(operator)?.pop()
}
