//! The search finds the best known automata, exactly.

use seqbound::model::{Problem, sequence, tick};
use seqbound::poly::{Rational, int, ratio};
use seqbound::strategy::{Guess, polish, search};

fn found(problem: &Problem) -> Rational {
    search(&problem.model, None).unwrap().value
}

/// The most likely that a coin is to show its first head at toss k.
fn first_head(k: i64) -> Rational {
    ratio(1, k) * ratio(k - 1, k).pow(k as i32 - 1)
}

#[test]
fn the_best_known_clocks_are_found() {
    for (states, length, best) in [
        (1, 1, int(1)),
        (1, 50, first_head(50)),
        (2, 3, ratio(8, 27)),
        (2, 9, first_head(5)),
        (2, 100, first_head(50)),
        (3, 2, int(1)),
        (3, 4, ratio(81, 256)),
        (3, 8, ratio(4, 27)),
        (3, 10, ratio(27, 256)),
        (4, 5, ratio(1024, 3125)),
        (4, 8, ratio(1, 4)),
    ] {
        assert_eq!(
            found(&tick(states, Some(length)).unwrap()),
            best,
            "{states}, {length}"
        );
    }
}

#[test]
fn the_search_repeats_itself() {
    let model = sequence(2, "00100", None).unwrap().model;
    assert_eq!(search(&model, None).unwrap(), search(&model, None).unwrap());
}

#[test]
fn an_infeasible_guess_is_polished_to_the_optimum() {
    let model = tick(2, Some(10)).unwrap().model;
    let guess = Guess {
        parameters: vec![-0.02, 1.1, 0.7, f64::NAN],
        controls: Vec::new(),
    };
    let strategy = polish(&model, &[guess], None).unwrap();
    assert_eq!(strategy.value, first_head(5));
    let states = strategy.states(&model);
    assert_eq!((states.len(), &states[0][..]), (10, &[int(1), int(0)][..]));
    let end = [&strategy.parameters[..], &states[9]].concat();
    assert_eq!(model.last.evaluate(&end), strategy.value);
}

#[test]
fn words_may_have_any_alphabet_and_inputs() {
    // One state does best to emit each symbol with its frequency, for each input apart.
    assert_eq!(found(&sequence(1, "αβγα", None).unwrap()), ratio(1, 64));
    assert_eq!(
        found(&sequence(1, "0110", Some("xxyx")).unwrap()),
        ratio(4, 27)
    );
    assert_eq!(found(&sequence(1, "aaa", None).unwrap()), int(1));
    assert_eq!(found(&sequence(2, "00001", None).unwrap()), first_head(3));
}

#[test]
fn bad_words_are_refused() {
    for (states, word, inputs, cause) in [
        (0, "01", None, "states is 0"),
        (2, "", None, "the word is empty"),
        (2, "0,1", None, "no separators"),
        (2, "011", Some("ab"), "one input for each output"),
        (usize::MAX, "01", None, "the number of variables"),
    ] {
        let message = sequence(states, word, inputs).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn symmetries_keep_the_dynamics_and_the_constraints() {
    let Problem { model, hints, .. } = sequence(4, "0110", Some("abab")).unwrap();
    assert_eq!(hints.symmetries.len(), 2);
    let first = model.state_indices().start;
    for table in &hints.symmetries {
        let kept = |g: &seqbound::poly::Poly| model.inequalities.contains(&g.renamed(|v| table[v]));
        assert!(model.inequalities.iter().all(kept));
        for phase in &model.phases {
            for (i, next) in phase.next.iter().enumerate() {
                assert_eq!(
                    next.renamed(|v| table[v]),
                    phase.next[table[first + i] - first]
                );
            }
        }
    }
}
