//! The induction for a density matrix ρ under a completely positive map Λ. Here z is the identity, and the bound d/N.
//!
//! The records are y and the round's number n. The lemmas are `A = y − n·ρ ⪰ 0` and `B = 1 + Λ(y) − y ⪰ 0`. Each
//! witness follows from `ξ†·Λ(X)·ξ = v†·(C ⊗ X)·v`, with C the Choi matrix and `v = Σ ξ_a·|i, a, i⟩`.

use super::sum::{records, with_sum};
use crate::poly::hermitian::{self, Complex, Hermitian};
use crate::poly::{Poly, int};
use crate::proof::{Basis, Block, Constraint, Invariant, Matrix, MatrixLemma, Witness, Witnesses};
use crate::prove::context::Context;
use crate::prove::induction::Induction;
use seqbound_verifier::format::Clock;
use seqbound_verifier::format::v2::{self, Component};
use std::sync::Arc;

/// C, the effect T of a leak, ρ and the two lemmas.
const CHOI: Constraint = Constraint::Matrix(Matrix::Common(0));
const EFFECT: Constraint = Constraint::Matrix(Matrix::Common(1));
const STATE: Constraint = Constraint::Matrix(Matrix::Fact(0));
const A: Constraint = Constraint::Matrix(Matrix::Lemma(0));
const B: Constraint = Constraint::Matrix(Matrix::Lemma(1));
/// `1 − tr ρ`, the invariant `α·n − 1`, and α.
const MASS: Constraint = Constraint::Fact(0);
const COUNT: Constraint = Constraint::Guard(0);
const ALPHA: Constraint = Constraint::Clock;

pub fn prove(context: &Context) -> Option<Induction> {
    let (original, d) = (&context.problem.model, levels(context)?);
    let identity = Hermitian::from_fn(d, |i, j| hermitian::real(Poly::integer((i == j).into())));
    let (mut model, term) = with_sum(original, &Vec::from_iter(identity.coordinates().cloned()));
    let n = Poly::variable(model.clock_index());
    model.state.push("round".into());
    model.start.push(Poly::integer(1));
    model.phases[0].next.push(&n + Poly::integer(1));
    let coordinates = original.state_indices().zip(original.clock_index()..);
    let surplus = coordinates.map(|(rho, y)| Poly::variable(y) - &n * Poly::variable(rho));

    let alpha = model.clock_index();
    let probe = |a: usize| [1, 2].map(|part| Poly::variable(alpha + 2 * a + part));
    let xi = Vec::from_iter((0..d).map(probe));
    let one = hermitian::real(Poly::integer(1));

    // A starts as 1 − |0⟩⟨0|, and A′ = Λ(A) + (1 − tr ρ) + tr(Tρ) + (tr Λ(ρ) − Λ(ρ)).
    let base = xi[1..].iter().map(|x| scalar(&[], x)).collect();
    let mut step = vec![image(A, &xi)];
    for (a, x) in xi.iter().enumerate() {
        step.extend([scalar(&[MASS], x), leak(d, &[], STATE, x)]);
        // ξ†·(tr M − M)·ξ is the sum of η†·M·η over these vectors, which are orthogonal to ξ.
        for (b, other) in xi.iter().enumerate().take(a) {
            let mut eta = vec![Complex::default(); d];
            (eta[a], eta[b]) = ([other[0].clone(), -&other[1]], [-&x[0], x[1].clone()]);
            step.push(image(STATE, &eta));
        }
    }
    let first = lemma(surplus, base, step);
    // B starts as Λ(1), and B′ = Λ(B).
    let of_level = |i: usize| square(&[CHOI], (i * d..).zip(xi.iter().cloned()));
    let base = (0..d).map(of_level).collect();
    let second = lemma(term, base, vec![image(B, &xi)]);

    // d·α − tr(Tρ) = α·tr B + α·tr(TA) + (α·n − 1)·tr(Tρ)
    let trace = (0..d).map(|i| square(&[ALPHA, B], [(i, one.clone())]));
    let leaks = [(ALPHA, A), (COUNT, STATE)].map(|(g, x)| leak(d, &[g], x, &one));
    let conclusion = witness(trace.chain(leaks).collect());
    let count = Invariant {
        fact: (Poly::variable(alpha) * n - Poly::integer(1)).to_format(),
        base: witness(Vec::new()),
        step: witness(vec![scalar(&[COUNT], &one)]),
    };
    let bound = [int(0), int(d as i64)];
    Some(Induction {
        records: records(&model, original.state.len()),
        lemmas: vec![first, second],
        ..Induction::new(Clock::Harmonic, bound, vec![vec![count]], vec![conclusion])
    })
}

/// d, if the model is one map from `|0⟩⟨0|` with no other constraint, and its last reward is the trace that leaks.
fn levels(context: &Context) -> Option<usize> {
    let model = &context.problem.model;
    let ([choi, effect], [rho]) = (&model.matrices[..], &model.matrix_facts[..]) else {
        return None;
    };
    let d = rho.side();
    (choi.side() == d * d && effect.side() == d).then_some(())?;
    let paired = |entry: &dyn Fn(usize, usize) -> Complex| {
        let term = |at: usize| hermitian::times(rho.entry(at / d, at % d), &entry(at / d, at % d));
        hermitian::sum((0..d * d).map(term))
    };
    let image = Hermitian::from_fn(d, |a, c| {
        paired(&|i, j| choi.entry(i * d + a, j * d + c).clone())
    });
    let is_alone = model.inequalities.is_empty() && model.facts.len() == 1;
    let leaks = paired(&|i, j| effect.entry(i, j).clone())[0] == model.last;
    (is_alone && leaks && image.coordinates().eq(&model.phases[0].next)).then_some(d)
}

/// `v†·(⊗ constraints)·v`, for the vector with these components.
fn square(constraints: &[Constraint], v: impl IntoIterator<Item = (usize, Complex)>) -> Block {
    let component =
        |(row, [re, im]): (usize, Complex)| Component(row as u32, re.to_format(), im.to_format());
    let vector = v.into_iter().map(component).collect();
    Block {
        basis: Arc::new(Basis(v2::Basis::Vectors(vec![vector]))),
        ..Block::product(constraints.to_vec(), int(1))
    }
}

/// `Π factors · |x|²`.
fn scalar(factors: &[Constraint], x: &Complex) -> Block {
    square(factors, [(0, x.clone())])
}

/// `Π factors · |x|² · tr(TX)`, for a matrix X of side d.
fn leak(d: usize, factors: &[Constraint], matrix: Constraint, x: &Complex) -> Block {
    let diagonal = (0..d).map(|i| (i * d + i, x.clone()));
    square(&[factors, &[EFFECT, matrix]].concat(), diagonal)
}

/// `ξ†·Λ(X)·ξ`.
fn image(matrix: Constraint, xi: &[Complex]) -> Block {
    let d = xi.len();
    let component = |at: usize| (at * d + at / d, xi[at % d].clone());
    square(&[CHOI, matrix], (0..d * d).map(component))
}

fn lemma(
    matrix: impl IntoIterator<Item = Poly>,
    base: Vec<Block>,
    step: Vec<Block>,
) -> MatrixLemma {
    MatrixLemma {
        matrix: matrix.into_iter().map(|p| p.to_format()).collect(),
        base: witness(base),
        steps: vec![witness(step)],
    }
}

fn witness(squares: Vec<Block>) -> Witnesses {
    vec![Witness::of(squares)]
}
