//! Relaxations of a released [`Model`], whose proofs are cases of certificate format 1.

use super::model::Model;
use crate::poly::{Poly, Rational};
pub use crate::proof::{clock_at, formula_at};
use crate::rules;
pub use crate::rules::{Decay, Level, Scheme, Structure};
pub use crate::sos::{
    Affine, Block, Cone, Extent, Form, Identity, Inequality, Obligation, System, TooLarge,
};
use seqbound_verifier::format::{
    Backward, Case, Clock, CycleValue, Invariant, Lemma, Number, PrefixValue, Round, Witness,
    Witnesses,
};

/// A model on one side of each of some cuts.
#[derive(Clone, Debug)]
pub struct Setting<'a> {
    /// The model.
    pub model: &'a Model,
    /// Polynomials in the parameters that are at least 0 in this case, from the root.
    pub cuts: Vec<Poly>,
    /// The Positivstellensatz.
    pub form: Form,
    /// How the state enters the model.
    pub structure: Structure,
    symmetries: Vec<Vec<usize>>,
}

/// What is known of the state in a round after the first.
#[derive(Clone, Debug, Default)]
pub struct Region {
    /// Polynomials that are at least 0, beyond the model's own facts.
    pub lemmas: Vec<Poly>,
    /// That each holds after the round before.
    pub witnesses: Vec<Witnesses>,
    /// About where each coordinate lies, for scaling.
    pub extents: Vec<Extent>,
}

/// Where an inequality is taken.
#[derive(Clone, Copy, Debug)]
pub enum Place<'a> {
    /// At the start state.
    Start,
    /// At every state of a region.
    Within(&'a Region),
}

/// An exact solution of a system.
#[derive(Clone, Debug)]
pub struct Solved {
    /// The value of each unknown.
    pub unknowns: Vec<Rational>,
    /// The witness of each identity.
    pub witnesses: Vec<Witness>,
}

/// A system whose every exact solution is a proof.
pub struct Relaxation {
    /// The identities.
    pub system: System,
    /// The bound that a solution proves: for all rounds, the formula's first coefficient.
    pub bound: Affine,
    /// The inequalities in the order of play, so that the first is taken at the start state.
    pub rounds: Vec<Obligation>,
    /// V_2 to V_(N+1), if this is a Bellman chain.
    pub values: Vec<Affine>,
    write: Box<dyn Fn(&Solved) -> Case + Send + Sync>,
}

/// Invariants to be proved together. They may mention α if there is a clock.
#[derive(Clone, Copy, Debug)]
pub struct Induction<'a> {
    /// The case.
    pub setting: &'a Setting<'a>,
    /// The invariants, as its lemmas.
    pub region: &'a Region,
    /// How α depends on the round.
    pub clock: Option<&'a Clock>,
}

impl Structure {
    /// That of a model.
    pub fn of(model: &Model) -> Self {
        model.unchecked().structure()
    }
}

impl Obligation {
    /// Its witnesses.
    pub fn witnesses(&self, solved: &Solved) -> Witnesses {
        let witness = |identity: Option<usize>| identity.map(|i| solved.witnesses[i].clone());
        let all = self.by_assignment().map(witness);
        all.map(Option::unwrap_or_default).collect()
    }
}

impl Region {
    /// Without its witnesses, which only the released tables can read.
    fn private(&self) -> rules::Region {
        rules::Region {
            guards: self.lemmas.clone(),
            witnesses: Vec::new(),
            extents: self.extents.clone(),
        }
    }
}

impl Place<'_> {
    fn with_private<T>(self, work: impl FnOnce(rules::Place) -> T) -> T {
        match self {
            Self::Start => work(rules::Place::Start),
            Self::Within(region) => work(rules::Place::Within(&region.private())),
        }
    }
}

impl<'a> Setting<'a> {
    /// The case in which each of `cuts` is at least 0, of a model with this group of symmetries.
    pub fn new(model: &'a Model, symmetries: &[Vec<usize>], cuts: Vec<Poly>, form: Form) -> Self {
        Self {
            model,
            cuts,
            form,
            structure: Structure::of(model),
            symmetries: symmetries.to_vec(),
        }
    }

    fn with_private<T>(&self, work: impl FnOnce(&rules::Setting) -> T) -> T {
        let model = self.model.unchecked();
        let mut setting =
            rules::Setting::new(&model, &self.symmetries, self.cuts.clone(), self.form);
        setting.structure = self.structure;
        work(&setting)
    }

    /// `target ≥ 0` at a place and, if `clock` is given, for every α in `(0, clock]`.
    pub fn inequality(
        &self,
        target: Affine,
        place: Place,
        clock: Option<&Rational>,
        raise: usize,
    ) -> Inequality {
        self.with_private(|setting| {
            place.with_private(|place| setting.inequality(target, place, clock, raise))
        })
    }

    /// Whether value functions that are linear forms in the state lose nothing in this region, so that
    /// the signs of the coordinates are all that need be known of them.
    pub fn is_conic(&self, region: &Region) -> bool {
        self.with_private(|setting| setting.is_conic(&region.private()))
    }

    /// The size of a polynomial's values at a place, roughly.
    pub fn size(&self, poly: &Poly, place: Place) -> Rational {
        self.with_private(|setting| place.with_private(|place| setting.size(poly, place)))
    }

    /// The continuous parameters that dynamics, rewards or the constraints on controls mention.
    pub fn active_parameters(&self) -> Vec<usize> {
        self.with_private(|setting| setting.active_parameters())
    }
}

impl Induction<'_> {
    fn with_private<T>(&self, work: impl FnOnce(rules::Invariance) -> T) -> T {
        let (region, clock) = (&self.region.private(), self.clock);
        (self.setting).with_private(|setting| {
            work(rules::Invariance {
                setting,
                region,
                clock,
            })
        })
    }

    /// That `fact` holds in round 1.
    pub fn base(&self, fact: &Poly) -> Inequality {
        self.with_private(|invariance| invariance.base(fact))
    }

    /// That `fact` holds after a round of this phase in which all the invariants held.
    pub fn step(&self, fact: &Poly, phase: usize) -> Inequality {
        self.with_private(|invariance| invariance.step(fact, phase))
    }
}

impl Relaxation {
    fn new(
        private: rules::Relaxation,
        write: impl Fn(&Solved) -> Case + Send + Sync + 'static,
    ) -> Self {
        Self {
            system: private.system,
            bound: private.bound,
            rounds: private.rounds,
            values: private.values,
            write: Box::new(write),
        }
    }

    /// The proof that a solution amounts to.
    pub fn case(&self, solved: &Solved) -> Case {
        (self.write)(solved)
    }
}

/// `divisor·(limit + slope·α − last)`, which is at least 0 if the formula bounds the last reward.
pub fn conclusion_target(
    setting: &Setting,
    limit: &Affine,
    slope: &Affine,
    divisor: &Poly,
) -> Affine {
    setting.with_private(|setting| rules::conclusion_target(setting, limit, slope, divisor))
}

/// The chain for a model whose rounds 2 to N have their states in `regions`.
pub fn chain(setting: &Setting, regions: &[Region], level: Level) -> Result<Relaxation, TooLarge> {
    let private = Vec::from_iter(regions.iter().map(Region::private));
    let chain = setting.with_private(|setting| rules::chain(setting, &private, level, 1))?;
    let (bound, rounds, values) = (
        chain.bound.clone(),
        chain.rounds.clone(),
        chain.values.clone(),
    );
    let regions = [regions, &[Region::default()]].concat();
    let lemma = |(fact, witnesses): (&Poly, &Witnesses)| Lemma {
        fact: fact.to_format(),
        witnesses: witnesses.clone(),
    };
    Ok(Relaxation::new(chain, move |solved| {
        let round = |((shown, value), next): ((&Obligation, &Affine), &Region)| Round {
            next_value: value.at(&solved.unknowns).to_format(),
            witnesses: shown.witnesses(solved),
            lemmas: next.lemmas.iter().zip(&next.witnesses).map(lemma).collect(),
        };
        Case::Chain {
            bound: Number(bound.number_at(&solved.unknowns)),
            rounds: rounds
                .iter()
                .zip(&values)
                .zip(&regions)
                .map(round)
                .collect(),
        }
    }))
}

/// The direct relaxation for `rounds` rounds.
pub fn direct(setting: &Setting, rounds: usize, raise: usize) -> Result<Relaxation, TooLarge> {
    let direct = setting.with_private(|setting| rules::direct(setting, rounds, raise))?;
    let (bound, shown) = (direct.bound.clone(), direct.rounds[0].clone());
    Ok(Relaxation::new(direct, move |solved| Case::Direct {
        bound: Number(bound.number_at(&solved.unknowns)),
        witnesses: shown.witnesses(solved),
    }))
}

/// The relaxation of a scheme, for states in a region that `invariants` prove to be kept.
pub fn backward(
    setting: &Setting,
    region: &Region,
    invariants: &[Invariant],
    scheme: &Scheme,
    level: Level,
) -> Result<Relaxation, TooLarge> {
    let built = setting.with_private(|setting| {
        rules::BackwardSystem::new(setting, &region.private(), 1, scheme, level, false)
    })?;
    let (rounds, bound) = (built.rounds(), built.coefficients[0].clone());
    let (scheme, invariants) = (scheme.clone(), invariants.to_vec());
    let write = move |solved: &Solved| {
        let only = &built.positions[0];
        let written = |value: &Affine| value.at(&solved.unknowns).to_format();
        let prefix = only.prefix.iter().map(|(value, shown)| PrefixValue {
            value: written(value),
            witnesses: shown.witnesses(solved),
        });
        let cycle = only
            .cycle
            .iter()
            .map(|(value, step, conclusion)| CycleValue {
                value: written(value),
                step: step.witnesses(solved),
                conclusion: conclusion
                    .iter()
                    .flat_map(|shown| shown.witnesses(solved))
                    .collect(),
            });
        Case::Backward(Backward {
            formula: scheme.formula(&built.coefficients, &solved.unknowns),
            invariants: invariants.clone(),
            prefix: prefix.collect(),
            attachment: only.attachment.witnesses(solved),
            cycle: cycle.collect(),
        })
    };
    Ok(Relaxation {
        system: built.system,
        bound,
        rounds,
        values: Vec::new(),
        write: Box::new(write),
    })
}
