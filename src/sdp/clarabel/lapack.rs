//! The BLAS and LAPACK routines that Clarabel calls, on faer, so that no system library is needed.
//!
//! They honour every option of the reference routines except those that Clarabel never passes: `dsyevr`
//! finds all eigenvalues and the SVD is the thin one. Other requests fail through `info`. Clarabel panics
//! when a decomposition fails, so one that does returns NaN instead, which Clarabel reports as a status.
//!
//! # Safety
//!
//! Each routine has the contract of its namesake: scalars and flags are passed by valid pointers, and an
//! array of leading dimension `ld` holds the column-major matrix of the stated size and aliases no output.

use crate::sdp::dense::{backward, cholesky, column_mut, forward};
use faer::linalg::matmul::matmul;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use std::ffi::c_int;

// A shared library, such as the Python module, would export these names. On Linux it would then lend them to the
// other libraries of its process, or have its own calls taken by their BLAS. A hidden symbol does neither.
#[cfg(all(
    target_os = "linux",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]
std::arch::global_asm!(
    ".hidden dgemm_, dsyrk_, dsyr2k_, dpotrf_, dpotrs_, dsyevr_, dgesvd_, dgesdd_"
);

/// An array and its leading dimension, with the matrix's numbers of rows and columns.
unsafe fn matrix<'a>(data: *const f64, ld: c_int, rows: c_int, columns: c_int) -> MatRef<'a, f64> {
    // SAFETY: the caller's array holds this matrix.
    unsafe { MatRef::from_raw_parts(data, rows as usize, columns as usize, 1, ld as isize) }
}

unsafe fn output<'a>(data: *mut f64, ld: c_int, rows: c_int, columns: c_int) -> MatMut<'a, f64> {
    // SAFETY: the caller's array holds this matrix, and nothing else refers to it.
    unsafe { MatMut::from_raw_parts_mut(data, rows as usize, columns as usize, 1, ld as isize) }
}

/// op(A) of the given size, where `flag` says whether A is transposed.
unsafe fn operand<'a>(
    flag: u8,
    data: *const f64,
    ld: c_int,
    rows: c_int,
    columns: c_int,
) -> MatRef<'a, f64> {
    let plain = is(flag, b'N');
    let (rows, columns) = if plain {
        (rows, columns)
    } else {
        (columns, rows)
    };
    // SAFETY: the caller's array holds A.
    let stored = unsafe { matrix(data, ld, rows, columns) };
    if plain { stored } else { stored.transpose() }
}

fn is(flag: u8, letter: u8) -> bool {
    flag.eq_ignore_ascii_case(&letter)
}

/// C = α Σ A B + β C, in the triangle `uplo` of C, or with `None` in all of it.
fn update(
    mut c: MatMut<f64>,
    uplo: Option<u8>,
    alpha: f64,
    beta: f64,
    terms: &[(MatRef<f64>, MatRef<f64>)],
) {
    let mut sum = Mat::<f64>::zeros(c.nrows(), c.ncols());
    for &(a, b) in terms {
        matmul(sum.as_mut(), Accum::Add, a, b, alpha, Par::Seq);
    }
    for j in 0..c.ncols() {
        let rows = match uplo {
            None => 0..c.nrows(),
            Some(flag) if is(flag, b'U') => 0..j + 1,
            Some(_) => j..c.nrows(),
        };
        for i in rows {
            // With β = 0, C need not hold numbers.
            c[(i, j)] = sum[(i, j)] + if beta == 0.0 { 0.0 } else { beta * c[(i, j)] };
        }
    }
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgemm_(
    transa: &u8, transb: &u8, &m: &c_int, &n: &c_int, &k: &c_int, alpha: &f64, a: *const f64, lda: &c_int,
    b: *const f64, ldb: &c_int, beta: &f64, c: *mut f64, ldc: &c_int,
) {
    // SAFETY: the contract of the routine.
    let (a, b, c) = unsafe {
        (operand(*transa, a, *lda, m, k), operand(*transb, b, *ldb, k, n), output(c, *ldc, m, n))
    };
    update(c, None, *alpha, *beta, &[(a, b)]);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyrk_(
    uplo: &u8, trans: &u8, &n: &c_int, &k: &c_int, alpha: &f64, a: *const f64, lda: &c_int, beta: &f64,
    c: *mut f64, ldc: &c_int,
) {
    // SAFETY: the contract of the routine.
    let (a, c) = unsafe { (operand(*trans, a, *lda, n, k), output(c, *ldc, n, n)) };
    update(c, Some(*uplo), *alpha, *beta, &[(a, a.transpose())]);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyr2k_(
    uplo: &u8, trans: &u8, &n: &c_int, &k: &c_int, alpha: &f64, a: *const f64, lda: &c_int, b: *const f64,
    ldb: &c_int, beta: &f64, c: *mut f64, ldc: &c_int,
) {
    // SAFETY: the contract of the routine.
    let (a, b, c) = unsafe {
        (operand(*trans, a, *lda, n, k), operand(*trans, b, *ldb, n, k), output(c, *ldc, n, n))
    };
    update(c, Some(*uplo), *alpha, *beta, &[(a, b.transpose()), (b, a.transpose())]);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrf_(uplo: &u8, &n: &c_int, a: *mut f64, lda: &c_int, info: &mut c_int) {
    // SAFETY: the contract of the routine.
    let a = unsafe { output(a, *lda, n, n) };
    let mut lower = if is(*uplo, b'U') {
        a.transpose_mut()
    } else {
        a
    };
    let mut factor = lower.to_owned();
    *info = c_int::from(!cholesky(factor.as_mut()));
    lower.copy_from_triangular_lower(&factor);
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dpotrs_(
    uplo: &u8, &n: &c_int, &nrhs: &c_int, a: *const f64, lda: &c_int, b: *mut f64, ldb: &c_int, info: &mut c_int,
) {
    // SAFETY: the contract of the routine.
    let (a, mut b) = unsafe { (matrix(a, *lda, n, n), output(b, *ldb, n, nrhs)) };
    let lower = if is(*uplo, b'U') { a.transpose() } else { a }.to_owned();
    for j in 0..b.ncols() {
        forward(lower.rb(), column_mut(b.rb_mut(), j));
        backward(lower.rb(), column_mut(b.rb_mut(), j));
    }
    *info = 0;
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dsyevr_(
    jobz: &u8, range: &u8, uplo: &u8, &n: &c_int, a: *mut f64, lda: &c_int, _vl: &f64, _vu: &f64, _il: &c_int,
    _iu: &c_int, _abstol: &f64, found: &mut c_int, w: *mut f64, z: *mut f64, ldz: &c_int, _isuppz: *mut c_int,
    work: &mut f64, &lwork: &c_int, iwork: &mut c_int, &liwork: &c_int, info: &mut c_int,
) {
    (*found, *work, *iwork, *info) = (n, 1.0, 1, if is(*range, b'A') { 0 } else { -2 });
    if *info != 0 || lwork == -1 || liwork == -1 {
        return;
    }
    // SAFETY: the contract of the routine; Z has its size only when vectors are wanted.
    let (a, mut values, vectors) = unsafe {
        (matrix(a, *lda, n, n), output(w, n, n, 1), is(*jobz, b'V').then(|| output(z, *ldz, n, n)))
    };
    let side = if is(*uplo, b'U') { Side::Upper } else { Side::Lower };
    values.fill(f64::NAN);
    match vectors {
        None => if let Ok(eigenvalues) = a.self_adjoint_eigenvalues(side) {
            column_mut(values, 0).copy_from_slice(&eigenvalues);
        },
        Some(mut vectors) => if let Ok(eigen) = a.self_adjoint_eigen(side) {
            values.col_mut(0).copy_from(eigen.S().column_vector());
            vectors.copy_from(eigen.U());
        },
    }
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesvd_(
    jobu: &u8, jobvt: &u8, &m: &c_int, &n: &c_int, a: *mut f64, lda: &c_int, s: *mut f64, u: *mut f64,
    ldu: &c_int, vt: *mut f64, ldvt: &c_int, work: &mut f64, &lwork: &c_int, info: &mut c_int,
) {
    (*work, *info) = (1.0, if is(*jobu, b'S') && is(*jobvt, b'S') { 0 } else { -1 });
    if *info != 0 || lwork == -1 {
        return;
    }
    let rank = m.min(n);
    // SAFETY: the contract of the routine, for the thin decomposition.
    let (a, mut s, mut u, mut vt) = unsafe {
        (matrix(a, *lda, m, n), output(s, rank, rank, 1), output(u, *ldu, m, rank), output(vt, *ldvt, rank, n))
    };
    s.fill(f64::NAN);
    if let Some(Ok(svd)) = a.is_all_finite().then(|| a.thin_svd()) {
        s.col_mut(0).copy_from(svd.S().column_vector());
        u.copy_from(svd.U());
        vt.copy_from(svd.V().transpose());
    }
}

#[rustfmt::skip]
#[unsafe(no_mangle)]
unsafe extern "C" fn dgesdd_(
    jobz: &u8, m: &c_int, n: &c_int, a: *mut f64, lda: &c_int, s: *mut f64, u: *mut f64, ldu: &c_int,
    vt: *mut f64, ldvt: &c_int, work: &mut f64, lwork: &c_int, _iwork: *mut c_int, info: &mut c_int,
) {
    // SAFETY: the two routines have the same contract.
    unsafe { dgesvd_(jobz, jobz, m, n, a, lda, s, u, ldu, vt, ldvt, work, lwork, info) }
}
