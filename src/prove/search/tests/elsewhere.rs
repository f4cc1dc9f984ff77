//! A case that is proved in another process, from its bytes alone.

use crate::budget::Budget;
use crate::poly::{int, ratio};
use crate::prove::arguments::ALL;
use crate::prove::context::Context;
use crate::prove::interface::{Argument, Case, Effort, Findings, Ladder, Outlook, Registration};
use crate::prove::obstacle::Obstacle;
use crate::prove::reachable::Reach;
use crate::prove::search::search;
use crate::prove::search::step::{Report, Step};
use crate::prove::supervisor::supervise;
use crate::{Builder, Domain, Options, Problem};
use serde::{Deserialize, Serialize};
use std::process::Command;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fmt, fs};

/// Names the file that holds a worker's step, and afterwards its report.
const PARCEL: &str = "SEQBOUND_TEST_PARCEL";
static SENT: AtomicUsize = AtomicUsize::new(0);

/// An effort at any real argument. Where the first parameter is 2, the step is sent to a new process.
#[derive(Serialize, Deserialize)]
struct Elsewhere(Effort);

impl Argument for Elsewhere {
    const NAME: &'static str = "elsewhere";

    fn ladders(outlook: &Outlook) -> Vec<Ladder> {
        let mut ladders = Vec::from_iter(ALL.iter().flat_map(|real| (real.ladders)(outlook)));
        for effort in ladders.iter_mut().flat_map(|ladder| &mut ladder.efforts) {
            *effort = Self(effort.clone()).effort();
        }
        ladders
    }

    fn take(
        &self,
        context: &Context,
        case: &Case,
        reach: &mut Reach,
    ) -> Result<Findings, Obstacle> {
        let step = Step {
            effort: self.0.clone(),
            case: case.clone(),
            reach: reach.clone(),
        };
        let report = match case.cuts[0].evaluate(&[int(2)]) > int(0) {
            true => send(context, &step),
            false => step.take(context, ALL),
        };
        *reach = report.reach;
        report.outcome
    }
}

impl fmt::Display for Elsewhere {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.label)
    }
}

/// Runs the test below in a new process, where it acts as the worker.
fn send(context: &Context, step: &Step) -> Report {
    let parcel = tempfile::NamedTempFile::new().unwrap();
    serde_cbor::to_writer(&parcel, &(context.problem, context.options, step)).unwrap();
    let worker = Command::new(env::current_exe().unwrap())
        .arg("a_case_is_proved_in_another_process")
        .env(PARCEL, parcel.path())
        .output()
        .unwrap();
    assert!(worker.status.success(), "{worker:?}");
    SENT.fetch_add(1, Ordering::Relaxed);
    serde_cbor::from_slice(&fs::read(parcel.path()).unwrap()).unwrap()
}

#[test]
fn a_case_is_proved_in_another_process_and_grafted_into_a_certificate_that_verifies() {
    if let Some(path) = env::var_os(PARCEL) {
        let (problem, options, step): (Problem, Options, Step) =
            serde_cbor::from_slice(&fs::read(&path).unwrap()).unwrap();
        let context = Context::new(&problem, &options, Budget::default(), &|_| {});
        let report = serde_cbor::to_vec(&step.take(&context, ALL)).unwrap();
        return fs::write(path, report).unwrap();
    }
    // The best stake is 2, so the case that decides the maximum is the one that is sent.
    let model = Builder::new()
        .parameter("stake", Domain::values([1, 2]))
        .parameter("tails", Domain::range(0, 1))
        .state("waiting", 1, "waiting * tails")
        .last_reward("stake * waiting * (1 - tails)");
    let problem = Problem::model(&model, Some(5)).unwrap();
    let only = |context: &Context| search(context, &[Registration::of::<Elsewhere>()]);
    let outcome = supervise(&problem, &Options::default(), only).unwrap();

    assert!(SENT.load(Ordering::Relaxed) > 0);
    let theorem = crate::verify(outcome.certificate.bytes(), &Default::default()).unwrap();
    let excess = theorem.upper_at(5).unwrap() - ratio(512, 3125);
    assert!(
        int(0) <= excess && excess <= ratio(1, 1_000_000),
        "{excess}"
    );
}
