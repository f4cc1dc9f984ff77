//! `show`: every kind of proof, from verified files only.

use crate::{Folder, ROOT, assert_holds};
use seqbound::poly::ratio;
use seqbound::verifier::format::{Case, Polynomial, Statement, v2};
use seqbound::verifier::{Limits, text};

/// Every cut, value function, lemma and invariant of a proof.
fn polynomials(case: &Case) -> Vec<&Polynomial> {
    match case {
        Case::Split { cut, below, above } => {
            [vec![cut], polynomials(below), polynomials(above)].concat()
        }
        Case::Chain { rounds, .. } => {
            let used = rounds[..rounds.len() - 1].iter();
            used.flat_map(|round| {
                round
                    .lemmas
                    .iter()
                    .map(|lemma| &lemma.fact)
                    .chain([&round.next_value])
            })
            .collect()
        }
        Case::Direct { .. } => Vec::new(),
        Case::Forward(forward) => forward
            .invariants
            .iter()
            .map(|invariant| &invariant.fact)
            .collect(),
        Case::Backward(backward) => {
            let invariants = backward.invariants.iter().map(|invariant| &invariant.fact);
            let prefix = backward.prefix.iter().map(|listed| &listed.value);
            invariants
                .chain(prefix)
                .chain(backward.cycle.iter().map(|phase| &phase.value))
                .collect()
        }
    }
}

#[test]
fn every_polynomial_of_every_sample_is_shown() {
    let (folder, mut count) = (Folder::new(), 0);
    for file in folder.list(&format!("{ROOT}/verifier/tests/samples")) {
        folder.sample(file.trim_end_matches(".cbor"));
        let (theorem, page) = (
            folder.theorem(&file),
            folder.exits(0, &format!("show {file}")).out,
        );
        assert_holds(&page, &[theorem.statement(), &theorem.sha256()]);
        let names = [theorem.variable_names(), &["α".into()]].concat();
        for polynomial in polynomials(&theorem.body().proof.case) {
            let written = text::polynomial(polynomial, &names);
            let places = [format!("= {written}\n"), format!(" {written} >= 0")];
            assert!(
                places.iter().any(|place| page.contains(place)),
                "no {written} in\n{page}"
            );
            count += 1;
        }
        let latex = folder.exits(0, &format!("show {file} --format latex")).out;
        assert!(
            latex.is_ascii() && latex.ends_with("\\end{document}\n"),
            "{latex}"
        );
        assert_eq!(
            latex.matches('{').count(),
            latex.matches('}').count(),
            "{latex}"
        );
    }
    assert!(count > 10);
}

#[test]
fn cases_and_cycles_say_where_each_function_holds() {
    let folder = Folder::new();
    for (sample, parts) in [
        (
            "split",
            ["Case x <= 0:\n    Bellman", "V_1 = 0\n  Case x >= 0:"],
        ),
        (
            "lemma",
            ["V_2 = 1\n  Lemma: in round 2, 1 - s >= 0", "in round 3"],
        ),
        (
            "backward_cycle",
            ["For j >= 2, at most W_c/α can", "c = (j - 2) mod 2"],
        ),
        ("forward_geometric", ["α = (1/2)^j", "at most 2*(1/2)^N"]),
    ] {
        folder.sample(sample);
        assert_holds(&folder.exits(0, &format!("show {sample}.cbor")).out, &parts);
    }
}

#[test]
fn a_tick_shows_its_automaton_and_rounds_its_bounds_outward() {
    let folder = Folder::new();
    folder.exits(0, "prove tick --states 1 --length 3 --exact -o t.cbor");
    let page = folder.exits(0, "show t.cbor").out;
    assert_holds(
        &page,
        &[
            "is exactly 4/27.",
            "A[0][0] = 2/3\n",
            "V_1 = 4/27\n",
            "V_3 = ",
        ],
    );
    let latex = folder.exits(0, "show t.cbor --format latex").out;
    assert_holds(
        &latex,
        &["P = \\frac{4}{27}", "$A = \\frac{1}{3}", "$V_{2} = "],
    );

    folder.shift_upper("t.cbor", ratio(1, 1_000_003));
    let page = folder.exits(0, "show t.cbor --digits 3 --no-proof").out;
    assert_holds(
        &page,
        &["at least 4/27.", "at most 0.149.", "cut to 3 digits"],
    );
    assert!(!page.contains("V_1"));
}

#[test]
fn a_strategy_is_listed_by_rounds_under_escaped_names() {
    let folder = Folder::new();
    let model =
        "rounds = 4\n[controls]\nx = { range = [0, 1] }\n[reward]\neach = 'x'\nlast = '-2*x'\n";
    folder.write("m.toml", model);
    folder.exits(0, "prove model m.toml -o m.cbor");
    assert_holds(
        &folder.exits(0, "show m.cbor").out,
        &["Rounds 1 to 3: x = 1\n", "Round 4: x = 0\n"],
    );

    folder.edit("m.cbor", |body| match &mut body.statement {
        Statement::Model(model) => model.controls[0].name = "$\\input{@}%\n\u{1b}".into(),
        _ => panic!("not a model"),
    });
    let page = folder.exits(0, "show m.cbor").out;
    assert_holds(&page, &[r#"Round 4: "$\\input{@}%\n\u{1b}" = 0"#]);
    let latex = folder.exits(0, "show m.cbor --format latex").out;
    assert_holds(
        &latex,
        &["\\$\\textbackslash{}\\textbackslash{}input\\{@\\}\\%"],
    );
    assert!(!latex.contains("\\input") && ![page, latex].concat().contains('\u{1b}'));
}

#[test]
fn nothing_is_shown_of_a_file_that_does_not_verify() {
    let folder = Folder::new();
    folder.sample("chain");
    folder.shift_upper("chain.cbor", ratio(-1, 1));
    let run = folder.exits(1, "show chain.cbor");
    assert!(
        run.out.is_empty() && run.err.contains("chain.cbor is rejected"),
        "{run:?}"
    );
    folder.write("junk.cbor", "junk");
    folder.refuses("show junk.cbor", "not a seqbound certificate");
    folder.refuses("show missing.cbor", "cannot read missing.cbor");
}

/// What `show` prints of a frozen sample whose first variables have these names.
fn renamed(sample: &str, names: &[&str], flags: &str) -> String {
    let (folder, file) = (
        Folder::new(),
        std::fs::read(format!("{ROOT}/verifier/tests/{sample}.cbor")),
    );
    let mut body = v2::decode(&file.unwrap(), &Limits::default()).unwrap().0;
    if let v2::Statement::Model(model) = &mut body.statement {
        let controls = model.controls.iter_mut().map(|control| &mut control.name);
        let state = model
            .state
            .iter_mut()
            .map(|coordinate| &mut coordinate.name);
        controls
            .chain(state)
            .zip(names)
            .for_each(|(name, new)| *name = new.to_string());
    }
    folder.write("s.cbor", v2::encode(&body));
    folder.exits(0, &format!("show s.cbor {flags}")).out
}

#[test]
fn the_letters_of_a_proof_are_not_those_of_its_variables() {
    assert_holds(
        &renamed("samples-2/pieces", &["i", "k", "V_1"], ""),
        &[
            "from piece n of round m on, at most F_m,n can be earned.\n  F_1 = 1\n",
            "F_2,1 = -k\n",
        ],
    );
    assert_holds(
        &renamed("samples-2/periodic_backward", &["c", "j"], "--format latex"),
        &[
            "with $m$ rounds left, at most $U_m$",
            "For $m \\ge 1$, at most $W_n$",
            "= 1/m$",
        ],
    );
    assert_holds(
        &renamed("samples-2/cost", &["upper", "N"], ""),
        &[
            "Round 1: \"upper\" = 1/2\n",
            "V_2 = -15/2 + 3*\"N\" - \"N\"^2\n",
        ],
    );
}

#[test]
fn an_invariant_of_one_position_is_not_claimed_of_every_round() {
    assert_holds(
        &renamed("samples-2/periodic_forward", &[], ""),
        &[
            "In rounds 1, 3 and so on:\n    Invariant: in these rounds, -s >= 0\n",
            "This bound tends to 1, which need not be the limit of the maximum.",
        ],
    );
}

#[test]
fn the_signals_of_a_process_are_numbered_as_they_are_listed() {
    let page = renamed("samples-2/process", &[], "");
    assert_holds(
        &page,
        &[
            "Signals: 0 is \"bright\", 1 is \"dull\"\n",
            "in the problem's order",
        ],
    );
    assert!(!page.contains("sorted"), "{page}");
    assert_holds(&renamed("samples-2/sum", &[], ""), &["in sorted order"]);
}
