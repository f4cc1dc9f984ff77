//! Numbers in SDPA files as other programs write them: each is read rightly or refused.

use crate::sdpa::CLEAN;
use seqbound::sdp::{read_sdpa, write_sdpa};

/// The file with this in place of 2.5, which ends an entry, and again in place of the objective's last number.
fn files(number: &str) -> [String; 2] {
    [
        CLEAN.replace("2.5", number),
        CLEAN.replacen("\n1 1\n", &format!("\n1 {number}\n"), 1),
    ]
}

fn rewritten(text: String) -> String {
    let programme = read_sdpa(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let mut bytes = Vec::new();
    write_sdpa(&programme, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn other_spellings_have_the_same_value() {
    for spelling in [
        "1.5*^-3",
        "15.*^-4 * from Mathematica",
        "1.5D-03",
        "1.5e−3",
        "3/2000",
        ".0015",
        "0.0015 * 3 entries follow",
        "0.0015* the 2nd block",
        "0.0015 ** note",
        "0.0015 * x1 + x2",
        "0.0015 * (1, 2)",
        "0.0015# note",
        "0.0015 % 10^3",
        "0.0015=c",
        "0.0015\"note",
    ] {
        assert_eq!(
            files(spelling).map(rewritten),
            files("1.5e-3").map(rewritten),
            "{spelling}"
        );
    }
}

#[test]
fn no_number_is_cut_short() {
    for spelling in [
        "1.#INF",
        "-1.#IND00",
        "1.#QNAN",
        "1.5*10^-3",
        "1.5*10**-3",
        "1.5 * 10^-3",
        "1.5 * 10^-3 by hand",
        "1.5 *^-3",
        "1.5* 2",
        "2**3",
        "2 ** 3",
        "3*1.0",
        "2*Sqrt[2]",
        "2 * sqrt(2)",
        "2 * pi",
        "1.5 × 10^-3",
        "1.5 x 10^-3",
        "1.5 E-03",
        "1 / 2",
        "1 + 2i",
        "1.5`20*^-3",
        "50%",
        "1/0",
        "1.5*^999",
    ] {
        for (text, line) in files(spelling).iter().zip(["line 6: ", "line 4: "]) {
            let error = read_sdpa(text).err().map(|error| error.to_string());
            assert!(
                error.as_ref().is_some_and(|error| error.starts_with(line)),
                "{spelling}: {error:?}"
            );
        }
    }
}
