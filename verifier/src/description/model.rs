//! An explicit model in full, since nothing shorter says what has been proved.

use super::writer::{Section, Writer, rounds};
use crate::format::v2::{Constraints, Derived, Domain, Model, Number, Polynomial, Sense, Term, Variable};
use crate::text::list;
use num_traits::{One, Signed};

/// A derived quantity stands as it was written up to this length, and is otherwise defined on a line of its own.
const LONGEST_INLINE: usize = 100;

fn negated(p: &[Term]) -> Polynomial {
    p.iter()
        .map(|Term(coefficient, factors)| Term(Number(std::ops::Neg::neg(&coefficient.0)), factors.clone()))
        .collect()
}

impl Writer<'_> {
    pub(super) fn model(&self, model: &Model) -> String {
        let (noun, turned): (_, fn(&[Term]) -> Polynomial) =
            if model.sense == Sense::Min { ("cost", negated) } else { ("reward", <[Term]>::to_vec) };
        let (ending, mut names) = (&model.ending, self.variables.to_vec());
        let first_control = model.parameters.len().saturating_add(model.derived.len());
        let first_derived = first_control.saturating_add(model.controls.len());
        let first_state = names.len().saturating_sub(model.state.len());
        let first_final = first_state.saturating_sub(ending.final_derived.len());
        let first_last = first_final.saturating_sub(ending.last_derived.len());
        let state = &self.variables[first_state..];

        let mut parameters = self.domains(&model.parameters, &names);
        parameters.extend(self.derive(&model.derived, model.parameters.len(), &mut names));
        let start =
            state.iter().zip(&model.state).map(|(name, s)| format!("{name} = {}", self.polynomial(&s.start, &names)));
        let mut sections: Vec<Section> = vec![
            (self.either("parameters, the same in every round", "parameters").into(), parameters),
            (
                self.either("controls, chosen in each round", "controls").into(),
                self.domains(&model.controls, &names[first_control..]),
            ),
            ("constraints".into(), self.constraints(&model.constraints, &names)),
            ("start".into(), start.collect()),
        ];

        // The last reward is written once, so a round's quantities in it stand as written only if the phases agree.
        let agree = model.phases.iter().all(|phase| phase.derived == model.phases[0].derived);
        let mut in_last =
            ending.last_derived.iter().flat_map(arguments).chain([&ending.last]).flatten().flat_map(|term| &term.1);
        let inline = agree || !in_last.any(|factor| (first_derived..first_last).contains(&(factor.0 as usize)));
        let several = model.phases.len() > 1;
        let turns = self.turns(&model.schedule, model.phases.len(), model.rounds, false);
        for ((index, phase), turn) in model.phases.iter().enumerate().zip(turns) {
            let mut items =
                self.derive_within(if inline { LONGEST_INLINE } else { 0 }, &phase.derived, first_derived, &mut names);
            items.extend(
                self.constraints(&phase.constraints, &names)
                    .iter()
                    .map(|constraint| format!("subject to {constraint}")),
            );
            items.extend(
                state.iter().zip(&phase.next).map(|(name, p)| format!("{name}' = {}", self.polynomial(p, &names))),
            );
            items.push(format!("{noun}{} {}", self.either(" =", ""), self.polynomial(&turned(&phase.reward), &names)));
            let heading = if several && !self.laid_out { Some(format!("phase {index}:")) } else { turn };
            sections.extend(heading.map(|heading| (heading, items)));
        }
        if several && !self.laid_out {
            sections.push(("phases in turn".into(), vec![list(&model.schedule)]));
        }

        let mut last = self.derive(&ending.last_derived, first_last, &mut names);
        // A last reward of 0 goes without saying, unless it has quantities of its own: those must still be defined.
        let is_shown = !self.laid_out || !last.is_empty() || !ending.last.is_empty();
        let heading =
            self.either("in the last round, from the state before its move", "from the state before the last step");
        if self.laid_out {
            sections.push((heading.into(), std::mem::take(&mut last)));
        }
        last.extend(is_shown.then(|| self.polynomial(&turned(&ending.last), &names)));
        sections.push((format!("{heading}, also the {noun}"), last));
        let mut finally = self.derive(&ending.final_derived, first_final, &mut names);
        finally.extend(self.constraints(&ending.constraints, &names));
        sections.push(("after the last round's move, subject to".into(), finally));

        let discount = self.discount(&model.discount);
        let of = self.either("this model.", "the model with ");
        format!("the total {noun} over {}{discount} of {of}{}", rounds(model.rounds), self.sections(&sections))
    }

    pub(super) fn domains(&self, variables: &[Variable], names: &[String]) -> Vec<String> {
        let domain = |(name, variable): (_, &Variable)| match &variable.domain {
            Domain::Free => format!("{name} real"),
            Domain::Range(low, high) => format!("{name} in [{}, {}]", self.number(low), self.number(high)),
            Domain::Values(values) => format!("{name} in {{{}}}", list(values.iter().map(|value| self.number(value)))),
        };
        names.iter().zip(variables).map(domain).collect()
    }

    pub(super) fn constraints(&self, constraints: &Constraints, names: &[String]) -> Vec<String> {
        let show = |p: &[Term]| self.polynomial(p, names);
        // For people the negative terms change sides, and a side with a variable comes first.
        let relation = |p: &Polynomial, [sign, mirrored]: [&str; 2]| {
            let (left, right): (Vec<_>, Vec<_>) =
                p.iter().cloned().partition(|term| !self.laid_out || term.0.0.is_positive());
            match left.iter().all(|term| term.1.is_empty()) && !right.is_empty() {
                true => format!("{} {mirrored} {}", show(&negated(&right)), show(&left)),
                false => format!("{} {sign} {}", show(&left), show(&negated(&right))),
            }
        };
        let entry = |(re, im): &(Polynomial, Polynomial)| match im.is_empty() {
            true => show(re),
            false => format!("{} + ({})*sqrt(-1)", show(re), show(im)),
        };
        let matrix = |rows: &Vec<Vec<_>>| list(rows.iter().map(|row| format!("[{}]", list(row.iter().map(entry)))));
        let inequalities = constraints.inequalities.iter().map(|p| relation(p, [">=", "<="]));
        let equalities = constraints.equalities.iter().map(|p| relation(p, ["=", "="]));
        let matrices = constraints.semidefinite.iter().map(|rows| format!("[{}] positive semidefinite", matrix(rows)));
        inequalities.chain(equalities).chain(matrices).collect()
    }

    fn derive(&self, derived: &[Derived], first: usize, names: &mut [String]) -> Vec<String> {
        self.derive_within(LONGEST_INLINE, derived, first, names)
    }

    /// Names the quantities, whose variables begin at `first`, by what they are. It returns definitions of those that
    /// are too long for that, and the conditions under which the others are defined, used or not.
    fn derive_within(&self, longest: usize, derived: &[Derived], first: usize, names: &mut [String]) -> Vec<String> {
        let mut lines = Vec::new();
        for (variable, quantity) in (first..names.len()).zip(derived) {
            let show = |p: &Polynomial| self.polynomial(p, names);
            let enclosed = |p: &Polynomial| match &p[..] {
                [Term(c, factors)] if c.0.is_one() && factors.len() == 1 => show(p),
                [Term(c, factors)] if c.0.is_integer() && factors.is_empty() => show(p),
                _ => format!("({})", show(p)),
            };
            let (written, condition) = match quantity {
                Derived::Root(p) => (format!("sqrt({})", show(p)), Some(format!("{} >= 0", show(p)))),
                Derived::Quotient(p, q) => {
                    // x^2/3 would read as a power of 2/3.
                    let is_power = matches!(&p[..], [Term(_, factors)] if factors.iter().any(|factor| factor.1 > 1));
                    let numerator = if is_power { format!("({})", show(p)) } else { enclosed(p) };
                    (format!("({numerator}/{})", enclosed(q)), Some(format!("{} != 0", show(q))))
                }
                Derived::Maximum(a, b) => (format!("max({}, {})", show(a), show(b)), None),
                Derived::Minimum(a, b) => (format!("min({}, {})", show(a), show(b)), None),
                Derived::Absolute(p) => (format!("abs({})", show(p)), None),
            };
            lines.extend(condition.map(|condition| format!("a run must have {condition}")));
            names[variable] = if written.len() <= longest {
                written
            } else {
                lines.push(format!("let {} = {written}", self.variables[variable]));
                self.variables[variable].clone()
            };
        }
        lines
    }
}

fn arguments(quantity: &Derived) -> [&Polynomial; 2] {
    match quantity {
        Derived::Root(p) | Derived::Absolute(p) => [p, p],
        Derived::Quotient(a, b) | Derived::Maximum(a, b) | Derived::Minimum(a, b) => [a, b],
    }
}
