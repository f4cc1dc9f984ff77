//! The files of one run of `optimize`, which are all named after its certificate.

use super::checkpoint::Checkpoint;
use super::curve::{plot, rows};
use super::worth::worth;
use crate::cli::certificate::{compare, is_about};
use crate::cli::failure::Failure;
use crate::cli::store::{Claimed, Misplaced, Slot, Standing, Store};
use seqbound::policy::Sample;
use seqbound::{Certificate, Sense, Theorem};
use std::path::{Path, PathBuf};

pub struct Files {
    pub certificate: Slot,
    policy: Claimed,
    table: Claimed,
    plot: Claimed,
    pub checkpoint: Checkpoint,
}

impl Files {
    /// Fails now if one of them could not be written.
    pub fn claim(mut store: Store, given: Option<&Path>, name: &str) -> Result<Self, Failure> {
        let default = PathBuf::from(format!("{name}.cbor"));
        let certificate = store.certificate(given.unwrap_or(&default))?;
        // No files belong beside a device or a pipe.
        let is_file = |path: &&Path| {
            !path.starts_with("/dev/fd")
                && *path != Path::new("/dev/stdout")
                && (path.is_file() || !path.exists())
        };
        let namesake = given.filter(is_file).unwrap_or(&default);
        let mut beside = |role: &str, ending: &str| {
            let path = match namesake.extension() {
                Some(extension) if extension == "cbor" => namesake.with_extension(ending),
                _ => {
                    let mut path = namesake.as_os_str().to_owned();
                    path.push(format!(".{ending}"));
                    path.into()
                }
            };
            store.file(role, &path)
        };
        Ok(Self {
            certificate,
            policy: beside("the policy", "policy.toml")?,
            table: beside("the learning curve", "curve.csv")?,
            plot: beside("the plot", "curve.svg")?,
            checkpoint: Checkpoint(beside("the checkpoint", "checkpoint.json")?),
        })
    }

    /// Copies the earlier certificate and its policy, if they may be of a better policy than the new theorem's.
    /// Each policy has a statement of its own, so the certificate would otherwise be replaced.
    fn set_better_aside(&self, new: &Theorem) -> Result<Option<String>, Failure> {
        let (slot, statement) = (&self.certificate, &new.lifted().statement);
        let is_rival = |old: &&Theorem| {
            let bounds = worth(old).zip(worth(new));
            !is_about(old, statement)
                && bounds.is_some_and(|(old, new)| compare(&old, &new).is_lt())
        };
        let policy = self.policy.path();
        let policy = policy
            .is_file()
            .then(|| std::fs::read(policy).ok())
            .flatten();
        let Some((old, policy)) = slot.earlier().filter(is_rival).zip(policy) else {
            return Ok(None);
        };
        let certificate = slot.set_aside(old, "cbor", slot.bytes())?;
        let policy = slot.set_aside(old, "policy.toml", &policy)?;
        Ok(Some(format!(
            "the earlier policy has the better bound, so it stays as {certificate} and {policy}"
        )))
    }

    /// Writes the policy before its proof, unless the file belongs to an earlier certificate.
    pub fn write_first_policy(&mut self, policy: Option<&str>) {
        if let Some(policy) = policy.filter(|_| self.certificate.earlier().is_none()) {
            self.policy.deliver(policy);
        }
    }

    /// Writes a certificate and its policy. An earlier certificate that stays at the path keeps its own policy.
    pub fn write_certified(
        &mut self,
        new: &Certificate,
        policy: Option<&str>,
    ) -> Result<Standing, Failure> {
        let standing = match self.set_better_aside(new.theorem()) {
            Ok(aside) => self.certificate.offer(new).map(|standing| Standing {
                note: aside.or(standing.note),
                ..standing
            }),
            Err(obstacle) => self
                .certificate
                .divert(new.bytes(), new.theorem(), &obstacle),
        };
        let slot = &self.certificate;
        match policy {
            Some(policy) if slot.earlier().is_some() && slot.file().misplaced().is_some() => {
                let reason = format!(
                    "{} belongs to the earlier certificate, so the new policy cannot go there",
                    self.policy
                );
                self.policy.divert(policy.as_bytes(), reason);
            }
            Some(policy) => self.policy.deliver(policy),
            None => {}
        }
        standing
    }

    /// Those of the files beside the certificate that are not where they belong.
    pub fn misplaced(&self) -> Vec<Misplaced> {
        let files = [&self.policy, &self.table, &self.plot, &self.checkpoint.0];
        files
            .into_iter()
            .filter_map(Claimed::misplaced)
            .cloned()
            .collect()
    }

    /// Whether every result is where it belongs. The checkpoint is no result.
    pub fn are_in_place(&self) -> bool {
        let results = [
            self.certificate.file(),
            &self.policy,
            &self.table,
            &self.plot,
        ];
        results.iter().all(|file| file.misplaced().is_none())
    }

    pub fn write_curve(&mut self, curve: &[Sample], sense: Sense) -> Result<(), Failure> {
        let line = |(start, stage, step, estimate)| format!("{start},{stage},{step},{estimate}\n");
        let rows: String = rows(curve, sense).into_iter().map(line).collect();
        self.table
            .deliver(format!("start,stage,step,estimate\n{rows}"));
        self.plot.deliver(plot(curve, sense).to_svg()?);
        Ok(())
    }
}

impl std::fmt::Display for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [policy, table, plot] = [&self.policy, &self.table, &self.plot];
        write!(
            f,
            "The policy's file is {policy}, and the learning curve is in {table} and {plot}."
        )
    }
}
