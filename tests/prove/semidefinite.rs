//! Matrix constraints in models.

use crate::pieces::{assert_holds, solved};
use crate::*;

#[test]
fn matrices_of_parameters_controls_and_state_are_proved() {
    let disc = "semidefinite = [[['1 - a', 'b'], ['b', '1 + a']]]\n";
    let walk = "controls.u.range = [-1, 1]\nstate.x = { start = 0, next = 'x + u' }\n";
    for (text, optimum) in [
        (
            format!(
                "rounds = 1\n{disc}parameters = {{ a = {{}}, b = {{}} }}\nreward.last = '3*a + 4*b'"
            ),
            int(5),
        ),
        (
            format!("rounds = 3\n{disc}controls = {{ a = {{}}, b = {{}} }}\nreward.each = 'a*b'"),
            ratio(3, 2),
        ),
        // With an equality.
        (
            format!(
                "rounds = 1\nconstraints = ['5*a == 3']\n{disc}parameters = {{ a = {{}}, b = {{}} }}\ncost.last = 'b'"
            ),
            ratio(-4, 5),
        ),
        // The value 2 breaks the matrix whatever b is.
        (
            format!(
                "rounds = 1\n{disc}parameters = {{ a.values = [0, 0.6, 2], b = {{}} }}\nreward.last = 'a + b'"
            ),
            ratio(7, 5),
        ),
        (
            format!(
                "rounds = 4\nsemidefinite = [[['1', 'x'], ['x', '9/4']]]\n{walk}reward.each = 'x'"
            ),
            int(4),
        ),
        // The correlations of three unit vectors.
        (
            "rounds = 1\nsemidefinite = [[[1, 'p', 'q'], ['p', 1, 'r'], ['q', 'r', 1]]]\n\
             parameters = { p = {}, q = {}, r = {} }\ncost.last = 'p + q + r'"
                .into(),
            ratio(-3, 2),
        ),
    ] {
        assert_holds(&solved(&text), &optimum);
    }
}

#[test]
fn a_slip_in_a_matrix_is_named() {
    for (matrices, cause) in [
        (
            "[[['1', 'a'], ['2*a', '1']]]",
            "not symmetric: this differs from row 2, column 1",
        ),
        ("[[['1', 'a'], ['a']]]", "row 2 has 1 entries"),
        ("[['1', 'a'], ['a', '1']]", "a list of matrices"),
        ("[[]]", "0 rows"),
        ("[[[1, 2], [2, 1]]]", "the domain is empty"),
        ("[[['a', 0], [0, 'round']]]", "round"),
    ] {
        let text = format!(
            "rounds = 2\nsemidefinite = {matrices}\nparameters.a = {{}}\nreward.last = 'a'"
        );
        let error = seqbound::Problem::parse_model("m.toml", text, Rounds::AsInFile)
            .unwrap_err()
            .to_string();
        assert!(
            error.starts_with("m.toml:2:") && error.contains(cause),
            "{error}"
        );
    }
}
