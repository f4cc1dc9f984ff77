//! SDPA sparse files.

use crate::build::*;
use crate::tick::tick;
use seqbound::sdp::*;

/// The least x1 + x2 with [x1 1; 1 x2] ⪰ 0 and x1 ≥ 2.5, which is 2.9.
pub const CLEAN: &str =
    "2\n2\n2 -1\n1 1\n0 1 1 2 -1\n0 2 1 1 2.5\n1 1 1 1 1\n1 2 1 1 1\n2 1 2 2 1\n";

fn written(programme: &Programme) -> String {
    let mut bytes = Vec::new();
    write_sdpa(programme, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn ratio(p: f64, q: f64) -> Wide {
    Wide::from(p) / Wide::from(q)
}

/// The Lovász number of a cycle: the greatest ⟨J, Y⟩ with trace 1 and zeros on the edges.
fn theta(n: usize) -> String {
    let mut text = format!("{}\n1\n{n}\n{}1\n", n + 1, "0 ".repeat(n));
    for i in 1..=n {
        text += &format!("{i} 1 {i} {} 1\n{} 1 {i} {i} 1\n", i % n + 1, n + 1);
        text.extend((i..=n).map(|j| format!("0 1 {i} {j} 1\n")));
    }
    text
}

/// The Goemans-Williamson bound on the largest cut of a cycle.
fn cut(n: usize) -> String {
    let mut text = format!("{n}\n1\n{n}\n{}\n", "1 ".repeat(n));
    text.extend((1..=n).map(|i| {
        format!(
            "{i} 1 {i} {i} 1\n0 1 {i} {i} 0.5\n0 1 {i} {} -0.25\n",
            i % n + 1
        )
    }));
    text
}

#[test]
fn known_optima() {
    let cosine = (std::f64::consts::PI / 21.0).cos();
    let cases = [
        (CLEAN.to_owned(), 2.9),
        (theta(5), 5f64.sqrt()),
        (theta(21), 21.0 * cosine / (1.0 + cosine)),
        (cut(21), 10.5 * (1.0 + cosine)),
    ];
    for (text, optimum) in cases {
        for backend in [Backend::Chain, Backend::Clarabel] {
            attains(
                &read_sdpa(&text).unwrap(),
                &options(backend, 1e-9),
                -optimum,
                1e-7,
            );
        }
    }
    attains(
        &read_sdpa(&theta(5)).unwrap(),
        &precise(1e-24),
        -Wide::from(5.0).sqrt(),
        1e-22,
    );
}

#[test]
fn a_row_whose_terms_cancel() {
    // The cut bound with equal sides, ⟨J, Y⟩ = 0, which leaves no interior. The best Y of an odd cycle satisfies it.
    const N: usize = 61;
    let mut text = cut(N)
        .replacen(
            &format!("{N}\n1\n{N}\n"),
            &format!("{}\n1\n{N}\n", N + 1),
            1,
        )
        .replacen(" \n", " 0\n", 1);
    text.extend((1..=N).flat_map(|j| (1..=j).map(move |i| format!("{} 1 {i} {j} 1\n", N + 1))));
    let optimum = N as f64 / 2.0 * (1.0 + (std::f64::consts::PI / N as f64).cos());
    attains(
        &read_sdpa(&text).unwrap(),
        &options(Backend::Chain, 1e-8),
        -optimum,
        1e-5,
    );
}

#[test]
fn decimals_are_read_to_double_double() {
    attains(
        &read_sdpa(&CLEAN.replace("2.5", "1.1")).unwrap(),
        &precise(1e-24),
        -ratio(221.0, 110.0),
        1e-22,
    );
}

#[test]
fn numbers_survive_writing_and_reading() {
    let values = [
        ratio(1.0, 3.0),
        ratio(-1e-20, 7.0),
        ratio(1e40, 9.0),
        Wide::ONE - Wide::from(1e-20),
        0.1.into(),
        0.375.into(),
    ];
    let mut rows = group(
        vec![scalar(&[0, 1, 2, 3, 4, 5].map(|row| (row, 1.0)))],
        &[],
        &[0.0; 6],
    );
    rows.rhs = values.to_vec();
    let read = read_sdpa(&written(&programme(&[], vec![rows]))).unwrap();
    assert_eq!(read.groups[0].rhs.len(), values.len());
    for (read, value) in read.groups[0].rhs.iter().zip(values) {
        assert!(
            ((read - value) / value).0.abs() < 1e-30,
            "{read:?} for {value:?}"
        );
    }
}

#[test]
fn a_written_chain_is_read_back_as_a_chain() {
    let programme = tick(2, 8, 4, false);
    let read = read_sdpa(&written(&programme)).unwrap();
    assert_eq!(
        (read.groups.len(), read.cost.len()),
        (programme.groups.len(), programme.cost.len())
    );
    attains(&read, &Options::default(), 27.0 / 256.0, 1e-7);
}

#[test]
fn free_unknowns_are_written_as_differences() {
    let text = written(&crate::small::root_of_two());
    let expected = "3\n2\n2 -2\n0 2 0\n0 2 1 1 -1\n0 2 2 2 1\n1 1 1 1 1\n2 1 1 2 1\n3 1 2 2 1\n\
                    1 2 1 1 -1\n1 2 2 2 1\n3 2 1 1 -5.0e-1\n3 2 2 2 5.0e-1\n";
    assert_eq!(text.split_once('\n').unwrap().1, expected);
}

#[test]
fn variants_read_like_the_clean_file() {
    let variants = [
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r").replace(' ', "\t"),
        format!(
            "\"A title\n* 3 remarks\n\n{}",
            CLEAN.replace('\n', "  * why\n\n")
        ),
        CLEAN.replace(
            "2\n2\n2 -1\n1 1\n",
            " 2 = mDIM\n2 blocks\n(2, -1) = bLOCKsTRUCT\n{+1.0,+1.0}\n",
        ),
        CLEAN.replace("2 -1\n1 1\n", "2\n-1\n1.\n1e0\n"),
        CLEAN.replace("2.5", "0.025D+02").trim_end().to_owned(),
        CLEAN.replace("0 1 1 2", "0,1,2.0,1,"),
        format!("{CLEAN}0 1 2 1 -1\n2 1 1 2 0\n"),
        CLEAN.replace("2 -1\n1 1", "1000000000000 -1000000000000\n1 1"),
    ];
    for text in variants {
        let read = read_sdpa(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(
            written(&read),
            written(&read_sdpa(CLEAN).unwrap()),
            "{text:?}"
        );
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let with = |line: &str| format!("{CLEAN}{line}\n");
    let cases = [
        (
            String::new(),
            "line 1: the file ends where the number of constraints should follow",
        ),
        (
            "rounds = 3".into(),
            "line 1: expected the number of constraints, found `rounds`",
        ),
        (
            "99999999999999\n1\n2\n1 1".into(),
            "line 4: the file ends where a number of the objective",
        ),
        (
            CLEAN.replace("2 -1\n1 1", "2 0\n1 1"),
            "line 3: expected the side of a block, found `0`",
        ),
        (
            CLEAN.replacen("\n1 1\n", "\n1\n", 1),
            "line 5: `1` is a value too many: the list that starts on line 4",
        ),
        (
            with("3 1 1 1 1"),
            "line 10: the matrix must be from 0 to 2, not `3`",
        ),
        (
            with("1 0 1 1 1"),
            "line 10: the block must be from 1 to 2, not `0`",
        ),
        (
            with("1 1 1 3 1"),
            "line 10: the column must be from 1 to 2, not `3`",
        ),
        (with("1 1 1 2 0,5"), "line 10: an entry is five numbers"),
        (with("1 1 1 2"), "line 10: an entry is five numbers"),
        (
            with("1 1 1 2 nan"),
            "line 10: expected a finite number, found `nan`",
        ),
        (with("1 1 1 2 1e999"), "line 10: expected a finite number"),
        (with("1 1 1 1 1"), "line 10: line 7 gave this entry already"),
        (with("0 1 2 1 3"), "line 10: line 5 gave this entry already"),
        (
            with("*INTEGER\n*1"),
            "line 10: `*INTEGER` starts constraints that are not semidefinite",
        ),
        (
            with("1 2 1 2 1").replace("2 -1\n1 1", "2 -2\n1 1"),
            "line 10: block 2 is diagonal",
        ),
    ];
    for (text, expected) in cases {
        let error = read_sdpa(&text).unwrap_err().to_string();
        assert!(error.starts_with(expected), "{error:?} for {text:?}");
    }
}
