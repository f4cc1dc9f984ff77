//! Small valid certificates that between them use every rule. Each bound is attained.

use crate::build::*;
use seqbound_verifier::format::*;

pub fn all() -> Vec<(&'static str, Body)> {
    vec![
        ("chain", chain()),
        ("lemma", lemma(3)),
        ("split", split()),
        ("direct", direct()),
        ("finite", finite()),
        ("divisor", divisor()),
        ("sequence", sequence()),
        ("coupled", coupled()),
        ("forward_harmonic", forward_harmonic()),
        ("forward_geometric", forward_geometric()),
        ("backward_geometric", backward_geometric()),
        ("backward_cycle", backward_cycle()),
        ("protocol", protocol()),
        ("game", game()),
        ("magic", magic()),
    ]
}

/// One state and length 3: `4/27 − a²(1 − a) = (a + 1/3)(a − 2/3)²`.
pub fn chain() -> Body {
    let mut d = Draft::new("a s");
    let square = || gram(&["4/9", "-2/3", "1"]);
    let third = Gram { scale: number("1/3"), ..square() };
    let first = witness(vec![d.block(&[0], &["1", "a"], square()), d.block(&[], &["1", "a"], third)]);
    let rounds = vec![d.round("s*a - s*a^2", vec![first]), d.round("s - s*a", nothing()), d.round("0", nothing())];
    let case = Case::Chain { bound: number("4/27"), rounds };
    let statement = Statement::Tick { states: 1, length: Some(3) };
    d.finish(statement, interval(Some("4/27"), "4/27"), case, strategy(&["2/3"], &[]))
}

/// `s' = s·u` keeps `s ≤ 1`, since `1 − s·u = (1 − u) + u·(1 − s)`. It needs two rounds or more.
pub fn lemma(length: usize) -> Body {
    let mut d = Draft::new("u s");
    let model = d.model(Some(length as u64), &[["s", "1", "s*u"]], "0", "s");
    let model = Model { controls: vec![range("u", "0", "1")], ..model };
    let mut keeping = |terms: &[(&str, &[u32])]| {
        let lemmas = vec![Lemma { fact: d.poly("1 - s"), witnesses: d.products(terms) }];
        Round { lemmas, ..d.round("1", nothing()) }
    };
    let mut rounds = vec![keeping(&[("1", &[1])])];
    rounds.resize(length - 1, keeping(&[("1", &[1]), ("1", &[0, 2])]));
    let last = d.products(&[("1", &[2])]);
    rounds.push(d.round("0", last));
    let (case, run) = (Case::Chain { bound: number("1"), rounds }, strategy(&[], &vec![&["1"][..]; length]));
    d.finish(Statement::Model(model), interval(Some("1"), "1"), case, run)
}

/// `x³ ≤ 0` for `x ≤ 0`, and `1 − x³ = (1 − x)(1 + x + x²)` for `x ≥ 0`. The control and the state are idle.
pub fn split() -> Body {
    let mut d = Draft::new("x u s");
    let model = d.model(Some(1), &[["s", "0", "0"]], "0", "x^3");
    let model = Model { parameters: vec![range("x", "-1", "1")], controls: vec![values("u", &["0"])], ..model };
    let below = d.products(&[("1", &[2, 2, 2])]);
    let above = d.products(&[("1", &[1]), ("1", &[1, 2]), ("1", &[1, 2, 2])]);
    let leaf = |bound, witnesses| Box::new(Case::Chain { bound: number(bound), rounds: vec![d.round("0", witnesses)] });
    let case = Case::Split { cut: d.poly("x"), below: leaf("0", below), above: leaf("1", above) };
    d.finish(Statement::Model(model), interval(Some("1"), "1"), case, strategy(&["1"], &[&["0"]]))
}

/// The total is `p·(u₁ + u₂) + u₁` with `p² = 1`, and the constraint `u ≤ 1` rules out the value 2.
pub fn direct() -> Body {
    let mut d = Draft::new("p u s");
    let model = Model {
        parameters: vec![free("p")],
        controls: vec![values("u", &["0", "2", "1"])],
        inequalities: vec![d.poly("1 - u")],
        equalities: vec![d.poly("p^2 - 1")],
        ..d.model(Some(2), &[["s", "0", "s + u"]], "p*u", "s")
    };
    // constant + 2·half·(1 − p), where 2·(1 − p) = (1 − p)² − (p² − 1)
    let mut linear = |constant: Option<&str>, half: &str| {
        let mut squares = vec![d.block(&[], &["1 - p"], gram(&[half]))];
        squares.extend(constant.map(|constant| d.block(&[], &["1"], gram(&[constant]))));
        let multiples = vec![Multiple { equality: 0, factor: d.poly(&format!("-{half}")) }];
        Witness { divisor: None, squares, multiples }
    };
    let mut witnesses = vec![linear(Some("2"), "1/2"), linear(Some("1"), "1/2"), linear(None, "1")];
    witnesses.splice(..0, d.products(&[("3", &[])]));
    let case = Case::Direct { bound: number("3"), witnesses };
    d.finish(Statement::Model(model), interval(Some("3"), "3"), case, strategy(&["1"], &[&["1"], &["1"]]))
}

/// Two kinds of round, with rewards `u` and `−2u` for `u = ±1`.
pub fn finite() -> Body {
    let mut d = Draft::new("u");
    let mut model = Model { controls: vec![values("u", &["-1", "1"])], ..d.model(Some(2), &[], "-2*u", "0") };
    model.phases.push(Phase { next: Vec::new(), reward: d.poly("u") });
    model.schedule = vec![1, 0];
    let first = [d.products(&[("2", &[])]), nothing()].concat();
    let second = [nothing(), d.products(&[("4", &[])])].concat();
    let case = Case::Chain { bound: number("3"), rounds: vec![d.round("2", first), d.round("0", second)] };
    d.finish(Statement::Model(model), interval(Some("3"), "3"), case, strategy(&[], &[&["1"], &["-1"]]))
}

/// `(1 + x²)·(1 − x) = (1 − x)·(1 + x²)`, with the first factor as a divisor.
pub fn divisor() -> Body {
    let mut d = Draft::new("x");
    let model = Model { parameters: vec![range("x", "0", "1")], ..d.model(Some(1), &[], "0", "x") };
    let divisor = Some(Divisor { positive: Vec::new(), squares: vec![d.block(&[], &["x"], gram(&["1"]))] });
    let squares = vec![d.block(&[1], &["1", "x"], gram(&["1", "0", "1"]))];
    let case = Case::Direct { bound: number("1"), witnesses: vec![Witness { divisor, ..witness(squares) }] };
    d.finish(Statement::Model(model), interval(Some("1"), "1"), case, strategy(&["1"], &[]))
}

/// One state can copy its input: `1 − p·(1 − q) = (1 − p) + p·q`.
pub fn sequence() -> Body {
    let mut d = Draft::new("p q s");
    let case = Case::Direct { bound: number("1"), witnesses: d.products(&[("1", &[1]), ("1", &[0, 2])]) };
    let statement = Statement::Sequence { states: 1, word: "01".into(), inputs: Some("ab".into()) };
    d.finish(statement, interval(Some("1"), "1"), case, strategy(&["1", "0"], &[]))
}

/// Answer 1 moves the process to its rewarded state half of the time, and answer 0 never does.
pub fn coupled() -> Body {
    let mut d = Draft::new("p s0 s1");
    let answers = vec![numbers(&["1", "0"]), numbers(&["1/2", "1/2"])];
    let statement = Statement::Coupled(Coupled {
        states: 1,
        rounds: Some(1),
        outputs: 2,
        signals: vec![0, 0],
        start: numbers(&["1", "0"]),
        steps: vec![ProcessStep { transitions: vec![answers; 2], rewards: numbers(&["0", "1"]) }],
        last: numbers(&["0", "3"]),
    });
    let witnesses = d.products(&[("2", &[0])]);
    let case = Case::Chain { bound: number("2"), rounds: vec![d.round("0", witnesses)] };
    d.finish(statement, interval(Some("2"), "2"), case, strategy(&["0"], &[]))
}

/// For a clock with one state `s·(1 + (k − 1)(1 − a))` never grows, so the probability is at most 1/N.
pub fn forward_harmonic() -> Body {
    let mut d = Draft::new("a s α");
    let formula = formula(Clock::Harmonic, 0, &["0", "1"]);
    let step = d.products(&[("1", &[4]), ("1", &[1, 1, 2])]);
    let invariants = vec![Invariant { fact: d.poly("α - s + s*a - s*a*α"), base: nothing(), step }];
    let conclusion = d.products(&[("1", &[4]), ("1", &[0, 2, 5])]);
    let case = Case::Forward(Forward { formula: formula.clone(), invariants, conclusion });
    d.finish(Statement::Tick { states: 1, length: None }, Claim::AllRounds(formula), case, None)
}

/// `s' = s·u` with `0 ≤ u ≤ 1/2`, and its bound `2·(1/2)^N`.
fn halving(d: &Draft) -> (Statement, Formula) {
    let model = Model { controls: vec![range("u", "0", "1/2")], ..d.model(None, &[["s", "1", "s*u"]], "0", "s") };
    (Statement::Model(model), formula(Clock::Geometric(number("1/2")), 0, &["0", "2"]))
}

/// `s ≤ 2α`, whose step is multiplied through by α.
pub fn forward_geometric() -> Body {
    let mut d = Draft::new("u s α");
    let (statement, formula) = halving(&d);
    let mut step = d.products(&[("1", &[0, 2, 3]), ("2", &[1, 3, 3])]);
    step[0].divisor = Some(Divisor { positive: vec![3], squares: Vec::new() });
    let invariants = vec![Invariant { fact: d.poly("2*α - s"), base: nothing(), step }];
    let case = Case::Forward(Forward { formula: formula.clone(), invariants, conclusion: d.products(&[("1", &[2])]) });
    d.finish(statement, Claim::AllRounds(formula), case, None)
}

/// `W = 2αs`, given the invariant `s ≥ 0`.
pub fn backward_geometric() -> Body {
    let mut d = Draft::new("u s α");
    let (statement, formula) = halving(&d);
    let (base, step) = (d.products(&[("1", &[])]), d.products(&[("1", &[0, 2])]));
    let case = Case::Backward(Backward {
        formula: formula.clone(),
        invariants: vec![Invariant { fact: d.poly("s"), base, step }],
        prefix: vec![PrefixValue { value: d.poly("s"), witnesses: nothing() }],
        attachment: nothing(),
        cycle: vec![CycleValue {
            value: d.poly("2*α*s"),
            step: d.products(&[("2", &[1, 2, 3])]),
            conclusion: nothing(),
        }],
    });
    d.finish(statement, Claim::AllRounds(formula), case, None)
}

/// The state alternates between 1 and −1 and each round earns `u + s`, so j rounds earn `j + s` if j is odd, else j.
pub fn backward_cycle() -> Body {
    let mut d = Draft::new("u s α");
    let model = Model { controls: vec![range("u", "0", "1")], ..d.model(None, &[["s", "1", "-1*s"]], "u + s", "0") };
    let formula = Formula { from: 2, ..formula(Clock::Harmonic, 1, &["1", "1"]) };
    let (slack, step) = (d.products(&[("1", &[1])]), d.products(&[("1", &[1, 2])]));
    let case = Case::Backward(Backward {
        formula: formula.clone(),
        invariants: Vec::new(),
        prefix: ["1 + s", "2"].map(|value| PrefixValue { value: d.poly(value), witnesses: slack.clone() }).into(),
        attachment: nothing(),
        cycle: vec![
            CycleValue { value: d.poly("1"), step: step.clone(), conclusion: d.products(&[("1", &[2])]) },
            CycleValue { value: d.poly("1 + α*s"), step, conclusion: nothing() },
        ],
    });
    d.finish(Statement::Model(model), Claim::AllRounds(formula), case, None)
}

/// Measures Z, and goes to one of two distributions.
fn measure(next: [[&str; 2]; 2]) -> Vec<Setting> {
    vec![Setting { probability: number("1"), measurement: 0, next: next.map(|chances| numbers(&chances)).into() }]
}

/// Remembers the outcome of Z.
fn referee(rounds: u64) -> Referee {
    Referee {
        dimension: 2,
        rounds: Some(rounds),
        measurements: vec![Measurement { name: "up".into(), effects: matrices(&["1 0; 0 0", "0 0; 0 1"]) }],
        start: numbers(&["1", "0"]),
        steps: vec![vec![measure([["1", "0"], ["0", "1"]]); 2]],
        schedule: vec![0],
    }
}

/// `2·weight·(1 − z)·facts`, as `weight·((1 − x² − y² − z²) + x² + y² + (1 − z)²)·facts`.
fn below_the_pole(d: &mut Draft, weight: &str, facts: &[u32]) -> Witnesses {
    let ball = d.block(&[&[0], facts].concat(), &["1"], gram(&[weight]));
    let rest = d.block(facts, &["x", "y", "1 - z"], gram(&[weight, "0", "0", weight, "0", weight]));
    vec![witness(vec![ball, rest])]
}

/// Two qubits pass if both are up. Each of the target's is `|0⟩ + i|1⟩/2`.
pub fn protocol() -> Body {
    let mut d = Draft::new("x y z s");
    let chain = MatrixProduct { left: row("1"), sites: vec![vec![matrices(&["1", "0,1/2"])]], right: row("1") };
    let statement = Statement::Protocol(Protocol {
        referee: referee(2),
        decision: vec![measure([["1", "0"], ["0", "1"]]), measure([["0", "1"], ["0", "1"]])],
        target: Some(Target { state: ManyBody::Purified(chain), noise: number("0"), white_noise: number("0") }),
    });
    let (first, second) = (below_the_pole(&mut d, "1/4", &[]), below_the_pole(&mut d, "1/4", &[1]));
    let case = Case::Chain { bound: number("1"), rounds: vec![d.round("s", first), d.round("0", second)] };
    d.finish(statement, interval(Some("1"), "1"), case, strategy(&[], &[&["0", "0", "1"], &["0", "0", "1"]]))
}

/// The outcome "down" scores 2, and the player has `|0⟩` and `|+i⟩`: the score is `1 − w`.
pub fn game() -> Body {
    let mut d = Draft::new("w v s");
    let player = Player::AdaptiveAmong(matrices(&["1 0; 0 0", "1/2 0,-1/2; 0,1/2 1/2"]));
    let statement = Statement::Game(Game { referee: referee(1), scores: numbers(&["0", "2"]), player });
    let witnesses = d.products(&[("1", &[0])]);
    let case = Case::Chain { bound: number("1"), rounds: vec![d.round("0", witnesses)] };
    d.finish(statement, interval(None, "1"), case, None)
}

/// "Magic" has the probability `(1 − z)/4`, so e_I is 1/2.
pub fn magic() -> Body {
    let mut d = Draft::new("x y z s");
    let povms = vec![matrices(&["1 0; 0 1/2", "0 0; 0 1/2"]); 2];
    let statement = Statement::Magic(Magic { rounds: 1, delta: number("1/2"), all_facets: false, povms });
    let witnesses = below_the_pole(&mut d, "1/8", &[]);
    let case = Case::Chain { bound: number("3/2"), rounds: vec![d.round("0", witnesses)] };
    d.finish(statement, interval(None, "3/2"), case, None)
}
