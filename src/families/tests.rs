//! The way from a line of the registry to a theorem.

use super::command::{Named, Request};
use super::registry::entry;
use crate::host::{Session, Source};
use crate::{Limits, Options, Problem, ProblemError, verify};

fn stated(words: &str) -> Result<Named, ProblemError> {
    let entry = entry(words.split(' ').next().unwrap()).unwrap();
    let given = entry
        .command()
        .try_get_matches_from(words.split(' '))
        .unwrap();
    entry.flags(&given).unwrap().state(Request {
        all_rounds: false,
        source: None,
    })
}

#[test]
fn a_family_in_one_file_is_stated_proved_and_verified() {
    let words = ["coin", "--rounds", "4"].map(String::from);
    let unused = Source {
        name: "",
        contents: &[],
    };
    let Ok(problem) = Session::new(None).and_then(|session| session.state(&words, unused)) else {
        panic!("the command line does not know the family");
    };
    assert_eq!(
        problem.advice(&|| false).unwrap().guesses[0].parameters,
        [0.75]
    );
    let certificate = problem.prove(&Options::default()).unwrap().certificate;
    let theorem = verify(certificate.bytes(), &Limits::default()).unwrap();
    assert!(
        theorem
            .to_string()
            .contains("the maximum is exactly 27/256"),
        "{theorem}"
    );
    assert_eq!(stated("coin --rounds 4").unwrap().name, "coin_N4");
}

#[test]
fn a_quantum_automaton_is_the_same_whether_it_is_built_directly_or_from_a_classical_one() {
    let plain = |problem: Problem| {
        format!(
            "{:?}",
            Problem {
                family: None,
                ..problem
            }
        )
    };
    for words in [
        "tick --states 2 --length 3",
        "sequence --states 2 --word 010 --inputs 001",
        "sequence --states 2 --sum 01|00-1/2*10|11",
        "process examples/processes/lock.toml --states 2",
    ] {
        let direct = stated(&format!("{words} --quantum")).unwrap().problem;
        assert!(direct.model.has_matrices());
        let classical = stated(words).unwrap().problem;
        assert_eq!(
            plain(classical.with_quantum_automaton().unwrap()),
            plain(direct)
        );
    }
}
