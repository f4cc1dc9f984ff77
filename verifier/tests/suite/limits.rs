//! Input past a limit is refused, and the limit can be moved.

use crate::build::*;
use crate::*;
use num_bigint::BigInt;
use num_rational::BigRational;
use seqbound_verifier::format::*;

#[test]
fn each_limit_refuses_and_names_its_flag() {
    type Field = fn(&mut Limits) -> &mut u64;
    let file = encode(&samples::chain());
    // The least value of each limit that admits the file.
    let fields: [(&str, Field, Option<u64>); 10] = [
        ("bytes", |l| &mut l.bytes, Some(file.len() as u64)),
        ("items", |l| &mut l.items, None),
        ("nesting", |l| &mut l.nesting, Some(12)),
        ("digits", |l| &mut l.digits, Some("constraints".len() as u64)),
        ("rounds", |l| &mut l.rounds, Some(3)),
        ("variables", |l| &mut l.variables, Some(2)),
        ("degree", |l| &mut l.degree, Some(4)),
        ("terms", |l| &mut l.terms, Some(4)),
        ("side", |l| &mut l.side, Some(2)),
        ("work", |l| &mut l.work, None),
    ];
    for (name, field, least) in fields {
        let verdict = |limit| {
            let mut limits = Limits::default();
            *field(&mut limits) = limit;
            verify(&file, &limits).map(|_| ())
        };
        let limit = least.map_or(1, |least| least - 1);
        assert_eq!(verdict(limit), Err(Error::Limit { name, limit }));
        assert!(verdict(limit).unwrap_err().to_string().ends_with(&format!("--max-{name} raises it")));
        assert_eq!((verdict(least.unwrap_or(1000)), verdict(u64::MAX)), (Ok(()), Ok(())), "{name}");
    }
}

/// The shell caps the address space at 256 MB, so a verifier that took more would abort.
#[test]
#[cfg(target_os = "linux")]
fn small_files_that_ask_for_too_much_are_refused_in_little_memory() {
    for (what, limit, body) in hostile::all() {
        let (file, bytes) = (tempfile::NamedTempFile::new().unwrap(), encode(&body));
        assert!(bytes.len() < 40_000, "{what}: {}", bytes.len());
        std::fs::write(&file, bytes).unwrap();
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"ulimit -v 250000 && exec "$0" "$1""#, env!("CARGO_BIN_EXE_verify")]).arg(file.path());
        let output = shell.output().unwrap();
        let reason = String::from_utf8(output.stderr).unwrap();
        assert!(reason.contains(&format!("past the {limit} limit")), "{what}: {reason}");
        assert_eq!(output.status.code(), Some(2), "{what}");
    }
}

#[test]
fn exponents_do_not_wrap_even_with_the_limits_lifted() {
    let mut limits = Limits::default();
    limits.degree = u64::MAX;
    for bits in [16, 31, 32] {
        // If x^(2^bits) were taken for 1, the square of x^(2^(bits − 1)) would prove that 0 − (−1)·1 ≥ 0.
        let mut d = Draft::new("x");
        let model = Model { parameters: vec![free("x")], ..d.model(Some(1), &[], "0", "-1") };
        let witnesses = vec![witness(vec![d.block(&[], &[&format!("x^{}", 1_u64 << (bits - 1))], gram(&["1"]))])];
        let case = Case::Direct { bound: number("0"), witnesses };
        let file = encode(&d.finish(Statement::Model(model), interval(None, "0"), case, None));
        let reason = verify(&file, &limits).unwrap_err().to_string();
        assert!(reason.contains(if bits == 16 { "the identity fails" } else { "past the degree limit" }), "{reason}");
    }
}

#[test]
fn nesting_does_not_exhaust_the_stack() {
    let (file, mut lifted) = (cbor::seal(&[vec![0x81; 100_000], vec![0]].concat()), Limits::default());
    rejected(&file, 2, "past the nesting limit");
    lifted.nesting = u64::MAX;
    assert_eq!(verify(&file, &lifted).err(), Some(Error::Limit { name: "nesting", limit: 127 }));
}

#[test]
fn a_number_with_a_million_digits() {
    let file = edited(&samples::chain(), "/claim/interval/upper", |upper| *upper = cbor::text(&"7".repeat(1_000_000)));
    rejected(&file, 2, "past the digits limit");
}

/// Neighbouring ratios of Fibonacci numbers share 40,000 terms of their continued fractions.
#[test]
fn nearly_equal_fractions_do_not_exhaust_the_stack() {
    let (a, b) = (0..40_000).fold((BigInt::from(1), BigInt::from(1)), |(a, b), _| (b.clone(), a + b));
    let (small, large) = (BigRational::new_raw(b.clone(), a.clone()), BigRational::new_raw(&a + &b, b));
    let mut body = samples::finite();
    body.claim = Claim::Interval { lower: Some(Number(small)), upper: Number(large) };
    wrong(&body, "the claimed upper bound is stronger");
    let Claim::Interval { upper, .. } = &mut body.claim else { unreachable!() };
    let (statement, bound) = (Statement::Model(Draft::new("").model(Some(1), &[], "0", "0")), upper.clone());
    body.statement = statement;
    let Statement::Model(model) = &mut body.statement else { unreachable!() };
    model.last = vec![Term(bound.clone(), Vec::new())];
    (body.proof.case, body.proof.strategy) = (Case::Direct { bound, witnesses: nothing() }, strategy(&[], &[]));
    assert!(proves(&body).to_string().contains("the maximum lies between"));
}
