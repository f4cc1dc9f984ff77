//! Decimals fall on the safe side, and a file's text stays text.

use crate::build::*;
use crate::*;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use seqbound_verifier::text::{self, Rounding, decimal};

#[test]
fn decimals_are_rounded_outward() {
    for (value, down, up) in [
        ("0", "0", "0"),
        ("4/27", "0.148", "0.149"),
        ("-4/27", "-0.149", "-0.148"),
        ("1/4", "0.25", "0.25"),
        ("0.9999", "0.999", "1"),
        ("1200", "1200", "1200"),
        ("12.345", "12.3", "12.4"),
        ("0.00001234", "0.0000123", "0.0000124"),
        ("1.234e-7", "1.23e-7", "1.24e-7"),
        ("1e30", "1e30", "1e30"),
    ] {
        assert_eq!([Rounding::Down, Rounding::Up].map(|side| decimal(&rational(value), 3, side)), [down, up]);
    }
}

#[test]
fn numbers_are_parsed_exactly_or_not_at_all() {
    let ratio = |p: i32, q: i32| Some(BigRational::new(p.into(), q.into()));
    for written in ["0.1", ".1", "+0.10", "1e-1", "1.E-1", "0.001e+2", "2/20", " 1 / 10 "] {
        assert_eq!(text::parse(written), ratio(1, 10), "{written}");
    }
    assert_eq!([text::parse("-.5"), text::parse("-1/2")], [ratio(-1, 2), ratio(-1, 2)]);
    for written in
        ["", ".", "-", "e5", "1e", "1/0", "1/-2", "1.-5", ".-5", "1_0", "0x10", "nan", "inf", "1e10000", "1.5/2"]
    {
        assert_eq!(text::parse(written), None, "{written}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn decimals_enclose_their_number_closely(p: i64, q in 1..u64::MAX, shift in -60..60, digits in 1..20_usize) {
        let value = BigRational::new(p.into(), q.into()) * rational(&format!("1e{shift}"));
        let [down, up] = [Rounding::Down, Rounding::Up].map(|side| rational(&decimal(&value, digits, side)));
        prop_assert!(down <= value && value <= up);
        let unit = rational(&format!("10e-{digits}"));
        prop_assert!(up - down <= num_traits::Signed::abs(&value) * unit);
    }
}

const NASTY: &str = "\u{1b}[2J\r\n\u{7f}\u{9b}\u{202e}\u{200b}\u{2028}";

fn is_plain(text: &str) -> bool {
    !text.contains(|c| NASTY.contains(c) && !"[2J".contains(c))
}

#[test]
fn names_words_and_keys_never_reach_the_output_raw() {
    let named = with(&samples::divisor(), "/statement/model/parameters/0/name", NASTY);
    let worded =
        seqbound_verifier::format::Statement::Sequence { states: 1, word: NASTY.into(), inputs: Some(NASTY.into()) };
    assert!(is_plain(&seqbound_verifier::describe(&worded, &Limits::default()).unwrap()));

    let mut lines = Vec::new();
    let theorem =
        seqbound_verifier::explain(&encode(&named), &Limits::default(), |line| lines.push(line.to_owned())).unwrap();
    lines.extend([
        theorem.statement().into(),
        theorem.variable_names()[0].clone(),
        text::json(&theorem.to_json(NASTY)),
    ]);
    let broken = with(&named, "/proof/grams/0/upper/0", 2);
    let keyed = edited(&named, "/claim", |claim| *claim = cbor::text(NASTY));
    let numbered = edited(&named, "/claim/interval/upper", |upper| *upper = cbor::text(NASTY));
    lines.extend([encode(&broken), keyed, numbered].map(|file| check(&file).unwrap_err().to_string()));
    assert!(lines.iter().all(|line| is_plain(line)), "{lines:?}");
    assert!(lines.last().unwrap().contains(r"\u{1b}[2J\r\n"));
    let read_back: serde_json::Value = serde_json::from_str(&text::json(&theorem.to_json(NASTY))).unwrap();
    assert_eq!(read_back["file"], NASTY);
}

#[test]
fn a_name_cannot_pass_for_mathematics() {
    let body = with(&samples::divisor(), "/statement/model/parameters/0/name", r#"x" + 100"#);
    assert!(proves(&body).statement().ends_with(r#"also the reward "x\" + 100""#));
}

#[test]
fn no_letter_can_hide_or_pass_for_another() {
    for (word, shown) in [("0\u{1160}", r#""0\u{1160}" of length 2"#), ("a\u{430}", r#""a\u{430}" of length 2"#)] {
        let statement =
            seqbound_verifier::format::Statement::Sequence { states: 1, word: word.into(), inputs: Some(word.into()) };
        let words = seqbound_verifier::describe(&statement, &Limits::default()).unwrap();
        assert!(words.is_ascii() && words.contains(shown), "{words}");
    }
    for (name, shown) in [
        ("θ_1", "θ_1"),
        ("x\u{1160}", r#""x\u{1160}""#),
        ("\u{445}", r#""\u{445}""#),
        ("\u{3bf}", r#""\u{3bf}""#),
        ("x²", r#""x\u{b2}""#),
    ] {
        let body = with(&samples::divisor(), "/statement/model/parameters/0/name", name);
        assert_eq!(proves(&body).variable_names()[0], shown);
    }
}

#[test]
fn printing_long_names_draws_on_the_budget() {
    let describe = |name: &str| {
        let mut model = Draft::new("x").model(Some(1), &[], "0", "0");
        model.parameters = vec![free(name)];
        model.inequalities = vec![poly("x", "x"); 2000];
        let mut limits = Limits::default();
        (limits.work, limits.bytes) = (200, 40_000);
        seqbound_verifier::describe(&seqbound_verifier::format::Statement::Model(model), &limits)
    };
    assert!(describe("x").is_ok());
    assert!(describe(&"\u{1}".repeat(256)).unwrap_err().to_string().contains("--max-work"));
}
