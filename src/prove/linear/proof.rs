//! From value functions in floating point to the exact proof of one cell.
//!
//! They are rounded, and each inequality is bounded exactly. What any then lacks is made up: by raising its own value if
//! there is a last round, and otherwise by a multiple of the decaying weights, or by the gain of a round.

use super::cell::{Cell, ONE};
use super::form::{Form, Product, Shown};
use super::network::{Affine, Network};
use super::programme::Solution;
use super::tail::{Decay, Tail, least, negated};
use crate::poly::{
    Poly, Rational, bits, compare, int, magnitude, power_of_two, product, simplest_near, to_f64,
};
use crate::proof::{
    BackwardPosition, Constraint, CycleValue, Invariant, Link, PrefixValue, Proof, Rule, Witness,
};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};
use seqbound_verifier::format::{Clock, Formula, Number};
use std::collections::{BTreeMap, HashMap};

/// The values of dynamic programming are taken for fractions that are this near, relative to the greatest of them.
const NEAR: f64 = 1e-12;
/// That is believed if their common denominator has at most this many bits.
const SHORT_BITS: u64 = 48;
/// The leading bits of the factor of a formula's second term.
const FACTOR_BITS: i32 = 12;

/// What the proofs of all cells share.
pub struct Prover<'a> {
    pub network: &'a Network<'a>,
    pub tail: &'a Tail,
    /// That each coordinate of the state is at least 0.
    signs: Vec<Constraint>,
    /// Unless those are facts: for each round that differs, and each coordinate, that the round keeps its sign.
    kept: Option<Vec<Vec<Witness>>>,
}

/// For each situation but the root, its value function by coordinate, over one denominator.
struct Values {
    numerators: Vec<Vec<(usize, BigInt)>>,
    unit: BigInt,
}

/// For each situation, the products that a programme has found, with their weights.
type Given<'a> = &'a [Vec<(Product, f64)>];

impl<'a> Prover<'a> {
    /// There is none if a coordinate of the state may become negative.
    pub fn new(network: &'a Network, tail: &'a Tail) -> Option<Self> {
        let model = network.model;
        let listed: HashMap<&Poly, usize> = model.facts.iter().zip(0..).collect();
        let fact = |v| Some(Constraint::Fact(*listed.get(&Poly::variable(v))?));
        if let Some(signs) = model.state_indices().map(fact).collect() {
            return Some(Self {
                network,
                tail,
                signs,
                kept: None,
            });
        }
        let mut prover = Self {
            network,
            tail,
            signs: (0..network.size()).map(Constraint::Guard).collect(),
            kept: None,
        };
        let rounds = model
            .rounds
            .map_or(model.period().len(), |rounds| rounds - 1);
        let of_round = |round| {
            model
                .phase(round)
                .next
                .iter()
                .map(|next| prover.keeps_sign(next, round))
                .collect()
        };
        prover.kept = Some((1..=rounds).map(of_round).collect::<Option<_>>()?);
        Some(prover)
    }

    /// The witness that a coordinate is at least 0 after a round.
    fn keeps_sign(&self, next: &Poly, round: usize) -> Option<Witness> {
        let (model, mut factors) = (self.network.model, BTreeMap::<Option<usize>, Affine>::new());
        self.network.each_term(next, |i, coordinate, x| {
            match round == 1 && model.rounds.is_some() {
                true => factors
                    .entry(None)
                    .or_default()
                    .push((coordinate, x * model.start[i].evaluate(&[]))),
                false => factors.entry(Some(i)).or_default().push((coordinate, x)),
            }
        })?;
        let mut witness = Witness::default();
        for (i, factor) in factors {
            let shown =
                Some(least(self.network, &factor)).filter(|shown| !shown.least.is_negative())?;
            add(
                &mut witness,
                shown,
                &Vec::from_iter(i.map(|i| self.signs[i])),
            );
        }
        Some(witness)
    }

    /// The proof in which each situation chooses the parameters for itself. It is exact if the values are short fractions.
    pub fn observed(&self) -> Option<Proof> {
        let (floats, whole) = (
            self.tail.observed_values(self.network),
            Cell::whole(&self.network.rows),
        );
        let size = floats
            .iter()
            .map(|x| x.abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        let fractions: Vec<Rational> = floats
            .iter()
            .map(|&x| simplest_near(x, NEAR * size))
            .collect::<Option<_>>()?;
        let short = |all: BigInt, x: &Rational| {
            Some(all.lcm(x.denom())).filter(|all| all.bits() <= SHORT_BITS)
        };
        let unit = fractions
            .iter()
            .try_fold(BigInt::one(), short)
            .unwrap_or_else(|| grid(NEAR * size));
        let constants = fractions.iter().map(|x| vec![(0, to_f64(x))]);
        self.prove(
            &whole,
            self.rounded(&whole, &Vec::from_iter(constants), unit),
            &[],
        )
    }

    /// The proof of a cell from the solution of its programme, which may lose about this much by rounding.
    pub fn of(&self, cell: &Cell, solution: &Solution, loss: f64) -> Option<Proof> {
        let terms = self.network.rows.count() as f64;
        let unit = grid(loss / self.tail.horizon(self.network) / terms);
        self.prove(
            cell,
            self.rounded(cell, &solution.values, unit),
            &solution.products,
        )
    }

    /// Rounds the slopes, and keeps the values at the cell's floors.
    fn rounded(&self, cell: &Cell, floats: &[Vec<(usize, f64)>], unit: BigInt) -> Values {
        let settled = (0..floats.len()).filter_map(|i| self.tail.settled(i));
        let unit = settled.fold(unit, |unit, x| unit.lcm(x.denom()));
        let (scale, rows) = (unit.to_f64().unwrap_or(f64::MAX), &self.network.rows);
        let floor = |c: usize| {
            rows.owner(c).map(|row| {
                cell.parts[row].floors[c - rows.all[row].coordinates.start].0 as f64 / ONE as f64
            })
        };
        let round = |(i, terms): (usize, &Vec<(usize, f64)>)| {
            if let Some(value) = self.tail.settled(i) {
                return vec![(0, value.numer() * (&unit / value.denom()))];
            }
            let mut rounded = BTreeMap::from([(0, 0.0)]);
            for &(coordinate, x) in terms {
                let slope = floor(coordinate).map_or(0.0, |_| (x * scale).round());
                *rounded.entry(coordinate).or_default() += slope;
                *rounded.entry(0).or_default() +=
                    (x * scale - slope) * floor(coordinate).unwrap_or(1.0);
            }
            rounded
                .into_iter()
                .map(|(c, x)| (c, BigInt::from_f64(x.round()).unwrap_or_default()))
                .collect()
        };
        Values {
            numerators: floats.iter().enumerate().map(round).collect(),
            unit,
        }
    }

    fn prove(&self, cell: &Cell, values: Values, given: Given) -> Option<Proof> {
        match self.tail {
            Tail::Finite => Some(self.chain(cell, values, given)),
            _ => self.induction(cell, values, given),
        }
    }

    /// Bounds `u_i − r_i − δ·Σ_j A_ji·u_j` from below, where the root's own u is 0.
    fn show(&self, cell: &Cell, values: &Values, given: Given, i: usize) -> Shown {
        let situation = &self.network.situations[i];
        let denominator = &situation.denominator * &values.unit;
        let (scale, mut form) = (
            values.unit.to_f64().unwrap_or(f64::MAX),
            Form::over(denominator),
        );
        for (coordinate, x) in values.numerators.get(i).into_iter().flatten() {
            form.add(0, *coordinate, x * &situation.denominator);
        }
        let earned = [(0, values.unit.clone())];
        for term in &situation.terms {
            let factor = term.target.map_or(&earned[..], |j| &values.numerators[j]);
            factor
                .iter()
                .for_each(|(b, x)| form.add(term.coordinate, *b, -(x * &term.numerator)));
        }
        let rounded = |(facets, weight): &(Product, f64)| {
            let numerator =
                BigInt::from_f64((weight * scale).round()).filter(Signed::is_positive)?;
            Some((*facets, numerator * &situation.denominator))
        };
        let given = Vec::from_iter(given.get(i).into_iter().flatten().filter_map(rounded));
        form.show(
            &self.network.rows,
            cell,
            situation.reads.first().copied(),
            &given,
        )
    }

    fn chain(&self, cell: &Cell, mut values: Values, given: Given) -> Proof {
        let (size, root) = (self.network.size(), self.network.root());
        let (mut links, mut next_value) = (Vec::new(), Poly::default());
        let guards = |round: usize| {
            let kept = self
                .kept
                .iter()
                .filter_map(|kept| kept.get(round - 1))
                .flatten();
            let coordinates = self.network.model.state_indices().map(Poly::variable);
            coordinates
                .zip(kept.map(|witness| vec![witness.clone()]))
                .collect()
        };
        for layer in (0..root / size).rev() {
            let mut witness = Witness::default();
            for i in layer * size..(layer + 1) * size {
                let mut shown = self.show(cell, &values, given, i);
                let raise = (-&shown.least * &values.unit).ceil().to_integer();
                shown.least += Rational::new(raise.clone(), values.unit.clone());
                values.numerators[i][0].1 += raise;
                add(&mut witness, shown, &[self.signs[i % size]]);
            }
            let own = self.value(&values, layer, |_| int(0));
            let next_value = std::mem::replace(&mut next_value, own);
            links.push(Link {
                next_value,
                witnesses: vec![witness],
                guards: guards(layer + 2),
            });
        }
        let (mut first, mut witness) = (self.show(cell, &values, given, root), Witness::default());
        let bound = -std::mem::take(&mut first.least);
        add(&mut witness, first, &[]);
        links.push(Link {
            next_value,
            witnesses: vec![witness],
            guards: guards(1),
        });
        Proof::chain(bound, links)
    }

    /// `Σ_i s_i·(u_i + more(i))` over one layer.
    fn value(&self, values: &Values, layer: usize, more: impl Fn(usize) -> Rational) -> Poly {
        let mut sum = Poly::default();
        for (i, s) in (layer * self.network.size()..)
            .zip(self.network.model.state_indices().map(Poly::variable))
        {
            sum.add_scaled(&s, &more(i));
            for (coordinate, x) in &values.numerators[i] {
                sum.add_scaled(
                    &(self.network.rows.poly(*coordinate) * &s),
                    &Rational::new(x.clone(), values.unit.clone()),
                );
            }
        }
        sum
    }

    /// With j rounds left a situation earns at most `j·gain + u_i + (shift + factor·α_j)·w_i`. Where the total grows,
    /// the last term is `factor`.
    fn induction(&self, cell: &Cell, values: Values, given: Given) -> Option<Proof> {
        let (network, root) = (self.network, self.network.root());
        let mut steps = Vec::from_iter((0..root).map(|i| self.show(cell, &values, given, i)));
        let (weight, rate): (&dyn Fn(usize) -> Rational, _) = match self.tail {
            Tail::Decaying(decay) => (&|i| decay.weights[i].clone(), decay.rate.clone()),
            _ => (&|_| int(matches!(self.tail, Tail::Growing).into()), int(1)),
        };
        // The least multiple of the weights that makes up what each inequality lacks.
        let make_up =
            |all: &mut [Shown], may_be_negative: bool, shorten: &dyn Fn(Rational) -> Rational| {
                let weighed = all
                    .iter()
                    .enumerate()
                    .filter(|(i, _)| weight(*i).is_positive());
                let needed = weighed
                    .map(|(i, shown)| -&shown.least / weight(i))
                    .max_by(compare);
                let multiple = shorten(
                    needed
                        .filter(|x| may_be_negative || x.is_positive())
                        .unwrap_or_default(),
                );
                (all.iter_mut().enumerate())
                    .for_each(|(i, shown)| shown.least += product(&multiple, &weight(i)));
                all.iter()
                    .all(|shown| !shown.least.is_negative())
                    .then_some(multiple)
            };
        let decay = if let Tail::Decaying(decay) = self.tail {
            Some(decay)
        } else {
            None
        };
        let is_signed = decay.is_none_or(Decay::is_exact);
        let lack = make_up(&mut steps, is_signed, &|x| {
            above(x, &Rational::new(1.into(), &values.unit << 4_u8))
        })?;
        let (gain, shift) = if decay.is_some() {
            (int(0), lack / (int(1) - &rate))
        } else {
            (lack, int(0))
        };

        let mut prefixes = Vec::from_iter(
            (0..root).map(|i| self.in_last_round(cell, &values, i, &gain + &shift * weight(i))),
        );
        let factor = make_up(&mut prefixes, is_signed, &|x| {
            above(x.clone(), &(magnitude(&x) * power_of_two(-FACTOR_BITS)))
        })? / &rate;
        let mut conclusion = self.show(cell, &values, given, root);
        let at_start: Rational = (network.situations[root].terms.iter())
            .filter_map(|t| Some(&t.weight * weight(t.target?)))
            .sum();
        let level = &shift * &at_start - std::mem::take(&mut conclusion.least);

        let (size, alpha) = (network.size(), Poly::variable(network.model.clock_index()));
        let clock = Vec::from_iter(matches!(self.tail, Tail::Growing).then_some(Constraint::Clock));
        let mut positions = Vec::new();
        for layer in 0..root / size {
            let (mut prefix, mut step, mut concluded) = <(Witness, Witness, Witness)>::default();
            for (i, &sign) in (layer * size..).zip(&self.signs) {
                add(&mut prefix, std::mem::take(&mut prefixes[i]), &[sign]);
                add(
                    &mut step,
                    std::mem::take(&mut steps[i]),
                    &[&[sign], &clock[..]].concat(),
                );
                for shown in decay.map(|decay| &decay.shown[i]).iter() {
                    add(&mut step, scaled(shown, &shift), &[sign]);
                    add(
                        &mut step,
                        scaled(shown, &factor),
                        &[sign, Constraint::Clock],
                    );
                }
            }
            add(&mut concluded, std::mem::take(&mut conclusion), &clock);
            let weighted = (layer * size..).zip(network.model.state_indices());
            let mass: Poly = weighted
                .map(|(i, s)| Poly::variable(s).scaled(&weight(i)))
                .sum();
            let own = self.value(&values, layer, |i| &shift * weight(i));
            let first = &own + mass.scaled(&(&gain + &factor * &rate));
            let later = match self.tail {
                Tail::Growing => mass.scaled(&gain) + (own + mass.scaled(&factor)) * &alpha,
                _ => own + mass.scaled(&factor) * &alpha,
            };
            positions.push(BackwardPosition {
                invariants: self.invariants(layer),
                prefix: vec![PrefixValue {
                    value: first.to_format(),
                    witnesses: vec![prefix],
                }],
                attachment: vec![Witness::default()],
                cycle: vec![CycleValue {
                    value: later.to_format(),
                    step: vec![step],
                    conclusion: Vec::from_iter((layer == 0).then_some(concluded)),
                }],
            });
        }
        let (clock, growth, coefficients) = match self.tail {
            Tail::Decaying(_) => (
                Clock::Geometric(Number(rate)),
                0,
                vec![level, factor * at_start],
            ),
            Tail::Growing => (
                Clock::Harmonic,
                1,
                vec![gain * &at_start, level + factor * at_start],
            ),
            _ => (Clock::Harmonic, 0, vec![level]),
        };
        let formula = Formula {
            from: 1,
            clock,
            growth,
            coefficients: coefficients.into_iter().map(Number).collect(),
        };
        Some(Rule::Backward { formula, positions }.into())
    }

    /// Bounds `u_i + more − r_i − last_i` from below.
    fn in_last_round(&self, cell: &Cell, values: &Values, i: usize, more: Rational) -> Shown {
        let situation = &self.network.situations[i];
        let earned = situation.terms.iter().filter(|term| term.target.is_none());
        let mut excess = negated(
            earned
                .map(|term| (term.coordinate, term.weight.clone()))
                .chain(situation.last.clone())
                .collect(),
        );
        // The form needs no lowest terms.
        excess.extend(
            values.numerators[i]
                .iter()
                .map(|(c, x)| (*c, Rational::new_raw(x.clone(), values.unit.clone()))),
        );
        let mut shown = Form::affine(&excess).show(&self.network.rows, cell, None, &[]);
        shown.least += more;
        shown
    }

    /// The signs of the coordinates at a position, unless they are facts.
    fn invariants(&self, position: usize) -> Vec<Invariant> {
        let (model, Some(kept)) = (self.network.model, &self.kept) else {
            return Vec::new();
        };
        let steps = &kept[(position + kept.len() - 1) % kept.len()];
        let invariant = |((s, start), step): ((usize, &Poly), &Witness)| {
            let mut base = Witness::default();
            base.add_product(Vec::new(), start.evaluate(&[]));
            let base = Vec::from_iter((position == 0).then_some(base));
            Invariant {
                fact: Poly::variable(s).to_format(),
                base,
                step: vec![step.clone()],
            }
        };
        model
            .state_indices()
            .zip(&model.start)
            .zip(steps)
            .map(invariant)
            .collect()
    }
}

/// Adds the witness of an inequality whose least value is at least 0, times some more constraints.
fn add(witness: &mut Witness, shown: Shown, times: &[Constraint]) {
    for (mut constraints, weight) in shown
        .products
        .into_iter()
        .chain([(Vec::new(), shown.least)])
    {
        constraints.extend(times);
        witness.add_product(constraints, weight);
    }
}

fn scaled(shown: &Shown, factor: &Rational) -> Shown {
    let products = shown
        .products
        .iter()
        .map(|(constraints, weight)| (constraints.clone(), product(weight, factor)));
    Shown {
        least: product(&shown.least, factor),
        products: products.collect(),
    }
}

/// The least power of two from 1 on whose inverse is at most this step.
fn grid(step: f64) -> BigInt {
    BigInt::one()
        << (-step.log2())
            .ceil()
            .clamp(0.0, f64::from(f64::MAX_EXP - 1)) as usize
}

/// A number itself if it is short, and otherwise the next multiple of a step above it.
fn above(x: Rational, step: &Rational) -> Rational {
    if x.is_zero() || bits(&x) <= SHORT_BITS / 2 {
        x
    } else {
        (x / step).ceil() * step
    }
}
