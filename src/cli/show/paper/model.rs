//! An explicit model, as a problem of optimal control.

use super::writer::{Writer, unused_letter};
use crate::cli::latex;
use crate::cli::show::typeset::{self, Numbers};
use num_traits::Signed;
use seqbound::Theorem;
use seqbound::verifier::format::v2::{
    Constraints, Derived, Domain, Hermitian, Model, Number, Polynomial, Term, Variable,
};
use seqbound::verifier::text;

/// A derived quantity stands as it is up to this width in digits, and is otherwise defined on a line of its own.
const WIDEST_INLINE: usize = 36;

/// The variables as they stand in one round.
pub struct Scope<'a> {
    numbers: &'a Numbers,
    /// What stands for each, and whether a power of it needs parentheses.
    symbols: Vec<(String, bool)>,
}

impl<'a> Scope<'a> {
    /// The theorem's variables, of which those from `first_timed` on carry this number of a round.
    pub fn new(numbers: &'a Numbers, theorem: &Theorem, first_timed: usize, round: &str) -> Self {
        let names = Vec::from_iter(
            theorem
                .variable_names()
                .iter()
                .map(|name| latex::name(&text::variable(name))),
        );
        let has_subscripts = names.iter().any(|name| name.contains("_{"));
        let symbol = |(number, name): (usize, String)| match (number >= first_timed, has_subscripts)
        {
            (false, _) => (name, false),
            (true, false) => (format!("{name}_{{{round}}}"), false),
            (true, true) => (format!("{name}({round})"), false),
        };
        Self {
            numbers,
            symbols: names.into_iter().enumerate().map(symbol).collect(),
        }
    }

    fn symbol(&self, variable: usize) -> &str {
        &self.symbols[variable].0
    }

    /// The terms go by degree, and a positive one comes first.
    fn polynomial(&self, terms: &[Term]) -> String {
        let mut terms = Vec::from_iter(terms);
        terms.sort_by_key(|term| term.1.iter().map(|factor| u64::from(factor.1)).sum::<u64>());
        if let Some(first) = terms.iter().position(|term| term.0.0.is_positive()) {
            terms[..=first].rotate_right(1);
        }
        let power =
            |&(variable, exponent): &(u32, u32)| match (&self.symbols[variable as usize], exponent)
            {
                ((symbol, _), 1) => symbol.clone(),
                ((symbol, false), _) => format!("{symbol}^{{{exponent}}}"),
                ((symbol, true), _) => format!("\\left({symbol}\\right)^{{{exponent}}}"),
            };
        let term = |Term(Number(coefficient), factors): &Term| {
            self.numbers.term(
                coefficient,
                &Vec::from_iter(factors.iter().map(power)).join("\\,"),
            )
        };
        latex::sum(terms.into_iter().map(term))
    }

    /// Where each of the variables lies, whose numbers begin at `first`.
    pub fn domains(&self, variables: &[Variable], first: usize) -> Vec<String> {
        let number = |Number(value): &Number| self.numbers.real(value);
        let domain = |(n, variable): (usize, &Variable)| match (self.symbol(n), &variable.domain) {
            (name, Domain::Free) => format!("${name}$ real"),
            (name, Domain::Range(low, high)) => {
                format!("${} \\le {name} \\le {}$", number(low), number(high))
            }
            (name, Domain::Values(values)) => {
                format!(
                    "${name} \\in \\{{{}\\}}$",
                    Vec::from_iter(values.iter().map(number)).join(",\\allowbreak ")
                )
            }
        };
        (first..).zip(variables).map(domain).collect()
    }

    /// The negative terms change sides, and a side with a variable comes first.
    fn relation(&self, p: &Polynomial, [sign, mirrored]: [&str; 2]) -> String {
        let (left, right): (Vec<_>, Vec<_>) =
            p.iter().cloned().partition(|term| term.0.0.is_positive());
        let is_mirrored = left.iter().all(|term| term.1.is_empty()) && !right.is_empty();
        let [left, right] = [self.polynomial(&left), self.polynomial(&negated(&right))];
        if is_mirrored {
            format!("${right} {mirrored} {left}$")
        } else {
            format!("${left} {sign} {right}$")
        }
    }

    fn semidefinite(&self, rows: &Hermitian) -> String {
        let entry = |(re, im): &(Polynomial, Polynomial)| match (
            self.polynomial(re),
            self.polynomial(im),
        ) {
            (re, _) if im.is_empty() => re,
            (_, im) if re.is_empty() => format!("({im})\\,{}", self.numbers.unit()),
            (re, im) => format!("{re} + ({im})\\,{}", self.numbers.unit()),
        };
        let cells = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(entry))));
        if typeset::array_width(&cells) <= typeset::COLUMN {
            return format!("${} \\succeq 0$", typeset::array(&cells));
        }
        let placed = (0..)
            .zip(cells)
            .flat_map(|(i, row)| (0..).zip(row).map(move |(j, cell)| ([i, j], cell)));
        let entries = typeset::by_entries(
            "\\mathcal{M}",
            [rows.len(); 2],
            placed.filter(|entry| entry.1 != "0"),
        );
        format!("$\\mathcal{{M}} \\succeq 0$, where {entries}")
    }

    pub fn constraints(&self, constraints: &Constraints) -> Vec<String> {
        let inequalities = constraints
            .inequalities
            .iter()
            .map(|p| self.relation(p, ["\\ge", "\\le"]));
        let equalities = constraints
            .equalities
            .iter()
            .map(|p| self.relation(p, ["=", "="]));
        let matrices = constraints
            .semidefinite
            .iter()
            .map(|rows| self.semidefinite(rows));
        inequalities.chain(equalities).chain(matrices).collect()
    }

    /// Lets the quantities, whose numbers begin at `first`, stand as they are if they are no wider than this. It returns
    /// the definitions of the others, and the conditions under which all are defined, used or not.
    fn derive(&mut self, derived: &[Derived], first: usize, widest: usize) -> Vec<String> {
        let mut lines = Vec::new();
        for (variable, quantity) in (first..).zip(derived) {
            let show = |p: &Polynomial| self.polynomial(p);
            let (written, condition) = match quantity {
                Derived::Root(p) => (
                    format!("\\sqrt{{{}}}", show(p)),
                    Some(format!("${} \\ge 0$", show(p))),
                ),
                Derived::Quotient(p, q) => (
                    format!("\\frac{{{}}}{{{}}}", show(p), show(q)),
                    Some(format!("${} \\ne 0$", show(q))),
                ),
                Derived::Maximum(a, b) => {
                    (format!("\\max({},\\allowbreak {})", show(a), show(b)), None)
                }
                Derived::Minimum(a, b) => {
                    (format!("\\min({},\\allowbreak {})", show(a), show(b)), None)
                }
                Derived::Absolute(p) => (format!("\\mathopen|{}\\mathclose|", show(p)), None),
                // The verifier's name for it stays.
                _ => continue,
            };
            lines.extend(condition.filter(|condition| !lines.contains(condition)));
            if latex::width(&written.replace(' ', "")) <= widest {
                self.symbols[variable] = (
                    written,
                    matches!(quantity, Derived::Root(_) | Derived::Quotient(..)),
                );
            } else {
                lines.push(format!("${} = {written}$", self.symbol(variable)));
            }
        }
        lines
    }
}

fn negated(p: &[Term]) -> Polynomial {
    p.iter()
        .map(|Term(coefficient, factors)| Term(Number(-&coefficient.0), factors.clone()))
        .collect()
}

/// Writes the model, and returns the symbol of its optimum.
pub fn model(writer: &mut Writer, model: &Model) -> String {
    let optimum = writer.optimum(writer.by_sense("R^\\star", "C^\\star"));
    let earned = unused_letter(writer.by_sense("rgh", "cgh"), writer.theorem);
    let [each, last] =
        [&writer.round, "\\mathrm{last}"].map(|round| format!("{earned}_{{{round}}}"));
    // A last reward of 0 goes without saying, unless it has quantities of its own: those must still be defined.
    let has_last = !model.ending.last.is_empty() || !model.ending.last_derived.is_empty();
    let total = writer.total(&each, has_last.then_some(&last), &model.discount);
    writer.fix_rounds();
    writer.say("Over all runs of the model below, let");
    writer.display(&format!(
        "{optimum} = {} {total}.",
        writer.by_sense("\\sup", "\\inf")
    ));
    for (lead, lines) in sections(writer, model, &each, has_last.then_some(&last)) {
        writer.list(lead, &lines);
    }
    optimum
}

/// Each part of the model, after the words that lead to it. `each` and `last` are the symbols of the rewards.
fn sections(
    writer: &Writer,
    model: &Model,
    each: &str,
    last: Option<&str>,
) -> Vec<(String, Vec<String>)> {
    let (theorem, ending, k) = (writer.theorem, &model.ending, &writer.round);
    let first_control = model.parameters.len() + model.derived.len();
    let first_derived = first_control + model.controls.len();
    let first_state = theorem.variable_names().len() - model.state.len();
    let first_final = first_state - ending.final_derived.len();
    let first_last = first_final - ending.last_derived.len();
    let in_own_sense = |p: &Polynomial| writer.by_sense(p.clone(), negated(p));

    let mut parameters = Scope::new(&writer.numbers, theorem, first_control, "1");
    let mut conditions = parameters.domains(&model.parameters, 0);
    conditions.extend(parameters.derive(&model.derived, model.parameters.len(), WIDEST_INLINE));
    let in_round = |round: &str| {
        let mut scope = Scope::new(&writer.numbers, theorem, first_control, round);
        scope.symbols[..first_control].clone_from_slice(&parameters.symbols[..first_control]);
        scope
    };
    let (mut now, next) = (in_round(k), in_round(&format!("{k}+1")));
    let mut controls = now.domains(&model.controls, first_control);
    if controls.is_empty() {
        &mut conditions
    } else {
        &mut controls
    }
    .extend(now.constraints(&model.constraints));
    let start = (first_state..).zip(&model.state).map(|(n, coordinate)| {
        format!(
            "${} = {}$",
            parameters.symbol(n),
            parameters.polynomial(&coordinate.start)
        )
    });
    let mut sections = vec![
        (
            "Its parameters are chosen once, with".to_owned(),
            conditions,
        ),
        (
            format!("Its controls are chosen in each round ${k}$, with"),
            controls,
        ),
        ("Its state starts at".into(), start.collect()),
    ];

    // The last reward is written once, so a round's quantities can stand in it as they are only if the phases agree.
    let agree = model
        .phases
        .iter()
        .all(|phase| phase.derived == model.phases[0].derived);
    let widest = if agree || last.is_none() {
        WIDEST_INLINE
    } else {
        0
    };
    let named = now.symbols[first_derived..first_last].to_vec();
    for (kind, rounds) in writer.turns(&model.schedule, false) {
        let phase = &model.phases[kind];
        now.symbols[first_derived..first_last].clone_from_slice(&named);
        let conditions = now.derive(&phase.derived, first_derived, widest);
        let moves = (first_state..)
            .zip(&phase.next)
            .map(|(n, p)| format!("${} = {}$", next.symbol(n), now.polynomial(p)));
        let reward = format!(
            "${each} = {}$",
            now.polynomial(&in_own_sense(&phase.reward))
        );
        let lines = moves
            .chain([reward])
            .chain(conditions)
            .chain(now.constraints(&phase.constraints));
        sections.push((format!("In {rounds},"), lines.collect()));
    }

    if let Some(last) = last {
        let mut scope = in_round("N");
        scope.derive(&model.phases[0].derived, first_derived, widest);
        let conditions = scope.derive(&ending.last_derived, first_last, WIDEST_INLINE);
        let reward = format!(
            "${last} = {}$",
            scope.polynomial(&in_own_sense(&ending.last))
        );
        sections.push((
            "The last round adds".into(),
            [vec![reward], conditions].concat(),
        ));
    }
    let mut after = in_round("N+1");
    let conditions = after.derive(&ending.final_derived, first_final, WIDEST_INLINE);
    sections.push((
        "A run must end with".into(),
        [conditions, after.constraints(&ending.constraints)].concat(),
    ));
    sections
}
