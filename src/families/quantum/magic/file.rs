//! The file of a magic-state test.

use super::rules::{Facets, Magic};
use crate::families::command::{Described, Flags, Named, Request, stem};
use crate::families::quantum::algebra::operator::{Amplitude, Operator, spell};
use crate::families::quantum::file::keys::keyword;
use crate::families::quantum::file::operators::Operators;
use crate::problem::input::Table;
use crate::problem::{Problem, ProblemError, Rounds};
use clap::Args;
use std::path::Path;
use std::sync::Arc;

const FACETS: [(&str, Facets); 2] = [("one", Facets::One), ("all", Facets::All)];

impl Magic {
    /// Reads a test from a file.
    pub fn read(path: &Path, rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::read(path)?, rounds)
    }

    /// Reads a test from the bytes of a file, which errors call `name`.
    pub fn parse(name: &str, bytes: &[u8], rounds: Rounds) -> Result<Self, ProblemError> {
        Self::from_table(Table::parse(name, bytes)?, rounds)
    }

    fn from_table(file: Table, rounds: Rounds) -> Result<Self, ProblemError> {
        let file = file.only(&["rounds", "delta", "facets", "tolerance", "configuration"])?;
        let rounds = rounds.resolve(&file)?.ok_or_else(|| {
            ProblemError::Invalid("a magic-state test needs a fixed number of rounds".into())
        })?;
        let (margin, listed) = (file.require("delta")?, file.require("configuration")?);
        let (delta, size) = (margin.number()?, listed.items().len());
        Self::check_delta(&delta).map_err(|cause| margin.error(cause))?;
        Self::check_configurations(size).map_err(|cause| listed.error(cause))?;
        let facets = file
            .get("facets")
            .map(|facets| keyword(facets, "choice of facets", &FACETS));
        let mut operators = Operators::for_file(2, &file)?;
        let mut povms = Vec::new();
        for (t, configuration) in listed.items().iter().enumerate() {
            let table = configuration.table()?;
            table.refuse_misplaced(&["tolerance"], "[[configuration]]")?;
            let table = table.only(&["effects"])?;
            let effects = table.require("effects")?;
            let povm = operators.povm(&format!("configuration {t}"), effects)?;
            if povm.len() != size {
                let cause = format!("expected {size} effects, one for each configuration");
                return Err(effects.error(cause).into());
            }
            povms.push(povm);
        }
        let facets = facets.transpose()?.unwrap_or(Facets::One);
        Ok(Self {
            warning: operators.moves.warning(),
            ..Self::new(rounds, delta, facets, povms)?
        })
    }

    /// The text of a file that [`Magic::read`] reads back exactly.
    pub fn to_toml(&self) -> String {
        let list = |items: Vec<String>| format!("[{}]", items.join(", "));
        let row =
            |row: &Vec<Amplitude>| list(row.iter().map(|z| format!("\"{}\"", spell(z))).collect());
        let effect =
            |effect: &Operator| format!("    {},\n", list(effect.rows().iter().map(row).collect()));
        let configuration = |povm: &Vec<Operator>| {
            let effects: String = povm.iter().map(effect).collect();
            format!("\n[[configuration]]\neffects = [\n{effects}]\n")
        };
        format!(
            "# A test for magic states. Prove its errors with `seqbound prove magic FILE`.\n\
             rounds = {}\ndelta = \"{}\"\nfacets = \"{}\"\n{}",
            self.rounds,
            self.delta,
            FACETS[usize::from(self.facets == Facets::All)].0,
            self.povms.iter().map(configuration).collect::<String>()
        )
    }
}

/// The sum of the errors of the test for magic states in a file
#[derive(Args, Debug)]
#[command(after_help = "Example: seqbound prove magic examples/games/magic-test.toml")]
pub(crate) struct MagicFlags {
    #[command(flatten)]
    given: Described,
}

impl Flags for MagicFlags {
    fn state(&self, request: Request) -> Result<Named, ProblemError> {
        let (file, rounds) = request.read(&self.given.file, self.given.rounds)?;
        let problem = Problem::of(Arc::new(Magic::from_table(file, rounds)?))?;
        Ok(Named::by_rounds(&stem(&self.given.file), problem))
    }

    fn file(&self) -> Option<&Path> {
        Some(&self.given.file)
    }
}
