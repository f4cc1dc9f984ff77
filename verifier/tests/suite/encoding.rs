//! Each number, polynomial and record has one spelling.

use crate::build::*;
use crate::samples::*;
use crate::*;
use seqbound_verifier::format::*;

/// The file of the chain sample with some bytes of its body replaced.
fn respelled(old: &[u8], new: &[u8]) -> Vec<u8> {
    let body = cbor::body(&encode(&chain()));
    let at = body.windows(old.len()).position(|window| window == old).unwrap();
    cbor::seal(&[&body[..at], new, &body[at + old.len()..]].concat())
}

#[test]
fn map_keys_may_come_in_any_order() {
    let reordered = edited(&chain(), "", |_| ());
    assert_ne!(reordered, encode(&chain()));
    assert_eq!(check(&reordered).unwrap().body(), &chain());
}

#[test]
fn numbers_in_any_but_their_one_form() {
    let (terms, sign, digits) = ("not in lowest terms", "denominator that is not positive", "plain decimal digits");
    for (written, reason) in [
        ("2/4", terms),
        ("3/1", terms),
        ("0/5", terms),
        ("1/-2", sign),
        ("-1/-2", sign),
        ("1/0", sign),
        ("0/0", sign),
        ("7", "must be written as a CBOR integer"),
        ("+1/2", digits),
        ("01/2", digits),
        ("-0/2", digits),
        ("1_0/3", digits),
        ("1/2/3", digits),
        (" 1/2", digits),
        ("0.5", digits),
        ("1/", digits),
        ("", digits),
    ] {
        rejected(&edited(&chain(), "/claim/interval/upper", |upper| *upper = cbor::text(written)), 2, reason);
    }
    let upper = |new| edited(&chain(), "/claim/interval/upper", |upper| *upper = new);
    rejected(&upper(Value::Float(0.5)), 2, "a float");
    rejected(&upper(Value::Integer(1 << 63)), 2, "a signed 64-bit integer");
    rejected(&upper(Value::Integer(-(1 << 64))), 2, "a signed 64-bit integer");
    assert_eq!(check(&upper(cbor::text("9223372036854775808"))).unwrap().upper_at(3).unwrap(), rational("2").pow(63));
}

#[test]
fn polynomials_in_any_but_their_normal_form() {
    let term = |coefficient, factors: &[(u32, u32)]| Term(number(coefficient), factors.into());
    let (monomials, variables) = ("monomials are repeated or out of order", "variables are repeated or out of order");
    for (terms, reason) in [
        (vec![term("1", &[(0, 1)]), term("1", &[(0, 1)])], monomials),
        (vec![term("1", &[(0, 1)]), term("1", &[])], monomials),
        (vec![term("1", &[(0, 1), (0, 1)])], variables),
        (vec![term("1", &[(1, 1), (0, 1)])], variables),
        (vec![term("1", &[(0, 0)])], "a zero exponent"),
        (vec![term("0", &[])], "a zero coefficient"),
    ] {
        for path in ["/statement/model/last", "/proof/bases/0/0", "/proof/case/split/cut"] {
            malformed(&with(&split(), path, &terms), reason);
        }
    }
}

#[test]
fn a_duplicate_map_key() {
    rejected(&respelled(b"\xa2\x66states\x01", b"\xa3\x66states\x02\x66states\x01"), 2, "duplicate field `states`");
    let mut file = encode(&chain());
    file[0] += 1;
    file.extend(b"\x64body\x40");
    rejected(&file, 2, "duplicate field `body`");
}

#[test]
fn two_variants_in_one_map() {
    let add = |statement: &mut Value| {
        let (Value::Map(fields), Value::Map(more)) = (statement, cbor::value(&sequence().statement)) else {
            unreachable!()
        };
        fields.extend(more);
    };
    rejected(&edited(&chain(), "/statement", add), 2, "invalid type: map, expected variant identifier");
}

#[test]
fn an_unknown_or_missing_field_anywhere() {
    for (name, file) in frozen() {
        let body = check(&file).unwrap().body().clone();
        let mut value = cbor::value(&body);
        for path in cbor::paths(&value) {
            let Value::Map(fields) = cbor::at(&mut value, &path).clone() else { continue };
            let mut variants = vec![fields.clone(); fields.len() + 1];
            variants[fields.len()].insert(cbor::text("note"), Value::Null);
            fields.keys().zip(&mut variants).for_each(|(key, variant)| drop(variant.remove(key)));
            for variant in variants {
                let verdict = check(&edited(&body, &path, |map| *map = Value::Map(variant)));
                assert!(matches!(verdict, Err(Error::Malformed(_))), "{name}{path}");
            }
        }
    }
    rejected(&respelled(b"\x66states", b"\x66status"), 2, "unknown field `status`");
    rejected(&respelled(b"\x64tick", b"\x64tock"), 2, "unknown variant `tock`");
}

#[test]
fn an_unknown_format_version_or_field_of_the_envelope() {
    let changed = |changes: &[(&str, Value)]| {
        let mut fields = cbor::envelope(&cbor::body(&encode(&chain())));
        fields.extend(changes.iter().map(|(key, value)| (cbor::text(key), value.clone())));
        cbor::bytes(&fields)
    };
    rejected(&changed(&[("format", cbor::text("other"))]), 2, "this is not a seqbound certificate");
    rejected(&changed(&[("version", Value::Integer(0))]), 2, "it has version 0");
    rejected(&changed(&[("version", Value::Integer(2)), ("new", Value::Null)]), 2, "it has version 2");
    rejected(&changed(&[("note", cbor::text("trust me"))]), 2, "unknown field `note`");
    rejected(&changed(&[("sha256", Value::Bytes(Vec::new()))]), 2, "the hash does not match");
}

#[test]
fn trailing_bytes() {
    let file = encode(&chain());
    rejected(&[&file[..], &[0]].concat(), 2, "trailing bytes");
    rejected(&[&file[..], &file].concat(), 2, "trailing bytes");
    rejected(&cbor::seal(&[&cbor::body(&file)[..], &[0]].concat()), 2, "trailing bytes");
}

#[test]
fn other_spellings_that_cbor_allows() {
    let (canonical, plain) = ("the encoding is not the canonical one", "a tag, a float, an indefinite length");
    let tick = b"\xa2\x66states\x01\x66length\x03";
    rejected(&respelled(b"states\x01", b"states\x18\x01"), 2, canonical);
    rejected(&respelled(b"\x66states", b"\x46states"), 2, canonical);
    rejected(&respelled(tick, b"\x82\x01\x03"), 2, canonical);
    rejected(&respelled(tick, b"\xa2\x00\x01\x01\x03"), 2, canonical);
    rejected(&respelled(tick, b"\xa1\x66states\x01"), 2, canonical);
    rejected(&respelled(tick, b"\xbf\x66states\x01\x66length\x03\xff"), 2, plain);
    rejected(&respelled(b"states\x01", b"states\xc1\x01"), 2, plain);
}

#[test]
fn lengths_that_the_file_does_not_have() {
    for head in [0x5b, 0x7b, 0x9b, 0xbb] {
        for length in [1 << 16, 1 << 32, 1 << 63, u64::MAX] {
            rejected(&cbor::seal(&[&[head], &length.to_be_bytes()[..]].concat()), 2, "it is truncated");
        }
    }
}
