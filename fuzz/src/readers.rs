// What the targets that fuzz the readers of users' files share. They include it, as the readers' paths begin at `crate`.

// The reader is compiled in from its sources, which spares building the solver with coverage. They keep their own
// crate's formatting.
#[allow(dead_code, unused_imports)]
#[rustfmt::skip]
#[path = "../../src/problem/mod.rs"]
mod problem;
#[allow(dead_code, unused_imports)]
#[rustfmt::skip]
#[path = "../../src/poly/mod.rs"]
mod poly;
#[allow(dead_code, unused_imports)]
#[rustfmt::skip]
#[path = "../../src/families"]
mod families {
    pub mod automata;
    pub mod command;
    pub mod model;
}

/// Panics if a message holds a control character, or if the verifier finds an accepted statement malformed.
fn judge(result: Result<problem::Problem, problem::ProblemError>) {
    match result {
        Err(error) => assert!(!error.to_string().contains(char::is_control), "{error:?}"),
        Ok(problem) => {
            use seqbound_verifier::{Error, Limits};
            assert!(!problem.warnings().concat().contains(char::is_control));
            assert!(problem.model.unknowns().all(|variable| variable.extent.0 <= variable.extent.1));
            let described = problem.statement.describe(&Limits::default());
            assert!(matches!(described, Ok(_) | Err(Error::Limit { .. })), "{described:?}");
        }
    }
}
