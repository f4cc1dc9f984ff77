//! The Bellman chain at one policy, shaped so that it also holds for the policies nearby.
//!
//! Rounds count from 0 here. Round k has the slack `a_k = V_k − r_k − V_(k+1)∘f_k`, where V_0 is the bound,
//! and a change of policy takes from it the source `δr_k + (∇V_(k+1)∘f_k)·δf_k`. Under a discount, `∘f_k`
//! stands for that factor too.

use super::draft::{Answer, Draft};
use super::error::PolicyError;
use super::local::{Local, setting};
use super::variation::{polys, support};
use crate::poly::int;
use crate::problem::{Model, Phase};
use crate::rules::{Place, Setting};
use crate::sdp::Precision;
use crate::sos::{Affine, Obligation};
use rayon::prelude::*;
use std::collections::BTreeSet;

/// The chain of one case.
pub(super) struct Chain<'a> {
    pub local: &'a Local,
    /// Of the case's model, treated as having the structure of its shape.
    setting: Setting<'a>,
    /// Of its shape.
    shape: Setting<'a>,
}

/// What `work` makes of each case's chain. It gives `None` for a case that is empty.
pub(super) fn each_case<'a, T: Send>(
    local: &'a Local,
    work: impl Fn(Chain<'a>) -> Result<Option<T>, PolicyError> + Sync,
) -> Result<Vec<T>, PolicyError> {
    let results = local.cases.par_iter().map(|(model, shape)| {
        let shape = setting(shape, &local.budget);
        let mut setting = shape.clone();
        setting.model = model;
        work(Chain {
            local,
            setting,
            shape,
        })
    });
    let results: Vec<_> = results.collect();
    results.into_iter().filter_map(Result::transpose).collect()
}

impl Chain<'_> {
    pub fn rounds(&self) -> usize {
        self.local.regions.len() + 1
    }

    fn place(&self, k: usize) -> Place<'_> {
        let region = k.checked_sub(1).map(|i| &self.local.regions[i]);
        region.map_or(Place::Start, Place::Within)
    }

    /// `δf_k` and `δr_k`, which in the first round include the effect of moving the start.
    pub fn change(&self, variation: &Model, k: usize) -> Phase {
        let model = self.setting.model;
        let mut change = stage_of(variation, k);
        if k == 0 {
            for (delta, poly) in polys(&mut change).zip(polys(&mut stage_of(model, 0))) {
                for (v, shift) in model.state_indices().zip(&variation.start) {
                    *delta += &(poly.derivative(v) * shift);
                }
                *delta = model.at_state(delta, &model.start);
            }
        }
        change
    }

    /// What a function of the state after round k is worth in that round, which for the first is at the start.
    fn after_move(&self, value: &Affine, k: usize) -> Affine {
        let model = self.setting.model;
        let moved = self.setting.after_move(value, model.phase_index(k + 1));
        match k {
            0 => moved.map(|p| model.at_state(p, &model.start)),
            _ => moved,
        }
    }

    /// `∇V_(k+1)∘f_k`.
    pub fn slopes(&self, values: &[Affine], k: usize) -> Vec<Affine> {
        let slope = |v: usize| self.after_move(&values[k + 1].map(|p| p.derivative(v)), k);
        self.setting.model.state_indices().map(slope).collect()
    }

    /// `V_k − V_(k+1)∘f_k`.
    pub fn drop(&self, values: &[Affine], k: usize) -> Affine {
        values[k].clone().minus(&self.after_move(&values[k + 1], k))
    }

    /// `a_k`.
    pub fn slack(&self, values: &[Affine], k: usize) -> Affine {
        self.drop(values, k)
            .minus(&self.setting.model.reward(k + 1).into())
    }

    /// An empty system in the units of the rewards.
    pub fn draft(&self) -> Draft {
        let size = |k: usize| {
            self.setting
                .size(&self.setting.model.reward(k + 1), self.place(k))
        };
        Draft {
            system: self
                .setting
                .system(&(0..self.rounds()).map(size).max().unwrap_or_default()),
            placeholders: BTreeSet::new(),
        }
    }

    /// New unknown functions V_0 to V_N, of which the first is a number and the last is 0.
    pub fn values(&self, draft: &mut Draft) -> Result<Vec<Affine>, PolicyError> {
        let mut values = vec![draft.system.number()];
        for region in &self.local.regions {
            self.local.budget.check()?;
            let basis = self.shape.value_basis(region, self.local.level, true)?;
            values.push(draft.system.unknown(basis));
        }
        values.push(Affine::default());
        Ok(values)
    }

    /// Demands `target ≥ 0` in round k, in a cone that holds the slack of `values` at any policy nearby.
    pub fn require(
        &self,
        draft: &mut Draft,
        values: &[Affine],
        k: usize,
        target: Affine,
    ) -> Result<Obligation, PolicyError> {
        let shape = self.shape.model;
        let any = |value: &Affine| support(&value.parts().map(support).sum());
        let stage = stage_of(shape, k);
        let mut terms =
            any(&values[k]) + stage.reward + shape.at_state(&any(&values[k + 1]), &stage.next);
        if k == 0 {
            terms = shape.at_state(&terms, &shape.start);
        }
        let placeholder = draft.system.unknown([terms]);
        draft.placeholders.extend(placeholder.terms.keys());
        let inequality = (self.setting.during(k + 1)).inequality(
            target.plus(&placeholder),
            self.place(k),
            None,
            0,
        );
        Ok(draft.system.require(&inequality)?)
    }

    /// Minimises the bound, and gives the value functions and each round's inequality with the answer.
    pub fn solve(
        &self,
        precision: Precision,
        tolerance: f64,
    ) -> Result<Option<Solved>, PolicyError> {
        let mut draft = self.draft();
        let unknown = self.values(&mut draft)?;
        let round = |k| self.require(&mut draft, &unknown, k, self.slack(&unknown, k));
        let rounds = (0..self.rounds()).map(round).collect::<Result<_, _>>()?;
        draft.system.minimise(&unknown[0], &int(1));
        Ok(draft.solve(precision, tolerance)?.map(|answer| Solved {
            values: answer.fix(&unknown),
            rounds,
            answer,
        }))
    }
}

/// A chain at its optimum.
pub(super) struct Solved {
    /// V_0 to V_N, with no unknowns left.
    pub values: Vec<Affine>,
    pub rounds: Vec<Obligation>,
    pub answer: Answer,
}

fn stage_of(model: &Model, k: usize) -> Phase {
    Phase {
        next: model.phase(k + 1).next.clone(),
        reward: model.reward(k + 1),
    }
}
