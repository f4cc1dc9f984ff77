//! What a two-sided theorem says, in words, in JSON and to the command's options.

use crate::*;
use std::process::Command;

#[track_caller]
fn exits(sample: &str, flags: &str, code: i32, text: &str) {
    let file = format!("{}/tests/samples-3/{sample}.cbor", env!("CARGO_MANIFEST_DIR"));
    let output = Command::new(env!("CARGO_BIN_EXE_verify")).arg(file).args(flags.split_whitespace()).output().unwrap();
    let shown = String::from_utf8(if code == 0 { output.stdout } else { output.stderr }).unwrap();
    assert!(shown.contains(text), "{flags}: {shown}");
    assert_eq!(output.status.code(), Some(code), "{flags}: {shown}");
}

#[test]
fn the_theorem_says_what_follows() {
    exits("prefix", "", 0, "for all N >= 3, one strategy shows that the maximum is at least 3/4 - 2*(1/2)^N");
    exits(
        "prefix",
        "",
        0,
        "in the limit of many rounds, the maximum lies between 3/4 (0.75) and 2, which are at most 1.3",
    );
    exits("average", "", 0, "the maximum's average a round lies between 1/2 (0.5) and 1");
    exits("feedback", "", 0, "the minimum is at most 1\n  so for all N >= 1, the minimum is exactly 1\n");
    exits("feedback", "--explain", 0, "the divisor of the quotient #2: ");
    assert!(!proves(&samples::prefix()).to_string().contains("no run is shown"));
}

#[test]
fn the_fields_of_json() {
    let fields = |body, keys: &[&str]| {
        let line = proves(&body).to_json("");
        Vec::from_iter(keys.iter().map(|key| line[key].to_string())).join(" ")
    };
    let keys = ["from", "limit", "average", "strategy_from", "strategy_limit", "strategy_average", "strategy_formula"];
    assert_eq!(fields(samples::prefix(), &keys), r#"1 "2/1" null 3 "3/4" null "3/4 - 2*(1/2)^N""#);
    assert_eq!(fields(samples::average(), &keys), r#"1 null "1/1" 2 null "1/2" "1/2*N""#);
    assert_eq!(fields(samples::feedback(), &keys), r#"1 "1/1" null 1 "1/1" null "1""#);
}

#[test]
fn both_sides_at_a_number_of_rounds() {
    exits("average", "--at 10", 0, "at N = 10, lower = 5\n  at N = 10, upper = 10\n");
    exits("average", "--at 1e9 --json", 0, r#""lower":"500000000/1""#);
    exits("feedback", "--at 7 --json", 0, r#""upper":"1/1""#);
    let theorem = proves(&samples::prefix());
    assert_eq!(theorem.attained_at(2), Ok(None));
    assert_eq!(theorem.attained_at(3), Ok(Some(rational("1/2"))));
    let far = theorem.attained_at(1_000_000_000).unwrap().unwrap();
    assert!(far < rational("3/4") && far > rational("3/4 + -1e-30"));
}

#[test]
fn expectations_of_the_strategys_side() {
    exits("prefix", "--expect-lower 1/2", 0, "verified");
    exits("prefix", "--expect-lower 0.6", 1, "its lower bound over all N (--at picks one) is 1/2");
    exits("prefix", "--expect-lower 0.6 --at 4", 0, "verified");
    exits("prefix", "--expect-lower 0 --at 2", 1, "it has no finite lower bound");
    exits("feedback", "--expect-upper 1", 0, "verified");
    exits("feedback", "--expect-upper 0.9 --at 5", 1, "its upper bound is 1, above");
}
