//! Payoffs, random signals and sums of words: the statements that they make, and their errors.

use crate::cases::example;
use seqbound::model::sequence;
use seqbound::poly::{int, ratio};
use seqbound::verifier::format::Number;
use seqbound::{Problem, Rounds, Statement};

fn read(lines: &str) -> Result<Problem, String> {
    let text = format!(
        "rounds = 2\nanswers = ['x', 'y']\nstart = 'here'\n[process.here]\nnext = 'here'\n{lines}"
    );
    Problem::parse_process("p", text, 1, Rounds::AsInFile).map_err(|error| error.to_string())
}

#[test]
fn a_process_has_payoffs_random_signals_and_a_discount() {
    let problem =
        Problem::read_process(&example("processes/machine"), 1, Rounds::AsInFile).unwrap();
    let Statement::Process(process) = problem.statement() else {
        panic!("this is no process");
    };
    let tenths = |n| Number(ratio(n, 10));
    assert_eq!(process.discount, tenths(9));
    assert_eq!(
        process.signals,
        [
            [(0, tenths(9)), (1, tenths(1))],
            [(0, tenths(2)), (1, tenths(8))]
        ]
    );
    let payoffs = [[4, -1], [-2, -1]].map(|row| row.map(|x| Number(int(x))));
    assert_eq!(process.steps[0].payoffs, payoffs);
    let names = problem.names();
    assert_eq!(names.process, ["sound", "worn"]);
    assert_eq!(names.signals, ["hum", "rattle"]);
    assert_eq!(names.answers, ["run", "repair"]);
    assert!(problem.warnings().is_empty());
}

#[test]
fn a_certain_signal_and_payoffs_of_0_stay_in_format_1() {
    let plain = read("signal = 'on'").unwrap();
    let spelt_out = read("signal = { off = 0, on = 1 }\npayoff = { x = 0 }").unwrap();
    assert_eq!(spelt_out.statement(), plain.statement());
    assert!(plain.statement().to_version_1().is_some());
}

#[test]
fn payoffs_may_change_with_the_round() {
    let by_list = read("payoff = [{ y = 1 }, { y = 2 }]").unwrap();
    assert_eq!(
        by_list.statement(),
        read("payoff.y = 'round'").unwrap().statement()
    );
    assert_ne!(
        by_list.statement(),
        read("payoff.y = 1").unwrap().statement()
    );
    assert_eq!(
        read("payoff = 3").unwrap().statement(),
        read("payoff = { x = 3, y = 3 }").unwrap().statement()
    );
}

#[test]
fn names_that_look_alike_are_warned_of() {
    for other in ["Won", "won ", "w on", "WON"] {
        let problem = read(&format!(
            "signal = 'won'\n[process.there]\nnext = 'here'\nsignal = '{other}'"
        ))
        .unwrap();
        let expected = format!(
            "p:9:10: `won` and `{other}` differ only by case or spaces, and are read as two signals"
        );
        assert!(
            matches!(problem.warnings(), [only] if only.starts_with(&expected)),
            "{:?}",
            problem.warnings()
        );
        assert_eq!(problem.names().signals, ["won", other]);
    }
    for (one, other, count) in [
        ("won", "won.", 1),
        ("won", "ｗｏｎ", 1),
        ("a b", "a_b", 1),
        ("1", "1.0", 1),
        ("1", "10", 0),
        ("x+", "x-", 0),
    ] {
        let problem = read(&format!("signal = {{ '{one}' = 0.5, '{other}' = 0.5 }}")).unwrap();
        let warnings = problem.warnings().iter();
        assert_eq!(
            warnings
                .filter(|warning| warning.contains("look alike"))
                .count(),
            count,
            "{other}"
        );
    }
    let in_a_table =
        read("signal = { won = 0.5, Won = 0.5 }\n[process.Here]\nnext = 'here'").unwrap();
    assert!(
        in_a_table.warnings()[0].contains("two signals")
            && in_a_table.warnings()[1].contains("two states")
    );
}

#[test]
fn bad_payoffs_and_signals_are_refused_with_place_and_cause() {
    for (line, expected) in [
        (
            "payoff = { X = 1 }",
            "6:12: unknown answer `X`: did you mean `x`?",
        ),
        ("payoff = [1, 2]", "6:11: name the answers"),
        ("payoff.x = 'sqrt(2)'", "numbers must be rational here"),
        (
            "signal = { on = 0.5, off = 0.4 }",
            "6:10: these probabilities sum to `9/10`",
        ),
        (
            "signal = { on = 2, off = -1 }",
            "6:26: a probability cannot be negative",
        ),
        (
            "signal = { on = '1/round', off = '1 - 1/round' }",
            "`round` changes with the round",
        ),
        ("signal = ['on', 'off']", "expected a name, or a table"),
        (
            "discount = 0.9",
            "6:1: `discount` is inside a state of the process here",
        ),
    ] {
        let error = read(line).map(drop).expect_err(line);
        assert!(error.contains(expected), "{line}: {error}");
    }
}

#[test]
fn a_sum_is_read_however_it_is_spaced() {
    let statement = |text| Problem::sum(2, text).unwrap().statement().clone();
    let clean = statement("01|00 + 10|10 - 1/2*10|11");
    let Statement::Sum(sum) = &clean else {
        panic!("this is no sum");
    };
    let terms = (sum.terms.iter()).map(|term| {
        (
            term.weight.0.clone(),
            term.word.as_str(),
            term.inputs.as_deref().unwrap(),
        )
    });
    assert!(terms.eq([
        (int(1), "01", "00"),
        (int(1), "10", "10"),
        (ratio(-1, 2), "10", "11")
    ]));
    for typed in [
        "01|00+10|10-1/2*10|11",
        " +01 | 00 + 1 * 10|10 + -0.5*10|11 ",
        "P(01|00) + p(10|10) − ½·P(10|11)",
        "01|00 + 10|10 - 5e-1*10|11",
        "01|00 - -10|10 + (1/2 - 1)*10|11",
    ] {
        assert_eq!(statement(typed), clean, "{typed}");
    }
}

#[test]
fn a_sum_has_the_symbols_of_its_words_and_both_bits() {
    let outputs = |text| match Problem::sum(1, text).unwrap().statement() {
        Statement::Sum(sum) => (sum.outputs.clone(), sum.terms.len()),
        other => panic!("{other:?}"),
    };
    assert_eq!(outputs("0 - 00"), ("01".into(), 2));
    assert_eq!(outputs("ba - ab + 0*c"), ("abc".into(), 2));
    let single = Statement::from(sequence(2, "011", Some("aba")).unwrap().statement);
    assert_eq!(Problem::sum(2, "011|aba").unwrap().statement(), &single);
}

#[test]
fn bad_sums_are_refused_with_place_and_cause() {
    let long = "01 + ".repeat(5_000) + "01";
    for (text, expected) in [
        ("", "the sum:1:1: the word is empty"),
        ("01 +", "1:5: the word is empty"),
        (
            "01|00 + 10",
            "1:9: give inputs after `|` in every term, or in none",
        ),
        ("01|0", "one input for each output"),
        ("01 10", "holds ' ', which is no symbol"),
        ("01 + 1/2 10", "1:6: `1/2 10` holds '/'"),
        ("01/2", "holds '/'"),
        ("01|00|11", "holds '|'"),
        ("0,1 + 10", "no separators"),
        ("w*01", "the weight `w` is not a rational number"),
        ("01|00*2", "the weight `01|00` is not"),
        ("0*01", "every weight is 0"),
        (&long, "the number of variables"),
    ] {
        let error = Problem::sum(2, text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn probabilities_are_moved_only_within_the_tolerance() {
    let signals = |tolerance: &str, chances: &str| {
        let text = format!(
            "tolerance = {tolerance}\nrounds = 1\nanswers = ['x']\nstart = 'here'\n\
             process.here = {{ next = 'here', signal = {{ {chances} }} }}"
        );
        let problem = Problem::parse_process("p", text, 1, Rounds::AsInFile).ok()?;
        let Statement::Process(process) = problem.statement() else {
            panic!("this is no process");
        };
        let chances = Vec::from_iter(process.signals[0].iter().map(|sent| sent.1.0.clone()));
        Some((chances, problem.warnings().concat()))
    };
    let (thirds, warning) = signals("1e-3", "a = 0.333, b = 0, c = 0.666").unwrap();
    assert_eq!(thirds, [ratio(1, 3), ratio(2, 3)]);
    assert!(warning.contains("moved by up to 6.7e-4"), "{warning}");
    assert_eq!(signals("6e-4", "a = 0.333, c = 0.666"), None);
    assert_eq!(signals("0.1", "a = 0"), None);
    let as_written = vec![ratio(333, 1000), ratio(667, 1000)];
    assert_eq!(
        signals("0.1", "a = 0.333, c = 0.667"),
        Some((as_written, String::new()))
    );
}

#[test]
fn a_model_file_can_name_an_automaton_s_problem() {
    let read = |head: &str, keys: &str| {
        let text = format!("{head}\nautomaton = {{ {keys} }}");
        Problem::parse_model("a", text, Rounds::AsInFile).map_err(|error| error.to_string())
    };
    let qubit = Problem::tick(2, Some(3)).and_then(Problem::with_quantum_automaton);
    for (head, keys, problem) in [
        ("rounds = 5", "states = 3", Problem::tick(3, Some(5))),
        ("rounds = 3", "levels = 2", qubit),
        (
            "",
            "states = 2, word = '010', inputs = 'aab'",
            Problem::sequence(2, "010", Some("aab")),
        ),
        (
            "",
            "states = 2, sum = '01 - 11'",
            Problem::sum(2, "01 - 11"),
        ),
    ] {
        assert_eq!(
            read(head, keys).unwrap().statement(),
            problem.unwrap().statement()
        );
    }
    for (head, keys, cause) in [
        (
            "rounds = 3",
            "states = 2, levels = 2",
            "either `states`, or `levels`",
        ),
        (
            "rounds = 3",
            "states = 2, word = '01'",
            "a word has one length",
        ),
        ("", "states = 2, inputs = '01'", "`word` with any `inputs`"),
        ("", "states = 2, rounds = 3", "move it above"),
        ("discount = 0.5", "states = 2", "unknown key `discount`"),
    ] {
        let error = read(head, keys).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}
