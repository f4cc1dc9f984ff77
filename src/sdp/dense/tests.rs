//! The kernels against plain arithmetic.

use super::*;
use crate::sdp::DoubleDouble;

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
