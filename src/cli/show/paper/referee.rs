//! Protocols, games and tests for magic states. Each function returns the symbol of its optimum.

use super::model::Scope;
use super::writer::{Writer, labels};
use crate::cli::latex;
use crate::cli::show::typeset::{self, Sparse};
use num_traits::Zero;
use seqbound::verifier::format::v2::{Constraints, Game, Magic, Player, Protocol, Referee, Region};
use seqbound::verifier::format::{ManyBody, Matrix, MatrixProduct, Step, Target};
use seqbound::verifier::text::escape;
use std::collections::BTreeSet;

/// The two kinds of state that a protocol should not call entangled.
pub const SEPARABLE: &str = "fully separable states $\\rho$";
pub const BISEPARABLE: &str = "biseparable states $\\rho$, which are the mixtures of states that are each a product across some bipartition";
/// What an adaptive player cannot do.
const UNENTANGLED: &str = "unentangled between rounds";
/// A measurement with a longer name goes by its number.
const LONGEST_NAME: usize = 16;

fn system(dimension: u32) -> String {
    match dimension {
        2 => "qubit".into(),
        3 => "qutrit".into(),
        _ => format!("{dimension}-level system"),
    }
}

/// The name of each measurement, or its number unless all names are short and distinct.
fn measurements(referee: &Referee) -> Vec<String> {
    let names = Vec::from_iter(
        referee
            .measurements
            .iter()
            .map(|povm| latex::text(&escape(povm.name.trim()))),
    );
    let is_plain = |name: &String| (1..=LONGEST_NAME).contains(&latex::width(name));
    match names.iter().all(is_plain) && BTreeSet::from_iter(&names).len() == names.len() {
        true => names,
        false => (0..names.len()).map(|m| m.to_string()).collect(),
    }
}

fn memory(writer: &Writer, referee: &Referee) -> Vec<String> {
    labels(&writer.theorem.lifted().names.memory, referee.start.len())
}

/// The measurements, the start and the steps of a referee, whose memory states are called by this noun.
fn referee(writer: &mut Writer, referee: &Referee, noun: &str, but_last: bool) {
    let mut effects = Vec::new();
    for (name, povm) in measurements(referee).iter().zip(&referee.measurements) {
        let symbol = |b: usize| format!("M_{{{b}|\\mbox{{\\scriptsize {name}}}}}");
        let each = (0..)
            .zip(&povm.effects)
            .map(|(b, rows)| writer.numbers.matrix(&symbol(b), &Sparse::complex(rows)));
        effects.push(Vec::from_iter(each).join(",\\quad "));
    }
    writer.list(
        "The measurement $m$ has the effect $M_{b|m}$ for the outcome $b$:",
        &effects,
    );
    let memory = memory(writer, referee);
    writer.say(format!(
        "The first {noun} is {}.",
        writer.distribution(&memory, &referee.start)
    ));
    for (kind, rounds) in writer.turns(&referee.schedule, but_last) {
        writer.say(format!(
            "In {rounds}, the {noun} $t$ takes the measurement $m$ with probability $p$, and the outcome $b$ leads to \
             the next {noun}:"
        ));
        step(writer, referee, &referee.steps[kind], &memory);
    }
}

/// The table of a step that leads to these ends.
fn step(writer: &mut Writer, referee: &Referee, step: &Step, ends: &[String]) {
    let (names, outcomes) = (
        measurements(referee),
        step.iter()
            .flatten()
            .map(|setting| setting.next.len())
            .max(),
    );
    let headings = (0..outcomes.unwrap_or(0)).map(|b| format!("$b={b}$"));
    let mut rows = vec![Vec::from_iter(
        ["$t$", "$p$", "$m$"]
            .map(String::from)
            .into_iter()
            .chain(headings),
    )];
    for (state, settings) in memory(writer, referee).iter().zip(step) {
        for setting in settings {
            let chance = format!("${}$", writer.numbers.real(&setting.probability.0));
            let mut row = vec![
                state.clone(),
                chance,
                names[setting.measurement as usize].clone(),
            ];
            row.extend(
                setting
                    .next
                    .iter()
                    .map(|next| writer.distribution(ends, next)),
            );
            rows.push(row);
        }
    }
    writer.say(typeset::table(&rows));
}

/// A protocol, whose type-I error is taken over the states that `null` names.
pub fn protocol(writer: &mut Writer, protocol: &Protocol, null: &str) -> String {
    let optimum = writer.optimum("e_{\\mathrm{I}}");
    writer.fix_rounds();
    writer.say(format!(
        "A protocol measures $N$ {}s, one in each round.",
        system(protocol.referee.dimension)
    ));
    referee(writer, &protocol.referee, "memory state", true);
    writer.say("In round $N$, the memory state $t$ takes the measurement $m$ with probability $p$, and the outcome $b$ gives the verdict:");
    step(
        writer,
        &protocol.referee,
        &protocol.decision,
        &["entangled".into(), "separable".into()],
    );
    if let Some(state) = &protocol.target {
        target(writer, state, protocol.referee.dimension);
    }
    writer.say(format!("The type-I error is taken over all {null}:"));
    writer.display(&format!(
        "{optimum} = \\max_\\rho \\Pr(\\mbox{{entangled}} \\mid \\rho)."
    ));
    optimum
}

fn target(writer: &mut Writer, target: &Target, dimension: u32) {
    let ket = |digits: &str| format!("|{digits}\\rangle");
    let mut named = |name: &str, sum: String| {
        writer.say(format!(
            "The target is the {name} state, ${sum}$ normalised."
        ))
    };
    match &target.state {
        ManyBody::Ghz => {
            let last = (dimension - 1).to_string();
            let between = if dimension > 2 { " + \\cdots" } else { "" };
            named(
                "GHZ",
                format!(
                    "{}{between} + {}",
                    ket("0 \\ldots 0"),
                    ket(&format!("{last} \\ldots {last}"))
                ),
            );
        }
        ManyBody::W => named(
            "W",
            format!(
                "{} + \\cdots + {}",
                ket("10 \\ldots 0"),
                ket("0 \\ldots 01")
            ),
        ),
        ManyBody::Cluster => named(
            "linear cluster",
            format!(
                "\\sum_x (-1)^{{x_1 x_2 + \\cdots + x_{{N-1}} x_N}} {}",
                ket("x")
            ),
        ),
        ManyBody::Purified(state) => chain(
            writer,
            "the normalised state in which $|a_1 x_1 \\ldots a_N x_N\\rangle$ has the amplitude \
             $l\\,A^{(1)}_{a_1,x_1} \\cdots A^{(N)}_{a_N,x_N} r^{\\top}$, with the ancillas $a$ traced out",
            state,
        ),
        ManyBody::Operator(operator) => chain(
            writer,
            "the operator in which $|a\\rangle\\langle x|$ has the coefficient \
             $l\\,A^{(1)}_{a_1,x_1} \\cdots A^{(N)}_{a_N,x_N} r^{\\top}$, scaled to trace~1 and \\emph{not} checked to be positive",
            operator,
        ),
    }
    for (noise, what) in [
        (&target.noise, "Each of its systems"),
        (&target.white_noise, "The whole of it"),
    ] {
        if !noise.0.is_zero() {
            writer.say(format!(
                "{what} is depolarised with probability ${}$.",
                writer.numbers.real(&noise.0)
            ));
        }
    }
}

fn chain(writer: &mut Writer, what: &str, MatrixProduct { left, sites, right }: &MatrixProduct) {
    let end = |name, entries| {
        writer
            .numbers
            .matrix(name, &Sparse::complex(std::slice::from_ref(entries)))
    };
    let mut matrices = vec![end("l", left), end("r", right)];
    for (k, site) in (1..).zip(sites) {
        for (a, group) in site.iter().enumerate() {
            let each = (0..)
                .zip(group)
                .map(|(x, rows)| (format!("A^{{({k})}}_{{{a},{x}}}"), Sparse::complex(rows)));
            matrices.extend(each.map(|(name, matrix)| writer.numbers.matrix(&name, &matrix)));
        }
    }
    writer.list(
        format!(
            "The target is {what}. The sites repeat with the period ${}$, and",
            sites.len()
        ),
        &matrices,
    );
}

pub fn game(writer: &mut Writer, game: &Game) -> String {
    let (optimum, dimension) = (writer.optimum("S^\\star"), game.referee.dimension);
    writer.fix_rounds();
    writer.say(format!(
        "In each of $N$ rounds, a player prepares a {} and a referee measures it.",
        system(dimension)
    ));
    referee(writer, &game.referee, "configuration", false);
    let ends = memory(writer, &game.referee);
    let scores = ends
        .iter()
        .zip(&game.scores)
        .map(|(end, score)| format!("${}$ for {end}", writer.numbers.real(&score.0)));
    writer.say(format!(
        "The last configuration gives the score: {}.",
        Vec::from_iter(scores).join(", ")
    ));

    let ppt = game.ppt.map_or(String::new(), |(first, second)| {
        format!(
            " with a positive partial transpose across parts of dimensions ${first}$ and ${second}$"
        )
    });
    let listed = |states: &[Matrix]| {
        let each = (0..)
            .zip(states)
            .map(|(n, rows)| (format!("\\rho_{{{n}}}"), Sparse::complex(rows)));
        Vec::from_iter(each.map(|(name, matrix)| writer.numbers.matrix(&name, &matrix)))
    };
    let (player, lines) = match &game.player {
        Player::Adaptive => (
            format!("sees the configuration and prepares any state{ppt}, {UNENTANGLED}."),
            Vec::new(),
        ),
        Player::AdaptiveAmong(states) => (
            format!("sees the configuration and prepares one of these states, {UNENTANGLED}:"),
            listed(states),
        ),
        Player::IidMixture(states) => (
            "always prepares the same mixture of these states:".into(),
            listed(states),
        ),
        Player::Iid(states) => {
            let coordinates = match dimension {
                2 => "Bloch vector $(x, y, z)$",
                _ => "diagonal entries \\textit{p} and other entries \\textit{re} and \\textit{im}",
            };
            let lines = region(writer, states, dimension);
            let with = if lines.is_empty() {
                ".".into()
            } else {
                format!(", whose {coordinates} must satisfy")
            };
            (format!("always prepares the same state{ppt}{with}"), lines)
        }
    };
    let lead = format!("Let ${optimum}$ be the greatest expected score of a player who {player}");
    if lines.is_empty() {
        writer.say(lead)
    } else {
        writer.list(lead, &lines)
    }
    optimum
}

fn region(writer: &Writer, region: &Region, dimension: u32) -> Vec<String> {
    let scope = Scope::new(&writer.numbers, writer.theorem, usize::MAX, "");
    let (inequalities, equalities) = (region.inequalities.clone(), region.equalities.clone());
    let mut lines = scope.constraints(&Constraints {
        inequalities,
        equalities,
        semidefinite: Vec::new(),
    });
    let domains = scope.domains(&region.parameters, (dimension as usize).pow(2) - 1);
    lines.extend((!domains.is_empty()).then(|| format!("for some {}", domains.join(", "))));
    lines
}

pub fn magic(writer: &mut Writer, magic: &Magic) -> String {
    let mut effects = Vec::new();
    for (t, povm) in magic.povms.iter().enumerate() {
        let each = (0..)
            .zip(povm)
            .map(|(next, rows)| (format!("M_{{{next}|{t}}}"), Sparse::complex(rows)));
        effects.extend(each.map(|(name, matrix)| writer.numbers.matrix(&name, &matrix)));
    }
    writer.fix_rounds();
    writer.list(
        format!(
            "A test measures $N$ qubits in turn. It starts in the configuration $0$, says ``magic'' if it ends in ${}$ or \
             above, and goes from $t$ to $t'$ by the effect $M_{{t'|t}}$:",
            magic.povms.len().div_ceil(2)
        ),
        &effects,
    );
    writer.say(format!(
        "Let $e_{{\\mathrm{{I}}}}$ be the greatest probability of ``magic'' for an adaptive player with single-qubit \
         stabiliser states, {UNENTANGLED}. Let $e_{{\\mathrm{{II}}}}$ be that of the other verdict for copies of a state \
         whose Bloch vector has ${} \\ge 1 + {}$.",
        if magic.all_facets { "|x| + |y| + |z|" } else { "x + y + z" },
        writer.numbers.real(&magic.delta.0)
    ));
    "e_{\\mathrm{I}} + e_{\\mathrm{II}}".into()
}
