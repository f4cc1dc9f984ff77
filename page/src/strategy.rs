//! A theorem's strategy, as tables.

use crate::view::DIGITS;
use seqbound_verifier::Theorem;
use seqbound_verifier::format::Complex;
use seqbound_verifier::format::v2::{Case, Number, Pomdp, Process, Product, Statement, Sum};
use seqbound_verifier::format::v3::Turn;
use seqbound_verifier::text::{self, Rounding};
use serde_json::{Value, json};

/// A table is cut after about this many cells, since a browser lays out more only slowly.
const MOST_CELLS: usize = 5_000;

/// The tables of the strategy, none of which is empty. Long fractions are shown as decimals unless `exact`.
pub fn of(theorem: &Theorem, exact: bool) -> Vec<Value> {
    let writer = Writer { theorem, exact };
    if let Case::Bipartitions { product: Some(product), .. } = &theorem.lifted().proof.case {
        return writer.product(product);
    }
    let (parameters, controls, cycle) = match (theorem.strategy(), theorem.attained()) {
        (Some(run), _) => (&run.parameters, &run.controls, &[][..]),
        (_, Some(attained)) => (&attained.parameters, &attained.prefix, &attained.cycle[..]),
        _ => return Vec::new(),
    };
    writer.parameters(parameters).into_iter().chain(writer.controls(controls, cycle)).collect()
}

struct Writer<'a> {
    theorem: &'a Theorem,
    exact: bool,
}

impl Writer<'_> {
    fn number(&self, Number(value): &Number) -> String {
        if self.exact || text::is_short(value) {
            return value.to_string();
        }
        format!("≈ {}", text::decimal(value, DIGITS, Rounding::Down))
    }

    fn row(&self, label: String, values: &[Number]) -> Vec<String> {
        [label].into_iter().chain(values.iter().map(|value| self.number(value))).collect()
    }

    fn parameters(&self, values: &[Number]) -> Option<Value> {
        let statement = &self.theorem.lifted().statement;
        if let Statement::Tick { quantum: false, states, .. } = *statement {
            let headers = ["from".into()].into_iter().chain((0..states).map(|j| format!("to {j}")));
            let rows = values.chunks(states as usize).enumerate().map(|(i, row)| self.row(format!("state {i}"), row));
            return table(meaning(statement), headers.collect(), rows);
        }
        let named = self.theorem.parameter_names().iter().zip(values.chunks(1));
        let rows = named.map(|(name, value)| self.row(text::variable(name), value));
        table(meaning(statement), vec!["parameter".into(), "value".into()], rows)
    }

    /// The amplitudes of each part of a state that is a product across a bipartition.
    fn product(&self, product: &Product) -> Vec<Value> {
        let factor = |(systems, amplitudes): (Vec<usize>, &[Complex])| {
            let systems = Vec::from_iter(systems.iter().map(usize::to_string)).join(", ");
            let caption =
                format!("One factor of a product state, not normalised. Its systems, slowest digit first: {systems}.");
            let row = |(n, Complex(re, im)): (usize, &Complex)| vec![n.to_string(), self.number(re), self.number(im)];
            let headers = ["basis state", "real part", "imaginary part"].map(String::from).into();
            table(&caption, headers, amplitudes.iter().enumerate().map(row))
        };
        product.factors(self.theorem.rounds().unwrap_or(0)).into_iter().filter_map(factor).collect()
    }

    /// The controls of the listed rounds, with those that are alike in one row, and then those of the cycle.
    fn controls(&self, listed: &[Vec<Number>], cycle: &[Turn]) -> Option<Value> {
        let names = Vec::from_iter(self.theorem.variable_names().iter().map(|name| text::variable(name)));
        let count = listed.first().map(Vec::len).or(cycle.first().map(|turn| turn.controls.len()))?;
        let controls = self.theorem.control_names().iter().take(count).map(|name| text::variable(name));
        let mut played = 0;
        let once = listed.chunk_by(|a, b| a == b).map(|alike| {
            let first = played + 1;
            played += alike.len();
            self.row(if first == played { first.to_string() } else { format!("{first} to {played}") }, &alike[0])
        });
        let repeated = (listed.len() + 1..).zip(cycle).map(|(first, turn)| {
            let rounds = format!("{first}, {}, …", first + cycle.len());
            [rounds].into_iter().chain(turn.controls.iter().map(|p| text::polynomial(p, &names))).collect()
        });
        let headers = ["round".into()].into_iter().chain(controls).collect();
        table("The controls, round by round.", headers, once.chain(repeated)).filter(|_| count > 0)
    }
}

fn table(caption: &str, headers: Vec<String>, mut rows: impl Iterator<Item = Vec<String>>) -> Option<Value> {
    let shown = Vec::from_iter(rows.by_ref().take(MOST_CELLS.div_ceil(headers.len())));
    let cut = rows.next().is_some();
    (!shown.is_empty()).then(|| json!({"caption": caption, "headers": headers, "rows": shown, "cut": cut}))
}

/// What the parameters of a statement are, where it does not name them itself.
fn meaning(statement: &Statement) -> &'static str {
    let quantum = match statement {
        Statement::Tick { quantum: false, .. } => {
            return "The automaton starts in state 0. Each entry is the probability that it emits 0 and makes that move. \
                    What is left of a row emits 1.";
        }
        Statement::Tick { quantum, .. }
        | Statement::Sequence { quantum, .. }
        | Statement::Sum(Sum { quantum, .. })
        | Statement::Process(Process { quantum, .. })
        | Statement::Pomdp(Pomdp { process: Process { quantum, .. }, .. }) => *quantum,
        _ => return "The parameters, which are the same in every round.",
    };
    if quantum {
        "The automaton starts in level 0. These are the entries of the Choi matrices of its maps."
    } else {
        "The automaton starts in state 0. P(j,b|i,y) is the probability that it emits b and goes from state i to j, on \
         input y. The last b with the last j takes what is left. Inputs and outputs are numbered from 0: the symbols of \
         words in sorted order, and those of a process in its own."
    }
}
