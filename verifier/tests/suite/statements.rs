//! The model that the verifier derives, against plain simulation; and statements that are no problem.

use crate::build::*;
use crate::samples::*;
use crate::*;
use num_rational::BigRational;
use proptest::prelude::{ProptestConfig, prop, proptest};
use proptest::test_runner::RngSeed;
use seqbound_verifier::format::*;

/// The verifier finds that these parameters earn exactly this total.
#[track_caller]
fn earns(statement: Statement, rows: &[Vec<BigRational>], total: BigRational) {
    let parameters = rows.iter().flat_map(|row| &row[..row.len() - 1]).cloned().map(Number).collect();
    let claim = Claim::Interval { lower: Some(Number(total + rational("1e-300"))), upper: number("100") };
    let run = Some(Strategy { parameters, controls: Vec::new() });
    let body = Draft::new("").finish(statement, claim, chain().proof.case, run);
    wrong(&body, "the claimed lower bound is stronger than the proved one, by 1e-300");
}

/// Distributions of this width, made from the weights.
fn distributions(weights: &[u32], count: usize, width: usize) -> Vec<Vec<BigRational>> {
    let normalised =
        |row: &[u32]| row.iter().map(|&w| BigRational::new(w.into(), row.iter().sum::<u32>().into())).collect();
    weights.chunks(width).take(count).map(normalised).collect()
}

/// The probability of the symbols `(y, b)` from a state, as a sum over paths.
fn emits(rows: &[Vec<BigRational>], d: usize, state: usize, symbols: &[(usize, usize)]) -> BigRational {
    let Some((&(y, b), rest)) = symbols.split_first() else { return rational("1") };
    (0..d).map(|next| &rows[y * d + state][b * d + next] * emits(rows, d, next, rest)).sum()
}

/// The expected reward of a two-state automaton from round k on, as a sum over paths.
fn expects(c: &Coupled, rows: &[Vec<BigRational>], k: usize, t: usize, state: usize) -> BigRational {
    if k as u64 == c.rounds.unwrap() {
        return c.last[t].0.clone();
    }
    let (step, mut sum) = (&c.steps[k % c.steps.len()], rational("0"));
    for (i, chance) in rows[c.signals[t] as usize * 2 + state].iter().enumerate() {
        for (next, moves) in step.transitions[t][i / 2].iter().enumerate() {
            sum += chance * &moves.0 * (&step.rewards[next].0 + expects(c, rows, k + 1, next, i % 2));
        }
    }
    sum
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn tick_is_the_probability_of_its_word(d in 1..4_usize, zeros in 0..4_usize, weights in prop::collection::vec(1..9_u32, 12)) {
        let rows = distributions(&weights, d, d + 1);
        let padded: Vec<_> = rows.iter().map(|row| [row.clone(), vec![rational("0"); d - 1]].concat()).collect();
        let word = [vec![(0, 0); zeros], vec![(0, 1)]].concat();
        earns(Statement::Tick { states: d as u32, length: Some(zeros as u64 + 1) }, &rows, emits(&padded, d, 0, &word));
    }

    #[test]
    fn sequence_is_the_probability_of_its_word(weights in prop::collection::vec(1..9_u32, 24)) {
        let rows = distributions(&weights, 4, 6);
        let statement = Statement::Sequence { states: 2, word: "cabc".into(), inputs: Some("yyxx".into()) };
        earns(statement, &rows, emits(&rows, 2, 0, &[(1, 2), (1, 0), (0, 1), (0, 2)]));
    }

    #[test]
    fn coupled_is_the_expected_reward(rounds in 1..4_u64, weights in prop::collection::vec(1..9_u32, 40)) {
        let rows = distributions(&weights, 4, 4);
        let mut tables = distributions(&weights[16..], 12, 2).into_iter().map(|row| Vec::from_iter(row.into_iter().map(Number)));
        let mut table = || tables.next().unwrap();
        let mut step = || ProcessStep { transitions: vec![vec![table(), table()], vec![table(), table()]], rewards: table() };
        let steps = vec![step(), step()];
        let c = Coupled { states: 2, rounds: Some(rounds), outputs: 2, signals: vec![1, 0], start: table(), steps, last: table() };
        let total = (0..2).map(|t| &c.start[t].0 * expects(&c, &rows, 0, t, 0)).sum();
        earns(Statement::Coupled(c), &rows, total);
    }
}

/// `1 − s·t = (1 − Σ s) + Σ s[i]·A[i][j]` names every fact, and the entries of A, by position.
#[test]
fn constraints_are_in_the_order_of_the_specification() {
    let mut d = Draft::new("");
    let last = d.products(&[("1", &[8]), ("1", &[6, 0]), ("1", &[6, 1]), ("1", &[7, 3]), ("1", &[7, 4])]);
    let case = Case::Chain { bound: number("1"), rounds: vec![d.round("1", nothing()), d.round("0", last)] };
    let statement = Statement::Tick { states: 2, length: Some(2) };
    let body = d.finish(statement, interval(Some("1"), "1"), case, strategy(&["0", "1", "0", "0"], &[]));
    assert_eq!(proves(&body).parameter_names(), ["A[0][0]", "A[0][1]", "A[1][0]", "A[1][1]"]);
}

/// The facts on the state would be false for these.
#[test]
fn a_process_whose_tables_are_not_distributions() {
    for path in ["/statement/coupled/start", "/statement/coupled/steps/0/transitions/1/1"] {
        for chances in [["2", "-1"], ["1", "1e-30"], ["0", "0"]] {
            malformed(&with(&coupled(), path, numbers(&chances)), "negative or do not sum to 1");
        }
    }
}

#[test]
fn a_process_with_a_table_of_the_wrong_size() {
    let tables = ["signals", "start", "last", "steps/0/rewards", "steps/0/transitions", "steps/0/transitions/1"];
    for table in tables.into_iter().chain(["steps/0/transitions/1/0"]) {
        let body = with_list(&coupled(), &format!("/statement/coupled/{table}"), |list| drop(list.pop()));
        malformed(&body, "a table of the process has the wrong size");
    }
    malformed(&with_list(&coupled(), "/statement/coupled/steps", Vec::clear), "no answers or no steps");
}

#[test]
fn an_automaton_with_nothing_to_do() {
    malformed(&with(&chain(), "/statement/tick/states", 0), "the automaton has no states");
    malformed(&with(&coupled(), "/statement/coupled/states", 0), "the automaton has no states");
    malformed(&with(&sequence(), "/statement/sequence/word", ""), "the statement has no rounds");
    malformed(&with(&sequence(), "/statement/sequence/inputs", "a"), "the inputs and the word differ in length");
}

#[test]
fn a_model_that_is_not_one() {
    let model =
        |path: &str, new: Value, reason| malformed(&with(&direct(), &format!("/statement/model/{path}"), new), reason);
    let (p, empty) = (|written| cbor::value(&poly("p u s", written)), || Value::Array(Vec::new()));
    model("inequalities/0", p("1 - s"), "a constraint may mention only parameters and controls");
    model("equalities/0", p("s"), "a constraint may mention only parameters and controls");
    model("state/0/start", p("u"), "a start value may mention only parameters");
    model("phases/0/next", empty(), "a next state has the wrong number of coordinates");
    model("schedule", empty(), "the schedule is empty");
    model("controls/0/domain/values", empty(), "a variable has no values");
    model("controls/0", cbor::value(&range("u", "1", "0")), "a variable's range is empty");
    model("controls/0/name", cbor::text("p"), "two variables have the same name");
    model("controls/0/name", cbor::text(&"u".repeat(257)), "a variable's name is too long");
}

#[test]
fn a_statement_can_be_checked_alone() {
    let describe = |statement| seqbound_verifier::describe(&statement, &Limits::default());
    assert_eq!(describe(chain().statement).unwrap(), proves(&chain()).statement());
    let refused = describe(Statement::Tick { states: 0, length: None }).unwrap_err();
    assert_eq!(refused, Error::Malformed("the automaton has no states".into()));
}
