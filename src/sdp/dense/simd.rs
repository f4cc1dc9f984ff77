//! Compiles a loop once for each family of vector units, and picks one when it runs.

/// Evaluates the body with the best vector instructions of this CPU, whose token it may name.
///
/// Only code that is inlined gains, so what the body calls must be `#[inline(always)]`.
macro_rules! vectorised {
    (|$simd:pat_param| $body:expr) => {
        match pulp::Arch::new() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(token) => token.vectorize($crate::sdp::dense::once(
                #[inline(always)]
                || {
                    let $simd = token;
                    $body
                },
            )),
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3(token) => token.vectorize($crate::sdp::dense::once(
                #[inline(always)]
                || {
                    let $simd = token;
                    $body
                },
            )),
            _ => {
                let $simd = pulp::Scalar;
                $body
            }
        }
    };
}

pub(crate) use vectorised;

/// Makes a closure's own kind `FnOnce`. One of another kind is called through a shim that ignores
/// `#[inline(always)]`, and if the optimiser leaves that shim out of line, each vector instruction in it
/// becomes a function call.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn once<R, F: FnOnce() -> R>(closure: F) -> F {
    closure
}
