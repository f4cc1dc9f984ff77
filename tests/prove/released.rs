//! A file of each kind as version 1 wrote it, beside the certificate that it gave. Neither may ever change.

use seqbound::model::{Rounds, read_model, read_process};
use seqbound::quantum::{Game, Magic, Protocol};
use seqbound::verifier::{Limits, verify};
use std::path::Path;

#[test]
fn frozen_files_still_state_the_problems_of_their_certificates() {
    let file = |name: &str| {
        Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/prove/frozen")
            .join(name)
    };
    let problems = [
        ("model", read_model(&file("model.toml"), Rounds::AsInFile)),
        (
            "process",
            read_process(&file("process.toml"), 1, Rounds::AsInFile),
        ),
        (
            "protocol",
            Protocol::read(&file("protocol.toml"), Rounds::AsInFile)
                .unwrap()
                .problem(),
        ),
        (
            "game",
            Game::read(&file("game.toml"), Rounds::AsInFile)
                .unwrap()
                .problem(),
        ),
        (
            "magic",
            Magic::read(&file("magic.toml"), Rounds::AsInFile)
                .unwrap()
                .problem(),
        ),
    ];
    for (kind, problem) in problems {
        let certificate = std::fs::read(file(&format!("{kind}.cbor"))).unwrap();
        let theorem = verify(&certificate, &Limits::default()).unwrap();
        assert_eq!(
            theorem.body().statement,
            problem.unwrap().statement,
            "{kind}"
        );
    }
}
