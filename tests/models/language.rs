//! Constraints on the state, costs, discounts and functions: the statements that they make, and their errors.

use seqbound::model::{parse_model, parse_process};
use seqbound::poly::{Poly, int, ratio};
use seqbound::verifier::format::v2::{self, Derived};
use seqbound::{Builder, Domain, Problem, Rounds, Sense, Statement};

/// Its variables are numbered `a`, derived parameters, `u`, quantities, `s`.
const HEAD: &str = "parameters.a.range = [0, 1]\ncontrols.u.range = [-1, 1]\nstate.s = { start = 1, next = 's + u' }\n";

fn read(lines: &str, rounds: usize) -> Result<Problem, String> {
    Problem::parse_model("m", format!("{HEAD}{lines}"), Rounds::Exactly(rounds))
        .map_err(|e| e.to_string())
}

fn stated(lines: &str, rounds: usize) -> v2::Model {
    match read(lines, rounds).unwrap().statement() {
        Statement::Model(model) => (**model).clone(),
        other => panic!("{other:?}"),
    }
}

fn variables<const N: usize>() -> [Poly; N] {
    std::array::from_fn(Poly::variable)
}

fn written(poly: impl std::borrow::Borrow<Poly>) -> v2::Polynomial {
    poly.borrow().to_format()
}

#[test]
fn a_constraint_is_common_unless_it_has_the_state_or_changes() {
    let model = stated(
        "constraints = ['u <= a', 's <= 5', 'u <= cap']\ndefinitions.cap = [1, 0]",
        4,
    );
    let [a, u, s] = variables();
    assert_eq!(model.constraints.inequalities, [written(a - &u)]);
    assert_eq!(model.schedule, [0, 1]);
    for (phase, cap) in model.phases.iter().zip([1, 0]) {
        let expected = [Poly::integer(5) - &s, Poly::integer(cap) - &u];
        assert_eq!(phase.constraints.inequalities, expected.map(written));
    }
}

#[test]
fn a_cost_is_stored_as_minus_a_reward() {
    let model = stated(
        "discount = 0.9\nfinal = 's == round'\ncost = { each = 'u^2', last = 's' }",
        3,
    );
    let [_, u, s] = variables();
    assert_eq!((model.sense, model.discount.0), (Sense::Min, ratio(9, 10)));
    assert_eq!(model.phases[0].reward, written(-u.pow(2)));
    assert_eq!(model.ending.last, written(-&s));
    assert_eq!(
        model.ending.constraints.equalities,
        [written(s - Poly::integer(3))]
    );
}

#[test]
fn equal_quantities_are_shared() {
    let each =
        "abs(u - s) + abs(2*s - 2*u) + max(u, s) + MAX(s, u) + u/s + 3*u/(2*s) + s^(1/2) + √(4*s)";
    let model = stated(&format!("reward.each = '{each}'"), 2);
    let [_, u, size, most, quotient, root, s] = variables();
    let expected = [
        Derived::Absolute(written(&u - &s)),
        Derived::Maximum(written(&u), written(&s)),
        Derived::Quotient(written(&u), written(&s)),
        Derived::Root(written(&s)),
    ];
    assert_eq!(model.phases[0].derived, expected);
    let total =
        (size + root).scaled(&int(3)) + most.scaled(&int(2)) + quotient.scaled(&ratio(5, 2));
    assert_eq!(model.phases[0].reward, written(total));
}

#[test]
fn what_is_a_polynomial_after_all_stays_in_format_1() {
    for (typed, plain) in [
        ("sqrt(4)*u + max(1, 2) + abs(-3) + min(5, 4, 6)", "2*u + 9"),
        ("(9/4)^(1/2) + 8^(-2/3) + 16^0.25", "15/4"),
        ("max(s, s + 1, s - 1) + min(u)", "s + 1 + u"),
        ("abs(u) - abs(-u) + 0*max(s, u)", "0"),
        ("u/sqrt(round^2)", "u/round"),
    ] {
        let text = |each| {
            format!(
                "{HEAD}definitions.unused = 'sqrt(s - 9)/u'\ndiscount = 1\nreward.each = '{each}'"
            )
        };
        let released = parse_model("m", text(typed), Rounds::Exactly(2)).unwrap();
        let expected = parse_model(
            "m",
            format!("{HEAD}reward.each = '{plain}'"),
            Rounds::Exactly(2),
        );
        assert_eq!(released.statement, expected.unwrap().statement, "{typed}");
    }
}

#[test]
fn a_root_that_cancels_must_still_be_defined() {
    let model = stated("definitions.price = 0\nreward.each = 'price*sqrt(u)'", 2);
    assert_eq!(
        model.phases[0].derived,
        [Derived::Root(written(Poly::variable(1)))]
    );
}

#[test]
fn each_quantity_lives_where_it_is_needed() {
    let lines = "final = 'abs(s) <= sqrt(2)'\nconstraints = 'u <= 1/(1 + a)'\n\
        reward = { each = 'abs(s)', last = 'abs(s) + min(s, u)' }";
    let model = stated(lines, 3);
    let [a, quotient, root, u, size, least, final_size, s] = variables();
    let derived = [
        Derived::Quotient(written(Poly::integer(1)), written(Poly::integer(1) + a)),
        Derived::Root(written(Poly::integer(2))),
    ];
    assert_eq!(model.derived, derived);
    assert_eq!(model.constraints.inequalities, [written(quotient - &u)]);
    assert_eq!(model.phases[0].derived, [Derived::Absolute(written(&s))]);
    assert_eq!(
        model.ending.last_derived,
        [Derived::Minimum(written(&s), written(u))]
    );
    assert_eq!(model.ending.last, written(size + least));
    assert_eq!(model.ending.final_derived, [Derived::Absolute(written(s))]);
    assert_eq!(
        model.ending.constraints.inequalities,
        [written(root - final_size)]
    );
}

#[test]
fn rounds_that_differ_reuse_their_variables() {
    let model = stated(
        "reward.each = 'sqrt(round)*u + sqrt(a)*abs(s - round)'",
        1000,
    );
    let [a, _, _, _, _, s] = variables();
    assert_eq!(model.derived, [Derived::Root(written(a))]);
    let miss = |round| Derived::Absolute(written(&s - Poly::integer(round)));
    assert_eq!(
        model.phases[998].derived,
        [Derived::Root(written(Poly::integer(999))), miss(999)]
    );
    assert_eq!(
        model.phases[3].derived,
        [miss(4), Derived::Absolute(Vec::new())]
    );
}

#[test]
fn a_variable_may_have_the_name_of_a_function_or_a_key() {
    let text = |[a, b, c, d, e, f, g]: [&str; 7]| {
        format!(
            "rounds = 2\n[parameters]\n{a} = {{ range = [0, 1] }}\n{b} = {{}}\n[controls]\n{c} = {{ range = [0, 1] }}\n\
             [state]\n{d} = {{ start = 0, next = '{d} + {c}' }}\n\
             [definitions]\n{e} = '0.9^round'\n{f} = '{a}*{b}'\n{g} = '{d}^2'\n[reward]\neach = '{e}*({f} - {g})'"
        )
    };
    let statement = |names| {
        Statement::from(
            parse_model("m", text(names), Rounds::AsInFile)
                .unwrap()
                .statement,
        )
    };
    let plain = statement(["a", "b", "c", "d", "e", "f", "g"]);
    let mut names = ["min", "max", "abs", "sqrt", "discount", "final", "cost"];
    for _ in 0..names.len() {
        names.rotate_left(1);
        assert!(statement(names).same_problem(&plain), "{names:?}");
    }
    let both = stated(
        "definitions.max = [2, 3]\nconstraints = 'max(u, a) <= 1'\nreward.each = 'max(max, 1)'",
        2,
    );
    assert_eq!(both.phases[1].reward, written(Poly::integer(3)));
}

#[test]
fn the_builder_has_all_that_a_file_has() {
    let builder = Builder::new()
        .parameter("a", Domain::range(0, 1))
        .control("u", Domain::range(-1, 1))
        .state("s", 1, "s + u")
        .constraint("s <= 2")
        .final_constraint("s == a")
        .discount(0.5)
        .cost("abs(u)")
        .last_cost("s");
    let lines = "constraints = 's <= 2'\nfinal = 's == a'\ndiscount = '1/2'\ncost = { each = 'abs(u)', last = 's' }";
    let problem = Problem::model(&builder, Some(3)).unwrap();
    assert_eq!(problem.statement(), read(lines, 3).unwrap().statement());
    assert_eq!(problem.sense(), Sense::Min);
    let error = Problem::model(&builder.reward("u"), Some(3)).unwrap_err();
    assert!(
        error.to_string().contains("rewards or costs, not both"),
        "{error}"
    );
}

#[test]
fn the_type_for_format_1_names_the_constructor_to_use() {
    for (line, expected) in [
        ("cost.each = 'u'", "m:4:13: this is a cost"),
        ("discount = 0.5", "m:4:12: this is a discount"),
        ("final = 's <= 1'", "m:4:9: this is a final constraint"),
        (
            "reward.last = '1/s'",
            "m:4:15: this quotient is no polynomial",
        ),
    ] {
        let error = parse_model("m", format!("{HEAD}{line}"), Rounds::Exactly(2))
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with(expected) && error.contains("use `seqbound::Problem::model`"),
            "{error}"
        );
    }
    let process = "rounds = 1\nanswers = [0]\nstart = 'a'\nprocess.a = { next = 'a', payoff = 1 }";
    let error = parse_process("p", process, 1, Rounds::AsInFile)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("use `seqbound::Problem::read_process`"),
        "{error}"
    );
}

#[test]
fn bad_uses_are_refused_with_place_and_cause() {
    let many: Vec<_> = (0..1001).map(|k| format!("abs(s - {k})")).collect();
    let many = format!("reward.each = '{}'", many.join(" + "));
    let deep = format!("reward.each = '{}s'", "√".repeat(10_000));
    for (line, expected) in [
        (
            "reward.each = 'sin(u)'",
            "4:16: unknown function `sin`: there are no functions but",
        ),
        ("reward.each = 'cos(u)'", "with `c^2 + s^2 == 1`"),
        ("reward.each = 'Exp(-u)'", "such as `(1 + x/8)^8`"),
        ("reward.each = 'ln(s)'", "keep the product in the state"),
        ("reward.each = 'round(s)'", "add a control n with `values`"),
        ("reward.each = 's(1 - s)'", "4:17: an operator is missing"),
        ("reward.each = 's^(1/3)'", "with the constraint `y^3 == x`"),
        ("reward.each = '2^s'", "this depends on a variable"),
        (
            "reward.each = 'sqrt(1,5)'",
            "4:22: `sqrt` takes one argument",
        ),
        ("reward.each = 'sqrt s'", "arguments stand in brackets"),
        ("reward.each = 'max(s; u)'", "put `,` between"),
        ("reward.each = 'max(s,)'", "4:22: expected a number"),
        ("reward.each = 'max(s, u'", "a `)` is missing"),
        ("reward.each = '|s|'", "as `abs(x)`"),
        ("reward.each = '√s^2'", "ambiguous"),
        (
            "reward.each = 'sqrt(1 - round)'",
            "4:16: this takes the root of a negative number",
        ),
        ("reward.each = 's/(u - u)'", "4:17: this divides by 0"),
        (&many, "past the limit of 1000"),
        (&deep, "nested past the limit"),
        (
            "reward.each = 'u'\ncost.each = 'u'",
            "give [reward] or [cost], not both",
        ),
        ("```", "a Markdown fence"),
        ("discount = 0", "4:12: the discount must be above 0"),
        ("discount = 'a'", "this must be a number"),
        ("discount = '1/round'", "`round` changes with the round"),
        (
            "parameters.b.range = [0, 'sqrt(2)']",
            "this must be a rational number",
        ),
        (
            "final = ['s <= 9', 'abs(u) <= 1']",
            "4:20: this uses `u`, but `final` is on",
        ),
        ("final = 's'", "expected a comparison"),
        (
            "state.t = { start = 'abs(s)', next = 't' }",
            "this uses `s`, but a start",
        ),
        ("invariants = 'abs(s) <= 9'", "advice must be a polynomial"),
        (
            "[cost]\nfinal = 's == 0'",
            "5:1: `final` is inside [cost] here",
        ),
        (
            "[definitions]\nfinal = ['s == 0']",
            "5:1: `final` is inside [definitions] here",
        ),
        (
            "[reward]\ndiscount = 0.9",
            "5:1: `discount` is inside [reward] here",
        ),
        (
            "constraints = 's <= 0'",
            "4:15: the domain is empty: no run meets this in round 1",
        ),
        (
            "constraints = 's >= 2*round - 1'",
            "no run meets this in round 2",
        ),
        ("constraints = 'round <= 2'", "no run meets this in round 3"),
        (
            "constraints = 'abs(u) >= 2'",
            "4:15: the domain is empty: no run meets this in round 1",
        ),
        (
            "final = 's == 5'",
            "4:9: the domain is empty: no run meets this after the last round",
        ),
        (
            "reward.each = 'sqrt(s - 2)'",
            "in round 1, every choice that meets the constraints divides by 0 or",
        ),
        ("reward.each = '1/(s - 1)'", "in round 1, every choice"),
    ] {
        let error = read(line, 3).map(drop).expect_err(line);
        assert!(error.contains(expected), "{line}: {error}");
    }
    let text = format!("{HEAD}constraints = 's <= round'");
    let error = Problem::parse_model("m", text, Rounds::All)
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("m:4:15: this changes with the round"),
        "{error}"
    );
}

#[test]
fn a_doubtful_discount_and_an_empty_cost_are_warned_of() {
    let warnings = |lines| read(lines, 2).unwrap().warnings().join("\n");
    assert_eq!(
        warnings("[cost]"),
        "m:4:1: [cost] has no `each` and no `last`, so the total is 0"
    );
    assert!(warnings("discount = 5").starts_with("m:4:12: the discount is above 1"));
    assert!(
        warnings("[definitions]\ndiscount = 0.9")
            .starts_with("m:5:12: `discount` is inside [definitions]")
    );
    assert_eq!(
        warnings("reward.each = 'discount^round'\n[definitions]\ndiscount = 0.9"),
        ""
    );
}
