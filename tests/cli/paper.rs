//! What `show` writes for a paper. `.ci/latex` typesets it, and `.ci/page` opens the page in a browser.

use crate::{Folder, ROOT, assert_holds};
use seqbound::poly::ratio;

/// The fragment for a file of the project, on one line.
fn fragment(file: &str, flags: &str) -> String {
    let folder = Folder::new();
    folder.write(
        "c.cbor",
        std::fs::read(format!("{ROOT}/{file}.cbor")).unwrap(),
    );
    fragment_in(&folder, flags)
}

fn fragment_in(folder: &Folder, flags: &str) -> String {
    let run = folder.exits(0, &format!("show c.cbor --format latex --fragment {flags}"));
    assert!(
        run.out.is_ascii() && !run.out.contains("{document}"),
        "{run:?}"
    );
    run.out.replace('\n', " ").replace("\\allowbreak ", "")
}

#[test]
fn bounds_are_outward_decimals_beside_their_short_fractions() {
    let folder = Folder::new();
    folder.exits(0, "prove tick --states 1 --length 3 --exact -o c.cbor");
    assert_holds(
        &fragment_in(&folder, ""),
        &[
            "P = \\frac{4}{27} \\in [0.148148148,\\allowbreak\\, 0.148148149]",
            &folder.theorem("c.cbor").sha256(),
            "\\label{thm:c}",
        ],
    );
    folder.shift_upper("c.cbor", ratio(1, 137_438_953_472));
    let written = fragment_in(&folder, "--digits 4");
    assert_holds(&written, &["0.1481 \\le \\frac{4}{27} \\le P \\le 0.1482."]);
    assert_holds(
        &fragment_in(&folder, "--exact"),
        &["P \\le \\frac{549755813915}{3710851743744} \\le 0.148148149."],
    );
}

#[test]
fn a_model_is_a_problem_of_control_in_its_own_sense() {
    assert_holds(
        &fragment("verifier/tests/samples-2/cost", ""),
        &[
            "Let $N = 2$.",
            "C^\\star = \\inf \\sum_{k=1}^{N} \\left(\\frac{1}{2}\\right)^{k-1} c_{k}.",
            "${x}_{1} = 0$",
            "${x}_{k+1} = {u}_{k} + {x}_{k}$",
            "$c_{k} = {u}_{k}^{2}$",
            "${x}_{k} \\le \\frac{1}{2}$",
            "${x}_{N+1} = 3$",
            "C^\\star = \\frac{27}{8} = 3.375.",
        ],
    );
}

#[test]
fn a_protocol_has_its_matrices_and_its_null() {
    assert_holds(
        &fragment("certs/ghz_all", ""),
        &[
            "1 & -i \\\\[2pt] i & 1 \\end{array}",
            "fully separable",
            "e_{\\mathrm{I}}(N) \\le \\frac{1}{2} + \\left(\\frac{1}{2}\\right)^{N}.",
            "gives no strategy",
        ],
    );
    let biseparable = fragment("verifier/tests/samples-3/biseparable", "");
    assert!(
        biseparable.contains("all biseparable states") && !biseparable.contains("no strategy"),
        "{biseparable}"
    );
}

#[test]
fn a_document_sets_a_strategy_as_matrices() {
    let folder = Folder::new();
    for (name, matrix) in [("tick_d2_L3", "$A = "), ("tick_q2_L3", "$M = ")] {
        folder.write(
            "c.cbor",
            std::fs::read(format!("{ROOT}/certs/{name}.cbor")).unwrap(),
        );
        let document = folder.exits(0, "show c.cbor --format latex --no-proof").out;
        let line = document.lines().find(|line| line.contains(matrix));
        assert!(
            line.is_some_and(|line| line.contains("\\begin{array}")),
            "{document}"
        );
    }
}

#[test]
fn the_page_holds_the_certificate_in_place_of_its_example() {
    use base64::prelude::{BASE64_STANDARD, Engine};
    let folder = Folder::new();
    folder.sample("chain");
    assert!(
        folder
            .exits(0, "show chain.cbor --format html -o p.html")
            .out
            .is_empty()
    );
    let page = folder.text("p.html");
    let held = format!(
        "data-attached>{}</script>",
        BASE64_STANDARD.encode(folder.read("chain.cbor"))
    );
    assert!(page.contains(&held) && page.ends_with("</html>\n"));
    assert_eq!(page.matches("<script id=\"certificate\"").count(), 1);

    folder.refuses("show chain.cbor --format html -o chain.cbor", "chain.cbor");
    folder.refuses("show chain.cbor --fragment", "needs --format latex");
    folder.shift_upper("chain.cbor", ratio(-1, 1));
    folder.exits(1, "show chain.cbor --format html -o false.html");
    assert!(!folder.path("false.html").exists());
}
