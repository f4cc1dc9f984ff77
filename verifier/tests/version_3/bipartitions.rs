//! The rule for biseparable states.

use crate::build::{interval, matrices, row};
use crate::*;
use seqbound_verifier::format::{Measurement, Setting};

/// Three qubits are measured in X or Y, and the memory follows the phase t of `|0…0⟩ + i^t·|1…1⟩`, from t = 1. So
/// `M = 1/2 + (i|111⟩⟨000| − i|000⟩⟨111|)/2`.
fn game() -> Protocol {
    let certain = |end: usize, ends: usize| (0..ends).map(|n| number(if n == end { "1" } else { "0" })).collect();
    let setting = |probability, axis: usize, next: [usize; 2], ends| Setting {
        probability: number(probability),
        measurement: axis as u32,
        next: next.map(|end| certain(end, ends)).into(),
    };
    let step =
        |t: usize| (0..2).map(|axis| setting("1/2", axis, [4, 6].map(|turn| (t + turn - axis) % 4), 4)).collect();
    let decision = |t: usize| vec![setting("1", t % 2, [t / 2, 1 - t / 2], 2)];
    let measurement = |name: &str, effects: [&str; 2]| Measurement { name: name.into(), effects: matrices(&effects) };
    let referee = Referee {
        dimension: 2,
        rounds: Some(3),
        measurements: vec![
            measurement("X", ["1/2 1/2; 1/2 1/2", "1/2 -1/2; -1/2 1/2"]),
            measurement("Y", ["1/2 0,-1/2; 0,1/2 1/2", "1/2 0,1/2; 0,-1/2 1/2"]),
        ],
        start: certain(1, 4),
        steps: vec![(0..4).map(step).collect()],
        schedule: vec![0],
    };
    Protocol { referee, decision: (0..4).map(decision).collect(), target: None }
}

/// A quarter of the matrix that has `diagonal` at (x, x) and (7 − x, 7 − x), and i at (x, 7 − x).
fn multiplier(x: usize, diagonal: &str) -> Multiplier {
    let (low, high) = (x.min(7 - x), x.max(7 - x));
    let entry = |(i, j): (usize, usize)| match i == j {
        true => vec![if i == low || i == high { diagonal } else { "0" }],
        false if (i, j) == (low, high) => vec!["0", if x == low { "1" } else { "-1" }],
        false => vec!["0", "0"],
    };
    let places = (0..8).flat_map(|i| (i..8).map(move |j| (i, j)));
    Multiplier { scale: number("1/4"), coordinates: places.flat_map(entry).map(number).collect() }
}

pub fn sample() -> Body {
    let product = Some(Product { part: 2, first: row("1 0,1"), second: row("1 0 0 1") });
    let case = Case::Bipartitions { multipliers: [0b100, 0b010, 0b110].map(|x| multiplier(x, "1")).into(), product };
    Body {
        statement: Statement::Biseparable(game()),
        names: Names::default(),
        claim: interval(Some("3/4"), "3/4"),
        proof: Proof { bases: Vec::new(), grams: Vec::new(), unenumerated: Vec::new(), case, strategy: None },
        attained: None,
    }
}

const CASE: &str = "/proof/case/bipartitions";

fn changed(path: &str, new: impl serde::Serialize) -> Body {
    with(&sample(), &format!("{CASE}/{path}"), new)
}

#[test]
fn the_theorem_names_its_null() {
    let theorem = proves(&sample());
    let null =
        "a biseparable state of 3 qubits (any mixture of states that are each a product across some bipartition)";
    assert!(theorem.statement().contains(null) && theorem.to_string().contains(null), "{theorem}");
    assert!(theorem.to_string().contains("the maximum is exactly 3/4"), "{theorem}");
    assert!(!Statement::Protocol(game()).same_problem(&sample().statement));
    assert_eq!(proves(&Body { claim: interval(None, "4/5"), ..changed("product", ()) }).lower(), None);
}

#[test]
fn each_bipartition_needs_its_own_multiplier() {
    let too_low = Body { claim: interval(Some("1/2"), "0.749999999999"), ..sample() };
    wrong(&too_low, "bipartition 1: its multiplier does not show the upper bound");
    for (n, x) in [0b100, 0b010, 0b110].into_iter().enumerate() {
        let (path, place) = (format!("multipliers/{n}"), format!("bipartition {}: its multiplier", n + 1));
        // That of the other part is the conjugate.
        for other in (1..7).filter(|&other| other != x) {
            wrong(&changed(&path, multiplier(other, "1")), &format!("{place} does not show the upper bound"));
        }
        wrong(&changed(&path, multiplier(x, "0.999")), &format!("{place} is not positive semidefinite"));
        wrong(&changed(&format!("{path}/scale"), number("-1/4")), &format!("{place} is not positive semidefinite"));
    }
    wrong(&changed("multipliers", [multiplier(4, "1"), multiplier(2, "1")]), "multipliers is 2, and must be 3");
    wrong(&changed("multipliers/0/coordinates", numbers(&["0"])), "coordinates is 1, and must be 64");
}

#[test]
fn the_lower_bound_needs_a_product_that_reaches_it() {
    wrong(&Body { claim: interval(Some("0.750000000001"), "1"), ..sample() }, "the claimed lower bound is stronger");
    wrong(&changed("product/first", row("1 0,-1")), "the claimed lower bound is stronger than the proved one, by 0.5");
    wrong(&changed("product/first", row("0 0")), "the product state is 0");
    wrong(&changed("product/first", row("1 0 0")), "amplitudes of the first part is 3, and must be 2");
    wrong(&changed("product/second", row("1 1")), "amplitudes of the second part is 2, and must be 4");
    // With an empty part, the entangled state itself would pass for a product.
    let (one, entangled) = (row("1"), row("1 0 0 0 0 0 0 0,1"));
    for (part, first, second) in [(0, &one, &entangled), (7, &entangled, &one), (8, &one, &entangled)] {
        let product = Product { part, first: first.clone(), second: second.clone() };
        wrong(&changed("product", product), "the product state names no bipartition");
    }
    wrong(&changed("product", ()), "a lower bound and a product state must come together");
    wrong(&Body { claim: interval(None, "1"), ..sample() }, "a lower bound and a product state must come together");
}

#[test]
fn the_statement_and_its_rule_go_only_with_each_other() {
    let bound = Body { claim: interval(None, "3/4"), ..changed("product", ()) };
    let separable = Body { statement: Statement::Protocol(game()), ..bound.clone() };
    wrong(&separable, "the rule of bipartitions is only for biseparable states");
    let direct = Case::Direct { bound: number("3/4"), witnesses: Vec::new() };
    wrong(&with(&bound, "/proof/case", direct), "only the rule of bipartitions bounds biseparable states");
    wrong(&with(&bound, "/proof/unenumerated", [0]), "takes no tables and no strategy");
    let strategy = Strategy { parameters: Vec::new(), controls: Vec::new(), precision: None };
    wrong(&with(&bound, "/proof/strategy", strategy), "takes no tables and no strategy");
    wrong(&Body { attained: samples::prefix().attained, ..bound.clone() }, "has no strategy for all N");
    wrong(&Body { claim: samples::prefix().claim, ..bound.clone() }, "disagree on whether N is fixed");
    for body in [bound, separable] {
        rejected(&v2::encode(&body.into_parts().0), 2, "a statement or a rule of version 3");
    }
}

#[test]
fn the_number_of_systems_is_fixed_and_small() {
    let over = |rounds: Option<u64>| with(&sample(), "/statement/biseparable/referee/rounds", rounds);
    malformed(&over(None), "a fixed number of systems, two or more");
    malformed(&over(Some(1)), "a fixed number of systems, two or more");
    malformed(&over(Some(10)), "past the side limit");
    malformed(&over(Some(1 << 40)), "past the side limit");
}
