//! No part of a file goes unread.

use crate::build::rational;
use crate::*;
use seqbound_verifier::format::Number;

/// Each path to a number in the body, with each of several other numbers for it and whether that is greater.
fn corruptions(body: &Body) -> Vec<(String, bool, Vec<u8>)> {
    let mut value = cbor::value(body);
    let mut files = Vec::new();
    for path in cbor::paths(&value) {
        let Some(old) = cbor::rational(cbor::at(&mut value, &path)) else { continue };
        for change in ["1", "-1", "1e-30", "-1e-30"] {
            let new = cbor::value(&Number(&old + rational(change)));
            files.push((path.clone(), !change.starts_with('-'), edited(body, &path, |number| *number = new)));
        }
    }
    files
}

#[test]
fn every_number_of_a_small_certificate_in_turn() {
    // Where the proof may differ and still be a proof: the last round's control is idle, and the model's one equality
    // is listed again for round 2.
    let immaterial = [("lemma", "/strategy/controls/2/0"), ("direct", "/equality")];
    let mut tried = 0;
    for (name, body) in samples::all() {
        for (path, raised, file) in corruptions(&body) {
            tried += 1;
            let weaker_claim = path.starts_with("/claim") && raised != path.ends_with("lower");
            match check(&file) {
                Ok(theorem) if path.starts_with("/statement") => {
                    assert_ne!(theorem.statement(), proves(&body).statement(), "{name}{path}");
                }
                Ok(_) => assert!(
                    weaker_claim || immaterial.iter().any(|i| i.0 == name && path.ends_with(i.1)),
                    "{name}{path}"
                ),
                Err(error) => assert!(!error.to_string().contains("hash"), "{name}{path}: {error}"),
            }
        }
    }
    assert!(tried > 1900, "{tried}");
}

#[test]
fn no_corruption_of_a_frozen_file_strengthens_its_theorem() {
    let (mut alike, mut restated) = (0, 0);
    for (name, file) in frozen() {
        let original = check(&file).unwrap();
        let n = original.rounds().unwrap_or(1000);
        for (path, _, file) in corruptions(original.body()) {
            let Ok(theorem) = check(&file) else { continue };
            if theorem.body().statement == original.body().statement {
                assert!(theorem.upper_at(n).unwrap() >= original.upper_at(n).unwrap(), "{name}{path}");
                assert!(theorem.lower() <= original.lower(), "{name}{path}");
                alike += 1;
            } else {
                assert_ne!(theorem.statement(), original.statement(), "{name}{path} is not shown in the statement");
                restated += 1;
            }
        }
    }
    assert!(alike > 20 && restated > 20, "{alike}, {restated}");
}

#[test]
fn every_number_near_a_power_of_two_is_handled() {
    let sizes = [16, 31, 32, 63, 64].into_iter().flat_map(|bits| [(1_i128 << bits) - 1, 1 << bits]);
    let sizes: Vec<_> = sizes.filter(|&size| size <= u64::MAX.into()).collect();
    let mut tried = 0;
    for (name, body) in samples::all() {
        let mut value = cbor::value(&body);
        for path in cbor::paths(&value) {
            if path.starts_with("/proof") && matches!(cbor::at(&mut value, &path), Value::Integer(_)) {
                for &size in &sizes {
                    let verdict = check(&edited(&body, &path, |number| *number = Value::Integer(size)));
                    assert!(verdict.is_err(), "{name}{path} = {size}");
                    tried += 1;
                }
            }
        }
    }
    assert!(tried > 1000, "{tried}");
}

#[test]
fn truncation_at_every_byte() {
    for (_, file) in frozen() {
        let body = cbor::body(&file);
        rejected(&[], 2, "this is not a seqbound certificate");
        (1..file.len()).for_each(|length| rejected(&file[..length], 2, "it is truncated"));
        (0..body.len()).for_each(|length| rejected(&cbor::seal(&body[..length]), 2, "it is truncated"));
    }
}

#[test]
fn every_flipped_bit() {
    let file = encode(&samples::chain());
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(matches!(check(&damaged), Err(Error::Malformed(_))), "bit {bit}");
    }
    let mut damaged = file;
    *damaged.last_mut().unwrap() ^= 1;
    rejected(&damaged, 2, "the hash does not match");
}
