//! The one list of the families.

use super::automata::{process, sum, tick};
use super::command::Flags;
use super::model;
use super::quantum::{game, magic, protocol};
use crate::problem::Snap;
use clap::{ArgMatches, Args, Command};
use std::sync::Arc;

/// The subcommands, in the order of the help.
pub(crate) const FAMILIES: &[Entry] = &[
    Entry::of::<tick::TickFlags>("tick"),
    Entry::of::<sum::WordFlags>("sequence"),
    Entry::of::<model::file::ModelFlags>("model"),
    Entry::of::<process::flags::ProcessFlags>("process"),
    Entry::of::<protocol::flags::GhzFlags>("ghz"),
    Entry::of::<protocol::flags::BitSequenceFlags>("bit-sequence"),
    Entry::of::<protocol::flags::ProtocolFlags>("protocol").with(protocol::family::PURE_STATE),
    Entry::of::<game::file::GameFlags>("game"),
    Entry::of::<magic::file::MagicFlags>("magic"),
    #[cfg(test)]
    Entry::of::<super::example::Coin>("coin"),
];

/// A family's subcommand, and what another process needs of it.
pub(crate) struct Entry {
    name: &'static str,
    augment: fn(Command) -> Command,
    parse: fn(&ArgMatches) -> Result<Arc<dyn Flags>, clap::Error>,
    snap: Option<Snap>,
}

impl Entry {
    const fn of<F: Flags + Args + 'static>(name: &'static str) -> Self {
        Self {
            name,
            augment: F::augment_args,
            parse: |given| Ok(Arc::new(F::from_arg_matches(given)?)),
            snap: None,
        }
    }

    /// Lets a problem that was serialised find its family's snap again.
    const fn with(mut self, snap: Snap) -> Self {
        self.snap = Some(snap);
        self
    }

    pub(crate) fn command(&self) -> Command {
        (self.augment)(Command::new(self.name))
    }

    /// What was given to its [`Self::command`].
    pub(crate) fn flags(&self, given: &ArgMatches) -> Result<Arc<dyn Flags>, clap::Error> {
        (self.parse)(given)
    }
}

/// The entry of the subcommand with this name.
pub(crate) fn entry(name: &str) -> Option<&'static Entry> {
    FAMILIES.iter().find(|entry| entry.name == name)
}

/// The snap with this name.
pub(super) fn snap(name: &str) -> Option<Snap> {
    FAMILIES
        .iter()
        .filter_map(|entry| entry.snap)
        .find(|snap| snap.name == Some(name))
}
