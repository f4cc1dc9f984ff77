//! Progress on standard error: one live line on a terminal, and plain lines otherwise.

use indicatif::{ProgressBar, ProgressStyle};
use seqbound::{Event, Observer, Options, Outcome, Problem, ProveError};
use std::io::{IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// The least time between two plain lines about one stage.
const PLAIN_INTERVAL: Duration = Duration::from_secs(2);
/// The time between two frames of the live line, at which it looks alive and costs nothing.
const TICK: Duration = Duration::from_millis(120);

/// A display of what is going on. It clears itself when dropped.
pub struct Progress(Arc<Shared>);

struct Shared {
    display: Display,
    started: Instant,
    /// The stage, and when it was last printed.
    stage: Mutex<(String, Instant)>,
    /// Those of a search. They are progress while it runs, as its outcome repeats them.
    notes: Mutex<Vec<String>>,
}

enum Display {
    Live(ProgressBar),
    Plain,
    /// Only notes are shown.
    Quiet,
    /// A host reads the line from here.
    Watched(Arc<Mutex<String>>),
}

impl Progress {
    /// If `quiet`, only notes are shown.
    pub fn new(quiet: bool) -> Self {
        Self::on(if quiet {
            Display::Quiet
        } else if std::io::stderr().is_terminal() {
            let style = ProgressStyle::with_template("{spinner} [{elapsed_precise}] {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
            bar.enable_steady_tick(TICK);
            Display::Live(bar)
        } else {
            Display::Plain
        })
    }

    /// Prints nothing, and keeps the live line in `status`.
    pub fn watched(status: Arc<Mutex<String>>) -> Self {
        Self::on(Display::Watched(status))
    }

    fn on(display: Display) -> Self {
        let started = Instant::now();
        Self(Arc::new(Shared {
            display,
            started,
            stage: Mutex::new((String::new(), started)),
            notes: Mutex::default(),
        }))
    }

    /// Proves a problem in what is left of a time limit that began at `started`, and then clears the display.
    /// The outcome's notes begin with the problem's warnings. If there is no outcome, they are shown here.
    pub fn prove(
        self,
        problem: &Problem,
        options: &Options,
        started: Instant,
    ) -> Result<Outcome, ProveError> {
        let mut options = options.clone();
        options.observer = Some(self.observer());
        options.time_limit = options.time_limit.saturating_sub(started.elapsed());
        let warnings = problem.warnings();
        warnings
            .iter()
            .for_each(|warning| self.0.early_note(warning));
        let mut outcome = problem.prove(&options).inspect_err(|_| {
            let notes = self.0.notes.lock().unwrap_or_else(PoisonError::into_inner);
            notes
                .iter()
                .filter(|_| matches!(self.0.display, Display::Quiet))
                .for_each(|note| self.note(note));
        })?;
        outcome.notes = [warnings, &outcome.notes].concat();
        Ok(outcome)
    }

    /// Shows a prover's events here.
    pub fn observer(&self) -> Observer {
        let shared = self.0.clone();
        Arc::new(move |event| match event {
            Event::Stage(stage) => shared.stage(stage),
            Event::Iteration(step) => shared.detail(&format!(
                "iteration {}, gap {:.1e}, error {:.1e}",
                step.number,
                step.gap,
                step.error()
            )),
            Event::Note(note) => shared.early_note(note),
        })
    }

    /// Begins a stage.
    pub fn stage(&self, stage: &str) {
        self.0.stage(stage);
    }

    /// Shows how far the stage has come.
    pub fn detail(&self, detail: &str) {
        self.0.detail(detail);
    }

    /// Tells the user something that stays on the screen.
    pub fn note(&self, note: &str) {
        self.0.line(&format!("note: {note}"));
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Display::Live(bar) = &self.0.display {
            bar.finish_and_clear();
        }
    }
}

impl Shared {
    fn stage(&self, stage: &str) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) =
            (stage.to_owned(), Instant::now());
        self.show(stage);
    }

    fn detail(&self, detail: &str) {
        let mut guard = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let (stage, printed) = &mut *guard;
        if !matches!(self.display, Display::Plain) || printed.elapsed() >= PLAIN_INTERVAL {
            *printed = Instant::now();
            self.show(&format!("{stage}: {detail}"));
        }
    }

    fn early_note(&self, note: &str) {
        let mut notes = self.notes.lock().unwrap_or_else(PoisonError::into_inner);
        notes.push(note.to_owned());
        if !matches!(self.display, Display::Quiet) {
            self.timed_line(note);
        }
    }

    fn timed_line(&self, message: &str) {
        let seconds = self.started.elapsed().as_secs_f64();
        self.line(&format!("[{seconds:6.1}s] {message}"));
    }

    fn show(&self, message: &str) {
        match &self.display {
            Display::Live(bar) => bar.set_message(message.to_owned()),
            Display::Plain => self.timed_line(message),
            Display::Quiet => {}
            Display::Watched(status) => {
                *status.lock().unwrap_or_else(PoisonError::into_inner) = message.to_owned();
            }
        }
    }

    fn line(&self, line: &str) {
        // Progress that cannot be shown is no reason to stop.
        let print = || drop(writeln!(std::io::stderr(), "{line}"));
        match &self.display {
            Display::Live(bar) => bar.suspend(print),
            Display::Plain | Display::Quiet => print(),
            Display::Watched(_) => {}
        }
    }
}
