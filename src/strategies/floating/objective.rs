//! The total and the constraints as functions of one vector z of floats, which is a choice in scaled
//! coordinates. The states are not unknowns: each evaluation runs the model from its start.

use super::axis::Axis;
use super::descent::Bounds;
use super::tape::Tape;
use crate::poly::{Monomial, Poly, Rational, magnitude, to_f64};
use crate::problem::Guess;
use crate::strategies::meter::{EXACT_OPERATION, Meter};
use crate::strategies::playable::{Derived, Playable, Stage};
use num_integer::Integer;
use num_traits::Zero;

/// A run with no controls and more rounds than this is long: it is sensitive to its parameters.
const LONG_RUN: usize = 200;
/// A shorter run in place of a long one ends at the same point of any cycle whose length divides this.
const CYCLES: usize = 60;
/// A long run is smooth over this length divided by its rounds: `x^N` changes by a factor e over `1/N`.
const LONG_RUN_LENGTH: f64 = 10.0;
/// The most coordinates of a small objective, and the greatest cost of one that is not large.
const SMALL_DIMENSION: usize = 64;
const LARGE_COST: usize = 20_000;
/// The operations of an eigendecomposition, for each cube of the matrix's side.
const EIGEN_COST: usize = 16;
/// The operations that a step of descent adds to an evaluation: for each coordinate, and once.
const STEP_COST: (usize, usize) = (16, 50);
/// About how many vectors a local search holds, with its history and the best optima.
const VECTORS: usize = 100;

/// Constraints on the unknowns alone, scaled so that the largest coefficient of a variable is 1.
#[derive(Clone)]
pub(crate) struct Block {
    pub tape: Tape,
    /// The first so many are inequalities. Equalities follow, and then the coordinates of matrices.
    pub inequalities: usize,
    /// The sides of those matrices.
    pub sides: Vec<usize>,
}

impl Block {
    /// Roughly the operations of one evaluation.
    pub fn cost(&self) -> usize {
        self.tape.cost()
            + self
                .sides
                .iter()
                .map(|side| EIGEN_COST * side.pow(3))
                .sum::<usize>()
    }
}

/// A playable model, scaled and compiled. Its total leaves out the constant terms of the rewards.
#[derive(Clone)]
pub(crate) struct Objective<'a> {
    pub playable: &'a Playable,
    pub rounds: usize,
    pub axes: Vec<Axis>,
    /// From the constraints on one unknown each.
    pub bounds: Bounds,
    /// For each stage: the next state, the reward, and the path constraints.
    tapes: Vec<Tape>,
    /// The constraints on the parameters alone, and those of each round.
    pub blocks: [Block; 2],
    /// What each round's reward counts, if there is a discount.
    discounts: Vec<f64>,
    /// The width of the widest frame.
    pub width: usize,
    /// The most path constraints of a round, and the most derived quantities.
    pub path_constraints: usize,
    pub nodes: usize,
    /// Roughly the operations that it takes to compute the total and the constraints.
    pub cost: usize,
}

impl<'a> Objective<'a> {
    pub fn new(playable: &'a Playable, meter: &Meter) -> Option<Self> {
        let mut axes: Vec<_> = playable.unknowns.iter().map(Axis::new).collect();
        let mut inequalities = Vec::new();
        for g in &playable.inequalities {
            match Vec::from_iter(g.variables())[..] {
                [v] if g.degree() == 1 && axes[v].values.is_empty() => {
                    let constant = g.coefficient(&Monomial::default());
                    axes[v].narrow(&g.coefficient(&Monomial::of([v])), &constant);
                }
                _ => inequalities.push(g),
            }
        }
        let images: Vec<_> = axes.iter().zip(0..).map(|(x, v)| x.image(v)).collect();
        let scaled = |poly: &Poly| poly.substitute(|v| images.get(v));
        let compile = |stage: &Stage| {
            meter.spend(4 * EXACT_OPERATION * stage.terms())?;
            let derive = |derived: &Derived| Derived {
                arguments: derived.arguments.each_ref().map(scaled),
                ..*derived
            };
            let derived: Vec<_> = stage.derived.iter().map(derive).collect();
            let mut polys: Vec<_> = stage.next.iter().map(scaled).collect();
            polys.push(variable_part(&scaled(&stage.reward)));
            polys.extend(stage.constraints().map(scaled));
            Some(Tape::new(playable.numbers.len(), &derived, &polys))
        };
        let tapes: Vec<_> = playable.stages.iter().map(compile).collect::<Option<_>>()?;
        let blocks = [false, true].map(|has_controls| {
            let belongs =
                |g: &&Poly| g.variables().iter().any(|&v| v >= playable.parameters) == has_controls;
            let mut polys: Vec<_> = inequalities.iter().copied().filter(belongs).collect();
            let inequalities = polys.len();
            polys.extend(playable.equalities.iter().filter(belongs));
            let mut polys: Vec<_> = polys.into_iter().map(|g| normalised(&scaled(g))).collect();
            let mut sides = Vec::new();
            for matrix in playable
                .matrices
                .iter()
                .filter(|matrix| belongs(&&matrix.outline()))
            {
                let matrix = matrix.map(scaled);
                let size = magnitude(&matrix.map(variable_part).height());
                polys.extend(matrix.coordinates().map(|x| x.scaled(&size.recip())));
                sides.push(matrix.side());
            }
            Block {
                sides,
                tape: Tape::new(axes.len(), &[], &polys),
                inequalities,
            }
        });
        let limits = |side: fn(&Axis) -> &Option<Rational>, absent: f64| {
            let limit = |axis: &Axis| side(axis).as_ref().map_or(absent, |x| axis.coordinate(x));
            let limits: Vec<_> = axes.iter().map(limit).collect();
            let (parameters, controls) = limits.split_at(playable.parameters);
            [parameters, &controls.repeat(playable.rounds)].concat()
        };
        let discounts = playable.discount.iter().map(to_f64);
        let powers = |discount: f64| (0..playable.rounds).map(move |k| discount.powi(k as i32));
        let all_tapes = tapes.iter().chain(blocks.iter().map(|block| &block.tape));
        let most = |count: fn(&Stage) -> usize| playable.stages.iter().map(count).max();
        let objective = Self {
            playable,
            rounds: 0,
            bounds: Bounds {
                low: limits(|axis| &axis.low, f64::NEG_INFINITY),
                high: limits(|axis| &axis.high, f64::INFINITY),
            },
            discounts: discounts.flat_map(powers).collect(),
            width: all_tapes.map(|tape| tape.width).max()?,
            path_constraints: most(|stage| stage.constraints().count())?,
            nodes: most(|stage| stage.derived.len())?,
            cost: 0,
            axes,
            tapes,
            blocks,
        };
        Some(objective.over(playable.rounds))
    }

    fn over(mut self, rounds: usize) -> Self {
        self.rounds = rounds;
        let tapes = (0..=rounds).map(|round| self.tape(round).cost());
        let blocks = (0..=self.constrained_rounds()).map(|round| self.block(round).cost());
        self.cost =
            tapes.chain(blocks).sum::<usize>() + STEP_COST.0 * self.dimension() + STEP_COST.1;
        self
    }

    fn is_long(&self) -> bool {
        self.rounds > LONG_RUN && self.playable.controls() == 0
    }

    /// A long run cut to about a quarter, whose optima are good starts for those of the whole.
    pub fn shortened(&self) -> Option<Self> {
        let period = self.playable.schedule.len().lcm(&CYCLES);
        let cut = 3 * self.rounds / 4 / period * period;
        (self.is_long() && 2 * cut >= self.rounds).then(|| self.clone().over(self.rounds - cut))
    }

    /// The distance over which the total may change altogether, where an extent is about 1 wide. A
    /// long run has its parameters to powers as high as its length.
    pub fn length_scale(&self) -> f64 {
        match self.is_long() {
            true => LONG_RUN_LENGTH / self.rounds as f64,
            false => 1.0,
        }
    }

    /// The number of coordinates.
    pub fn dimension(&self) -> usize {
        self.bounds.low.len()
    }

    /// Whether there are so few coordinates that each can have a search of its own.
    pub fn is_small(&self) -> bool {
        self.dimension() <= SMALL_DIMENSION
    }

    /// Whether one run in exact arithmetic takes a noticeable time.
    pub fn is_large(&self) -> bool {
        self.cost > LARGE_COST
    }

    /// The axis of coordinate `index`.
    pub fn axis(&self, index: usize) -> &Axis {
        let p = self.playable.parameters;
        &self.axes[index
            .checked_sub(p)
            .map_or(index, |i| p + i % self.playable.controls())]
    }

    /// Whether an entry of a choice can move both ways.
    pub fn is_free(&self, choice: &[Rational], index: usize) -> bool {
        self.axis(index).values.is_empty() && !self.axis(index).is_bound(&choice[index])
    }

    /// The coordinates of a guess. What it lacks is put in the middle of the extent.
    pub fn locate(&self, guess: &Guess) -> Vec<f64> {
        let lists = [&guess.parameters].into_iter().chain(&guess.controls);
        let extents = (0..self.dimension()).map(|i| self.axis(i).extent);
        let mut z: Vec<_> = extents.map(|(low, high)| low.midpoint(high)).collect();
        for (round, list) in (0..=self.rounds).zip(lists) {
            for (i, &x) in self.playable.span(round).zip(list) {
                z[i] = Rational::from_float(x).map_or(z[i], |x| self.axis(i).coordinate(&x));
            }
        }
        z
    }

    /// The coordinates of a choice, or of its beginning.
    pub fn coordinates(&self, choice: &[Rational]) -> Vec<f64> {
        let coordinate = |(i, x)| self.axis(i).coordinate(x);
        choice.iter().enumerate().map(coordinate).collect()
    }

    pub fn tape(&self, round: usize) -> &Tape {
        &self.tapes[self.playable.stage_index(round, self.rounds)]
    }

    pub fn stage(&self, round: usize) -> &Stage {
        &self.playable.stages[self.playable.stage_index(round, self.rounds)]
    }

    pub fn block(&self, round: usize) -> &Block {
        &self.blocks[round.min(1)]
    }

    /// The last round whose block has constraints, or 0.
    pub fn constrained_rounds(&self) -> usize {
        match self.blocks[1].tape.outputs.is_empty() {
            true => 0,
            false => self.rounds,
        }
    }

    /// What a round's reward counts.
    pub fn discount(&self, round: usize) -> f64 {
        let discount = self.discounts.get(round.wrapping_sub(1));
        discount.copied().unwrap_or(1.0)
    }

    /// The number of places for constraints, over all rounds and apart from the bounds.
    pub fn constraint_count(&self) -> usize {
        let [once, each] = self.blocks.each_ref().map(|block| block.tape.outputs.len());
        once + self.rounds * each + (self.rounds + 1) * self.path_constraints
    }

    /// About the memory of one local search.
    pub fn bytes(&self) -> f64 {
        let frames = (self.rounds + 1) * (self.width + 2 * (self.path_constraints + self.nodes));
        8.0 * (frames + self.constraint_count() + VECTORS * self.dimension()) as f64
    }
}

fn variable_part(poly: &Poly) -> Poly {
    poly - Poly::constant(poly.coefficient(&Monomial::default()))
}

fn normalised(poly: &Poly) -> Poly {
    let height = variable_part(poly).height();
    if height.is_zero() {
        poly.clone()
    } else {
        poly.scaled(&height.recip())
    }
}
