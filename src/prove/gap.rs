//! How narrow an interval is to be.

use super::events::Note;
use super::options::{DEFAULT_GAP, Options};
use crate::poly::to_f64;
use seqbound_verifier::format::v2::Claim;
use seqbound_verifier::text::difference;

/// Unless a gap is given, the search also aims at this share of the total.
const DEFAULT_REL_GAP: f64 = 1e-3;
/// A width of over this share of the total gets a note, even if it is as narrow as was asked.
const NOTED_WIDTH: f64 = 0.01;

impl Options {
    /// The absolute gap, if the user chose it.
    fn given_gap(&self) -> Option<f64> {
        (self.is_gap_given || self.gap != DEFAULT_GAP).then_some(self.gap)
    }

    /// The width that [`Self::rel_gap`] allows beside a strategy with this total, unless that is 0.
    fn relative_width(&self, total: f64) -> Option<f64> {
        Some(self.rel_gap? * total.abs()).filter(|width| width.is_normal())
    }

    /// The width that is asked for, if the best strategy has this total or there is none.
    pub(super) fn width_for(&self, total: Option<f64>) -> f64 {
        match total.and_then(|total| self.relative_width(total)) {
            Some(width) => self.given_gap().map_or(width, |gap| gap.max(width)),
            None => self.gap,
        }
    }

    /// The smaller width that is worth a bounded extra effort, if there is one.
    pub(super) fn finer_width_for(&self, total: f64) -> Option<f64> {
        let is_default = self.given_gap().is_none() && self.rel_gap.is_none();
        let width = DEFAULT_REL_GAP * total.abs();
        (is_default && width.is_normal() && width < self.gap).then_some(width)
    }

    /// Whether a claim is an interval that is as narrow as the gaps ask.
    pub(crate) fn is_met_by(&self, claim: &Claim) -> bool {
        width_and_total(claim).is_some_and(|(width, total)| width <= self.width_for(Some(total)))
    }

    /// Whether a claim falls short of the finer width, although its optimum cannot be 0.
    pub(crate) fn could_narrow(&self, claim: &Claim) -> bool {
        width_and_total(claim).is_some_and(|(width, total)| {
            let finer = self.finer_width_for(total);
            finer.is_some_and(|finer| width > finer) && !holds_zero(width, total)
        })
    }

    /// What the user is told of a claim that meets the gaps, if it is wide beside its total.
    pub(crate) fn note_on_width(&self, claim: &Claim) -> Option<Note> {
        let (width, total) = width_and_total(claim)?;
        (width > NOTED_WIDTH * total.abs()).then_some(Note::RelativelyWide {
            remark: match self.rel_gap {
                _ if holds_zero(width, total) => ", and the optimum may be 0",
                None => ". --rel-gap sets a width that is relative to it",
                Some(_) => "",
            },
        })
    }

    /// The flag that decides how narrow this claim is to be, with its value.
    pub(crate) fn gap_flag(&self, claim: &Claim) -> String {
        let total = width_and_total(claim).map(|(_, total)| total);
        let is_relative = total.and_then(|total| self.relative_width(total));
        match self.rel_gap {
            Some(share) if is_relative == Some(self.width_for(total)) => {
                format!("--rel-gap {share:e}")
            }
            _ => format!("--gap {:e}", self.gap),
        }
    }
}

/// Whether an interval of this width above this total holds 0.
fn holds_zero(width: f64, total: f64) -> bool {
    (0.0..=width).contains(&-total)
}

/// About the width of a two-sided interval, and about its strategy's total.
fn width_and_total(claim: &Claim) -> Option<(f64, f64)> {
    let Claim::Interval { lower, upper } = claim else {
        return None;
    };
    let lower = &lower.as_ref()?.0;
    Some((to_f64(&difference(&upper.0, lower)), to_f64(lower)))
}
