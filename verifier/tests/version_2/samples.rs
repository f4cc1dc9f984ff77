//! Small valid certificates that between them use everything that version 2 adds.

use crate::build::{formula, free, interval, matrices, nothing, number, numbers, range, values, witness};
use crate::draft::*;
use seqbound_verifier::format::v2::*;
use seqbound_verifier::format::{Measurement, Setting};

pub fn all() -> Vec<(&'static str, Body)> {
    vec![
        ("cost", cost()),
        ("cost_direct", cost_direct()),
        ("pieces", pieces()),
        ("points", points(2, 2)),
        ("roots", roots()),
        ("unenumerated", unenumerated()),
        ("sum", sum()),
        ("process", process()),
        ("semidefinite", semidefinite()),
        ("quantum_tick", quantum_tick()),
        ("kronecker", kronecker()),
        ("ppt", ppt()),
        ("periodic_backward", periodic_backward()),
        ("periodic_forward", periodic_forward()),
        ("augmented", augmented()),
    ]
}

/// The least `u₁² + u₂²/2` that takes x from 0 to 3, with `x ≤ 1/2` in both rounds.
pub fn cost() -> Body {
    let mut d = Draft::new("u x");
    let mut model = d.model(Some(2), &[["x", "0", "x + u"]], "-1*u^2", "0");
    (model.sense, model.discount, model.controls) = (Sense::Min, number("1/2"), vec![free("u")]);
    model.phases[0].constraints.inequalities = vec![d.poly("1/2 - x")];
    model.ending.constraints.equalities = vec![d.poly("x - 3")];
    let (first, second) = (d.sum(&[("3/2", &[], "u - 1/2")], &[]), d.sum(&[("3", &[0], "1")], &[(0, "u + 3 - x")]));
    let case = d.chain("-27/8", Some(first), "-15/2 + 3*x - x^2", Some(second));
    d.exactly(stated(model), "-27/8", case, playing(&[], &[&["1/2"], &["5/2"]]))
}

pub fn cost_direct() -> Body {
    let (mut d, known) = (Draft::new("u v"), cost());
    let witnesses = d.sum(&[("3/2", &[], "u - 1/2"), ("3/2", &[1], "1")], &[(0, "1/2*v + 3/2 - 1/2*u")]);
    d.finish(known.statement, known.claim, direct("-27/8", witnesses), known.proof.strategy)
}

/// Round 2 earns `|x| + y − 2x`, where `y = 2x`. Its value function has a kink at 0, and a node for each side.
pub fn pieces() -> Body {
    let mut d = Draft::new("u a x y");
    let mut model = d.model(Some(2), &[["x", "0", "u"], ["y", "0", "2*u"]], "0", "a + y - 2*x");
    model.controls = vec![range("u", "-1", "1")];
    model.ending.last_derived = vec![Derived::Absolute(d.poly("x"))];
    let mut step = |node, range| Tree::Step(node, vec![Some(d.times("1", range)), Some(d.times("1", 2)), None, None]);
    let (left, right) = (step(0, 0), step(1, 1));
    let beyond = Tree::Empty(Some(d.sum(&[("1", &[1], "1"), ("1", &[3], "1")], &[])));
    let cut = |cut, below, above| Tree::Cut { cut: d.poly(cut), below: Box::new(below), above: Box::new(above) };
    let root = cut("u", left, cut("u - 2", right, beyond));
    let by_guard = Some(d.times("2", 2));
    let side = |value, [first, second]: [Evidence; 2]| {
        let tree = Tree::Branch(1, Box::new(Tree::Step(0, vec![first])), Box::new(Tree::Step(0, vec![second])));
        Node { fixed: vec![(1, d.poly("2*x"))], guards: vec![d.poly(value)], ..d.node(value, tree) }
    };
    let sides = vec![side("-1*x", [by_guard.clone(), None]), side("x", [None, by_guard])];
    let case = Case::Pieces { bound: number("1"), root, layers: vec![sides, vec![d.node("0", Tree::End)]] };
    d.exactly(stated(model), "1", case, playing(&[], &[&["-1"], &["0"]]))
}

/// Dynamic programming on a stock that may not pass `most`. An order u of 0 to 3 earns `2u − |stock + u − 1|`.
pub fn points(rounds: usize, most: usize) -> Body {
    let d = Draft::new("u a s");
    let mut model = d.model(Some(rounds as u64), &[["s", "0", "s + u"]], "2*u - a", "0");
    model.controls = vec![values("u", &["0", "1", "2", "3"])];
    model.phases[0].derived = vec![Derived::Absolute(d.poly("s + u - 1"))];
    model.phases[0].constraints.inequalities = vec![d.poly(&format!("{most} - s - u"))];
    let tree = |s: usize| {
        let order = |u| if s + u > most { Tree::Empty(None) } else { Tree::Step((s + u) as u32, vec![None; 3]) };
        Tree::Each(0, (0..4).map(order).collect())
    };
    // For each stock, the best total and the orders that earn it.
    let (mut best, mut layers) = (vec![(0_i64, Vec::new()); most + 1], Vec::new());
    for left in 0..rounds {
        let node = |s: usize| Node {
            fixed: vec![(0, d.poly(&s.to_string()))],
            ..d.node(&best[s].0.to_string(), if left == 0 { Tree::End } else { tree(s) })
        };
        layers.insert(0, (0..=most).map(node).collect());
        let plan = |s: usize, next: usize| {
            let (order, (later, orders)) = ((next - s) as i64, &best[next]);
            (2 * order - (next as i64 - 1).abs() + later, [&[order][..], orders].concat())
        };
        best = (0..=most).map(|s| (s..=most.min(s + 3)).map(|next| plan(s, next)).max().unwrap()).collect();
    }
    let (bound, orders) = (best[0].0.to_string(), best[0].1.iter().map(|u| numbers(&[&u.to_string()])).collect());
    let case = Case::Pieces { bound: number(&bound), root: tree(0), layers };
    d.exactly(stated(model), &bound, case, Strategy { controls: orders, ..playing(&[], &[]) })
}

/// `√p + min(1/u, 5)` is at most `17/12 + 1`, and an enclosed run earns at least `⌊256·√2⌋/256 + 1`.
pub fn roots() -> Body {
    let mut d = Draft::new("p r u q m f s");
    let mut model = d.model(Some(1), &[["s", "r", "s"]], "s + m", "0");
    (model.parameters, model.controls) = (vec![range("p", "0", "2")], vec![range("u", "1", "2")]);
    model.derived = vec![Derived::Root(d.poly("p"))];
    model.phases[0].derived =
        vec![Derived::Quotient(d.poly("1"), d.poly("u")), Derived::Minimum(d.poly("q"), d.poly("5"))];
    model.ending.final_derived = vec![Derived::Maximum(d.poly("s"), d.poly("0"))];
    model.ending.constraints.inequalities = vec![d.poly("2 - f")];
    let squares: [(_, &[_], _); 5] =
        [("1/3", &[], "r - 3/2"), ("1/3", &[1], "1"), ("1", &[2], "q"), ("1", &[2, 2], "q"), ("1", &[5], "1")];
    let root = Tree::Step(0, vec![Some(d.sum(&squares, &[(0, "-1/3"), (1, "q - u*q - 1")]))]);
    let case = Case::Pieces { bound: number("29/12"), root, layers: vec![vec![d.node("0", Tree::End)]] };
    let strategy = Strategy { precision: Some(8), ..playing(&["2"], &[&["1"]]) };
    d.finish(stated(model), interval(Some("309/128"), "29/12"), case, Some(strategy))
}

/// `1 − u² = (1 − u) − u·(u − 1)` for each round's bit.
pub fn unenumerated() -> Body {
    let mut d = Draft::new("u");
    let model = Model { controls: vec![values("u", &["1", "0"])], ..d.model(Some(2), &[], "u^2", "0") };
    let case = direct("2", d.sum(&[("1", &[1], "1"), ("1", &[3], "1")], &[(0, "-1"), (1, "-1")]));
    let mut body = d.exactly(stated(model), "2", case, playing(&[], &[&["1"], &["1"]]));
    body.proof.unenumerated = vec![0];
    body
}

/// `P(0) − P(00) = p − p²` for one state.
pub fn sum() -> Body {
    let mut d = Draft::new("p s t");
    let word = |weight, word: &str| Word { weight: number(weight), word: word.into(), inputs: None };
    let sum = Sum { states: 1, quantum: false, outputs: "01".into(), terms: vec![word("1", "0"), word("-1", "00")] };
    let first = d.sum(&[("1", &[], "p - 1/2")], &[]);
    let case = d.chain("1/4", Some(first), "-1*p*t", None);
    d.exactly(Statement::Sum(sum), "1/4", case, playing(&["1/2"], &[]))
}

/// Guess a fair coin from a signal that is right three times in four.
pub fn process() -> Body {
    let (mut d, fair) = (Draft::new("p q"), numbers(&["1/2", "1/2"]));
    let (transitions, payoffs) = (vec![vec![fair.clone(); 2]; 2], vec![numbers(&["1", "0"]), numbers(&["0", "1"])]);
    let process = Process {
        states: 1,
        quantum: false,
        rounds: Some(2),
        discount: number("1/2"),
        outputs: 2,
        signals: [["3/4", "1/4"], ["1/4", "3/4"]].map(|chances| (0..).zip(numbers(&chances)).collect()).into(),
        start: fair,
        steps: vec![ProcessStep { transitions, rewards: numbers(&["0", "0"]), payoffs }],
        last: numbers(&["0", "0"]),
    };
    let case = direct("9/8", d.sum(&[("3/8", &[1], "1"), ("3/8", &[2], "1")], &[]));
    let [process_names, signals, answers] =
        [["heads", "tails"], ["bright", "dull"], ["say heads", "say tails"]].map(|pair| pair.map(String::from).into());
    let names = Names { memory: Vec::new(), process: process_names, signals, answers };
    Body { names, ..d.exactly(Statement::Process(process), "9/8", case, playing(&["1", "0"], &[])) }
}

/// On the Bloch ball `1 − c = z†Mz/2`, for `z = (1, −i)`.
pub fn semidefinite() -> Body {
    let mut d = Draft::new("a b c");
    let mut model = Model { parameters: ["a", "b", "c"].map(free).into(), ..d.model(Some(1), &[], "c", "0") };
    let rows = [[("1 + a", "0"), ("b", "-1*c")], [("b", "c"), ("1 - a", "0")]];
    model.constraints.semidefinite = vec![rows.map(|row| row.map(|(re, im)| (d.poly(re), d.poly(im))).into()).into()];
    let case = direct("1", vec![witness(vec![d.vectors(&[0], &[&[(0, "1", "0"), (1, "0", "-1")]], &["1/2"])])]);
    d.exactly(stated(model), "1", case, playing(&["0", "0", "1"], &[]))
}

/// A qubit emits 01 with certainty. `1 − last = (1 − tr ρ) + tr Λρ`, and `tr Λρ = Σ_a z_a†(ρ ⊗ C)z_a`.
pub fn quantum_tick() -> Body {
    let (mut d, mut choi) = (Draft::new(""), ["0"; 16]);
    let mut second = d.times("1", 0);
    let z: [&[_]; 2] = [&[(0, "1", "0"), (6, "1", "0")], &[(1, "1", "0"), (7, "1", "0")]];
    second[0].squares.push(d.vectors(&[5, 1], &z, &["1", "0", "1"]));
    let case = d.chain("1", None, "1", Some(second));
    // C[1][1]: the map takes |0⟩ to |1⟩.
    choi[7] = "1";
    d.exactly(Statement::Tick { states: 2, quantum: true, length: Some(2) }, "1", case, playing(&choi, &[]))
}

/// Outcome b leads to `next[b]`, of two.
fn measure(next: [usize; 2]) -> Vec<Setting> {
    let next = next.map(|end| numbers(&[["1", "0"], ["0", "1"]][end])).into();
    vec![Setting { probability: number("1"), measurement: 0, next }]
}

/// It leaves its first memory state on outcome 1, for good.
fn referee(dimension: u32, rounds: u64, name: &str, effects: [&str; 2]) -> Referee {
    Referee {
        dimension,
        rounds: Some(rounds),
        measurements: vec![Measurement { name: name.into(), effects: matrices(&effects) }],
        start: numbers(&["1", "0"]),
        steps: vec![vec![measure([0, 1]), measure([1, 1])]],
        schedule: vec![0],
    }
}

/// Two qubits pass if both are up, and the other three diagonal entries of `ρ₁ ⊗ ρ₂` make up the rest.
pub fn kronecker() -> Body {
    let mut d = Draft::new("");
    let referee = referee(2, 2, "Z", ["1 0; 0 0", "0 0; 0 1"]);
    let protocol = Protocol { decision: referee.steps[0].clone(), referee, target: None };
    let z: [&[_]; 3] = [&[(1, "1", "0")], &[(2, "1", "0")], &[(3, "1", "0")]];
    let case = direct("1", vec![witness(vec![d.vectors(&[2, 4], &z, &["1", "0", "0", "1", "0", "1"])])]);
    let body = d.exactly(Statement::Protocol(protocol), "1", case, playing(&[], &[&["0", "0", "1"], &["0", "0", "1"]]));
    Body { names: Names { memory: vec!["all up".into(), "failed".into()], ..Names::default() }, ..body }
}

/// `1/2 − ⟨Φ⁺|ρ|Φ⁺⟩` is the singlet's weight in the partial transpose of ρ.
pub fn ppt() -> Body {
    let (mut d, mut state) = (Draft::new(""), ["0"; 15]);
    let bell = ["1/2 0 0 1/2; 0 0 0 0; 0 0 0 0; 1/2 0 0 1/2", "1/2 0 0 -1/2; 0 1 0 0; 0 0 1 0; -1/2 0 0 1/2"];
    let (referee, player) = (referee(4, 1, "Bell", bell), Player::Iid(Region::default()));
    let game = Game { referee, scores: numbers(&["1", "0"]), player, ppt: Some((2, 2)) };
    let case = direct("1/2", vec![witness(vec![d.vectors(&[2], &[&[(1, "1", "0"), (2, "-1", "0")]], &["1/2"])])]);
    state[0] = "1";
    d.exactly(Statement::Game(game), "1/2", case, playing(&state, &[]))
}

/// The costs `−s` and `−2s` in turn, discounted by 1/2. That `s ≤ 1` is a constraint in odd rounds, and an invariant in
/// even ones.
pub fn periodic_backward() -> Body {
    let mut d = Draft::new("u s α");
    let mut model = d.model(None, &[["s", "0", "u"]], "s", "0");
    (model.sense, model.discount, model.controls) = (Sense::Min, number("1/2"), vec![range("u", "0", "1")]);
    model.phases.push(Phase { reward: d.poly("2*s"), ..model.phases[0].clone() });
    model.phases[0].constraints.inequalities = vec![d.poly("1 - s")];
    model.schedule = vec![0, 1];
    let mut position =
        |fact, [price, value, slack]: [&str; 3], [range, prefix, step]: [u32; 3], at_start: Witnesses| Backward {
            invariants: vec![Invariant { fact: d.poly(fact), base: at_start.clone(), step: d.times("1", range) }],
            prefix: vec![PrefixValue { value: d.poly(price), witnesses: d.times(price, prefix) }],
            attachment: d.sum(&[(slack, &[], "1")], &[]),
            cycle: vec![CycleValue { value: d.poly(value), step: d.times(price, step), conclusion: at_start }],
        };
    let positions = vec![
        position("s", ["1", "8/3", "5/3"], [0, 3, 5], nothing()),
        position("1 - s", ["2", "10/3", "4/3"], [1, 2, 2], Vec::new()),
    ];
    let formula = formula(Clock::Harmonic, 0, &["8/3"]);
    d.finish(stated(model), Claim::AllRounds(formula.clone()), Case::Backward { formula, positions }, None)
}

/// The state goes up by 1 and down by 1 in turn, so it is at most 0 in odd rounds and 1 in even ones.
pub fn periodic_forward() -> Body {
    let mut d = Draft::new("s α");
    let mut model = d.model(None, &[["s", "0", "s + 1"]], "0", "s");
    model.phases.push(Phase { next: vec![d.poly("s - 1")], ..Phase::default() });
    model.schedule = vec![0, 1];
    let (same, one_more) = (d.times("1", 0), d.sum(&[("1", &[0], "1"), ("1", &[], "1")], &[]));
    let position = |fact, base, conclusion| Forward {
        invariants: vec![Invariant { fact: d.poly(fact), base, step: same.clone() }],
        conclusion,
    };
    let positions = vec![position("-1*s", nothing(), one_more), position("1 - s", Vec::new(), same.clone())];
    let formula = formula(Clock::Harmonic, 0, &["1"]);
    d.finish(stated(model), Claim::AllRounds(formula.clone()), Case::Forward { formula, positions }, None)
}

/// The state is 1 and −1 in turn. With a record r that stays 1, a round transposes `[[r, i·s], [−i·s, r]] ⪰ 0`.
pub fn augmented() -> Body {
    let mut d = Draft::new("s r α a b c d");
    let model = d.model(None, &[["s", "1", "-1*s"]], "0", "s");
    let lemma = Lemma {
        matrix: ["r", "0", "s", "r"].map(|p| d.poly(p)).into(),
        base: d.sum(&[("1", &[], "a - d"), ("1", &[], "b + c")], &[]),
        steps: vec![vec![witness(vec![d.vectors(&[1], &[&[(0, "a", "b"), (1, "c", "d")]], &["1"])])]],
    };
    let invariant = Invariant { fact: d.poly("1 - r"), base: nothing(), step: d.times("1", 0) };
    let mut conclusion = d.times("1", 0);
    conclusion[0].squares.push(d.vectors(&[3], &[&[(0, "1", "0"), (1, "0", "1")]], &["1/2"]));
    let formula = formula(Clock::Harmonic, 0, &["1"]);
    let positions = vec![Forward { invariants: vec![invariant], conclusion }];
    let case = Case::Augmented {
        records: vec![Record { start: d.poly("1"), next: d.poly("r") }],
        lemmas: vec![lemma],
        case: Box::new(Case::Forward { formula: formula.clone(), positions }),
    };
    d.finish(stated(model), Claim::AllRounds(formula), case, None)
}
