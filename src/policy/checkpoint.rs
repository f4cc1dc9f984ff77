//! The stored form of a search, which `docs/guide/policies.md` describes.

use super::descent::Descent;
use super::design::Design;
use super::error::PolicyError;
use super::options::{Gradient, Options, Rule};
use super::run::Run;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

const FORMAT: &str = "seqbound-checkpoint";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Checkpoint {
    format: String,
    version: u64,
    /// A hash of the design.
    design: String,
    options: Value,
    screened: usize,
    descents: Vec<Descent>,
}

impl<'a> Run<'a> {
    /// The text of a file from which [`Run::resume`] goes on exactly as this run would.
    pub fn checkpoint(&self) -> String {
        let checkpoint = Checkpoint {
            format: FORMAT.into(),
            version: VERSION,
            design: fingerprint(self.design),
            options: stored(&self.options),
            screened: self.screened,
            descents: self.descents.clone(),
        };
        format!("{}\n", json!(checkpoint))
    }

    /// The run that wrote a checkpoint, which must have had this design and these options.
    pub fn resume(
        design: &'a Design,
        options: Options,
        checkpoint: &[u8],
    ) -> Result<Self, PolicyError> {
        let mut run = Self::new(design, options)?;
        let checkpoint = parse(checkpoint).map_err(PolicyError::Checkpoint)?;
        let wanted = stored(&run.options);
        let mut given = wanted.as_object().into_iter().flatten();
        let cause = if checkpoint.design != fingerprint(design) {
            "the checkpoint is of another problem".into()
        } else if let Some((key, value)) =
            given.find(|(key, value)| checkpoint.options[key] != **value)
        {
            let stored = seqbound_verifier::text::json(&checkpoint.options[key]);
            format!("the checkpoint's run had {key} {stored}, and this one has {value}")
        } else if !checkpoint.fits(&run) {
            "the checkpoint is damaged: its lists do not fit the problem".into()
        } else {
            (run.screened, run.descents) = (checkpoint.screened, checkpoint.descents);
            return Ok(run);
        };
        Err(PolicyError::Checkpoint(cause))
    }
}

fn parse(bytes: &[u8]) -> Result<Checkpoint, String> {
    let damaged = |error: serde_json::Error| {
        format!(
            "the checkpoint is damaged: {}",
            seqbound_verifier::text::escape(&error.to_string())
        )
    };
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let document: Value = serde_json::from_slice(bytes).map_err(damaged)?;
    match document["version"]
        .as_u64()
        .filter(|_| document["format"] == FORMAT)
    {
        Some(VERSION) => serde_json::from_value(document).map_err(damaged),
        Some(other) => Err(format!(
            "the checkpoint has version {other}, and this program reads version {VERSION}"
        )),
        None => Err("this is not a checkpoint".into()),
    }
}

impl Checkpoint {
    /// Whether `fresh` could have come to this state.
    fn fits(&self, fresh: &Run) -> bool {
        let (space, options) = (&fresh.design.space, &fresh.options);
        let kept = match options.screening {
            0 => options.starts,
            _ => options.finalists.min(self.screened),
        };
        let most_steps = if self.screened == options.starts {
            options.steps
        } else {
            0
        };
        let fits = |descent: &Descent| {
            descent.start < self.screened
                && descent.walker.fits(space)
                && descent.best.len() == space.size()
                && descent.bounds.len() == self.descents[0].bounds.len().min(most_steps)
        };
        (fresh.screened..=options.starts).contains(&self.screened)
            && self.descents.len() == kept
            && self.descents.iter().all(fits)
    }
}

fn fingerprint(design: &Design) -> String {
    let mut hash = Sha256::new_with_prefix(design.family.identity());
    for (name, set) in &design.space.0 {
        hash.update(format!("\n{name}: {set}"));
    }
    hash.finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn stored(options: &Options) -> Value {
    json!({
        "seed": options.seed,
        "starts": options.starts,
        "screening": options.screening,
        "finalists": options.finalists,
        "steps": options.steps,
        "rule": match options.rule { Rule::Adam => "adam", Rule::Plain => "plain" },
        "gradient": match options.gradient { Gradient::Dual => "dual", Gradient::OneSided => "one-sided" },
        "rate": format!("{:e}", options.first_rate()),
        "degree": options.degree,
    })
}
