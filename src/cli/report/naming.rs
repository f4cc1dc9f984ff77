//! Short names for problems, from their statements alone.

use crate::cli::certificate::is_cost;
use seqbound::verifier::format::ManyBody;
use seqbound::verifier::format::v2::{Player, Pomdp, Process, Protocol, Referee, Sum, Word};
use seqbound::verifier::text::escape;
use seqbound::{Statement, Theorem};
use sha2::{Digest, Sha256};

/// A list in a name is cut after this many characters.
const LONGEST_LIST: usize = 40;

/// "3 states", or "2 levels, quantum".
pub fn automaton(states: u32, quantum: bool) -> String {
    let plural = if states == 1 { "" } else { "s" };
    match quantum {
        true => format!("{states} level{plural}, quantum"),
        false => format!("{states} state{plural}"),
    }
}

/// What tells a problem from most others of its family. It holds no control characters, and no number of rounds.
pub fn name(theorem: &Theorem) -> String {
    let names = &theorem.lifted().names;
    let parts = match &theorem.lifted().statement {
        Statement::Sum(Sum {
            states,
            quantum,
            terms,
            ..
        }) => {
            let term = |Word { word, inputs, .. }: &Word| {
                inputs
                    .as_ref()
                    .map_or(word.clone(), |inputs| format!("{word} on {inputs}"))
            };
            vec![
                automaton(*states, *quantum),
                listed("words", terms.iter().map(term)),
            ]
        }
        Statement::Process(Process {
            states, quantum, ..
        })
        | Statement::Pomdp(Pomdp {
            process: Process {
                states, quantum, ..
            },
            ..
        }) => {
            vec![
                automaton(*states, *quantum),
                listed("process", &names.process),
                listed("answers", &names.answers),
                if is_cost(theorem) { "least cost" } else { "" }.into(),
            ]
        }
        Statement::Model(model) => vec![
            listed(
                "state",
                model.state.iter().map(|coordinate| &coordinate.name),
            ),
            listed(
                "controls",
                model.controls.iter().map(|control| &control.name),
            ),
            listed(
                "parameters",
                model.parameters.iter().map(|parameter| &parameter.name),
            ),
        ],
        Statement::Protocol(protocol) => vec![measures(&protocol.referee), target(protocol)],
        Statement::Biseparable(protocol) => vec![
            measures(&protocol.referee),
            target(protocol),
            "against biseparable states".into(),
        ],
        Statement::Game(game) => {
            let player = match game.player {
                Player::Adaptive | Player::AdaptiveAmong(_) => "adaptive",
                Player::Iid(_) | Player::IidMixture(_) => "i.i.d.",
            };
            let ppt = if game.ppt.is_some() { " PPT" } else { "" };
            vec![measures(&game.referee), format!("{player}{ppt} player")]
        }
        Statement::Magic(magic) => vec![
            format!("{} configurations", magic.povms.len()),
            listed("margin", [magic.delta.0.to_string()]),
            if magic.all_facets {
                "all facets"
            } else {
                "one facet"
            }
            .into(),
        ],
        _ => Vec::new(),
    };
    let name = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("; ");
    if name.is_empty() {
        "unnamed".into()
    } else {
        name
    }
}

/// The heading and the first of the items, or nothing if there are none.
fn listed(heading: &str, items: impl IntoIterator<Item: AsRef<str>>) -> String {
    let list = Vec::from_iter(items.into_iter().map(|item| escape(item.as_ref()))).join(", ");
    match list.char_indices().nth(LONGEST_LIST) {
        _ if list.is_empty() => list,
        Some((end, _)) => format!(
            "{heading} {}, ...",
            list[..end]
                .rsplit_once(", ")
                .map_or(&list[..end], |whole| whole.0)
        ),
        None => format!("{heading} {list}"),
    }
}

fn measures(referee: &Referee) -> String {
    listed(
        "measures",
        referee.measurements.iter().map(|povm| &povm.name),
    )
}

fn target(protocol: &Protocol) -> String {
    let Some(target) = &protocol.target else {
        return String::new();
    };
    let state = match target.state {
        ManyBody::Ghz => "GHZ",
        ManyBody::W => "W",
        ManyBody::Cluster => "cluster",
        ManyBody::Purified(_) | ManyBody::Operator(_) => "matrix product",
    };
    let noises = [
        ("noise", &target.noise),
        ("white noise", &target.white_noise),
    ];
    let noises = noises
        .iter()
        .filter(|(_, noise)| noise.0.numer().bits() > 0);
    let noises = noises.map(|(kind, noise)| format!(", {}", listed(kind, [noise.0.to_string()])));
    format!("{state} target{}", String::from_iter(noises))
}

/// Equal for statements that differ at most in their number of rounds.
pub fn fingerprint(statement: &Statement) -> [u8; 32] {
    let mut statement = statement.clone();
    match &mut statement {
        Statement::Process(process) | Statement::Pomdp(Pomdp { process, .. }) => {
            process.rounds = None
        }
        Statement::Model(model) => model.rounds = None,
        Statement::Protocol(protocol) | Statement::Biseparable(protocol) => {
            protocol.referee.rounds = None
        }
        Statement::Game(game) => game.referee.rounds = None,
        Statement::Magic(magic) => magic.rounds = 0,
        _ => {}
    }
    Sha256::digest(serde_cbor::to_vec(&statement).unwrap_or_default()).into()
}

/// "a" to "z", and then "aa", "ab" and so on.
pub fn letters(number: usize) -> String {
    let last = char::from(b'a' + (number % 26) as u8);
    match number / 26 {
        0 => last.into(),
        before => format!("{}{last}", letters(before - 1)),
    }
}
