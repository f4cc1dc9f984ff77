//! A theorem as it stands in a paper: the problem in mathematics, the bounds, and how to check them.
//!
//! It is written from the verified statement. The verifier's own words remain the authority, and the last sentence
//! sends the reader to them.

mod automaton;
mod claim;
mod model;
mod referee;
mod writer;

use crate::cli::latex;
use seqbound::verifier::text::escape;
use seqbound::{Statement, Theorem};
use std::path::Path;
use writer::Writer;

/// The digits of a hash between two places where a line may break.
const HASH_PART: usize = 8;

/// LaTeX for `\input`, which needs no package. Bounds have this many digits, and `exact` keeps long fractions.
pub fn fragment(theorem: &Theorem, file: &Path, digits: usize, exact: bool) -> String {
    let mut writer = Writer::new(theorem, exact);
    let optimum = match &theorem.lifted().statement {
        Statement::Tick {
            states,
            quantum,
            length,
        } => automaton::tick(&mut writer, *states, *quantum, *length),
        Statement::Sequence {
            states,
            quantum,
            word,
            inputs,
        } => automaton::sequence(&mut writer, *states, *quantum, word, inputs.as_deref()),
        Statement::Sum(sum) => automaton::sum(&mut writer, sum),
        Statement::Process(process) => automaton::process(&mut writer, process, None),
        Statement::Pomdp(pomdp) => automaton::process(&mut writer, &pomdp.process, Some(pomdp)),
        Statement::Model(model) => model::model(&mut writer, model),
        Statement::Protocol(protocol) => {
            referee::protocol(&mut writer, protocol, referee::SEPARABLE)
        }
        Statement::Biseparable(protocol) => {
            referee::protocol(&mut writer, protocol, referee::BISEPARABLE)
        }
        Statement::Game(game) => referee::game(&mut writer, game),
        Statement::Magic(magic) => referee::magic(&mut writer, magic),
        _ => in_the_words_of_the_verifier(&mut writer),
    };
    claim::write(&mut writer, &optimum, digits, exact);
    if writer.numbers.has_cut() {
        writer.say(
            "A number that ends in dots is a long fraction, which the certificate has in full.",
        );
    }
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    latex::wrapped(&format!(
        "% Written by seqbound show. It needs no package, and uses the environment theorem if there is one.\n\
         \\ifcsname theorem\\endcsname\\else\\newtheorem{{theorem}}{{Theorem}}\\fi\n\
         \\begin{{theorem}}\\label{{{}}}\\upshape\\emergencystretch=3em\n{}\n\\par\\end{{theorem}}\n{}",
        label(&name),
        writer.finish(),
        how_to_check(&name, &theorem.sha256())
    ))
}

/// For a kind of statement that has no mathematics here.
fn in_the_words_of_the_verifier(writer: &mut Writer) -> String {
    let line = writer.theorem.to_json("");
    let statement = latex::text(line["statement"].as_str().unwrap_or_default());
    writer.say(format!(
        "Let $v$ be the {} of {statement}.",
        writer.by_sense("maximum", "minimum")
    ));
    "v".into()
}

/// `thm:tick_d3_L10` for `tick_d3_L10.cbor`.
fn label(name: &str) -> String {
    let stem = name.strip_suffix(".cbor").unwrap_or(name);
    format!(
        "thm:{}",
        stem.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "-")
    )
}

fn how_to_check(name: &str, hash: &str) -> String {
    let name = latex::breakable(&escape(name));
    let parts = (0..hash.len())
        .step_by(HASH_PART)
        .map(|first| &hash[first..first + HASH_PART]);
    let hash = Vec::from_iter(parts).join("\\allowbreak ");
    format!(
        "{{\\noindent\\sloppy The proof is the \\mbox{{seqbound}} certificate \\texttt{{{name}}}, whose body has the SHA-256 hash \
         \\texttt{{{hash}}}. To check it in exact arithmetic, open it in the page \\texttt{{verify.html}} of \\mbox{{seqbound}}, \
         or give it to the command \\texttt{{verify}}. Each prints the theorem and this hash.\\par}}"
    )
}
