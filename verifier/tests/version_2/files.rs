//! Whole files: frozen ones, corrupted ones, and the passage between the versions.

use crate::*;
use seqbound_verifier::format;

/// These files were written for version 2 and must never change.
#[test]
fn frozen_files_still_verify_and_encode_the_same() {
    let files = frozen("samples-2");
    for (name, file) in &files {
        let theorem = check(file).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!((theorem.version(), &encode(theorem.lifted())), (2, file), "{name}");
        assert_eq!(theorem.lifted().to_version_1(), None, "{name}");
    }
    for (name, body) in samples::all() {
        assert!(files.contains(&(name.into(), encode(&body))), "{name}");
    }
}

#[test]
#[ignore = "writes the file of each new sample"]
fn freeze_new_samples() {
    for (name, body) in samples::all() {
        let path = format!("{}/tests/samples-2/{name}.cbor", env!("CARGO_MANIFEST_DIR"));
        if !std::fs::exists(&path).unwrap() {
            std::fs::write(&path, encode(proves(&body).lifted())).unwrap();
        }
    }
}

#[test]
fn version_1_proves_the_same_when_it_is_written_as_version_2() {
    for (name, file) in frozen("samples") {
        let old = check(&file).unwrap();
        let new = proves(&old.body().clone().into());
        assert_eq!((old.version(), new.version()), (1, 2));
        assert_eq!((old.to_string(), old.statement()), (new.to_string(), new.statement()), "{name}");
        assert_eq!(format::encode(&new.lifted().to_version_1().unwrap()), file, "{name}");
    }
}

#[test]
fn a_file_of_version_1_has_no_matrix_constraints() {
    let scalars = Basis::Scalars(vec![poly("", "1")]);
    let zero = Block { constraints: vec![2], basis: 1, gram: 1 };
    let mut body = samples::kronecker();
    (body.proof.bases, body.proof.grams) = (vec![scalars; 2], vec![build::gram(&["0"]); 2]);
    body.proof.case = draft::direct("1", vec![build::witness(vec![zero])]);
    wrong(&body, "the identity fails");
    rejected(&format::encode(&body.to_version_1().unwrap()), 1, "there is no inequality 2");

    let Statement::Game(Game { referee, scores, player, .. }) = samples::ppt().statement else { unreachable!() };
    let statement = format::Statement::Game(format::Game { referee, scores, player });
    assert_eq!(Statement::from(statement.clone()).to_version_1(), None);
    let old = format::Body { statement, ..body.to_version_1().unwrap() };
    rejected(&format::encode(&old), 2, "a region of mixed states needs dimension 2 or 3");
}

#[test]
fn the_accessors_of_version_1_speak_of_the_reward() {
    let theorem = proves(&samples::cost());
    assert!(theorem.statement().starts_with("minus the total cost over 2 rounds"));
    assert_eq!(theorem.upper_at(2).unwrap(), rational("-27/8"));
    // The stand-in has no proof, but its claim is true.
    let mut stand_in = theorem.body().clone();
    assert_eq!(&stand_in.claim, theorem.claim());
    rejected(&format::encode(&stand_in), 1, "must come together");
    stand_in.proof.case = format::Case::Direct { bound: number("-27/8"), witnesses: build::nothing() };
    stand_in.proof.strategy = build::strategy(&[], &[]);
    assert!(check(&format::encode(&stand_in)).unwrap().statement().contains("stand-in"));
    let refusal = format::decode(&encode(&samples::cost()), &Limits::default()).unwrap_err();
    assert!(refusal.to_string().contains("it has version 2"));
}

#[test]
fn no_corruption_of_a_number_goes_unnoticed_or_strengthens_the_theorem() {
    let (mut tried, mut unnoticed) = (0, Vec::new());
    for (name, body) in samples::all() {
        let (original, mut value) = (proves(&body), plain(&encode(&body)));
        let n = original.rounds().unwrap_or(1000);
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
                }
                // The tables repeat their entries, and dynamic programming has nodes that no best run visits.
                let slack = ["/statement", "/claim", "/proof/strategy"].iter().any(|part| path.starts_with(part));
                if !(slack || path.ends_with("/gram") || path.ends_with("/basis") || name == "points") {
                    unnoticed.push(format!("{name}{path} + {change}"));
                }
            }
        }
    }
    // A transpose has the same real part, which is all that these blocks read.
    let factor = |name, index| format!("{name}/proof/case/direct/witnesses/0/squares/0/constraints/{index} + 1");
    assert_eq!(unnoticed, [factor("kronecker", 1), factor("kronecker", 0), factor("ppt", 0)]);
    assert!(tried > 4000, "{tried}");
}

#[test]
fn an_unknown_or_missing_field_anywhere() {
    for (name, body) in samples::all() {
        let mut value = plain(&encode(&body));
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

#[test]
fn a_variant_has_one_spelling() {
    let respelled = |path, new: Value| edited(&samples::cost(), path, &|value| *value = new.clone());
    let with_data = Value::Map([(cbor::text("min"), Value::Null)].into());
    rejected(&respelled("/statement/model/sense", with_data), 2, "not the canonical one");
    rejected(&respelled("/proof/case/pieces/root", cbor::text("empty")), 2, "a variant lacks its data");
    let long = Value::Array(vec![Value::Integer(0), Value::Array(Vec::new()), Value::Null]);
    rejected(&respelled("/proof/case/pieces/root/step", long), 2, "an array is too long");
}

#[test]
fn the_version_is_known_without_verifying() {
    let version = |file: &[u8]| format::version(file, &Limits::default());
    assert_eq!(version(&frozen("samples")[0].1), Ok(1));
    assert_eq!(version(&encode(&samples::cost())), Ok(2));
    assert_eq!(version(&seal_as(4, b"anything")), Ok(format::NEWEST_VERSION + 1));
    rejected(&seal_as(4, b"anything"), 2, "it has version 4, and this verifier reads versions 1 to 3");
    assert_eq!(version(b"rounds = 5"), Err(Error::Malformed("this is not a seqbound certificate".into())));
}

#[test]
fn accidents_to_a_file_are_named() {
    rejected(b"version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n", 2, "Git LFS pointer");
    rejected(b"\xef\xbb\xbf\n\n<!DOCTYPE html>\n<html>", 2, "an HTML page");
    rejected(&[0x1f, 0x8b, 8, 0], 2, "gzip");
    // The bytes 13 and 10 are numbers here.
    let file = encode(&with(&samples::cost(), "/proof/strategy/parameters", numbers(&["13", "10", "10"])));
    let lines = Vec::from_iter(file.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line)));
    rejected(&lines.join(&b"\r\n"[..]), 2, "its line endings seem to have been changed to CRLF");
    rejected(&lines.join(&b"\n"[..]), 2, "its line endings were changed to LF");
}

#[test]
fn text_that_is_not_utf_8() {
    let mut body = cbor::body(&encode(&samples::process()));
    let name = body.windows(6).position(|bytes| bytes == b"bright").unwrap();
    body[name] = 0xff;
    rejected(&seal_as(2, &body), 2, "it has text that is not UTF-8");
}

#[test]
fn the_decoder_of_version_1_refuses_version_2() {
    let reason = "it has version 2, which only `format::v2::decode` reads";
    assert_eq!(
        format::decode(&encode(&samples::sum()), &Limits::default()).err(),
        Some(Error::Malformed(reason.into()))
    );
}
