//! Whole files: frozen ones, corrupted ones, and what version 2 may not hold.

use crate::*;

fn path(name: &str) -> String {
    format!("{}/tests/samples-3/{name}.cbor", env!("CARGO_MANIFEST_DIR"))
}

/// These files were written for version 3 and must never change.
#[test]
fn frozen_files_still_verify_and_encode_the_same() {
    for (name, body) in samples::all() {
        let file = std::fs::read(path(name)).unwrap();
        assert_eq!((check(&file).unwrap().version(), &file), (3, &encode(&body)), "{name}");
    }
}

#[test]
#[ignore = "writes the file of each new sample"]
fn freeze_new_samples() {
    for (name, body) in samples::all().into_iter().filter(|sample| !std::fs::exists(path(sample.0)).unwrap()) {
        proves(&body);
        std::fs::write(path(name), encode(&body)).unwrap();
    }
}

#[test]
fn version_2_has_no_statement_of_version_3() {
    let (older, _) = samples::pomdp().into_parts();
    assert_eq!(older.version(), 3);
    rejected(&v2::encode(&older), 2, "it has version 2, but a statement or a rule of version 3");
}

#[test]
fn the_decoder_of_version_2_reads_the_proved_side() {
    let (older, _) = v2::decode(&encode(&samples::prefix()), &Limits::default()).unwrap();
    let theorem = check(&v2::encode(&older)).unwrap();
    assert_eq!((theorem.claim(), theorem.attained()), (&samples::prefix().claim, None));
}

#[test]
fn no_corruption_of_a_number_strengthens_the_theorem() {
    let mut tried = 0;
    for (name, body) in samples::all() {
        let (original, mut value) = (proves(&body), cbor::value(&body));
        let n = original.rounds().unwrap_or(101);
        for path in cbor::paths(&value) {
            let Some(old) = cbor::rational(cbor::at(&mut value, &path)) else { continue };
            for change in ["1", "-1", "1e-30", "-1e-30", "4294967295"] {
                tried += 1;
                let new = cbor::value(&Number(&old + rational(change)));
                let Ok(theorem) = check(&edited(&body, &path, &|number| *number = new.clone())) else { continue };
                if path.starts_with("/statement") {
                    assert_ne!(theorem.statement(), original.statement(), "{name}{path}");
                    assert_ne!(theorem.lay_out(&body.names, true), original.lay_out(&body.names, true), "{name}{path}");
                } else {
                    assert!(theorem.upper_at(n).unwrap() >= original.upper_at(n).unwrap(), "{name}{path}");
                    assert!(theorem.attained_at(n).unwrap() <= original.attained_at(n).unwrap(), "{name}{path}");
                }
            }
        }
    }
    assert!(tried > 1000, "{tried}");
}

#[test]
fn an_unknown_or_missing_field_anywhere() {
    for (name, body) in samples::all() {
        let mut value = cbor::value(&body);
        for path in cbor::paths(&value) {
            let Value::Map(fields) = cbor::at(&mut value, &path).clone() else { continue };
            let mut variants = vec![fields.clone(); fields.len() + 1];
            variants[fields.len()].insert(cbor::text("note"), Value::Null);
            fields.keys().zip(&mut variants).for_each(|(key, variant)| drop(variant.remove(key)));
            for variant in variants {
                let verdict = check(&edited(&body, &path, &|map| *map = Value::Map(variant.clone())));
                assert!(matches!(verdict, Err(Error::Malformed(_))), "{name}{path}");
            }
        }
    }
}
