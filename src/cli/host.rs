//! The commands as functions, for the Python package. They take the command line's words, so that each flag,
//! default and message exists once. They print nothing, and catch no signal.

use super::command::thread_pool;
use super::family::Family;
use super::optimize::{self, Checkpoint, Descent};
use super::progress::Progress;
use super::repeat::Question;
use super::result::{meets, notes};
use super::search::SearchFlags;
use super::signals::Signals;
use super::store::{Misplaced, Store};
use crate::budget::threads;
use crate::families::automata::process::pomdp;
use crate::problem::input::Table;
use crate::quantum::{BIT_SEQUENCE_FILE, GHZ_FILE};
use clap::{Args, Command};
use rayon::ThreadPool;
use seqbound::{
    Certificate, Estimate, Interruption, Options, Outcome, Problem, ProblemError, Rational, Theorem,
};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

pub use super::command::main;
pub use super::failure::{Failure, NO_RESULT};
pub use super::named::Source;
pub use super::optimize::CurveRow;
pub use super::repeat::Repeated;

/// One piece of work, which another thread may watch and interrupt.
pub struct Session {
    pool: ThreadPool,
    signals: Signals,
    status: Arc<Mutex<String>>,
}

/// What `prove` would write and say.
#[non_exhaustive]
pub struct Proved {
    /// The best proof found.
    pub certificate: Certificate,
    /// All that the user should know of how it came about.
    pub notes: Vec<String>,
    /// Whether `--exact` was given and not met.
    pub is_short: bool,
    /// For all rounds, where the best strategies are heading. It is not proved.
    pub estimate: Option<Estimate>,
    /// For all rounds, a remark if no one strategy seems to keep up with the best for each N.
    pub unmatched: Option<String>,
}

/// What `optimize` would write and say.
#[non_exhaustive]
pub struct Optimized {
    /// The bound of the best policy.
    pub proved: Proved,
    /// Its coordinates, by name.
    pub policy: Vec<(String, Rational)>,
    /// The problem's file, with that policy filled in.
    pub file: String,
    /// The learning curve.
    pub curve: Vec<CurveRow>,
}

#[derive(Args)]
struct Statement {
    #[command(subcommand)]
    family: Family,
    #[arg(long, global = true)]
    all_rounds: bool,
    #[arg(long, global = true)]
    names: bool,
}

impl Session {
    /// With this many threads, or one for each core.
    pub fn new(threads: Option<NonZeroUsize>) -> Result<Self, Failure> {
        Ok(Self {
            pool: thread_pool(threads)?,
            signals: Signals::unheeded(),
            status: Arc::default(),
        })
    }

    /// The line of progress that the command would show.
    pub fn status(&self) -> String {
        (self.status.lock().unwrap_or_else(PoisonError::into_inner)).clone()
    }

    /// Does what Ctrl-C does to the command.
    pub fn interrupt(&self) {
        self.signals.interrupt();
    }

    /// The problem that these words give to `prove`, with `source` in place of the file that they name.
    pub fn state(&self, words: &[String], source: Source) -> Result<Problem, Failure> {
        let given: Statement = parse(words)?;
        let (stores_names, name, contents) = (
            given.names,
            source.name.to_owned(),
            source.contents.to_vec(),
        );
        let state = move || {
            let (name, contents) = (&name, &contents);
            given
                .family
                .state_from(given.all_rounds, Some(Source { name, contents }))
        };
        let workers = self.pool.install(threads::workers).ok();
        let stated = workers.and_then(|workers| threads::unless_memory_fails(&workers, state));
        let short = || {
            Failure::input(format!(
                "the problem is too large: {}",
                Interruption::Memory
            ))
        };
        let problem = stated.ok_or_else(short)??.problem;
        Ok(match stores_names {
            true => problem.with_stored_names(),
            false => problem,
        })
    }

    /// Proves a problem, with the flags that steer `prove`.
    pub fn prove(&self, problem: &Problem, flags: &[String]) -> Result<Proved, Failure> {
        let options = parse::<SearchFlags>(flags)?.options(self.signals.cancel());
        let prove = || self.progress().prove(problem, &options, Instant::now());
        Ok(self.proved(self.pool.install(prove)?, &options))
    }

    /// Runs `optimize` with these words, and `source` in place of any file that they name.
    pub fn optimize(
        &self,
        words: &[String],
        source: Source,
        checkpoint: Option<&Path>,
    ) -> Result<Optimized, Failure> {
        let (arguments, started): (optimize::Arguments, _) = (parse(words)?, Instant::now());
        self.pool.install(|| {
            let design = arguments.state(Some(source))?.design;
            let checkpoint = checkpoint.map(|path| Checkpoint::claim(&mut Store::new(false), path));
            let (mut checkpoint, progress) = (checkpoint.transpose()?, self.progress());
            let mut descent = Descent::new(&arguments, &design, &self.signals, started)?;
            let certified = (descent.search(checkpoint.as_mut(), &progress))
                .and_then(|found| Ok((descent.certify(&found, progress)?.1, found)));
            if certified
                .as_ref()
                .is_ok_and(|(_, found)| found.stopped.is_none())
            {
                checkpoint.iter_mut().for_each(Checkpoint::remove);
            }
            let misplaced = checkpoint.as_ref().and_then(Checkpoint::misplaced);
            let (outcome, found) = certified.map_err(|failure| failure.and(misplaced))?;
            let told = notes(&outcome, &descent.proof, &self.signals, "");
            let mut notes =
                descent.with_advice(told, &found, &outcome, outcome.certificate.theorem());
            notes.extend(misplaced.map(Misplaced::to_string));
            let proved = self.proved(outcome, &descent.proof);
            Ok(Optimized {
                proved: Proved { notes, ..proved },
                file: design.to_toml(&found.best.policy)?.unwrap_or_default(),
                curve: optimize::rows(&found.curve, design.sense()),
                policy: (design.coordinates().into_iter().zip(found.best.policy)).collect(),
            })
        })
    }

    fn progress(&self) -> Progress {
        Progress::watched(self.status.clone())
    }

    fn proved(&self, outcome: Outcome, options: &Options) -> Proved {
        Proved {
            notes: notes(&outcome, options, &self.signals, ""),
            is_short: outcome.inexact.is_some() && !meets(outcome.certificate.theorem(), options),
            estimate: outcome.estimate,
            unmatched: outcome.unmatched,
            certificate: outcome.certificate,
        }
    }
}

/// Reads some of a command's arguments. A complaint leaves out the usage, which a caller has not typed.
pub fn parse<T: Args>(words: &[String]) -> Result<T, Failure> {
    let command = Command::new("seqbound").no_binary_name(true);
    (T::augment_args(command.disable_help_flag(true)).try_get_matches_from(words))
        .and_then(|matches| T::from_arg_matches(&matches))
        .map_err(|error| {
            let message = error.to_string();
            let is_cause =
                |line: &&str| !line.starts_with("Usage") && !line.starts_with("For more");
            let lines = message.lines().take_while(is_cause).map(str::trim);
            let lines: Vec<_> = lines.filter(|line| !line.is_empty()).collect();
            Failure::input(lines.join("\n").trim_start_matches("error: "))
        })
}

/// Writes a verified certificate as `prove` would, but not over `source`, the file of its problem. If one was
/// there that the user would want to hear of, it returns what became of that. If the path cannot take
/// it, it goes elsewhere, and the failure says where.
pub fn save(
    bytes: &[u8],
    theorem: &Theorem,
    path: &Path,
    force: bool,
    source: Option<&Path>,
) -> Result<Option<String>, Failure> {
    let mut store = Store::new(force).reading("the problem's file", source);
    // The search is over, so even a path that is refused at once must not cost the proof.
    let mut slot = (store.certificate(path))
        .map_err(|refusal| Failure::input(Misplaced::rescue(path, bytes, refusal)))?;
    let standing = slot.offer_file(bytes, theorem)?;
    (standing.misplaced).map_or(Ok(standing.note), |file| Err(Failure::input(file)))
}

/// What `repeat` says of a theorem, with these flags.
pub fn repeat(theorem: &Theorem, flags: &[String]) -> Result<Repeated, Failure> {
    parse::<Question>(flags)?.answer(theorem)
}

/// The keys of a problem's file, as JSON in their order. Numbers become strings, which keep their digits.
pub fn keys(name: &str, contents: &[u8]) -> Result<String, Failure> {
    let table = Table::parse(name, contents).and_then(|file| file.to_toml());
    serde_json::to_string(&table.map_err(ProblemError::from)?).map_err(Failure::input)
}

/// Whether a file is in the `.POMDP` format, and so has no keys.
pub fn is_pomdp(name: &str, contents: &[u8]) -> bool {
    pomdp::is_pomdp(name, contents)
}

/// The file of the protocol that `prove` has under this name.
pub fn built_in(name: &str) -> Option<&'static str> {
    match name {
        "ghz" => Some(GHZ_FILE),
        "bit-sequence" => Some(BIT_SEQUENCE_FILE),
        _ => None,
    }
}
