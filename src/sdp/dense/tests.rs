//! The kernels against plain arithmetic.

use super::*;
use crate::sdp::DoubleDouble;
use faer::Mat;

/// Numbers that fill both halves of a double-double.
fn value<T: Real>(i: usize, j: usize) -> T {
    T::from_double_double(
        DoubleDouble::from(((7 * i + 3 * j) % 11) as f64 - 5.0) / DoubleDouble::from(7.0),
    )
}

fn assert_near<T: Real>(found: T, expected: DoubleDouble) {
    let error = (found.double_double() - expected).0.abs();
    assert!(error < 1e3 * T::EPSILON, "{error:e} from {expected:?}");
}

fn dots<T: Real>() {
    let [a, b] = [0, 1].map(|j| Vec::from_iter((0..29).map(|i| value::<T>(i, j))));
    let expected = (a.iter().zip(&b)).fold(DoubleDouble::ZERO, |sum, (a, b)| {
        sum + a.double_double() * b.double_double()
    });
    assert_near(dot(pulp::Scalar, &a, &b), expected);
    assert_near(vectorised!(|simd| dot(simd, &a, &b)), expected);
    #[cfg(target_arch = "x86_64")]
    if let Some(narrower) = pulp::x86::V3::try_new() {
        assert_near(dot(narrower, &a, &b), expected);
    }
}

#[test]
fn every_width_of_register_gives_the_same_sum() {
    dots::<f64>();
    dots::<Twofold>();
}

fn products<T: Real>() {
    for (rows, columns, depth, part) in [
        (801, 801, 2, Part::Lower),
        (801, 5, 70, Part::All),
        (3, 801, 1, Part::All),
    ] {
        let (a, b) = (
            Mat::from_fn(rows, depth, value::<T>),
            Mat::from_fn(columns, depth, value::<T>),
        );
        let mut c = Mat::from_fn(rows, columns, value::<T>);
        product(c.as_mut(), part, Update::Subtract, a.as_ref(), b.as_ref());
        for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
            if part == Part::All || j <= i {
                let less = |sum: DoubleDouble, k| {
                    sum - a[(i, k)].double_double() * b[(j, k)].double_double()
                };
                assert_near(
                    c[(i, j)],
                    (0..depth).fold(value::<T>(i, j).double_double(), less),
                );
            }
        }
    }
}

#[test]
fn products_that_are_cut_into_pieces() {
    products::<f64>();
    products::<Twofold>();
}

/// Small whole numbers make every sum exact. The shapes leave each kind of remainder of a tile and of a pass.
#[cfg(target_arch = "x86_64")]
#[test]
fn packed_products_of_every_shape_and_width_are_exact() {
    use faer::{MatMut, MatRef};
    use pulp::x86::{V3, V4};

    fn check(multiply: impl Fn(MatMut<f64>, Part, Update, MatRef<f64>, MatRef<f64>)) {
        let whole = |i: usize, j: usize| ((7 * i + 3 * j + i * j) % 11) as f64 - 5.0;
        let updates = [Update::Set, Update::Add, Update::Subtract];
        for (rows, depth) in (0..51).flat_map(|rows| [1, 5, 301].map(|depth| (rows, depth))) {
            let shapes = [(rows, Part::Lower), (rows * 5 % 19, Part::All)];
            for ((columns, part), update) in
                shapes.into_iter().flat_map(|s| updates.map(|u| (s, u)))
            {
                let (a, b) = (
                    Mat::from_fn(rows, depth, whole),
                    Mat::from_fn(columns, depth, |i, k| whole(k, i)),
                );
                // C has a margin, which must stay as it is.
                let mut c = Mat::from_fn(rows + 9, columns + 9, whole);
                multiply(
                    c.submatrix_mut(1, 1, rows, columns),
                    part,
                    update,
                    a.as_ref(),
                    b.as_ref(),
                );
                for (i, j) in (0..c.nrows()).flat_map(|i| (0..c.ncols()).map(move |j| (i, j))) {
                    let sum = || (0..depth).map(|k| a[(i - 1, k)] * b[(j - 1, k)]).sum();
                    let expected = match update {
                        _ if !(1..=rows).contains(&i) || !(1..=columns).contains(&j) => whole(i, j),
                        _ if part == Part::Lower && j > i => continue,
                        Update::Set => sum(),
                        Update::Add => whole(i, j) + sum(),
                        Update::Subtract => whole(i, j) - sum(),
                    };
                    assert_eq!(
                        c[(i, j)],
                        expected,
                        "({i}, {j}) of {rows} × {columns} × {depth}"
                    );
                }
            }
        }
    }

    check(f64::product);
    if let (Some(simd), Some(_)) = (V3::try_new(), V4::try_new()) {
        check(|c, part, update, a, b| packed::narrow(simd, c, part, update, a, b));
    }
}
