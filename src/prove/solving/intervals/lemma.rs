//! Reasons why a polynomial is at least 0, which can be added, multiplied and divided, and written out as a witness.

use crate::poly::{Poly, Rational, bits, int, magnitude, power_of_two, product};
use crate::proof::{Basis, Block, Divisor, Witness};
use crate::sos::Domain;
use num_traits::Zero;
use seqbound_verifier::format::Multiple;
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// The most blocks of a product of lemmas. Their number grows exponentially with the depth of nested definitions.
const MAX_BLOCKS: usize = 4096;
/// The most pairs of terms in a product of two polynomials, for the same reason.
const MAX_TERM_PAIRS: usize = 100_000;
/// A bound whose fraction is longer than the first number of bits is rounded to the second.
const BOUND_BITS: (u64, i32) = (48, 24);

/// An expression that is plainly at least 0 on a domain. It is multiplied out only for a witness. Clones are cheap.
#[derive(Clone)]
pub struct Lemma(Arc<Node>);

struct Node {
    reason: Reason,
    is_loose: bool,
    expanded: OnceLock<Option<Fraction>>,
}

enum Reason {
    /// The inequality with this index.
    Constraint(usize),
    Square(Poly),
    /// The equality with this index, times any polynomial.
    Multiple(usize, Poly),
    /// With weights that are at least 0.
    Sum(Vec<(Rational, Lemma)>),
    Product(Vec<Lemma>),
    /// `a/(1 + b)`.
    Ratio([Lemma; 2]),
}

/// That some polynomial is at least a number.
#[derive(Clone)]
pub struct Bound {
    pub least: Rational,
    /// Of the polynomial less that number.
    pub lemma: Lemma,
}

impl Bound {
    /// The bound by a number that is no greater.
    pub fn lowered_to(&self, least: Rational) -> Self {
        let lemma = self.lemma.plus(&Lemma::one().scaled(&self.least - &least));
        Self { least, lemma }
    }

    /// This bound or, if its fraction is long, a short one just below.
    pub fn shortened(self) -> Self {
        if bits(&self.least) <= BOUND_BITS.0 {
            return self;
        }
        let step = magnitude(&self.least) * power_of_two(-BOUND_BITS.1);
        self.lowered_to((&self.least / &step).floor() * step)
    }
}

impl Lemma {
    fn new(reason: Reason, is_loose: bool) -> Self {
        Self(Arc::new(Node {
            reason,
            is_loose,
            expanded: OnceLock::new(),
        }))
    }

    pub fn one() -> Self {
        Self::product(Vec::new())
    }

    pub fn constraint(index: usize) -> Self {
        Self::new(Reason::Constraint(index), false)
    }

    pub fn square(root: Poly) -> Self {
        Self::new(Reason::Square(root), false)
    }

    pub fn multiple(equality: usize, factor: Poly) -> Self {
        Self::new(Reason::Multiple(equality, factor), false)
    }

    /// For weights that are at least 0.
    pub fn sum(parts: impl IntoIterator<Item = (Rational, Self)>) -> Self {
        let parts = Vec::from_iter(parts.into_iter().filter(|(weight, _)| !weight.is_zero()));
        let is_loose = parts.iter().any(|(_, part)| part.is_loose());
        Self::new(Reason::Sum(parts), is_loose)
    }

    pub fn product(factors: Vec<Self>) -> Self {
        let is_loose = factors.iter().any(Self::is_loose);
        Self::new(Reason::Product(factors), is_loose)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self::sum([self, other].map(|part| (int(1), part.clone())))
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::product(vec![self.clone(), other.clone()])
    }

    /// For a weight that is at least 0.
    pub fn scaled(&self, weight: Rational) -> Self {
        Self::sum([(weight, self.clone())])
    }

    /// This over `1 + other`, where the quotient is a polynomial.
    pub fn over_one_plus(&self, other: &Self) -> Self {
        let parts = [self.clone(), other.clone()];
        Self::new(Reason::Ratio(parts), self.is_loose())
    }

    /// This lemma, marked if the step that gave it may be far from tight.
    pub fn loose_if(self, is_loose: bool) -> Self {
        match is_loose {
            true => Self::new(Reason::Product(vec![self]), true),
            false => self,
        }
    }

    pub fn is_loose(&self) -> bool {
        self.0.is_loose
    }

    /// The witness of `target`, which is the polynomial that it amounts to, unless that would be too long.
    pub fn witness(&self, target: &Poly, domain: &Domain) -> Option<Witness> {
        let Fraction { above, below } = self.expanded(domain)?;
        let block = |term: &Term| {
            let ids = term.constraints.iter().map(|&index| domain.id(index));
            let mut block = Block::product(ids.collect(), term.weight.clone());
            if let Some(root) = &term.root {
                block.basis = Arc::new(Basis::scalars([root.clone()]));
            }
            block
        };
        let mut multiples = above.multiples.clone();
        // A divisor has no multiples of its own, so they move to the other side.
        add_multiples(&mut multiples, &below.multiples, &-target)?;
        let multiple = |(&equality, factor): (&usize, &Poly)| {
            (!factor.is_zero()).then(|| Multiple {
                equality: equality as u32,
                factor: factor.to_format(),
            })
        };
        Some(Witness {
            divisor: (below.terms.len() > 1).then(|| Divisor {
                positive: Vec::new(),
                squares: below.terms[1..].iter().map(block).collect(),
            }),
            squares: above.terms.iter().map(block).collect(),
            multiples: multiples.iter().filter_map(multiple).collect(),
        })
    }

    fn expanded(&self, domain: &Domain) -> Option<&Fraction> {
        let Node {
            reason, expanded, ..
        } = &*self.0;
        expanded.get_or_init(|| reason.expand(domain)).as_ref()
    }
}

impl Reason {
    fn expand(&self, domain: &Domain) -> Option<Fraction> {
        Some(match self {
            Self::Constraint(index) => Expanded::term(vec![*index], None).into(),
            Self::Square(root) if root.is_zero() => Expanded::default().into(),
            Self::Square(root) => Expanded::term(Vec::new(), Some(root.clone())).into(),
            Self::Multiple(equality, factor) => Fraction::from(Expanded {
                terms: Vec::new(),
                multiples: [(*equality, factor.clone())].into(),
            }),
            Self::Sum(parts) => Fraction::sum(parts, domain)?,
            Self::Product(factors) => {
                let mut all = Fraction::from(Expanded::one());
                for factor in factors {
                    let Fraction { above, below } = factor.expanded(domain)?;
                    all.above = all.above.times(above, domain)?;
                    all.below = all.below.times(below, domain)?;
                }
                all
            }
            Self::Ratio([a, b]) => {
                let (a, b) = (a.expanded(domain)?, b.expanded(domain)?);
                let mut divisor = b.below.clone();
                divisor.add(&b.above, &int(1));
                Fraction {
                    above: a.above.times(&b.below, domain)?,
                    below: a.below.times(&divisor, domain)?,
                }
            }
        })
    }
}

/// A lemma, multiplied out.
struct Fraction {
    above: Expanded,
    /// Its first term is 1.
    below: Expanded,
}

impl From<Expanded> for Fraction {
    fn from(above: Expanded) -> Self {
        let below = Expanded::one();
        Self { above, below }
    }
}

impl Fraction {
    fn sum(parts: &[(Rational, Lemma)], domain: &Domain) -> Option<Self> {
        let mut by_divisor: Vec<(&Expanded, Expanded)> = Vec::new();
        for (weight, part) in parts {
            let Self { above, below } = part.expanded(domain)?;
            let known = by_divisor.iter().position(|(other, _)| *other == below);
            let at = known.unwrap_or_else(|| {
                by_divisor.push((below, Expanded::default()));
                by_divisor.len() - 1
            });
            by_divisor[at].1.add(above, weight);
        }
        let mut sum = Self::from(Expanded::default());
        for (below, above) in by_divisor {
            sum.above = sum.above.times(below, domain)?;
            sum.above.add(&above.times(&sum.below, domain)?, &int(1));
            sum.below = sum.below.times(below, domain)?;
        }
        Some(sum)
    }
}

/// `Σ terms + Σ factor·equality`.
#[derive(Clone, Default, PartialEq)]
struct Expanded {
    terms: Vec<Term>,
    multiples: BTreeMap<usize, Poly>,
}

/// `weight·root²·Π constraints`.
#[derive(Clone, PartialEq)]
struct Term {
    weight: Rational,
    /// 1 if absent.
    root: Option<Poly>,
    constraints: Vec<usize>,
}

impl Expanded {
    fn term(constraints: Vec<usize>, root: Option<Poly>) -> Self {
        Self {
            terms: vec![Term {
                weight: int(1),
                root,
                constraints,
            }],
            multiples: BTreeMap::new(),
        }
    }

    fn one() -> Self {
        Self::term(Vec::new(), None)
    }

    fn add(&mut self, other: &Self, weight: &Rational) {
        for term in &other.terms {
            let weight = product(&term.weight, weight);
            let is_number = |term: &Term| term.constraints.is_empty() && term.root.is_none();
            // The 1 that begins a divisor must stay as it is.
            let mut later = self.terms.iter_mut().skip(1);
            match is_number(term).then(|| later.find(|own| is_number(own))) {
                Some(Some(number)) => number.weight += weight,
                _ => self.terms.push(Term {
                    weight,
                    ..term.clone()
                }),
            }
        }
        for (equality, factor) in &other.multiples {
            (self.multiples.entry(*equality).or_default()).add_scaled(factor, weight);
        }
    }

    /// `(S + M)·(S′ + M′) = S·S′ + M·(S′ + M′) + M′·S`, for terms S and multiples M.
    fn times(&self, other: &Self, domain: &Domain) -> Option<Self> {
        let one = Self::one();
        if *self == one || *other == one {
            return Some(if *self == one { other } else { self }.clone());
        }
        (self.terms.len() * other.terms.len() <= MAX_BLOCKS).then_some(())?;
        let mut all = Self::default();
        for (a, b) in (self.terms.iter()).flat_map(|a| other.terms.iter().map(move |b| (a, b))) {
            all.terms.push(Term {
                weight: product(&a.weight, &b.weight),
                root: match (&a.root, &b.root) {
                    (Some(a), Some(b)) => Some(multiply(a, b)?),
                    (a, b) => a.as_ref().or(b.as_ref()).cloned(),
                },
                constraints: [&a.constraints[..], &b.constraints].concat(),
            });
        }
        if !self.multiples.is_empty() {
            add_multiples(&mut all.multiples, &self.multiples, &other.value(domain)?)?;
        }
        if !other.multiples.is_empty() {
            let terms = self.value_of_terms(domain)?;
            add_multiples(&mut all.multiples, &other.multiples, &terms)?;
        }
        Some(all)
    }

    fn value_of_terms(&self, domain: &Domain) -> Option<Poly> {
        let mut sum = Poly::default();
        for term in &self.terms {
            let constraints = term.constraints.iter().map(|&i| &domain.inequalities[i]);
            let mut factors = constraints.chain(&term.root).chain(&term.root);
            let value = factors.try_fold(Poly::integer(1), |value, g| multiply(&value, g))?;
            sum.add_scaled(&value, &term.weight);
        }
        Some(sum)
    }

    fn value(&self, domain: &Domain) -> Option<Poly> {
        let mut sum = self.value_of_terms(domain)?;
        for (&equality, factor) in &self.multiples {
            sum += &multiply(&domain.equalities[equality], factor)?;
        }
        Some(sum)
    }
}

fn add_multiples(
    sum: &mut BTreeMap<usize, Poly>,
    multiples: &BTreeMap<usize, Poly>,
    times: &Poly,
) -> Option<()> {
    for (equality, factor) in multiples {
        *sum.entry(*equality).or_default() += &multiply(factor, times)?;
    }
    Some(())
}

fn multiply(a: &Poly, b: &Poly) -> Option<Poly> {
    (a.terms().len() * b.terms().len() <= MAX_TERM_PAIRS).then(|| a * b)
}
