//! A valid certificate after a few edits that keep its structure, with the hash repaired. Every sample is taken in
//! version 3, which is the form in which it is checked.

#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use num_rational::BigRational;
use seqbound_fuzz::{SAMPLES, cbor, judge, plain, seal};
use seqbound_verifier::format::Number;
use seqbound_verifier::text::parse;
use serde_cbor::Value;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const MOST_EDITS: usize = 8;

/// Every part of every sample, by its role.
static PARTS: LazyLock<BTreeMap<String, Vec<Value>>> = LazyLock::new(|| {
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for mut body in SAMPLES.iter().map(plain) {
        for path in cbor::paths(&body) {
            parts.entry(role(&path)).or_default().push(cbor::at(&mut body, &path).clone());
        }
    }
    parts
});

libfuzzer_sys::fuzz_target!(|choices: &[u8]| {
    if let Ok(body) = mutant(&mut Unstructured::new(choices)) {
        judge(&seal(3, &cbor::bytes(&body)));
    }
});

fn mutant(choices: &mut Unstructured) -> Result<Value> {
    let mut body = plain(choices.choose(&SAMPLES)?);
    for _ in 0..MOST_EDITS {
        if !choices.is_empty() {
            edit(&mut body, choices)?;
        }
    }
    Ok(body)
}

fn edit(body: &mut Value, choices: &mut Unstructured) -> Result<()> {
    let paths = cbor::paths(body);
    let path = choices.choose(&paths)?;
    let (kind, part) = (choices.int_in_range(0..=3)?, cbor::at(body, path));
    match (kind, cbor::rational(part), part) {
        (0, Some(old), part) => *part = near(old, choices)?,
        // The same change wherever the number stands, as to a bound and its claim.
        (1, Some(old), part) => {
            let (written, new, everywhere) = (part.clone(), near(old, choices)?, choices.arbitrary::<bool>()?);
            for other in paths.iter().filter(|other| everywhere || is_a_bound(other) || *other == path) {
                if *cbor::at(body, other) == written {
                    *cbor::at(body, other) = new.clone();
                }
            }
        }
        (0..=2, _, Value::Array(items)) if !items.is_empty() => {
            let (i, j) = (choices.choose_index(items.len())?, choices.choose_index(items.len())?);
            match kind {
                0 => drop(items.remove(i)),
                1 => items.insert(i, items[j].clone()),
                _ => items.swap(i, j),
            }
        }
        (_, _, part) => *part = choices.choose(PARTS.get(&role(path)).map_or(&[], Vec::as_slice))?.clone(),
    }
    Ok(())
}

fn is_a_bound(path: &str) -> bool {
    path.starts_with("/claim") || path.ends_with("/bound") || path.contains("/formula/")
}

fn near(old: BigRational, choices: &mut Unstructured) -> Result<Value> {
    let steps = ["1", "-1", "2", "1/2", "-1/2", "1e-30", "-1e-30", "0", "65535", "4294967295", "18446744073709551615"];
    let step = parse(choices.choose(&steps)?).unwrap();
    let new = match choices.int_in_range(0..=2)? {
        0 => old + step,
        1 => old * step,
        _ => step,
    };
    Ok(cbor::value(&Number(new)))
}

/// The last field of a path and the depth below it, such as `squares/1`. Parts of one role have one type, nearly always.
fn role(path: &str) -> String {
    let depth = path.rsplit('/').take_while(|step| step.parse::<usize>().is_ok()).count();
    format!("{}/{depth}", path.rsplit('/').nth(depth).unwrap())
}
