//! The scoreboard's table, and its judgement of a theorem.

#[path = "../../benches/scoreboard/problems.rs"]
mod problems;

use crate::Folder;
use problems::{Known, ROOT, known};
use seqbound::poly::ratio;
use serde_json::json;

fn row(name: &str) -> Known {
    let mut rows = known().unwrap().into_iter();
    rows.find(|row| row.answers_to(name)).unwrap()
}

#[test]
fn every_row_has_its_own_name_its_file_and_a_target() {
    let rows = known().unwrap();
    for row in &rows {
        let namesakes = rows.iter().filter(|other| other.answers_to(&row.name));
        assert_eq!(namesakes.count(), 1, "{}", row.name);
        for file in row.prove.split(' ').filter(|word| word.ends_with(".toml")) {
            assert!(std::path::Path::new(ROOT).join(file).is_file(), "{file}");
        }
        assert!(
            row.seconds > 0.0 && row.width <= ratio(1, 1000),
            "{}",
            row.name
        );
    }
}

#[test]
fn an_interval_that_misses_the_optimum_is_caught() {
    let folder = Folder::new();
    let proved = folder.exits(0, "prove tick --states 1 --length 5 --json");
    assert!(row("coin").score(&proved.json()[0]).holds_optimum);
    assert!(!row("box").score(&proved.json()[0]).holds_optimum);

    // The optimum of the box is 1.
    for (line, holds, width) in [
        (
            json!({"lower": "1/1", "upper": "5/4"}),
            true,
            Some(ratio(1, 4)),
        ),
        (
            json!({"lower": "9/8", "upper": "5/4"}),
            false,
            Some(ratio(1, 8)),
        ),
        (json!({"lower": null, "upper": "7/8"}), false, None),
        (json!({"lower": "7/8", "upper": null}), true, None),
        (json!({"limit": "3/2"}), true, Some(ratio(1, 2))),
        (
            json!({"limit": "3/2", "strategy_limit": "1/2"}),
            true,
            Some(ratio(1, 1)),
        ),
        (
            json!({"limit": "3/2", "strategy_limit": "5/4"}),
            false,
            Some(ratio(1, 4)),
        ),
        (
            json!({"average": "1/2", "strategy_average": "1/1", "sense": "min"}),
            true,
            Some(ratio(1, 2)),
        ),
        (json!({"limit": "1/2"}), false, Some(ratio(0, 1))),
        (
            json!({"limit": "1/2", "sense": "min"}),
            true,
            Some(ratio(1, 2)),
        ),
    ] {
        let score = row("box").score(&line);
        assert_eq!((score.holds_optimum, score.width), (holds, width), "{line}");
    }
}
