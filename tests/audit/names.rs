//! The problem that the name of a certificate promises.

use crate::Checked;
use seqbound::model::{self, Problem, Rounds};
use seqbound::poly::ratio;
use seqbound::quantum::{Amplitude, Facets, Game, Magic, Operator, Protocol};
use seqbound_verifier::format::{self, Statement};
use std::path::Path;

/// The certificate's own statement supplies only what a name leaves open: a policy's measurements, the kind of an
/// example file, and the size of the automaton that is coupled to a process.
pub fn promised(root: &Path, file: &str, statement: &Statement) -> Checked<Problem> {
    const UNKNOWN: &str = "its name is of no known form";
    let number = |part: &str, letter| {
        part.strip_prefix(letter)
            .and_then(|digits| digits.parse::<usize>().ok())
            .ok_or(UNKNOWN)
    };
    let parts: Vec<_> = file
        .strip_suffix(".cbor")
        .ok_or(UNKNOWN)?
        .split('_')
        .collect();
    Ok(match parts[..] {
        ["tick", d, "all", ..] => model::tick(number(d, 'd')?, None)?,
        ["tick", d, length] => model::tick(number(d, 'd')?, Some(number(length, 'L')?))?,
        ["sequence", d, word] => model::sequence(number(d, 'd')?, word, None)?,
        ["ghz", "all", ..] => Protocol::ghz(Rounds::All)?.problem()?,
        ["ghz", n] => Protocol::ghz(Rounds::Exactly(number(n, 'N')?))?.problem()?,
        ["bit", "sequence", n] => {
            Protocol::bit_sequence(Rounds::Exactly(number(n, 'N')?))?.problem()?
        }
        ["magic", t, n] => magic(number(t, 'T')?, number(n, 'N')?, Facets::One, statement)?,
        ["magic", t, n, "all", "facets"] => {
            magic(number(t, 'T')?, number(n, 'N')?, Facets::All, statement)?
        }
        ["example", ref stem @ .., "all"] => {
            example(root, &stem.join("_"), Rounds::All, statement)?
        }
        ["example", ref stem @ ..] => example(root, &stem.join("_"), Rounds::AsInFile, statement)?,
        _ => return Err(UNKNOWN.into()),
    })
}

/// The problem and the words to try, if the name is that of a qubit's word or process.
pub fn about_a_qubit(root: &Path, file: &str) -> Checked<Option<(seqbound::Problem, Vec<String>)>> {
    let after = |prefix: &str| file.strip_prefix(prefix)?.strip_suffix(".cbor");
    let tick = |length: usize| format!("{:0length$}", 1);
    let (classical, words) = match (after("tick_q2_L"), after("sequence_q2_")) {
        (Some(length), _) => {
            let length = length.parse()?;
            (
                seqbound::Problem::tick(2, Some(length))?,
                vec![tick(length)],
            )
        }
        (_, Some(word)) => (
            seqbound::Problem::sequence(2, word, None)?,
            vec![word.into()],
        ),
        _ if file == "tick_q2_all.cbor" => (
            seqbound::Problem::tick(2, None)?,
            [3, 10, 40].map(tick).into(),
        ),
        _ => match after("example_").and_then(|name| name.strip_suffix("_q2")) {
            Some(stem) => {
                let path = root.join(format!("examples/processes/{stem}.toml"));
                let problem = seqbound::Problem::read_process(&path, 2, Rounds::AsInFile)?;
                (problem, Vec::new())
            }
            None => return Ok(None),
        },
    };
    Ok(Some((classical.with_quantum_automaton()?, words)))
}

/// A test with this many configurations, against the margin 1/2.
fn magic(
    configurations: usize,
    rounds: usize,
    facets: Facets,
    statement: &Statement,
) -> Checked<Problem> {
    let povms = match statement {
        Statement::Magic(magic) if magic.povms.len() == configurations => &magic.povms,
        _ => {
            return Err(format!(
                "its name promises a magic-state test with {configurations} configurations"
            )
            .into());
        }
    };
    let operator = |m: &format::Matrix| {
        Operator::from_fn(m.len(), |i, j| {
            Amplitude::new(m[i][j].0.0.clone(), m[i][j].1.0.clone())
        })
    };
    let povms = povms
        .iter()
        .map(|povm| povm.iter().map(operator).collect())
        .collect();
    Ok(Magic::new(rounds, ratio(1, 2), facets, povms)?.problem()?)
}

fn example(root: &Path, stem: &str, rounds: Rounds, statement: &Statement) -> Checked<Problem> {
    let mut files = crate::files_under(&root.join("examples"));
    files.retain(|file| file.ends_with(format!("{stem}.toml")));
    let [path] = &files[..] else {
        return Err(format!("examples/ must hold exactly one {stem}.toml").into());
    };
    Ok(match statement {
        Statement::Coupled(coupled) => model::read_process(path, coupled.states as usize, rounds)?,
        Statement::Protocol(_) => Protocol::read(path, rounds)?.problem()?,
        Statement::Game(_) => Game::read(path, rounds)?.problem()?,
        Statement::Magic(_) => Magic::read(path, rounds)?.problem()?,
        _ => model::read_model(path, rounds)?,
    })
}
