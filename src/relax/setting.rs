//! What the inequalities of one case may assume.

use super::domain::Domain;
use super::frame::{Extent, Frame};
use super::products::{Classes, Form};
use super::signs::Signs;
use super::{Affine, Allowance, Inequality, Structure, System};
use crate::poly::{Poly, Rational, int};
use crate::problem::{Chart, Conditions, Model};
use num_traits::Zero;
use seqbound_verifier::format::Witnesses;
use std::collections::BTreeMap;

/// A parameter is scaled afresh for a case that leaves it one part in this many of its range, or less.
const NARROW: i64 = 4;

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
    /// The model's symmetries that keep the cuts.
    pub(super) symmetries: Vec<Vec<usize>>,
    /// The sign symmetries that its value functions are to have.
    pub(super) signs: Signs,
    /// Those of the model's conditions that hold in the round at hand.
    pub(crate) conditions: Vec<&'a Conditions>,
    /// The phase of that round.
    pub(super) phase: usize,
    /// A point at which the inequalities are expected to be tight.
    pub(crate) rest: Rest,
    /// Whether what can be earned in the long run is taken to depend on the state.
    pub(crate) limit_varies: bool,
    /// What a relaxation of this case may take.
    pub(crate) allowance: Allowance,
    /// Whether each variable keeps the degree that it has in an inequality's target.
    pub(super) is_sparse: bool,
    /// Whether each target is linear in each of the matrices, which have trace 1.
    pub(super) is_multilinear: bool,
    /// Of so many value functions in a row, only one is unknown.
    pub(super) stride: usize,
    /// The coordinates that the symmetries rename, if they are not the model's.
    pub(super) chart: Option<&'a Chart>,
    /// The parameters that the cuts leave only a small part of their range, in those coordinates.
    pub(super) narrowed: BTreeMap<usize, Extent>,
}

/// Values of the state, and perhaps of the controls, that no round moves and that earn nothing. An induction is tight
/// there, which leaves no slack for rounding. As the solver's origin it only removes monomials from the squares.
pub(crate) type Rest = BTreeMap<usize, Rational>;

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

impl<'a> Setting<'a> {
    /// The case in which each of `cuts` is at least 0, of a model with this group of symmetries.
    pub fn new(model: &'a Model, symmetries: &[Vec<usize>], cuts: Vec<Poly>, form: Form) -> Self {
        let structure = match Structure::of(model) {
            // Constraints on the state bend the value functions, however linear the rest is.
            Structure::Linear if model.restricts_runs() => Structure::Bilinear,
            structure => structure,
        };
        let plain = Self {
            model,
            cuts,
            form,
            structure,
            symmetries: Vec::new(),
            signs: Signs::default(),
            conditions: Vec::new(),
            phase: 0,
            rest: Rest::new(),
            limit_varies: false,
            allowance: Allowance::default(),
            is_sparse: false,
            is_multilinear: false,
            stride: 1,
            chart: None,
            narrowed: BTreeMap::new(),
        };
        plain.in_coordinates(None, symmetries)
    }

    /// The same case in the coordinates of a chart, if the cuts keep any of its symmetries.
    pub(crate) fn in_chart(self, chart: &'a Chart) -> Self {
        let charted = self.clone().in_coordinates(Some(chart), &chart.symmetries);
        if charted.symmetries.len() > 1 {
            charted
        } else {
            self
        }
    }

    /// The number of the model's symmetries that keep the cuts.
    pub(crate) fn group_order(&self) -> usize {
        self.symmetries.len().max(1)
    }

    /// Finds which symmetries the cuts keep, and which ranges they narrow.
    fn in_coordinates(mut self, chart: Option<&'a Chart>, symmetries: &[Vec<usize>]) -> Self {
        let model = self.model;
        let charted = |g: &Poly| chart.map_or_else(|| g.clone(), |chart| chart.exchanged(g));
        let cuts = Vec::from_iter(self.cuts.iter().map(charted));
        let keeps_cuts =
            |rename: &&Vec<usize>| cuts.iter().all(|cut| cut.renamed(|v| rename[v]) == *cut);
        let with_clock = |rename: &Vec<usize>| [rename.as_slice(), &[model.clock_index()]].concat();
        self.symmetries = Vec::from_iter(symmetries.iter().filter(keeps_cuts).map(with_clock));
        self.chart = chart;
        if cuts.is_empty() {
            return self;
        }
        let constraints = Vec::from_iter(model.inequalities.iter().map(charted).chain(cuts));
        let extents = model.extents_under(&constraints);
        // Variables that a symmetry exchanges must be scaled alike.
        let narrowed = |v: usize| {
            let images = self
                .symmetries
                .iter()
                .map(|rename| extents[rename[v]].clone());
            let (low, high) = images.fold(extents[v].clone(), |hull, extent| {
                let ((low, high), (other_low, other_high)) = hull.zip(extent)?;
                Some((low.min(other_low), high.max(other_high)))
            })?;
            let (least, most) = &model.parameters[v].extent;
            let is_narrow = low < high && (&high - &low) * int(NARROW) <= most - least;
            is_narrow.then_some((v, (low, high)))
        };
        self.narrowed = model.parameter_indices().filter_map(narrowed).collect();
        self
    }

    /// The same case for a chain in which only one of so many value functions in a row is unknown.
    pub(crate) fn striding(&self, stride: usize) -> Self {
        Self {
            stride,
            ..self.clone()
        }
    }

    /// The same case in a round of this phase, which may be round N. Without it, an inequality assumes only
    /// what holds in every round.
    pub(crate) fn during_phase(&self, phase: usize, is_last: bool) -> Self {
        Self {
            conditions: self.model.conditions_of(phase, is_last).collect(),
            phase,
            ..self.clone()
        }
    }

    /// How many inequalities are listed up to the last of a region's lemmas.
    pub(crate) fn listed_through(&self, region: &Region) -> usize {
        let model = self.model;
        model.inequalities.len() + self.cuts.len() + model.facts.len() + region.lemmas.len()
    }

    /// What the round at hand earns as well, if it is round N.
    pub(crate) fn last(&self) -> &'a Poly {
        (self.model.endings.get(self.phase)).map_or(&self.model.last, |own| &own.0)
    }

    /// The same case for many small inequalities, on pieces that no symmetry maps to themselves.
    pub(crate) fn for_pieces(&self) -> Self {
        Self {
            symmetries: Vec::new(),
            is_sparse: true,
            ..self.clone()
        }
    }

    /// The same case in this round.
    pub(crate) fn during(&self, round: usize) -> Self {
        self.during_phase(
            self.model.phase_index(round),
            Some(round) == self.model.rounds,
        )
    }

    /// An empty system for values of about this size, within the allowance.
    pub(crate) fn system(&self, size: &Rational) -> System {
        System::within(size, self.allowance.clone())
    }

    /// What a function of the next state is worth in a round of this phase: `discount·value∘f`.
    pub(crate) fn after_move(&self, value: &Affine, phase: usize) -> Affine {
        let next = &self.model.phases[phase].next;
        value.map(|v| self.model.discounted(self.model.at_state(v, next)))
    }

    /// `target ≥ 0` at a place and, if `clock` is given, for every α in `(0, clock]`.
    pub fn inequality(
        &self,
        target: Affine,
        place: Place,
        clock: Option<&Rational>,
        raise: usize,
    ) -> Inequality {
        let model = self.model;
        let finite = model
            .unknowns()
            .enumerate()
            .filter_map(|(v, x)| Some((v, x.values.clone()?)));
        let mut domain = Domain {
            inequalities: [model.inequalities.as_slice(), &self.cuts].concat(),
            equalities: model.equalities.clone(),
            matrices: self.model.matrices.clone(),
            finite: finite.collect(),
            clock: None,
        };
        let target = match place {
            Place::Start => target.map(|p| model.at_state(p, &model.start)),
            Place::Within(region) => {
                domain
                    .inequalities
                    .extend(model.facts.iter().chain(&region.lemmas).cloned());
                domain.matrices.extend_from_slice(&self.model.matrix_facts);
                target
            }
        };
        if let Some(most) = clock {
            let alpha = Poly::variable(model.clock_index());
            domain.clock = Some(domain.inequalities.len());
            domain
                .inequalities
                .extend([alpha.clone(), Poly::constant(most.clone()) - alpha]);
        }
        let (inequalities, equalities) = self.model.constraints(&self.conditions);
        let placed = |g: Poly| match place {
            Place::Start => model.at_state(&g, &model.start),
            Place::Within(_) => g,
        };
        domain
            .inequalities
            .extend(inequalities.into_iter().map(placed));
        domain.equalities.extend(equalities.into_iter().map(placed));
        let matrices = self
            .conditions
            .iter()
            .flat_map(|conditions| &conditions.matrices);
        (domain.matrices).extend(matrices.map(|matrix| matrix.map(|entry| placed(entry.clone()))));
        let state = if self.structure.is_bilinear() {
            model.state_indices()
        } else {
            0..0
        };
        Inequality {
            target,
            domain,
            form: self.form,
            raise,
            frame: self.frame(place, clock),
            classes: Classes {
                state,
                clock: model.clock_index(),
            },
            symmetries: Vec::new(),
            factor_clock: false,
            is_sparse: self.is_sparse,
            is_lean: false,
            is_multilinear: self.is_multilinear,
            has_plain_squares: false,
        }
    }

    /// The same for a target that is built from the model and symmetric value functions alone.
    pub(super) fn symmetric_inequality(
        &self,
        target: Affine,
        place: Place,
        clock: Option<&Rational>,
        raise: usize,
    ) -> Inequality {
        let model = self.model;
        let first = model.state_indices().start;
        let keeps_start = |rename: &&Vec<usize>| {
            let mut coordinates = model.state_indices().zip(&model.start);
            coordinates
                .all(|(v, start)| model.start[rename[v] - first] == start.renamed(|v| rename[v]))
        };
        let symmetries = match place {
            Place::Start => self
                .symmetries
                .iter()
                .filter(keeps_start)
                .cloned()
                .collect(),
            Place::Within(_) => self.symmetries.clone(),
        };
        Inequality {
            symmetries,
            ..self.inequality(target, place, clock, raise)
        }
    }

    /// The solver's variables at a place.
    pub(super) fn frame(&self, place: Place, clock: Option<&Rational>) -> Frame {
        let mut frame = Frame::default();
        let sparse = self.structure == Structure::Linear;
        for (v, variable) in self.model.unknowns().enumerate() {
            match self.narrowed.get(&v).unwrap_or(&variable.extent) {
                extent if sparse && extent.0.is_zero() => frame.stretch(v, extent),
                extent => frame.centre(v, extent),
            }
        }
        if let Place::Within(region) = place {
            for (v, extent) in self.model.state_indices().zip(&region.extents) {
                if self.is_conic(region) {
                    frame.stretch(v, extent)
                } else {
                    frame.centre(v, extent)
                }
            }
        }
        for (&v, point) in &self.rest {
            let extent = match (v.checked_sub(self.model.state_indices().start), place) {
                (None, _) => self.model.unknowns().nth(v).map(|control| &control.extent),
                (Some(i), Place::Within(region)) => region.extents.get(i),
                (Some(_), Place::Start) => None,
            };
            extent
                .into_iter()
                .for_each(|extent| frame.anchor(v, point, extent));
        }
        if let Some(most) = clock {
            frame.stretch(self.model.clock_index(), &(int(0), most.clone()));
        }
        if let Some(chart) = self.chart {
            frame.start_from(chart);
        }
        frame
    }

    /// Whether value functions that are linear forms in the state lose nothing in this region, so that
    /// the signs of the coordinates, or of a density matrix, are all that need be known of them.
    pub fn is_conic(&self, region: &Region) -> bool {
        let known = |v: usize| {
            self.model
                .facts
                .iter()
                .chain(&region.lemmas)
                .any(|g| *g == Poly::variable(v))
        };
        let is_density = !self.model.matrix_facts.is_empty();
        self.structure == Structure::Linear && (is_density || self.model.state_indices().all(known))
    }

    /// Whether the statement's own facts keep the state in a bounded set, as they do for probabilities and for
    /// density matrices. Nothing more need then be proved about where it stays.
    pub(crate) fn state_is_confined(&self) -> bool {
        self.model.state_is_confined() || !self.model.matrix_facts.is_empty()
    }

    /// The size of a polynomial's values at a place, roughly.
    pub fn size(&self, poly: &Poly, place: Place) -> Rational {
        let poly = match place {
            Place::Start => &self.model.at_state(poly, &self.model.start),
            Place::Within(_) => poly,
        };
        self.frame(place, None).inward(poly).height()
    }
}
