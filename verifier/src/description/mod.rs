//! A statement in words: on one line, which users pin, or laid out for people.
//!
//! Everything here takes a statement whose model has been derived, and which is therefore well formed.

mod automaton;
mod model;
mod names;
mod referee;
mod writer;

pub(crate) use names::check_names;

use crate::format::v2::{Names, Sense, Statement};
use crate::text;
use writer::Writer;

/// What is optimised, on one line, exactly, and with numbers in place of all names but those of the variables.
pub(crate) fn line(statement: &Statement, variables: &[String]) -> String {
    Writer::new(variables, &Names::default(), false, true).write(statement)
}

/// What is optimised, for people: a sentence and indented lines below it.
pub(crate) fn lay_out(statement: &Statement, variables: &[String], names: &Names, exact: bool) -> String {
    let variables = Vec::from_iter(variables.iter().map(|name| text::variable(name)));
    let writer = Writer::new(&variables, names, true, exact);
    let verb = if statement.sense() == Sense::Min { "Minimise" } else { "Maximise" };
    let text = writer.write(statement);
    let stop = if text.contains('\n') { "" } else { "." };
    let notes = [
        (&writer.left_out, "a kind of round that is never played is left out; `verify --json` shows it"),
        (&writer.rounded, "~ marks a long fraction, cut to 12 digits; `verify --exact` shows it"),
    ];
    let notes = String::from_iter(notes.iter().filter(|note| note.0.get()).map(|note| format!("\n  ({})", note.1)));
    format!("{verb} {text}{stop}{notes}")
}

impl Writer<'_> {
    fn write(&self, statement: &Statement) -> String {
        match statement {
            Statement::Tick { states, quantum, length } => automaton::tick(*states, *quantum, *length),
            Statement::Sequence { states, quantum, word, inputs } => {
                automaton::sequence(*states, *quantum, word, inputs.as_deref())
            }
            Statement::Sum(sum) => self.sum(sum),
            Statement::Process(process) => self.process(process),
            Statement::Pomdp(pomdp) => self.pomdp(pomdp),
            Statement::Model(model) => self.model(model),
            Statement::Protocol(protocol) => self.protocol(protocol, "fully separable", ""),
            Statement::Biseparable(protocol) => self.protocol(protocol, "biseparable", referee::BISEPARABLE),
            Statement::Game(game) => self.game(game),
            Statement::Magic(magic) => self.magic(magic),
        }
    }
}
