//! Variables that have finitely many values, and their assignments.

use crate::poly::Rational;
use crate::problem::Model;

/// With more assignments of the finite parameters than this, they do not each get a case.
pub(crate) const MAX_FINITE_CASES: f64 = 256.0;

/// Some variables, ascending, each with its values.
pub(crate) type Finite = Vec<(usize, Vec<Rational>)>;

impl Model {
    /// The parameters that have finitely many values.
    pub(crate) fn finite_parameters(&self) -> Finite {
        let parameters = self.parameters.iter().enumerate();
        let finite = parameters.filter_map(|(v, x)| Some((v, x.values.clone()?)));
        finite.collect()
    }
}

/// How many assignments there are.
pub(crate) fn assignment_count<T>(finite: &[(usize, Vec<T>)]) -> f64 {
    let counts = finite.iter().map(|(_, values)| values.len() as f64);
    counts.product()
}

/// Each way to give every variable one of its values, in the verifier's order: the first variable changes
/// slowest. With no variables there is one.
pub(crate) fn assignments<T>(finite: &[(usize, Vec<T>)]) -> impl Iterator<Item = Vec<(usize, &T)>> {
    (0..assignment_count(finite) as usize).map(move |mut number| {
        let digit = |(variable, values): &(usize, Vec<T>)| {
            let position = number % values.len();
            number /= values.len();
            (*variable, position)
        };
        let digits: Vec<_> = finite.iter().rev().map(digit).collect();
        let chosen = digits.into_iter().rev().zip(finite);
        chosen
            .map(|((v, at), (_, values))| (v, &values[at]))
            .collect()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_variable_changes_slowest() {
        let finite = [(2, vec!['a', 'b']), (5, vec!['x', 'y', 'z'])];
        let word = |assignment: Vec<(usize, &char)>| assignment.iter().map(|(_, c)| **c).collect();
        let words: Vec<String> = assignments(&finite).map(word).collect();
        assert_eq!(words, ["ax", "ay", "az", "bx", "by", "bz"]);
        assert_eq!(assignments::<char>(&[]).count(), 1);
    }
}
