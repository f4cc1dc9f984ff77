//! Measurements and states with roots or rounded decimals are moved to exact ones nearby.

use crate::example;
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use seqbound::poly::{Rational, int, to_f64};
use seqbound::quantum::{Amplitude, Operator};
use seqbound::verifier::format::{Matrix, Player};
use seqbound::{Game, Magic, Problem, Protocol, Rounds, Statement};
use std::f64::consts::TAU;

/// A protocol of one round that measures `povm`, whose outcomes are this many.
fn read(head: &str, povm: &str, outcomes: usize) -> Result<Problem, String> {
    let say = vec!["'entangled'"; outcomes].join(", ");
    let text = format!(
        "rounds = 1\nmemory = ['m']\nstep.m = 'm'\ndecision.m = {{ measure = 'M', say = [{say}] }}\n\
         measurements.M = {povm}\n{head}"
    );
    let protocol =
        Protocol::parse("f", text.as_bytes(), Rounds::AsInFile).map_err(|e| e.to_string())?;
    Ok(Problem::protocol(&protocol).unwrap())
}

fn operator(matrix: &Matrix) -> Operator {
    Operator::from_fn(matrix.len(), |i, j| {
        Amplitude::new(matrix[i][j].0.0.clone(), matrix[i][j].1.0.clone())
    })
}

/// The effects of `M`, once they have been seen to be a POVM.
fn effects(problem: &Problem) -> Vec<Operator> {
    let Statement::Protocol(protocol) = problem.statement() else {
        panic!("this is no protocol");
    };
    let effects = &protocol.referee.measurements.last().unwrap().effects;
    let effects: Vec<_> = effects.iter().map(operator).collect();
    let mut excess = Operator::scalar(effects[0].dimension(), &int(-1));
    for effect in &effects {
        assert!(effect.is_positive());
        excess.add_scaled(effect, &int(1));
    }
    assert_eq!(excess, excess.scaled(&int(0)));
    effects
}

fn trace(operator: &Operator) -> Rational {
    operator.expectation(&Operator::scalar(operator.dimension(), &int(1)))
}

fn has_rank_one(operator: &Operator) -> bool {
    operator.expectation(operator) == trace(operator).pow(2)
}

fn entries(operator: &Operator) -> impl Iterator<Item = (usize, usize, &Amplitude)> {
    let d = operator.dimension();
    (0..d * d).map(move |at| (at / d, at % d, operator.entry(at / d, at % d)))
}

/// The greatest error of an entry, against the effects `w·w†`.
fn error(effects: &[Operator], vectors: &[Vec<Complex64>]) -> f64 {
    let errors = effects.iter().zip(vectors).flat_map(|(effect, w)| {
        entries(effect).map(|(i, j, z)| {
            (Complex64::new(to_f64(&z.re), to_f64(&z.im)) - w[i] * w[j].conj()).norm()
        })
    });
    errors.fold(0.0, f64::max)
}

fn digits(effects: &[Operator]) -> usize {
    let parts = effects
        .iter()
        .flat_map(entries)
        .flat_map(|(_, _, z)| [&z.re, &z.im]);
    parts.map(|x| x.denom().to_string().len()).max().unwrap()
}

/// How far the warning says that entries were moved.
fn reported(problem: &Problem) -> f64 {
    let [warning] = problem.warnings() else {
        panic!("{:?}", problem.warnings());
    };
    warning
        .split("by up to ")
        .nth(1)
        .unwrap()
        .split(':')
        .next()
        .unwrap()
        .parse()
        .unwrap()
}

#[test]
fn the_trine_stays_of_rank_one_and_short() {
    let effect = |x: &str, z: &str| format!("{{ bloch = ['{x}', 0, '{z}'], weight = '2/3' }}");
    let trine = [
        effect("0", "1"),
        effect("sqrt(3)/2", "-1/2"),
        effect("-√3/2", "-1/2"),
    ];
    let problem = read("", &format!("[{}]", trine.join(", ")), 3).unwrap();
    let half_angles = [0.0, TAU / 6.0, -TAU / 6.0];
    let vectors = half_angles.map(|t| {
        [t.cos(), t.sin()]
            .map(|x| (x * (2f64 / 3.0).sqrt()).into())
            .to_vec()
    });
    let effects = effects(&problem);
    assert!(effects.iter().all(has_rank_one));
    let moved = error(&effects, &vectors);
    assert!(
        moved <= reported(&problem) + 1e-15 && reported(&problem) <= 1.1e-12,
        "{moved}"
    );
    assert!(digits(&effects) <= 26, "{}", digits(&effects));
    assert!(problem.warnings()[0].starts_with("to make the measurement `M` exact"));
}

#[test]
fn roots_that_cancel_give_the_exact_measurement_with_no_warning() {
    let typed =
        "[{ ket = ['1/sqrt(2)', 'i/sqrt(2)'] }, { ket = ['sqrt(2)*sqrt(3)', 'sqrt(6)/i'] }]";
    let problem = read("", typed, 2).unwrap();
    assert_eq!(problem.statement(), read("", "'Y'", 2).unwrap().statement());
    assert!(problem.warnings().is_empty());
}

#[test]
fn an_exact_measurement_is_never_moved() {
    let unsharp = "{ bloch = [0.7071, 0, 0.7071] }";
    let problem = read("tolerance = 0.01", unsharp, 2).unwrap();
    assert_eq!(
        problem.statement(),
        read("", unsharp, 2).unwrap().statement()
    );
    assert!(problem.warnings().is_empty());
}

/// The rows of a random isometry, by Gram–Schmidt.
fn random_povm(random: &mut impl Rng, d: usize, outcomes: usize) -> Vec<Vec<Complex64>> {
    let mut columns: Vec<Vec<Complex64>> = Vec::new();
    for _ in 0..d {
        let mut draw = || random.random_range(-1.0..1.0);
        let mut column: Vec<_> = (0..outcomes)
            .map(|_| Complex64::new(draw(), draw()))
            .collect();
        for other in &columns {
            let share: Complex64 = other.iter().zip(&column).map(|(a, b)| a.conj() * b).sum();
            column
                .iter_mut()
                .zip(other)
                .for_each(|(z, other)| *z -= other * share);
        }
        let norm = column.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        columns.push(column.iter().map(|z| z / norm).collect());
    }
    (0..outcomes)
        .map(|k| columns.iter().map(|column| column[k]).collect())
        .collect()
}

#[test]
fn random_measurements_in_decimals_keep_their_ranks() {
    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for (d, outcomes, places) in [
        (2, 2, 4),
        (2, 4, 7),
        (2, 12, 3),
        (3, 3, 7),
        (3, 9, 15),
        (4, 5, 9),
        (5, 5, 6),
        (8, 8, 7),
    ] {
        let vectors = random_povm(&mut random, d, outcomes);
        let matrix = |w: &Vec<Complex64>| {
            let entry = |z: Complex64| format!("{:.places$} + {:.places$}*i", z.re, z.im);
            Vec::from_iter(
                w.iter()
                    .map(|a| Vec::from_iter(w.iter().map(|b| entry(a * b.conj())))),
            )
        };
        let typed = format!("{:?}", Vec::from_iter(vectors.iter().map(matrix)));
        let tolerance = 10f64.powi(1 - places as i32).max(1e-11);
        let problem = read(
            &format!("dimension = {d}\ntolerance = {tolerance:e}"),
            &typed,
            outcomes,
        )
        .unwrap();
        let effects = effects(&problem);
        assert!(effects.iter().all(has_rank_one), "{d}, {outcomes}");
        assert!(error(&effects, &vectors) <= tolerance && reported(&problem) <= tolerance);
        assert!(
            digits(&effects) <= 65 * d,
            "{d}, {outcomes}: {}",
            digits(&effects)
        );
    }
}

#[test]
fn effects_of_other_ranks_are_moved_too() {
    let unsharp = effects(&read("", "{ bloch = ['1/sqrt(3)', 0, 0] }", 2).unwrap());
    assert!(
        (to_f64(&unsharp[0].entry(0, 1).re) - 0.5 / 3f64.sqrt()).abs() <= 1e-12
            && digits(&unsharp) <= 7
    );
    // Unambiguous discrimination of |0> and |+>, with an outcome that never occurs.
    let weight = "weight = '2 - sqrt(2)'";
    let typed = format!(
        "[{{ ket = [0, 1], {weight} }}, [[0, 0], [0, 0]], {{ ket = [1, -1], {weight} }}, \
         {{ bloch = ['1/sqrt(2)', 0, '1/sqrt(2)'], weight = '2*sqrt(2) - 2' }}]"
    );
    let discriminating = effects(&read("", &typed, 4).unwrap());
    assert!(discriminating.iter().all(has_rank_one) && trace(&discriminating[1]) == int(0));
    let typed = "[{ ket = [1, 'sqrt(2)', 0] }, [['2/3', '-sqrt(2)/3', 0], ['-sqrt(2)/3', '1/3', 0], [0, 0, 1]]]";
    let coarse = effects(&read("dimension = 3", typed, 2).unwrap());
    assert!(has_rank_one(&coarse[0]) && trace(&coarse[0]) == int(1));
}

#[test]
fn a_refusal_says_how_far_off_it_is_and_what_to_write() {
    let long = "{ bloch = [0.7072, 0, 0.7072] }";
    let advice = "f:5:18: the measurement `M` is not a POVM: effect 0 is not positive semidefinite. \
        An exact one is 4.7e-5 away. Write exact entries, such as \"1/3\" or \"sqrt(3)/2\", \
        or put `tolerance = 1e-4` above the first table to have it moved";
    assert_eq!(read("", long, 2).unwrap_err(), advice);
    assert_eq!(read("tolerance = 1e-5", long, 2).unwrap_err(), advice);
    assert_eq!(
        reported(&read("tolerance = 1e-4", long, 2).unwrap()),
        4.7e-5
    );
    let many = format!(
        "[{}]",
        vec!["{ ket = [1, 'sqrt(2)', 0, 0, 0, 0, 0, 0] }"; 25].join(", ")
    );
    for (head, povm, expected) in [
        (
            "dimension = 8",
            many.as_str(),
            "moving measurements is past the limit of 100000",
        ),
        (
            "tolerance = 0.1",
            "{ bloch = [1, 0, 1] }",
            "An entry would have to move by 1.5e-1",
        ),
        (
            "",
            "[{ ket = [1, 'sqrt(2)'] }, { ket = [1, '-sqrt(2)'] }]",
            "do not sum to the identity: entry",
        ),
        ("", "[{ ket = [1, 'sqrt(2)'] }]", "is off by 6.7e-1"),
        (
            "",
            "{ bloch = ['sqrt(-1)', 0, 0] }",
            "the root of a negative number",
        ),
        ("", "{ bloch = ['i', 0, 0] }", "this must be a real number"),
        (
            "",
            "[{ ket = [1, 'sqrt(i)'] }]",
            "write a phase as `(1 + i)/sqrt(2)`",
        ),
        (
            "",
            "[{ ket = [1, '1/(sqrt(2)^2 - 2)'] }]",
            "this divides by 0",
        ),
        ("", "{ bloch = ['cos(1)', 0, 0] }", "unknown function `cos`"),
        ("", "{ bloch = ['1e999*sqrt(2)', 0, 0] }", "is not a POVM"),
        (
            "tolerance = 1",
            "'X'",
            "f:6:13: the tolerance is how far an entry may move",
        ),
        (
            "measurements.tolerance = 1e-6",
            "'X'",
            "`tolerance` is inside [measurements] here",
        ),
    ] {
        let error = read(head, povm, 2).map(drop).expect_err(povm);
        assert!(error.contains(expected), "{povm}: {error}");
    }
}

#[test]
fn a_players_states_are_moved() {
    let text = example("games/diagonal")
        + "states = [{ ket = [1, 'sqrt(2) - 1'] }, [[0.333333, 0], [0, 0.666666]]]";
    let problem =
        Problem::game(&Game::parse("f", text.as_bytes(), Rounds::AsInFile).unwrap()).unwrap();
    let Statement::Game(game) = problem.statement() else {
        panic!("this is no game");
    };
    let Player::AdaptiveAmong(states) = &game.player else {
        panic!("this player has no list");
    };
    let [pure, mixed] = [0, 1].map(|k| operator(&states[k]));
    assert!(has_rank_one(&pure) && trace(&pure) == int(1));
    assert!(
        error(
            &[pure],
            &[vec![(TAU / 16.0).cos().into(), (TAU / 16.0).sin().into()]]
        ) <= 1e-12
    );
    assert_eq!(mixed.entry(0, 0).re.to_string(), "1/3");
    assert!(
        problem.warnings()[0]
            .starts_with("to make the measurement `D` and a state of the player exact")
    );
}

#[test]
fn a_target_and_a_magic_test_may_have_roots() {
    let target = "target = { state = 'mps', sites = [[[['sqrt(2)']], [['1/sqrt(4)']]]] }";
    let problem = read(target, "'Z'", 2).unwrap();
    assert!(
        problem.warnings()[0].starts_with("to make the target exact") && reported(&problem) < 2e-12
    );

    let text = |rounds| {
        let axis =
            "[[configuration]]\neffects = { bloch = ['1/sqrt(3)', '1/sqrt(3)', '1/sqrt(3)'] }\n";
        format!("rounds = {rounds}\ndelta = 0.5\n{axis}{axis}")
    };
    let test = |rounds| Magic::parse("f", text(rounds).as_bytes(), Rounds::AsInFile).unwrap();
    assert!((to_f64(&test(3).type_i()) - (1.0 + 3f64.sqrt().recip()) / 2.0).abs() < 1e-11);
    assert!(reported(&Problem::magic(&test(3)).unwrap()) <= 1.1e-12);
    let error = Problem::magic(&test(8000)).unwrap_err().to_string();
    assert!(
        error.starts_with("rounds × the bits of the effects' common denominator is"),
        "{error}"
    );
}

#[test]
fn a_measurement_that_looks_like_a_pauli_matrix_is_warned_of() {
    let text = example("protocols/ghz").replace("[step]", "[measurements]\nx = 'Z'\n[step]");
    let problem =
        Problem::protocol(&Protocol::parse("f", text.as_bytes(), Rounds::Exactly(3)).unwrap())
            .unwrap();
    assert!(problem.warnings()[0].contains("`X` and `x` differ only by case or spaces"));
    assert_eq!(problem.names().memory[0], "plus");
}

#[test]
fn an_operator_with_one_eigenvalue_has_that_for_its_top() {
    for (verdict, top) in [("entangled", 1.0), ("separable", 0.0)] {
        let text = format!("memory = ['m']\nstep.m = 'm'\ndecision.m = '{verdict}'");
        for rounds in [6, 7, 9] {
            let estimate = crate::protocol(&text, rounds).top_eigenvalue().unwrap();
            assert!((estimate - top).abs() < 1e-10, "{rounds}: {estimate}");
        }
    }
}

#[test]
fn the_examples_with_moved_measurements_are_proved() {
    let protocol = crate::protocol(&example("protocols/three-axes"), 2);
    let theorem = crate::theorem(protocol.problem(), 1e-6);
    crate::assert_pins(&theorem, 0.75);
    // The moved measurements are still sharp, so the singlet still never fails.
    assert_eq!(
        theorem.figure(seqbound::verifier::Figure::TypeIi),
        Some(&int(0))
    );

    let game = Game::parse("f", example("games/diagonal").as_bytes(), Rounds::AsInFile).unwrap();
    let certificate = Problem::game(&game)
        .unwrap()
        .prove(&Default::default())
        .unwrap()
        .certificate;
    let upper = to_f64(&certificate.theorem().upper().unwrap());
    assert!((upper - ((1.0 + (TAU / 16.0).cos()) / 2.0).powi(3)).abs() < 1e-10);
}
