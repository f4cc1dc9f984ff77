//! The functions that an expression may call, and what to write for those that it may not.

use crate::problem::input::quoted;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Function {
    Root,
    Absolute,
    Minimum,
    Maximum,
}

/// Functions that people look for, and how to say each with polynomials.
const REWRITINGS: &[(&[&str], &str)] = &[
    (
        &[
            "sin", "cos", "tan", "cot", "sec", "csc", "asin", "acos", "atan", "atan2", "arcsin",
            "arccos", "arctan",
        ],
        "For an angle, make its cosine c and its sine s the unknowns, with `c^2 + s^2 == 1`, \
         or use a polynomial near it, such as `x - x^3/6` for sin(x)",
    ),
    (
        &["exp", "sinh", "cosh"],
        "Make y = exp(x) the unknown, which turns sums into products; write a fixed rate as `1.05^round`; \
         or use a polynomial near it, such as `(1 + x/8)^8`",
    ),
    (
        &["log", "ln", "log2", "log10", "lg"],
        "A sum of logarithms is greatest where the product is, so keep the product in the state; \
         or use a polynomial near it, such as `(x - 1) - (x - 1)^2/2` near 1",
    ),
    (
        &["tanh", "sigmoid", "logistic", "erf"],
        "A curve of the same shape is `x/sqrt(1 + x^2)`",
    ),
    (&["pow", "power"], "Write a power as `x^3`"),
    (&["cbrt", "root", "nthroot"], CUBE_ROOT),
    (&["hypot", "norm"], "Write a length as `sqrt(x^2 + y^2)`"),
    (
        &["relu", "pos", "clamp", "clip", "sat"],
        "Write `max(x, 0)`, or `min(max(x, low), high)`",
    ),
    (
        &["floor", "ceil", "round", "int", "mod"],
        "For a whole number, add a control n with `values`, and a constraint such as `n <= x <= n + 1`",
    ),
    (
        &["sign", "sgn", "if", "step", "heaviside"],
        "For a choice by sign, add a control b with `values = [-1, 1]`, and the constraint `b*x >= 0`",
    ),
];

/// How to say a root that is not a square root.
pub(super) const CUBE_ROOT: &str =
    "For a cube root of x, add a control y with the constraint `y^3 == x`";

impl Function {
    /// The function with this name, in any case.
    pub(super) fn named(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "sqrt" => Some(Self::Root),
            "abs" => Some(Self::Absolute),
            "min" => Some(Self::Minimum),
            "max" => Some(Self::Maximum),
            _ => None,
        }
    }
}

/// What to write in place of a well-known function.
pub(super) fn rewriting(name: &str) -> Option<&'static str> {
    let is_it = |other: &&str| other.eq_ignore_ascii_case(name);
    let found = REWRITINGS.iter().find(|(names, _)| names.iter().any(is_it));
    found.map(|&(_, advice)| advice)
}

/// Why a function cannot be called.
pub(super) fn refusal(name: &str) -> String {
    let advice = rewriting(name).map_or(String::new(), |advice| format!(". {advice}"));
    format!(
        "unknown function {}: there are no functions but `sqrt`, `abs`, `min` and `max`{advice}",
        quoted(name)
    )
}
