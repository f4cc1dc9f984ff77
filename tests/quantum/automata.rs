//! Quantum automata, against a simulation of their Kraus operators.

use crate::assert_pins;
use num_traits::Zero;
use seqbound::poly::{int, ratio};
use seqbound::quantum::{Amplitude, Kraus, Operator};
use seqbound::{Options, Problem, Rational, Rounds, Theorem};

fn quantum(classical: Problem) -> Theorem {
    let problem = classical.with_quantum_automaton().unwrap();
    let outcome = problem.prove(&Options::default()).unwrap();
    assert_eq!((outcome.too_wide, outcome.notes), (None, Vec::new()));
    outcome.certificate.theorem().clone()
}

fn product(a: &Operator, b: &Operator) -> Operator {
    let d = a.dimension();
    Operator::from_fn(d, |i, j| {
        (0..d).map(|k| a.entry(i, k) * b.entry(k, j)).sum()
    })
}

fn adjoint(a: &Operator) -> Operator {
    Operator::from_fn(a.dimension(), |i, j| a.entry(j, i).conj())
}

/// The probability of these outputs on these inputs, from `|0⟩`.
fn chance(operators: &[Kraus], outputs: &[usize], inputs: &[usize]) -> Rational {
    let d = operators[0].matrix.dimension();
    let mut state = Operator::from_fn(d, |i, j| Amplitude::from(int((i + j == 0).into())));
    for (&output, &input) in outputs.iter().zip(inputs) {
        let mut next = Operator::scalar(d, &Rational::zero());
        for k in operators
            .iter()
            .filter(|k| (k.input, k.output) == (input, output))
        {
            next.add_scaled(
                &product(&product(&k.matrix, &state), &adjoint(&k.matrix)),
                &k.weight,
            );
        }
        state = next;
    }
    state.expectation(&Operator::scalar(d, &int(1)))
}

/// The operators of a theorem's strategy, which must make an instrument for each input.
fn instruments(theorem: &Theorem, inputs: usize) -> Vec<Kraus> {
    let operators = Kraus::of(theorem).unwrap();
    for input in 0..inputs {
        let mut sum = Operator::scalar(2, &int(0));
        for k in operators.iter().filter(|k| k.input == input) {
            sum.add_scaled(&product(&adjoint(&k.matrix), &k.matrix), &k.weight);
        }
        assert_eq!(sum, Operator::scalar(2, &int(1)));
    }
    operators
}

#[test]
fn a_qubit_ticks_at_the_third_step_with_probability_seven_sixteenths() {
    let theorem = quantum(Problem::tick(2, Some(3)).unwrap());
    assert_eq!(
        [theorem.lower(), theorem.upper()],
        [Some(ratio(7, 16)), Some(ratio(7, 16))]
    );
    assert_eq!(
        chance(&instruments(&theorem, 1), &[0, 0, 1], &[0; 3]),
        ratio(7, 16)
    );
}

#[test]
fn the_chain_closes_a_longer_word() {
    let theorem = quantum(Problem::tick(2, Some(5)).unwrap());
    assert_pins(&theorem, 0.230727468953);
}

#[test]
fn a_sum_of_words_witnesses_a_qubit() {
    let theorem = quantum(Problem::sum(2, "01|00 + 10|10 + 10|11").unwrap());
    let operators = instruments(&theorem, 2);
    let terms = [([0, 1], [0, 0]), ([1, 0], [1, 0]), ([1, 0], [1, 1])];
    let total: Rational = terms.iter().map(|(b, y)| chance(&operators, b, y)).sum();
    assert!(theorem.lower().unwrap() <= total && total <= theorem.upper().unwrap());
    assert_pins(&theorem, 2.355703202);
}

#[test]
fn a_process_that_pays_for_a_word_has_that_word_s_maximum() {
    let text = "rounds = 3\nanswers = ['wait', 'press']\nstart = 'first'\n\
        process.first.next = { wait = 'second', press = 'lost' }\n\
        process.second.next = { wait = 'third', press = 'lost' }\n\
        process.third = { next = 'lost', payoff = { press = 2 } }\nprocess.lost.next = 'lost'";
    let process = Problem::parse_process("p.toml", text, 2, Rounds::AsInFile).unwrap();
    assert_pins(&quantum(process), 7.0 / 8.0);
}

#[test]
fn one_level_is_one_state() {
    assert_pins(
        &quantum(Problem::sequence(1, "001", None).unwrap()),
        4.0 / 27.0,
    );
    assert_pins(&quantum(Problem::tick(1, Some(3)).unwrap()), 4.0 / 27.0);
}

#[test]
fn what_has_no_automaton_or_too_large_a_one_is_refused() {
    let model = Problem::parse_model("m.toml", "rounds = 1", Rounds::AsInFile).unwrap();
    let cause = |problem: Problem| problem.with_quantum_automaton().unwrap_err().to_string();
    assert!(cause(model).contains("has an automaton"));
    assert!(
        cause(Problem::tick(11, Some(3)).unwrap()).contains("the number of variables is 14641")
    );
}
