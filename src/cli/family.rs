//! The subcommands that state a problem: one for each entry of the registry of families.

use super::failure::Failure;
use super::named::{Named, Source};
use crate::families::command::{Flags, Request};
use crate::families::registry::{self, FAMILIES};
use clap::error::ErrorKind;
use clap::{ArgMatches, Command, FromArgMatches, Subcommand};
use std::path::Path;
use std::sync::Arc;

/// A problem as the user states it.
#[derive(Clone, Debug)]
pub struct Family(Arc<dyn Flags>);

impl Family {
    /// The file that states the problem, if one does.
    pub fn file(&self) -> Option<&Path> {
        self.0.file()
    }

    /// Reads and states the problem.
    pub fn state(&self, all_rounds: bool) -> Result<Named, Failure> {
        self.state_from(all_rounds, None)
    }

    /// Reads and states the problem, with any `source` in place of its file.
    pub fn state_from(&self, all_rounds: bool, source: Option<Source>) -> Result<Named, Failure> {
        Ok(self.0.state(Request { all_rounds, source })?)
    }
}

impl Subcommand for Family {
    fn augment_subcommands(command: Command) -> Command {
        command.subcommands(FAMILIES.iter().map(registry::Entry::command))
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        registry::entry(name).is_some()
    }
}

impl FromArgMatches for Family {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (name, given) = matches
            .subcommand()
            .ok_or_else(|| clap::Error::new(ErrorKind::MissingSubcommand))?;
        let entry =
            registry::entry(name).ok_or_else(|| clap::Error::new(ErrorKind::InvalidSubcommand))?;
        entry.flags(given).map(Self)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
