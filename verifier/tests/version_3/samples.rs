//! Small certificates that use all that is new in version 3.

use crate::build::{formula, free, nothing, range, values};
use crate::draft::*;
use crate::*;

pub fn all() -> Vec<(&'static str, Body)> {
    vec![
        ("average", average()),
        ("feedback", feedback()),
        ("prefix", prefix()),
        ("pomdp", pomdp()),
        ("biseparable", crate::bipartitions::sample()),
    ]
}

/// One position of a backward induction from N = 1, whose conclusion and attachment hold with equality.
fn position(d: &Draft, [first, later]: [&str; 2], [prefix, step]: [Witnesses; 2]) -> Backward {
    Backward {
        invariants: Vec::new(),
        prefix: vec![PrefixValue { value: d.poly(first), witnesses: prefix }],
        attachment: nothing(),
        cycle: vec![CycleValue { value: d.poly(later), step, conclusion: nothing() }],
    }
}

/// The proof of a closed model, with the tables that the draft has so far.
fn closed(d: Draft, model: &Model, case: Case) -> Proof {
    d.finish(stated(model.clone()), build::interval(None, "0"), case, None).proof
}

fn two_sided(d: Draft, model: Model, upper: Formula, positions: Vec<Backward>, attained: Attained) -> Body {
    let case = Case::Backward { formula: upper.clone(), positions };
    Body::new(d.finish(stated(model), Claim::AllRounds(upper), case, None), Some(attained))
}

/// Each round earns u ≤ 1. The strategy earns 1/2 in round 1, and then 1 and 0 in turn: at least N/2 in all.
pub fn average() -> Body {
    let (mut d, mut lower) = (Draft::new("u α"), Draft::new("u α"));
    let model = Model { controls: vec![range("u", "0", "1")], ..d.model(None, &[], "u", "0") };
    let witnesses = [d.times("1", 1), d.sum(&[("1", &[1, 2], "1")], &[])];
    let upper = position(&d, ["1", "1"], witnesses);

    // With j rounds left the closed model earns at most −j/2 from turn 0, and 1/2 − j/2 from turn 1.
    let attachment = lower.sum(&[("1/2", &[], "1")], &[]);
    let mut positions = vec![
        Backward { attachment, ..position(&lower, ["-1", "-1/2"], [nothing(), nothing()]) },
        position(&lower, ["0", "-1/2 + 1/2*α"], [nothing(), nothing()]),
    ];
    positions[1].cycle[0].conclusion.clear();
    let turn = |u| Turn { controls: vec![d.poly(u)], evidence: vec![None; 2], ..Turn::default() };
    let attained = Attained {
        formula: Formula { from: 2, ..formula(Clock::Harmonic, 1, &["1/2"]) },
        parameters: Vec::new(),
        prefix: vec![numbers(&["1/2"])],
        cycle: vec![turn("1"), turn("0")],
        proof: closed(lower, &model, Case::Backward { formula: formula(Clock::Harmonic, 1, &["-1/2"]), positions }),
    };
    two_sided(d, model, formula(Clock::Harmonic, 1, &["1"]), vec![upper], attained)
}

/// The control must cancel the state, which starts at the parameter p = 4 and then stays at 1. The model has √s and
/// 1/s, a constraint on the state, and a cost of 1 in the last round.
pub fn feedback() -> Body {
    let (d, mut lower) = (Draft::new("p u y z s α"), Draft::new("p u y z s α"));
    let mut model = d.model(None, &[["s", "p", "s + u"]], "0", "-1");
    (model.sense, model.parameters, model.controls) = (Sense::Min, vec![values("p", &["4"])], vec![free("u")]);
    model.phases[0].derived = vec![Derived::Root(d.poly("s")), Derived::Quotient(d.poly("1"), d.poly("2*s"))];
    model.phases[0].constraints.inequalities = vec![d.poly("y + z^2")];
    model.ending.constraints.equalities = vec![d.poly("s - 1")];

    let turn = Turn {
        controls: vec![d.poly("1 - s")],
        guards: vec![d.poly("s - 1")],
        reciprocals: numbers(&["1/2"]),
        evidence: vec![
            Some(lower.sum(&[("1", &[0], "1"), ("1", &[], "1")], &[])),
            Some(lower.times("1", 0)),
            Some(lower.sum(&[("1", &[1], "1"), ("1", &[], "z")], &[])),
            None,
            None,
            None,
        ],
    };
    let forward = |value| Case::Forward {
        formula: formula(Clock::Harmonic, 0, &[value]),
        positions: vec![Forward { invariants: Vec::new(), conclusion: nothing() }],
    };
    let minus_one = formula(Clock::Harmonic, 0, &["-1"]);
    let attained = Attained {
        formula: minus_one.clone(),
        parameters: numbers(&["4"]),
        prefix: Vec::new(),
        cycle: vec![turn],
        proof: closed(lower, &model, forward("1")),
    };
    Body::new(d.finish(stated(model), Claim::AllRounds(minus_one), forward("-1"), None), Some(attained))
}

/// Each round earns u ≤ 1, discounted by 1/2. The strategy earns 0, 1/2 and then always 1.
pub fn prefix() -> Body {
    let (mut d, lower) = (Draft::new("u α"), Draft::new("u α"));
    let mut model = Model { controls: vec![range("u", "0", "1")], ..d.model(None, &[], "u", "0") };
    model.discount = number("1/2");
    let halving = |coefficients| formula(Clock::Geometric(number("1/2")), 0, coefficients);
    let witnesses = [d.times("1", 1), d.times("1", 1)];
    let upper = position(&d, ["1", "2 - 2*α"], witnesses);
    let positions = vec![position(&lower, ["-1", "-2 + 2*α"], [nothing(), nothing()])];
    let attained = Attained {
        formula: Formula { from: 3, ..halving(&["3/4", "-2"]) },
        parameters: Vec::new(),
        prefix: vec![numbers(&["0"]), numbers(&["1/2"])],
        cycle: vec![Turn { controls: vec![d.poly("1")], evidence: vec![None; 2], ..Turn::default() }],
        proof: closed(lower, &model, Case::Backward { formula: halving(&["-2", "2"]), positions }),
    };
    two_sided(d, model, halving(&["2", "-2"]), vec![upper], attained)
}

/// A process with one state echoes the last answer, and the answer "yes" costs 1. With q, p₀ and p₁ the chances of "no"
/// in round 1, after "no" and after "yes", two rounds cost (1 − q) + q·(1 − p₀) + (1 − q)·(1 − p₁).
pub fn pomdp() -> Body {
    let (mut d, one) = (Draft::new("p0 p1 q"), || numbers(&["1"]));
    let step = ProcessStep {
        transitions: vec![vec![one(); 2]],
        rewards: numbers(&["0"]),
        payoffs: vec![numbers(&["0", "-1"])],
    };
    let certain = |y| vec![(y, number("1"))];
    let process = Process {
        states: 1,
        quantum: false,
        rounds: Some(2),
        discount: number("1"),
        outputs: 2,
        signals: vec![certain(2)],
        start: one(),
        steps: vec![step],
        last: numbers(&["0"]),
    };
    let statement = Statement::Pomdp(Pomdp { process, sense: Sense::Min, signals: vec![vec![certain(0), certain(1)]] });
    let case = direct("0", d.sum(&[("1", &[5], "1"), ("1", &[4, 1], "1"), ("1", &[5, 3], "1")], &[]));
    let named = |names: &[&str]| names.iter().map(|name| name.to_string()).collect();
    let names = Names {
        memory: Vec::new(),
        process: named(&["here"]),
        signals: named(&["heard no", "heard yes", "(start)"]),
        answers: named(&["no", "yes"]),
    };
    Body { names, ..Body::new(d.exactly(statement, "0", case, playing(&["1", "0", "1"], &[])), None) }
}
