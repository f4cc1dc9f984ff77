//! The examples with costs, constraints, functions, payoffs and sums are proved, around their known optima.

use crate::cases::example;
use seqbound::poly::{Rational, int, ratio};
use seqbound::{Exactness, Options, Problem, Rounds, Sense};

#[track_caller]
fn assert_optimum(problem: &Problem, optimum: &Rational) {
    let mut options = Options::default();
    options.exactness = Exactness::Never;
    let certificate = problem.prove(&options).unwrap().certificate;
    let theorem = certificate.theorem();
    let (lower, upper) = (theorem.lower().unwrap(), theorem.upper().unwrap());
    let holds = lower <= *optimum && *optimum <= upper;
    assert!(holds && upper - lower <= ratio(1, 1_000_000), "{theorem}");
}

fn read(name: &str) -> Problem {
    Problem::read_model(&example(&format!("models/{name}")), Rounds::AsInFile).unwrap()
}

#[test]
fn a_cost_under_constraints_on_the_state() {
    assert_eq!(read("parking").sense(), Sense::Min);
    assert_optimum(&read("parking"), &ratio(85, 4));
}

#[test]
fn a_discounted_root() {
    assert_optimum(&read("cake"), &ratio(21, 4));
}

#[test]
fn a_minimum_in_the_dynamics() {
    assert_optimum(&read("bakery"), &ratio(23, 2));
}

#[test]
fn a_quotient() {
    assert_optimum(&read("advertising"), &ratio(9, 4));
}

#[test]
fn quantities_of_the_parameters_and_of_the_ending() {
    // The final constraint allows s = 3/2 at most, and then the total is 3/2 - |3/2 - 2| + 1/(1 + a).
    let text = "rounds = 2\nfinal = 'abs(s - 1) <= 1/2'\nparameters.a.range = [1, 2]\ncontrols.u.range = [0, 1]\n\
        state.s = { start = 0, next = 's + u' }\nreward = { each = 'u', last = '1/(1 + a) - abs(s + u - 2)' }";
    assert_optimum(
        &Problem::parse_model("m", text, Rounds::AsInFile).unwrap(),
        &ratio(3, 2),
    );
}

#[test]
fn a_process_with_payoffs_and_random_signals() {
    // Repairing at each rattle earns 7/2 from a sound machine and -6/5 from a worn one.
    let (mut sound, mut total) = (int(1), int(0));
    for round in 0..4 {
        let worn = int(1) - &sound;
        total += ratio(9, 10).pow(round) * (&sound * ratio(7, 2) - &worn * ratio(6, 5));
        sound = sound * ratio(7, 10) + worn * ratio(4, 5);
    }
    let problem = Problem::read_process(&example("processes/machine"), 1, Rounds::AsInFile);
    assert_optimum(&problem.unwrap(), &total);
}

#[test]
fn sums_of_words() {
    // With one state that emits 0 with probability p, or q for the second input.
    for (sum, optimum) in [
        // p − p²
        ("0 - 00", ratio(1, 4)),
        // 3p(1 − p) + (1 − p)/2
        ("01 + 2*10 + 1/2*1", ratio(49, 48)),
        // p(1 − p) + q(1 − q) − p·q/2, at p = q = 2/5
        ("01|aa + 10|bb - 1/2*00|ab", ratio(2, 5)),
    ] {
        assert_optimum(&Problem::sum(1, sum).unwrap(), &optimum);
    }
}
