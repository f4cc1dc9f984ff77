//! Runs that a limit stops.

use super::{GUESS, design, finish, magic, options};
use seqbound::policy::{Design, PolicyError, Run};
use seqbound::quantum::Facets;
use seqbound::{Cancel, Interruption};
use std::time::Duration;

const HOUR: Duration = Duration::from_secs(3600);

fn designs() -> [Design; 2] {
    [design(GUESS), magic(2, 3, Facets::One)]
}

fn run(design: &Design) -> Run<'_> {
    let mut options = options(design, 3, 4);
    (options.screening, options.degree) = (options.screening.min(30), 2);
    Run::new(design, options).unwrap()
}

#[test]
fn each_limit_stops_a_step_and_leaves_some_policy() {
    let cancelled = Cancel::new();
    cancelled.cancel();
    for design in designs() {
        for (time, memory, cancel, cause) in [
            (Duration::ZERO, None, Cancel::new(), Interruption::Time),
            (HOUR, Some(1), Cancel::new(), Interruption::Memory),
            (HOUR, None, cancelled.clone(), Interruption::Cancelled),
        ] {
            let mut run = run(&design);
            let before = run.checkpoint();
            run.limit(time, memory, cancel);
            assert!(matches!(run.advance(), Err(PolicyError::Interrupted(why)) if why == cause));
            assert_eq!(run.checkpoint(), before);
            design.stated(&run.best().unwrap().policy).unwrap();
        }
    }
}

#[test]
fn interruptions_at_any_moment_do_not_change_the_course() {
    for design in designs() {
        let mut whole = run(&design);
        finish(&mut whole);
        let (mut broken, mut time) = (run(&design), Duration::ZERO);
        while !broken.is_finished() {
            broken.limit(time, None, Cancel::new());
            time = match broken.advance() {
                Ok(()) => time / 8,
                Err(PolicyError::Interrupted(_)) => 2 * time + Duration::from_micros(50),
                Err(other) => panic!("{other}"),
            };
        }
        assert_eq!(broken.checkpoint(), whole.checkpoint());
        assert_eq!(broken.best(), whole.best());
    }
}
