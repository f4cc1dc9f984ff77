//! What a wrong file is told, and files as people save them.

use crate::example;
use seqbound::model::{ProblemError, Rounds};
use seqbound::quantum::{Game, Magic, Protocol};

/// Each edit of an example is refused, for a reason that contains the given text.
#[track_caller]
fn assert_refused<T>(
    name: &str,
    parse: fn(&str, &[u8], Rounds) -> Result<T, ProblemError>,
    cases: &[[&str; 3]],
) {
    for [old, new, reason] in cases {
        let text = example(name);
        assert!(text.contains(old), "{old}");
        let verdict = parse("f", text.replacen(old, new, 1).as_bytes(), Rounds::AsInFile);
        let error = verdict.map(drop).expect_err(new).to_string();
        assert!(
            error.starts_with("f:") && error.contains(reason),
            "expected `{reason}`, found `{error}`"
        );
    }
}

#[test]
fn a_measurement_that_is_no_povm_is_refused_by_name() {
    let left = r#"{ bloch = ["3/5", "4/5", 0] }"#;
    let cases = [
        [
            left,
            "{ bloch = [0.7072, 0, 0.7072] }",
            "f:14:8: the measurement `left` is not a POVM: effect 0 is not positive",
        ],
        [
            left,
            "[0, '+']",
            "`left` is not a POVM: its effects do not sum to the identity: entry (0, 0) is off by 1/2",
        ],
        [
            left,
            "[[[1, 'i'], ['i', 0]], [[0, '-i'], ['-i', 1]]]",
            "`left` is not a POVM: effect 0 is not Hermitian",
        ],
        [
            left,
            "[[[0, 1], [1, 1]], [[1, -1], [-1, 0]]]",
            "effect 0 is not positive semidefinite",
        ],
        [left, "[]", "it has no outcomes"],
        [left, "[{ ket = [0, 0] }]", "a ket cannot be 0"],
        [left, "[[[1, 0]]]", "expected a list of 2 (the dimension)"],
        [left, "'W'", "unknown Pauli matrix `W`"],
        [
            "rounds = 24",
            "rounds = 24\ndimension = 3",
            "a Bloch vector is for qubits, and the dimension is 3",
        ],
    ];
    assert_refused("protocols/cluster-wire", Protocol::parse, &cases);
}

#[test]
fn wrong_tables() {
    let first = r#"{ measure = "X", next = ["plus", "minus"] }"#;
    let cases = [
        [
            first,
            "{ measure = 'X', next = ['plus'] }",
            "expected a list of 2 (one for each outcome)",
        ],
        [
            first,
            "{ measure = 'X', next = ['plus', 'minsu'] }",
            "unknown memory state `minsu`: did you mean `minus`?",
        ],
        [
            first,
            "{ measure = 'T', next = ['plus', 'plus'] }",
            "unknown measurement `T`",
        ],
        [
            first,
            "{ next = ['plus', 'plus'] }",
            "the key `measure` is missing",
        ],
        [
            first,
            "{ next = 'plus', probability = 0.4 }",
            "these probabilities sum to 9/10, not 1",
        ],
        [
            first,
            "{ next = { plus = 2, minus = -1 } }",
            "a probability is from 0 to 1, and this is 2",
        ],
        [
            "\"minus_i\"]\nstart",
            "\"minus_i\", \"extra\"]\nstart",
            "the memory state `extra` is missing here",
        ],
        [
            "memory = [\"plus\"",
            "memory = [\"plus\", \"plus\"",
            "the name `plus` is taken",
        ],
        [
            "memory = [\"plus\"",
            "memory = [\"otherwise\"",
            "a key of every step",
        ],
        [
            "say = [\"entangled\"",
            "say = [\"yes\"",
            "unknown verdict `yes`",
        ],
        ["[decision]", "[decison]", "did you mean `decision`?"],
        [
            "[step]",
            "[step]\nrounds = [1, 2, 4]",
            "no step covers round 3",
        ],
        [
            "[step]",
            "[step]\nrounds = [2, { from = 1 }]",
            "round 2 is listed twice",
        ],
        [
            "state = \"ghz\"",
            "state = \"ghz\"\nnoise = 1.5",
            "a probability is from 0 to 1",
        ],
        [
            "state = \"ghz\"",
            "state = \"bell\"",
            "unknown state `bell`",
        ],
    ];
    assert_refused("protocols/ghz", Protocol::parse, &cases);
}

#[test]
fn wrong_targets() {
    let sites = "[[[[1, 1], [0, 0]], [[0, 0], [1, -1]]]]";
    let cases = [
        [sites, "[]", "give at least one site"],
        [sites, "[[[], []]]", "a bond has dimension 1 to 64, not 0"],
        [
            sites,
            "[[[[1, 1], [0, 0]], [[0, 0]]]]",
            "a row for each index of the bond",
        ],
        [sites, "[[[[1], [0]], [[0], [1]]]]", "these 1 sites repeat"],
        [
            sites,
            "[[[[1]], [[1]]], [[], []]]",
            "a bond has dimension 1 to 64, not 0",
        ],
        ["right = [1, 0]", "", "the key `right` is missing"],
        ["right = [1, 0]", "right = [1]", "the dimension of the bond"],
    ];
    assert_refused("protocols/cluster-wire", Protocol::parse, &cases);
}

#[test]
fn wrong_games() {
    let cases = [
        ["\"adaptive\"", "\"clever\"", "unknown kind of player"],
        [
            "\"-i\"]",
            "{ bloch = [1, 1, 0] }]",
            "this is not a state: it is not positive semidefinite",
        ],
        [
            "\"-i\"]",
            "[[1, 0], [0, 1]]]",
            "this is not a state: it has trace 2, not 1",
        ],
        [
            "\"-i\"]",
            "\"-i\"]\nconstraints = ['x >= 0']",
            "this is for an IID player with no `states`",
        ],
        ["high = 1", "top = 1", "unknown configuration `top`"],
    ];
    assert_refused("games/ladder", Game::parse, &cases);
    assert_refused(
        "games/pattern",
        Game::parse,
        &[["x >= z/2", "x >= 2", "the domain is empty"]],
    );
    let cases = [
        ["delta = \"1/2\"", "delta = 0.7321", "at most √3 − 1"],
        ["delta = \"1/2\"", "delta = 0", "it must be above 0"],
        [
            "\"3/2\"",
            "\"7/5\"",
            "the measurement `configuration 0` is not a POVM",
        ],
        ["\"one\"", "\"two\"", "unknown choice of facets"],
    ];
    assert_refused("games/magic-test", Magic::parse, &cases);
}

#[test]
fn a_windows_file_reads_like_a_clean_one() {
    let text = example("protocols/cluster-wire");
    let typed = format!(
        "\u{feff}{}",
        text.replace('\n', "\r\n").replace("\"mps\"", "\"MPS\"")
    );
    let utf16: Vec<u8> = typed.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let statement = |bytes| {
        Protocol::parse("f", bytes, Rounds::AsInFile)
            .unwrap()
            .problem()
            .unwrap()
            .statement
    };
    assert_eq!(statement(&utf16), statement(text.as_bytes()));
}
