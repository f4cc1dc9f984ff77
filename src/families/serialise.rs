//! A problem as plain data, which another process can read back and take steps of the search on.
//!
//! The family stays behind, and with it the advice that takes long. A snap is a function, so its name travels.

use super::registry;
use crate::problem::{Hints, Model, Problem, ProblemError, Snap, validate};
use seqbound_verifier::format::v2::{Names, Statement};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::borrow::Cow;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Plain<'a> {
    statement: Cow<'a, Statement>,
    names: Cow<'a, Names>,
    stores_names: bool,
    model: Cow<'a, Model>,
    snap: Option<Cow<'a, str>>,
    unenumerated: Cow<'a, [u32]>,
    hints: Cow<'a, Hints>,
    warnings: Cow<'a, [String]>,
}

/// The form is private to one version of the library: only a certificate is for keeping.
impl Serialize for Problem {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let plain = Plain {
            statement: Cow::Borrowed(&self.statement),
            names: Cow::Borrowed(&self.names),
            stores_names: self.stores_names,
            model: Cow::Borrowed(&self.model),
            snap: self
                .model
                .snap
                .and_then(|snap| snap.name)
                .map(Cow::Borrowed),
            unenumerated: Cow::Borrowed(&self.unenumerated),
            hints: Cow::Borrowed(&self.hints),
            warnings: Cow::Borrowed(&self.warnings),
        };
        plain.serialize(serializer)
    }
}

/// Refuses a model or hints whose tables do not fit together.
impl<'de> Deserialize<'de> for Problem {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Plain::deserialize(deserializer)?
            .checked()
            .map_err(de::Error::custom)
    }
}

impl Plain<'_> {
    fn checked(self) -> Result<Problem, ProblemError> {
        let mut model = self.model.into_owned();
        model.snap = self.snap.as_deref().map(snap).transpose()?;
        validate::model(&model)?;
        validate::hints(&self.hints, &model)?;
        validate::unenumerated(&self.unenumerated, &model)?;
        Ok(Problem {
            names: self.names.into_owned(),
            stores_names: self.stores_names,
            unenumerated: self.unenumerated.into_owned(),
            warnings: self.warnings.into_owned(),
            ..Problem::new(self.statement.into_owned(), model, self.hints.into_owned())
        })
    }
}

fn snap(name: &str) -> Result<Snap, ProblemError> {
    registry::snap(name)
        .ok_or_else(|| ProblemError::Invalid(format!("no family has the snap {name:?}")))
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::poly::{Poly, int};
    use crate::strategies::played;
    use crate::{Problem, Protocol, Rounds};
    use std::path::Path;

    fn read_back(problem: &Problem) -> Result<Problem, serde_cbor::Error> {
        serde_cbor::from_slice(&serde_cbor::to_vec(problem).unwrap())
    }

    fn kinked() -> Problem {
        let text = "rounds = 3\ndiscount = '9/10'\nfinal = 'abs(s) <= 1'\n\
            parameters.a.range = [1, 4]\ncontrols.u.values = [-1, 1]\n\
            state.s = { start = 'sqrt(a)', next = ['s + u', 's - u'] }\n\
            reward = { each = 'abs(s)', last = 'max(abs(s), u)' }";
        Problem::parse_model("m", text, Rounds::AsInFile).unwrap()
    }

    fn examples(folder: &str) -> impl Iterator<Item = std::path::PathBuf> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("examples")
            .join(folder);
        let files = folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        files.filter(|path| path.extension().is_some_and(|ending| ending == "toml"))
    }

    #[test]
    fn a_problem_is_read_back_whole_but_for_its_family() {
        let quantum = |problem: Problem| problem.with_quantum_automaton().unwrap();
        let mut problems = vec![
            kinked(),
            kinked().with_pairs_as_roots(),
            Problem::tick(2, None).unwrap(),
            quantum(Problem::tick(2, Some(3)).unwrap()),
            quantum(Problem::sum(2, "01|00 - 1/2*10|11").unwrap()),
            Problem::sequence(3, "00101", None).unwrap(),
            Problem::protocol(&Protocol::ghz(Rounds::Exactly(3)).unwrap()).unwrap(),
        ];
        for rounds in [Rounds::Exactly(3), Rounds::All] {
            let models = examples("models").map(|path| Problem::read_model(&path, rounds));
            let processes =
                examples("processes").map(|path| Problem::read_process(&path, 2, rounds));
            let games =
                examples("games").map(|path| Problem::game(&crate::Game::read(&path, rounds)?));
            problems.extend(models.chain(processes).chain(games).flatten());
        }
        assert!(problems.len() > 30);
        for problem in problems {
            let problem = Problem {
                family: None,
                ..problem.with_stored_names()
            };
            assert_eq!(
                format!("{:?}", read_back(&problem).unwrap()),
                format!("{problem:?}")
            );
        }
    }

    #[test]
    fn a_protocol_that_is_read_back_finds_the_same_pure_states() {
        let problem = Problem::protocol(&Protocol::ghz(Rounds::Exactly(3)).unwrap()).unwrap();
        let guesses = problem.advice(&|| false).unwrap().guesses;
        let polished = |problem: &Problem| {
            assert!(problem.model.snap.is_some());
            played::find_near(&problem.model, &guesses, &Budget::default())
                .unwrap()
                .strategy
        };
        assert_eq!(polished(&read_back(&problem).unwrap()), polished(&problem));
    }

    #[test]
    fn tables_that_do_not_fit_together_are_refused() {
        type Damage = fn(&mut Problem);
        let cases: [(Damage, &str); 8] = [
            (|p| p.model.schedule.push(7), "names a phase"),
            (|p| p.model.conditions.truncate(1), "for some phases"),
            (
                |p| p.model.derived_parameters[0].variable = 0,
                "not the last parameters",
            ),
            (
                |p| p.model.conditions[1].derived.clear(),
                "not the last parameters",
            ),
            (
                |p| p.model.ending.equalities.push(Poly::variable(99)),
                "variable 99",
            ),
            (|p| p.model.discount = Some(int(0)), "discount"),
            (|p| p.hints.symmetries.push(vec![0]), "a symmetry"),
            (|p| p.unenumerated.push(99), "no unknown"),
        ];
        for (damage, reason) in cases {
            let mut problem = kinked();
            damage(&mut problem);
            let refusal = read_back(&problem).unwrap_err().to_string();
            assert!(refusal.contains(reason), "{refusal}");
        }
    }
}
