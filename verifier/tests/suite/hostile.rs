//! Small files that ask for a huge computation.

use crate::build::*;
use crate::samples;
use seqbound_verifier::format::*;

/// What each file asks for, the limit that stops it, and its body.
pub fn all() -> Vec<(&'static str, &'static str, Body)> {
    let tick =
        |states, length| Body { statement: Statement::Tick { states, length: Some(length) }, ..samples::chain() };
    let direct = |model, run: Option<Strategy>| {
        let (claim, case) =
            (interval(run.as_ref().map(|_| "0"), "1"), Case::Direct { bound: number("1"), witnesses: vec![] });
        Draft::new("").finish(Statement::Model(model), claim, case, run)
    };
    let d = Draft::new("a b c d e f g h s");
    let eight = |next, rounds| Model {
        parameters: "abcdefgh".chars().map(|name| free(&name.to_string())).collect(),
        ..d.model(Some(rounds), &[["s", "1 + a + b + c + d + e + f + g + h", next]], "0", "s")
    };
    let d = Draft::new("s");
    let squaring = d.model(Some(64), &[["s", "2/3", "s^2"]], "0", "s");
    let counting = d.model(Some(1_000_000), &[["s", "1", "99999/100000*s"]], "s", "0");
    let d = Draft::new("u");
    let bits = Model {
        controls: vec![values("u", &["0", "1"])],
        equalities: vec![d.poly("u - 2")],
        ..d.model(Some(64), &[], "0", "0")
    };
    let mut slow_clock = samples::forward_geometric();
    let late = Formula { from: 1_000_000, ..formula(Clock::Geometric(number("1e-1000")), 0, &[]) };
    let case = Forward { formula: late.clone(), invariants: Vec::new(), conclusion: nothing() };
    (slow_clock.claim, slow_clock.proof.case) = (Claim::AllRounds(late), Case::Forward(case));

    let with_matrix = |side: usize, entry: fn(usize, usize) -> String| {
        let upper = (0..side).flat_map(|i| (i..side).map(move |j| number(&entry(i, j)))).collect();
        let mut body = samples::chain();
        body.proof.grams.push(Gram { scale: number("1"), upper });
        body
    };
    let mut long_product = samples::split();
    long_product.statement =
        Statement::Model(Model { inequalities: vec![poly("a b c d", "1 + a + b + c + d")], ..eight("s", 1) });
    let witnesses = Draft::new("").products(&[("1", &[0; 5000])]);
    (long_product.claim, long_product.proof.strategy) = (interval(None, "1"), None);
    long_product.proof.case = Case::Direct { bound: number("1"), witnesses };

    let quantum = |mut body: Body, change: fn(&mut Statement)| {
        change(&mut body.statement);
        body
    };
    let long_magic = quantum(samples::magic(), |statement| {
        let Statement::Magic(magic) = statement else { unreachable!() };
        magic.rounds = 1_000_000;
    });
    let long_target = quantum(samples::protocol(), |statement| {
        let Statement::Protocol(protocol) = statement else { unreachable!() };
        protocol.referee.rounds = Some(1_000_000);
    });

    vec![
        ("10^9 rounds", "rounds", tick(1, 1_000_000_000)),
        ("2^64 − 1 rounds", "rounds", tick(1, u64::MAX)),
        ("2^16 states", "variables", tick(1 << 16, 3)),
        ("2^32 − 1 states", "variables", tick(u32::MAX, 3)),
        ("degree 10^6", "degree", direct(eight("s^1000000", 2), None)),
        ("degree 2^32 − 1", "degree", direct(eight("s^4294967295", 2), None)),
        ("a sum of nine terms to the power 5,000", "work", direct(eight("s^5000", 2), None)),
        ("a product of 5,000 constraints", "work", long_product),
        ("10^6 idle rounds", "work", direct(eight("s", 1_000_000), None)),
        ("a strategy that squares 64 times", "work", direct(squaring, strategy(&[], &[]))),
        ("a strategy with 10^6 rounds of growing fractions", "work", direct(counting, strategy(&[], &[]))),
        ("2^64 assignments", "work", direct(bits, None)),
        ("a magic-state test of 10^6 rounds", "work", long_magic),
        ("a target of 10^6 qubits", "work", long_target),
        ("a clock at 10^-(10^9)", "work", slow_clock),
        (
            "a matrix with 3,240 denominators",
            "work",
            with_matrix(80, |i, j| format!("1/{}", 1_000_003 + 80 * i + j + i * j * 7919)),
        ),
    ]
}
