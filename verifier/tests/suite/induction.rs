//! Inductions that are wrong.

use crate::build::*;
use crate::samples::*;
use crate::*;
use seqbound_verifier::format::*;

const FORWARD: &str = "/proof/case/forward";
const BACKWARD: &str = "/proof/case/backward";

/// The body with the same change to the formula of its claim and of its induction.
fn with_formula(body: &Body, field: &str, new: impl serde::Serialize + Copy) -> Body {
    let rule = if matches!(body.proof.case, Case::Forward(_)) { FORWARD } else { BACKWARD };
    with(&with(body, &format!("/claim/all_rounds/{field}"), new), &format!("{rule}/formula/{field}"), new)
}

#[test]
fn a_step_violated_by_1e_30() {
    let drifting = |body| with(&body, "/statement/model/phases/0/next/0", poly("u s", "s*u + 1e-30"));
    wrong(
        &drifting(forward_geometric()),
        "step of invariant 0, witness 0: the identity fails: its sides differ by 1e-30",
    );
    let earning = with(&backward_geometric(), "/statement/model/phases/0/reward", poly("", "1e-30"));
    // The prefix and the attachment are given room for the reward, so that only the step is short of it.
    let earning = with(&earning, &format!("{BACKWARD}/prefix/0/value"), poly("u s", "s + 1e-30"));
    let earning = with(&earning, &format!("{BACKWARD}/cycle/0/value"), poly("u s α", "2*α*s + 1e-30"));
    wrong(&earning, "step of phase 0, witness 0: the identity fails: its sides differ by 1e-30");
}

/// The step out of phase 1 is `y·α·(1/y − α) ≥ 0`. Phase 1 is first used at α = 1/2, so y = 3 is too much, though it
/// would do for the range α ≤ 1/3 that the paper prints.
#[test]
fn a_range_of_alpha_that_is_too_short() {
    let attempt = |y: u32| {
        let mut d = Draft::new("α");
        let (weight, more) = (y.to_string(), (y + 1).to_string());
        let formula = formula(Clock::Harmonic, 1, &["1", "0", &weight]);
        let even = d.poly(&format!("1 + {y}*α^2"));
        let (step, conclusion) = (d.products(&[("1", &[0]), (&more, &[0, 0])]), d.products(&[(&weight, &[0, 0])]));
        let case = Case::Backward(Backward {
            formula: formula.clone(),
            invariants: Vec::new(),
            prefix: vec![PrefixValue { value: Vec::new(), witnesses: nothing() }],
            attachment: d.products(&[("1", &[])]),
            cycle: vec![
                CycleValue { value: d.poly("1"), step, conclusion },
                CycleValue { value: even, step: d.products(&[(&weight, &[0, 1])]), conclusion: nothing() },
            ],
        });
        let statement = Statement::Model(d.model(None, &[], "0", "0"));
        d.finish(statement, Claim::AllRounds(formula), case, None)
    };
    proves(&attempt(2));
    wrong(&attempt(3), "step of phase 1, witness 0: the identity fails");
}

/// `1/2 − 1/N` bounds a total of 0 from N = 2 on, and not at N = 1.
#[test]
fn a_forward_conclusion_that_starts_too_early() {
    let mut d = Draft::new("α");
    let formula = Formula { from: 2, ..formula(Clock::Harmonic, 0, &["1/2", "-1"]) };
    let conclusion = d.products(&[("1", &[1])]);
    let case = Case::Forward(Forward { formula: formula.clone(), invariants: Vec::new(), conclusion });
    let statement = Statement::Model(d.model(None, &[], "0", "0"));
    let body = d.finish(statement, Claim::AllRounds(formula), case, None);
    proves(&body);
    wrong(&with_formula(&body, "from", 1), "conclusion, witness 0: the identity fails");
    wrong(&with(&body, "/claim/all_rounds/from", 1), "the induction starts later than the claim");
    let one_round = with(&with(&body, "/statement/model/rounds", 1), "/claim", interval(None, "-1/2"));
    wrong(&one_round, "the induction starts later than the claim");
}

#[test]
fn a_missing_phase_of_a_cycle() {
    let cycle = format!("{BACKWARD}/cycle");
    let without = |phase| with_list(&backward_cycle(), &cycle, |cycle| drop(cycle.remove(phase)));
    wrong(&without(1), "step of phase 0, witness 0: the identity fails");
    wrong(&without(0), "attachment, witness 0: the identity fails");
    wrong(&with_list(&backward_cycle(), &cycle, Vec::clear), "the cycle is empty");
}

/// N bounds the total for even N only.
#[test]
fn a_bound_that_holds_for_one_phase_only() {
    let body = with_formula(&backward_cycle(), "coefficients", [1]);
    let body = with(&body, &format!("{BACKWARD}/cycle/0/conclusion"), nothing());
    wrong(&body, "conclusion of phase 1, witness 0: the identity fails");
}

#[test]
fn a_rate_outside_0_and_1() {
    for body in [forward_geometric(), backward_geometric()] {
        for gamma in ["0", "-1/2", "-2", "1", "3/2"] {
            wrong(&with_formula(&body, "clock/geometric", &number(gamma)), "a geometric clock needs 0 < γ < 1");
        }
    }
}

#[test]
fn a_wrong_base_case() {
    let starting = |body, start| with(&body, "/statement/model/state/0/start", poly("", start));
    wrong(&starting(forward_geometric(), "1 + 1e-30"), "base of invariant 0, witness 0: the identity fails");
    wrong(&starting(backward_geometric(), "-1"), "base of invariant 0, witness 0: the identity fails");
    let prefix = format!("{BACKWARD}/prefix");
    let low = with(&backward_cycle(), &format!("{prefix}/0/value"), poly("u s", "1 + s - 1e-30"));
    wrong(&low, "prefix 1, witness 0: the identity fails");
    wrong(&with_list(&backward_cycle(), &prefix, Vec::clear), "the number of prefix values is 0, and must be 2");
    let unstarted = with_formula(&with_list(&backward_geometric(), &prefix, Vec::clear), "from", 0);
    wrong(&unstarted, "a formula must start at 1 round or more");
}

#[test]
fn a_base_case_that_assumes_its_invariant() {
    let body = with(&backward_geometric(), &format!("{BACKWARD}/invariants/0/base/0/squares/0/constraints"), [2]);
    wrong(&body, "base of invariant 0, witness 0: there is no inequality 2");
}

#[test]
fn a_cycle_that_is_not_attached() {
    let body = with(&backward_geometric(), &format!("{BACKWARD}/cycle/0/value"), poly("u s α", "α*s"));
    wrong(&body, "attachment, witness 0: the identity fails");
}

/// With `x = 0` forced, `x·(−1) = (−x)` would prove `−1 ≥ 0`.
#[test]
fn division_by_a_factor_that_can_be_zero() {
    let mut d = Draft::new("x");
    let model = Model { parameters: vec![range("x", "0", "0")], ..d.model(Some(1), &[], "0", "1") };
    let mut witnesses = d.products(&[("1", &[1])]);
    witnesses[0].divisor = Some(Divisor { positive: vec![0], squares: Vec::new() });
    let body =
        d.finish(Statement::Model(model), interval(None, "0"), Case::Direct { bound: number("0"), witnesses }, None);
    wrong(&body, "the divisor has a factor that may be zero");

    // Of the constraints of a step only α, at 3, is strict.
    for constraint in [0, 1, 2, 4] {
        let body =
            with(&forward_geometric(), &format!("{FORWARD}/invariants/0/step/0/divisor/positive"), [3, constraint]);
        wrong(&body, "the divisor has a factor that may be zero");
    }
}

/// `(1 + (−1))·p = 0` holds for every p.
#[test]
fn a_divisor_that_is_not_a_sum_of_squares() {
    let mut d = Draft::new("x");
    let squares = vec![d.block(&[], &["1"], gram(&["-1"]))];
    let witnesses = vec![Witness { divisor: Some(Divisor { positive: Vec::new(), squares }), ..Witness::default() }];
    let body = d.finish(divisor().statement, interval(None, "0"), Case::Direct { bound: number("0"), witnesses }, None);
    wrong(&body, "matrix 0: it is not positive semidefinite");
}

#[test]
fn a_claim_that_is_not_the_inductions() {
    let claiming = |field, new: Value| with(&forward_geometric(), &format!("/claim/all_rounds/{field}"), new);
    let stronger = "the claimed upper bound is stronger than the proved one";
    for coefficients in [&["-1e-30", "2"][..], &["0", "2 + -1e-30"], &["0"], &["0", "2", "-1e-30"], &[]] {
        wrong(&claiming("coefficients", cbor::value(&numbers(coefficients))), stronger);
    }
    let unlike = "the induction's clock or growth is not the claim's";
    wrong(&claiming("clock", cbor::value(&Clock::Geometric(number("1/3")))), unlike);
    wrong(&claiming("clock", cbor::value(&Clock::Harmonic)), unlike);
    wrong(&with(&backward_cycle(), "/claim/all_rounds/growth", 0), unlike);
}

#[test]
fn a_fixed_number_of_rounds_passed_off_as_all() {
    let body = with(&forward_harmonic(), "/proof", Proof { strategy: None, ..chain().proof });
    wrong(&body, "a claim for every number of rounds needs an induction");
    wrong(&with(&forward_harmonic(), "/statement/tick/length", 3), "disagree on whether N is fixed");
    wrong(&with(&forward_harmonic(), "/proof/strategy", strategy(&["0"], &[])), "must come together");
}

#[test]
fn a_model_that_an_induction_does_not_cover() {
    let rewarded = with(&forward_geometric(), "/statement/model/phases/0/reward", poly("", "1"));
    wrong(&rewarded, "a forward induction needs a model with no reward before the last");
    for mut body in [forward_geometric(), backward_geometric()] {
        let Statement::Model(model) = &mut body.statement else { unreachable!() };
        model.phases.push(Phase { next: vec![poly("u s", "100*s")], reward: Vec::new() });
        model.schedule = vec![0, 0, 1];
        wrong(&body, "an induction needs a model whose rounds are all of one kind");
    }
}

#[test]
fn a_polynomial_of_an_induction_out_of_scope() {
    let mentioning = |body, path: String, variable| with(&body, &path, poly("u s α", variable));
    let (invariant, value) = ("an invariant may not mention", "a value function may not mention");
    wrong(&mentioning(forward_geometric(), format!("{FORWARD}/invariants/0/fact"), "u"), &format!("{invariant} u"));
    wrong(&mentioning(backward_geometric(), format!("{BACKWARD}/invariants/0/fact"), "α"), &format!("{invariant} α"));
    wrong(&mentioning(backward_geometric(), format!("{BACKWARD}/prefix/0/value"), "α"), &format!("{value} α"));
    wrong(&mentioning(backward_geometric(), format!("{BACKWARD}/cycle/0/value"), "u"), &format!("{value} u"));
}

/// `s' = 2s` from 1 gives `s = 2^(N−1)`: growth on a geometric clock, in both directions.
#[test]
fn geometric_growth_is_proved_only_at_its_true_rate() {
    let d = Draft::new("s α");
    let statement = Statement::Model(d.model(None, &[["s", "1", "2*s"]], "0", "s"));
    let formula = formula(Clock::Geometric(number("1/2")), 1, &["1/2"]);
    let backward = Case::Backward(Backward {
        formula: formula.clone(),
        invariants: Vec::new(),
        prefix: vec![PrefixValue { value: d.poly("s"), witnesses: nothing() }],
        attachment: nothing(),
        cycle: vec![CycleValue { value: d.poly("1/2*s"), step: nothing(), conclusion: nothing() }],
    });
    let backward = d.finish(statement.clone(), Claim::AllRounds(formula.clone()), backward, None);
    let mut d = Draft::new("s α");
    let invariant = Invariant { fact: d.poly("1/2 - α*s"), base: nothing(), step: d.products(&[("1", &[0])]) };
    let conclusion = d.products(&[("1", &[0])]);
    let forward = Case::Forward(Forward { formula: formula.clone(), invariants: vec![invariant], conclusion });
    for body in [backward, d.finish(statement, Claim::AllRounds(formula), forward, None)] {
        let theorem = proves(&body);
        assert_eq!(theorem.upper_at(11).unwrap(), rational("1024"));
        assert!(theorem.upper_at(10_001).unwrap() >= rational("2").pow(10_000));
        assert_eq!(theorem.upper_at(u64::MAX).unwrap_err().exit_code(), 2);
        assert_eq!((theorem.limit(), theorem.upper_throughout().unwrap()), (None, None));
        wrong(&with(&body, "/statement/model/phases/0/next/0", poly("s", "2*s + 1e-30*s")), "step of ");
    }
}
