//! Faults that checkers of proofs are known to have had: a missing comparison, an empty case, a leak of scope.

use crate::build::*;
use crate::samples::*;
use crate::*;
use seqbound_verifier::format::*;

const ROUNDS: &str = "/proof/case/chain/rounds";

#[test]
fn an_upper_bound_lowered_by_1e_30() {
    for body in [chain(), lemma(3), split(), direct()] {
        let Claim::Interval { upper, .. } = &body.claim else { unreachable!() };
        let lowered = with(&body, "/claim/interval/upper", Number(&upper.0 - rational("1e-30")));
        wrong(&lowered, "the claimed upper bound is stronger than the proved one, by 1e-30");
    }
}

#[test]
fn an_upper_bound_lowered_in_the_proof_as_well() {
    let lowered = number("4/27 + -1e-30");
    let body = with(&with(&chain(), "/claim/interval/upper", &lowered), "/proof/case/chain/bound", &lowered);
    wrong(&body, "round 1, witness 0: the identity fails: its sides differ by 1e-30 in the coefficient of 1");
}

#[test]
fn a_lower_bound_raised_by_1e_30() {
    let body = with(&chain(), "/claim", interval(Some("4/27 + 1e-30"), "1"));
    wrong(&body, "the claimed lower bound is stronger than the proved one, by 1e-30");
}

#[test]
fn a_lower_bound_without_a_strategy() {
    wrong(&with(&chain(), "/proof/strategy", ()), "a lower bound and a strategy must come together");
    wrong(&with(&chain(), "/claim/interval/lower", ()), "a lower bound and a strategy must come together");
}

#[test]
fn no_rounds() {
    let body = with_list(&chain(), ROUNDS, Vec::clear);
    wrong(&body, "the number of rounds is 0, and must be 3");
    malformed(&with(&body, "/statement/tick/length", 0), "the statement has no rounds");
}

#[test]
fn no_witnesses() {
    wrong(&with_list(&chain(), &format!("{ROUNDS}/0/witnesses"), Vec::clear), "round 1: a witness is missing");
    wrong(&with_list(&direct(), "/proof/case/direct/witnesses", Vec::clear), "a witness is missing");
}

#[test]
fn no_blocks() {
    wrong(&with(&chain(), &format!("{ROUNDS}/0/witnesses"), nothing()), "round 1, witness 0: the identity fails");
}

#[test]
fn an_empty_basis_or_matrix() {
    wrong(&with_list(&chain(), "/proof/bases/0", Vec::clear), "basis 0: it is empty");
    wrong(&with_list(&chain(), "/proof/grams/0/upper", Vec::clear), "matrix 0: it is empty");
}

#[test]
fn no_cases() {
    let empty = Value::Map(Default::default());
    rejected(&edited(&split(), "/proof/case/split", |split| *split = empty), 2, "missing field `cut`");
    rejected(&edited(&split(), "/proof/case", |case| *case = Value::Null), 2, "invalid type: null");
}

#[test]
fn a_valid_proof_under_another_statement() {
    let mut body = chain();
    (body.claim, body.proof.strategy) = (interval(None, "4/27"), None);
    let word = |word: &str| Statement::Sequence { states: 1, word: word.into(), inputs: None };
    proves(&with(&body, "/statement", word("001")));
    wrong(&with(&body, "/statement", word("011")), "round 2, witness 0: the identity fails");
    wrong(&with(&body, "/statement/tick/states", 2), "round 1, witness 0: the identity fails");
    wrong(&with(&body, "/statement/tick/length", 2), "the number of rounds is 3, and must be 2");
    wrong(&with(&body, "/statement/tick/length", ()), "the claim and the statement disagree on whether N is fixed");
}

#[test]
fn a_round_dropped_or_repeated() {
    let repeat = |rounds: &mut Vec<Value>| rounds.insert(1, rounds[1].clone());
    wrong(&with_list(&chain(), ROUNDS, |rounds| drop(rounds.remove(1))), "the number of rounds is 2, and must be 3");
    wrong(&with_list(&chain(), ROUNDS, repeat), "the number of rounds is 4, and must be 3");
    let instead_of_the_first = with_list(&chain(), ROUNDS, |rounds| rounds[0] = rounds[1].clone());
    wrong(&instead_of_the_first, "round 1, witness 0: the identity fails");
}

/// A negative value after the last round would pay for any bound.
#[test]
fn a_value_left_after_the_last_round() {
    let d = Draft::new("");
    let case = Case::Chain { bound: number("0"), rounds: vec![d.round("-1", nothing())] };
    let statement = Statement::Model(d.model(Some(1), &[], "0", "1"));
    wrong(&d.finish(statement, interval(None, "0"), case, None), "the value function after the last round is not zero");
}

/// With `V₂ = u` each round would be charged for the other's control, and a total of 1 would be bounded by 0.
#[test]
fn a_value_function_or_lemma_that_mentions_a_control() {
    let d = Draft::new("u");
    let model = Model { controls: vec![range("u", "0", "1")], ..d.model(Some(2), &[], "-1*u", "2*u") };
    let case = Case::Chain { bound: number("0"), rounds: vec![d.round("u", nothing()), d.round("0", nothing())] };
    let body = d.finish(Statement::Model(model), interval(None, "0"), case, None);
    wrong(&body, "round 1: a value function may not mention u");
    let body = with(&lemma(3), &format!("{ROUNDS}/0/lemmas/0/fact"), poly("u s", "1 - u"));
    wrong(&body, "round 1: a lemma may not mention u");
    wrong(&with(&chain(), &format!("{ROUNDS}/0/next_value"), poly("a s α", "α")), "may not mention α");
}

#[test]
fn a_lemma_that_is_false_or_assumes_itself() {
    let fact = format!("{ROUNDS}/0/lemmas/0/fact");
    wrong(&with(&lemma(3), &fact, poly("u s", "1 - s - 1e-30")), "round 1, lemma 0, witness 0: the identity fails");
    let circular = with(&lemma(3), &format!("{ROUNDS}/0/lemmas/0/witnesses/0/squares/0/constraints"), [2]);
    wrong(&circular, "round 1, lemma 0, witness 0: there is no inequality 2");
}

#[test]
fn a_lemma_used_a_round_too_late() {
    let body = with_list(&lemma(3), &format!("{ROUNDS}/1/lemmas"), Vec::clear);
    wrong(&body, "round 3, witness 0: there is no inequality 2");
}

#[test]
fn one_side_of_a_split_missing() {
    for side in ["below", "above"] {
        let remove = |split: &mut Value| {
            let Value::Map(fields) = split else { unreachable!() };
            fields.remove(&cbor::text(side));
        };
        rejected(&edited(&split(), "/proof/case/split", remove), 2, &format!("missing field `{side}`"));
    }
}

#[test]
fn a_cut_that_mentions_the_state_or_a_control() {
    for variable in ["u", "s", "α"] {
        let body = with(&split(), "/proof/case/split/cut", poly("x u s α", &format!("x + {variable}")));
        wrong(&body, &format!("a cut may not mention {variable}"));
    }
}

#[test]
fn a_constraint_from_another_case() {
    let Case::Split { below, above, .. } = split().proof.case else { unreachable!() };
    let both_below = with(&split(), "/proof/case/split/above", &below);
    wrong(&both_below, "above the cut, round 1, witness 0: the identity fails");
    wrong(&with(&split(), "/proof/case/split/below", above), "below the cut, round 1, witness 0: the identity fails");
    let uncut = with(&split(), "/proof/case", &below);
    wrong(&uncut, "there is no inequality 2");
    let one_further =
        with(&both_below, "/proof/case/split/above/chain/rounds/0/witnesses/0/squares/0/constraints", [3]);
    wrong(&one_further, "above the cut, round 1, witness 0: there is no inequality 3");
}

/// `0 − x = (−1)·x` would bound x by 0 on [0, 1].
#[test]
fn a_free_multiplier_on_an_inequality() {
    let attempt = |witness: fn(&mut Draft) -> Witness| {
        let mut d = Draft::new("x");
        let case = Case::Direct { bound: number("0"), witnesses: vec![witness(&mut d)] };
        d.finish(divisor().statement, interval(None, "0"), case, None)
    };
    let multiple =
        |d: &mut Draft| Witness { multiples: vec![Multiple { equality: 0, factor: d.poly("-1") }], ..witness(vec![]) };
    wrong(&attempt(multiple), "there is no equality 0");
    let negative_entry = |d: &mut Draft| witness(vec![d.block(&[0], &["1"], gram(&["-1"]))]);
    wrong(&attempt(negative_entry), "matrix 0: it is not positive semidefinite");
    let negative_scale =
        |d: &mut Draft| witness(vec![d.block(&[0], &["1"], Gram { scale: number("-1"), ..gram(&["1"]) })]);
    wrong(&attempt(negative_scale), "matrix 0: its scale is not positive");
}

#[test]
fn an_infeasible_strategy() {
    let playing = |body: Body, run| with(&body, "/proof/strategy", run);
    wrong(&playing(chain(), strategy(&["-1e-30"], &[])), "strategy, round 1: it violates inequality 0");
    wrong(&playing(lemma(3), strategy(&[], &[&["1"], &["1"], &["1 + 1e-30"]])), "round 3: it violates inequality 1");
    wrong(&playing(direct(), strategy(&["1 + 1e-30"], &[&["1"], &["1"]])), "it violates equality 0");
    wrong(&playing(direct(), strategy(&["1"], &[&["1"], &["2"]])), "round 2: it violates inequality 0");
    wrong(&playing(finite(), strategy(&[], &[&["1"], &["-2"]])), "round 2: it violates the list of values of u");
}

#[test]
fn a_strategy_of_the_wrong_size() {
    let playing = |body: Body, run| with(&body, "/proof/strategy", run);
    wrong(&playing(chain(), strategy(&[], &[])), "the number of parameters is 0, and must be 1");
    wrong(&playing(chain(), strategy(&["2/3"], &[&["1"]])), "the number of controls is 1, and must be 0");
    wrong(&playing(lemma(3), strategy(&[], &[&["1"], &["1"]])), "the number of rounds is 2, and must be 3");
    wrong(&playing(lemma(3), strategy(&[], &[])), "the number of rounds is 0, and must be 3");
}

#[test]
fn an_assignment_of_finite_variables_left_out() {
    let witnesses = "/proof/case/direct/witnesses";
    wrong(&with_list(&direct(), witnesses, |list| drop(list.pop())), "a witness is missing");
    wrong(&with_list(&direct(), witnesses, |list| list.push(list[0].clone())), "witnesses is 5, and must be 4");
    wrong(&with_list(&direct(), witnesses, |list| list.swap(1, 2)), "witness 1: the identity fails");
    // A constraint that an assignment meets with equality does not excuse it.
    wrong(&with(&direct(), "/statement/model/inequalities/0", poly("p u", "2 - u")), "witness 1: the identity fails");
}

#[test]
fn a_matrix_that_does_not_fit_its_basis() {
    wrong(&with(&chain(), "/proof/grams/0", gram(&["1"])), "the number of rows of the matrix is 1, and must be 2");
    malformed(&with(&chain(), "/proof/grams/0", gram(&["1", "1"])), "a matrix's entries do not fill a triangle");
}

#[test]
fn indices_out_of_range() {
    let witness = "/proof/case/direct/witnesses/1";
    for index in [65_535, 65_536, 65_537, u32::MAX >> 1, 1 << 31, u32::MAX] {
        let at = |path: &str| with(&direct(), &format!("{witness}/{path}"), index);
        wrong(&at("squares/0/basis"), &format!("there is no basis {index}"));
        wrong(&at("squares/0/gram"), &format!("there is no matrix {index}"));
        wrong(&at("multiples/0/equality"), &format!("there is no equality {index}"));
        let constraints = with(&direct(), &format!("{witness}/squares/0/constraints"), [index]);
        wrong(&constraints, &format!("there is no inequality {index}"));

        let stray = vec![Term(number("1"), vec![(index, 1)])];
        let unknown = format!("there is no variable {index}");
        wrong(&with(&direct(), &format!("{witness}/multiples/0/factor"), &stray), &unknown);
        wrong(&with(&direct(), "/proof/bases/0/0", &stray), &unknown);
        wrong(&with(&chain(), &format!("{ROUNDS}/0/next_value"), &stray), &format!("may not mention variable {index}"));
        malformed(&with(&direct(), "/statement/model/last", &stray), "a variable that it does not have");
        malformed(&with(&direct(), "/statement/model/schedule", [index]), "names a phase that is not there");
    }
    // These would be 0, which is valid, if they were cut to 32 bits.
    for index in [1 << 32, 1 << 63, i128::from(u64::MAX) - i128::from(u32::MAX), -(1 << 32)] {
        let file =
            edited(&direct(), &format!("{witness}/multiples/0/equality"), |value| *value = Value::Integer(index));
        rejected(&file, 2, "expected u32");
    }
}
