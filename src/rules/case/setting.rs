//! What the inequalities of one case may assume.

use super::coordinates::Coordinates;
use super::region::{Place, Region};
use super::structure::Structure;
use crate::poly::{Poly, Rational, int};
use crate::problem::{Chart, Conditions, Model, Operation};
use crate::proof::{Constraint, Matrix};
use crate::sos::{
    Affine, Allowance, Classes, Definition, Domain, Form, Frame, Function, Inequality, System,
    Truncation,
};
use num_traits::Zero;
use std::collections::BTreeMap;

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
    /// What a relaxation of this case may take.
    pub(crate) allowance: Allowance,
    /// A point at which the inequalities are expected to be tight. It is empty if none is known.
    pub equilibrium: Equilibrium,
    coordinates: Coordinates<'a>,
    /// The phase of the round at hand, and whether that is round N. Without it, an inequality assumes only what holds in
    /// every round.
    round: Option<(usize, bool)>,
}

/// Values of the state, and perhaps of the controls, that no round moves and that earn nothing. An induction is tight
/// there, which leaves no slack for rounding. As the solver's origin it only removes monomials from the squares.
pub type Equilibrium = BTreeMap<usize, Rational>;

impl<'a> Setting<'a> {
    /// The case in which each of `cuts` is at least 0, of a model with this group of symmetries.
    pub fn new(model: &'a Model, symmetries: &[Vec<usize>], cuts: Vec<Poly>, form: Form) -> Self {
        let structure = match model.structure() {
            // Constraints on the state bend the value functions, however linear the rest is.
            Structure::Linear if model.restricts_runs() => Structure::Bilinear,
            structure => structure,
        };
        Self {
            model,
            coordinates: Coordinates::new(model, &cuts, None, symmetries),
            cuts,
            form,
            structure,
            allowance: Allowance::default(),
            equilibrium: Equilibrium::new(),
            round: None,
        }
    }

    /// This case in the coordinates of a chart, if the cuts keep any of its symmetries.
    pub fn in_chart(mut self, chart: &'a Chart) -> Self {
        let charted = Coordinates::new(self.model, &self.cuts, Some(chart), &chart.symmetries);
        if charted.symmetries.len() > 1 {
            self.coordinates = charted;
        }
        self
    }

    /// The model's symmetries that keep the cuts, as renamings of the solver's variables.
    pub fn symmetries(&self) -> &[Vec<usize>] {
        &self.coordinates.symmetries
    }

    /// The number of those symmetries.
    pub fn group_order(&self) -> usize {
        self.symmetries().len().max(1)
    }

    /// This case, for inequalities that no symmetry maps to themselves.
    pub fn without_symmetries(&self) -> Self {
        let mut plain = self.clone();
        plain.coordinates.symmetries.clear();
        plain
    }

    /// This case in a round of this phase, which may be round N.
    pub fn during_phase(&self, phase: usize, is_last: bool) -> Self {
        Self {
            round: Some((phase, is_last)),
            ..self.clone()
        }
    }

    /// This case in this round.
    pub fn during(&self, round: usize) -> Self {
        self.during_phase(
            self.model.phase_index(round),
            Some(round) == self.model.rounds,
        )
    }

    /// This case of the model that [`unrolled`](crate::rules::unrolled) gave, in its one round.
    pub fn of_unrolled<'b>(&self, model: &'b Model) -> Setting<'b> {
        Setting {
            model,
            cuts: self.cuts.clone(),
            form: self.form,
            structure: self.structure,
            allowance: self.allowance.clone(),
            equilibrium: Equilibrium::new(),
            coordinates: Coordinates::default(),
            round: Some((0, true)),
        }
    }

    /// Those of the model's conditions that hold in the round at hand.
    pub fn conditions(&self) -> Vec<&'a Conditions> {
        let of_round = |(phase, is_last)| self.model.conditions_of(phase, is_last);
        self.round.into_iter().flat_map(of_round).collect()
    }

    /// What the round at hand earns as well, if it is round N.
    pub fn last(&self) -> &'a Poly {
        let phase = self.round.map_or(0, |(phase, _)| phase);
        (self.model.endings.get(phase)).map_or(&self.model.last, |own| &own.0)
    }

    /// An empty system for values of about this size, within the allowance.
    pub fn system(&self, size: &Rational) -> System {
        System::within(size, self.allowance.clone())
    }

    /// What a function of the next state is worth in a round of this phase: `discount·value∘f`.
    pub fn after_move(&self, value: &Affine, phase: usize) -> Affine {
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
        let state = if self.structure.is_bilinear() {
            model.state_indices()
        } else {
            0..0
        };
        Inequality {
            target: match place {
                Place::Start => target.map(|p| model.at_state(p, &model.start)),
                Place::Within(_) => target,
            },
            domain: self.domain(place, clock),
            truncation: Truncation {
                form: self.form,
                raise,
                ..Truncation::default()
            },
            frame: self.frame(place, clock),
            classes: Classes {
                state,
                clock: model.clock_index(),
            },
            ..Inequality::default()
        }
    }

    /// All that an inequality may assume at a place.
    fn domain(&self, place: Place, clock: Option<&Rational>) -> Domain {
        let (model, conditions) = (self.model, self.conditions());
        let placed = |g: &Poly| match place {
            Place::Start => model.at_state(g, &model.start),
            Place::Within(_) => g.clone(),
        };
        let mut domain = Domain::default();
        let unknowns = model.unknowns().enumerate();
        domain
            .finite
            .extend(unknowns.filter_map(|(v, x)| Some((v, x.values.clone()?))));
        domain.assume(Constraint::Common, model.inequalities.clone());
        domain.assume_matrices(Matrix::Common, model.matrices.clone());
        domain.assume(Constraint::Cut, self.cuts.clone());
        if let Place::Within(region) = place {
            domain.assume(Constraint::Fact, model.facts.clone());
            domain.assume_matrices(Matrix::Fact, model.matrix_facts.clone());
            domain.assume(Constraint::Guard, region.guards.clone());
        }
        if let Some(most) = clock {
            let alpha = Poly::variable(model.clock_index());
            domain.clock = Some(domain.inequalities.len());
            domain.assume(|_| Constraint::Clock, [alpha.clone()]);
            domain.assume(
                |_| Constraint::ClockRange,
                [Poly::constant(most.clone()) - alpha],
            );
        }
        let (inequalities, equalities) = model.constraints(&conditions);
        let matrices = conditions.iter().flat_map(|own| &own.matrices);
        let first = (domain.inequalities.len(), model.equalities.len());
        domain.definitions = definitions(model, &conditions, first);
        domain.assume(Constraint::Condition, inequalities.iter().map(placed));
        domain.assume_matrices(Matrix::Condition, matrices.map(|matrix| matrix.map(placed)));
        domain.equalities = model.equalities.clone();
        domain.equalities.extend(equalities.iter().map(placed));
        domain
    }

    /// [`Self::inequality`] for a target that is built from the model and symmetric value functions alone.
    pub fn symmetric_inequality(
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
                .symmetries()
                .iter()
                .filter(keeps_start)
                .cloned()
                .collect(),
            Place::Within(_) => self.symmetries().to_vec(),
        };
        Inequality {
            symmetries,
            ..self.inequality(target, place, clock, raise)
        }
    }

    /// The solver's variables at a place.
    pub fn frame(&self, place: Place, clock: Option<&Rational>) -> Frame {
        let mut frame = Frame::default();
        let sparse = self.structure == Structure::Linear;
        for (v, variable) in self.model.unknowns().enumerate() {
            match self
                .coordinates
                .narrowed
                .get(&v)
                .unwrap_or(&variable.extent)
            {
                extent if sparse && extent.0.is_zero() => frame.stretch(v, extent),
                extent => frame.centre(v, extent),
            }
        }
        if let Place::Within(region) = place {
            let is_conic = self.is_conic(region);
            for (v, extent) in self.model.state_indices().zip(&region.extents) {
                if is_conic {
                    frame.stretch(v, extent)
                } else {
                    frame.centre(v, extent)
                }
            }
        }
        for (&v, point) in &self.equilibrium {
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
        if let Some(chart) = self.coordinates.chart {
            frame.start_from(&chart.exchanges);
        }
        frame
    }

    /// Whether value functions that are linear forms in the state lose nothing in this region, so that
    /// the signs of the coordinates, or of a density matrix, are all that need be known of them.
    pub fn is_conic(&self, region: &Region) -> bool {
        let is_density = !self.model.matrix_facts.is_empty();
        let has_signs = || {
            self.model
                .has_signs(self.model.facts.iter().chain(&region.guards))
        };
        self.structure == Structure::Linear && (is_density || has_signs())
    }

    /// Whether the statement's own facts keep the state in a bounded set, as they do for probabilities and for
    /// density matrices. Nothing more need then be proved about where it stays.
    pub fn state_is_confined(&self) -> bool {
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

/// Where [`Model::constraints`] puts each definition, if its lists follow so many inequalities and equalities.
fn definitions(
    model: &Model,
    conditions: &[&Conditions],
    (mut inequality, mut equality): (usize, usize),
) -> Vec<Definition> {
    let own =
        (conditions.iter()).map(|own| (&own.derived, own.inequalities.len(), own.equalities.len()));
    let mut all = Vec::new();
    for (derived, inequalities, equalities) in
        [(&model.derived_parameters, 0, 0)].into_iter().chain(own)
    {
        for y in derived {
            let (function, signs) = match y.operation {
                Operation::Root(_) => (Function::Root, 1),
                Operation::Quotient(..) => (Function::Quotient, 0),
                Operation::Maximum(..) | Operation::Minimum(..) | Operation::Absolute(_) => {
                    (Function::Kink, 2)
                }
            };
            all.push(Definition {
                variable: y.variable,
                function,
                inequalities: inequality..inequality + signs,
                equality,
            });
            (inequality, equality) = (inequality + signs, equality + 1);
        }
        (inequality, equality) = (inequality + inequalities, equality + equalities);
    }
    all
}
