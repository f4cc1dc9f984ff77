//! What the search for a policy asks of a test for entanglement.

use super::cheats::Cheats;
use super::coding::Coding;
use super::draft::Draft;
use super::file;
use super::options::{ProtocolOptions, layout, lengths};
use super::search::{Arena, Course};
use super::tables::Layout;
use crate::budget::{Budget, Interruption};
use crate::policy::design::Design;
use crate::policy::family::{Descender, Subject, Watch};
use crate::policy::options::Options;
use crate::policy::set::Space;
use crate::poly::{Rational, ratio, to_f64};
use crate::problem::{Model, ProblemError, Rounds};
use crate::quantum::{MAX_MEASUREMENTS, Null, Protocol, Target};
use crate::{Problem, prove};
use rand_chacha::ChaCha8Rng;
use seqbound_verifier::Limits;
use seqbound_verifier::format::ManyBody;
use std::ops::Range;
use std::time::Duration;

/// The nanoseconds that the default screening and the default polishing should each take.
const WORK: usize = 10_000_000_000;

const SCREENING: Course = Course {
    steps: 900,
    rate: 0.1,
    temperatures: [0.03, 0.002],
    ease: 0.9,
    stirring: 0.6,
    alignment: 0.0,
    is_final: false,
};
/// Half of the starts meet weaker cheats at first, as a noisy target or a biseparable null needs.
const GREATER_EASE: f64 = 0.65;
const POLISH: Course = Course {
    steps: 5000,
    rate: 0.05,
    temperatures: [0.005, 2e-5],
    ease: 1.0,
    stirring: 0.0,
    alignment: 0.003,
    is_final: true,
};
/// The noise that lets a prepared start, a polished test and one that may be stuck move in every direction.
const SHAKES: [f64; 3] = [0.2, 0.05, 0.5];
/// The denominators that coordinates are snapped to, and what all of that may add to the estimate.
const GRIDS: [i64; 10] = [1, 2, 4, 6, 8, 12, 24, 100, 1000, 10_000];
const SNAPPING_LOSS: f64 = 1e-5;
/// This much noise outweighs the errors of double precision in a density matrix.
const INVERSE_OF_LEAST_NOISE: i64 = 1_000_000_000_000;

/// One POVM of the policy.
struct Place {
    table: usize,
    row: usize,
    coordinates: Range<usize>,
}

struct Test {
    target: Target,
    layout: Layout,
    /// By table.
    codings: Vec<Coding>,
    places: Vec<Place>,
    screening: Arena,
    polishing: Arena,
}

impl Design {
    /// The protocols that test for a target, whose sum of errors is to be least.
    ///
    /// The policy's variable `Mk_t` is the measurement of step k in memory state t, and `D_t` is that of the decision.
    /// Its search follows estimates alone, so it has no [`Design::bound`].
    pub fn protocol(target: &Target, options: &ProtocolOptions) -> Result<Self, ProblemError> {
        let layout = layout(target, options)?;
        let codings = layout
            .tables()
            .into_iter()
            .map(|table| Coding::new(&table, layout.is_projective));
        let codings = codings.collect::<Result<Vec<_>, _>>()?;
        let (mut sets, mut places, mut size, mut measurements) = (Vec::new(), Vec::new(), 0, 0);
        for (table, (coding, rows)) in codings
            .iter()
            .zip(layout.tables().iter().map(|table| table.rows))
            .enumerate()
        {
            measurements += rows * coding.measurements();
            for row in 0..rows {
                let name = match table {
                    0 => "start".into(),
                    _ if table <= layout.steps => format!("M{table}_{row}"),
                    _ => format!("D_{row}"),
                };
                sets.extend(
                    coding
                        .space
                        .0
                        .iter()
                        .map(|(ending, set)| (format!("{name}{ending}"), set.clone())),
                );
                places.push(Place {
                    table,
                    row,
                    coordinates: size..size + coding.space.size(),
                });
                size += coding.space.size();
            }
        }
        if measurements > MAX_MEASUREMENTS {
            return Err(ProblemError::Invalid(format!(
                "this test may need {measurements} measurements, and a file holds {MAX_MEASUREMENTS}: \
                 give less --memory, or a short --period"
            )));
        }
        let [screened, polished] = lengths(target, &layout, options.design_rounds)?;
        let test = Test {
            target: target.clone(),
            layout,
            codings,
            places,
            screening: Arena::new(target, &screened)?,
            polishing: Arena::new(target, &polished)?,
        };
        Ok(Self {
            space: Space(sets),
            family: std::sync::Arc::new(test),
        })
    }
}

impl Test {
    fn point(&self, draft: &Draft) -> Vec<f64> {
        let coordinates =
            |place: &Place| self.codings[place.table].point(&draft.frames[place.table][place.row]);
        self.places.iter().flat_map(coordinates).collect()
    }

    fn draft(&self, policy: &[Rational]) -> Draft {
        let parts = self
            .places
            .iter()
            .map(|place| self.codings[place.table].frame(&policy[place.coordinates.clone()]));
        let mut frames = Vec::from_iter(parts).into_iter();
        Draft::new(self.layout, |_, _, _| {
            frames.next().expect("each place has a frame")
        })
    }

    /// The layout in which a start begins. Steps that are tied together, and measurements that may be any, are easier to
    /// find, but not every good test is near such a one.
    fn first_layout(&self, start: usize) -> Layout {
        let Layout {
            steps,
            repeats,
            is_projective,
            ..
        } = self.layout;
        let fits = |period: &usize| *period < steps && (!repeats || steps.is_multiple_of(*period));
        let period = [None, Some(1), Some(2), None][start % 4].filter(fits);
        Layout {
            steps: period.unwrap_or(steps),
            repeats: repeats || period.is_some(),
            is_projective: is_projective && start % 5 < 3,
            ..self.layout
        }
    }

    /// Moves all the POVMs at once, and then each alone, to the coarsest grid that costs next to nothing.
    fn snap(
        &self,
        draft: &Draft,
        cheats: &mut dyn Cheats,
        budget: &Budget,
    ) -> Result<Vec<Rational>, Interruption> {
        let point = self.point(draft);
        let mut policy = self.round(&point);
        let mut draft = self.draft(&policy);
        let limit = self.polishing.estimate(&draft, cheats) + SNAPPING_LOSS;
        let mut open = Vec::from_iter(&self.places);
        for grid in GRIDS {
            let snapped = |&place: &&Place| {
                let coding = &self.codings[place.table];
                let part = coding.snapped(&point[place.coordinates.clone()], grid)?;
                Some((
                    place.coordinates.clone(),
                    (place.table, place.row),
                    coding.frame(&part),
                    part,
                ))
            };
            let changes = Vec::from_iter(open.iter().filter_map(snapped));
            for together in [&changes[..]].into_iter().chain(changes.chunks(1)) {
                budget.check()?;
                let before = draft.frames.clone();
                for (_, (table, row), frame, _) in together {
                    draft.frames[*table][*row] = frame.clone();
                }
                draft.change(|_, _, _| {});
                // The copy keeps the pool from following a test that is not taken.
                if self.polishing.estimate(&draft, &mut *cheats.copy()) > limit {
                    draft.frames = before;
                    continue;
                }
                for (coordinates, at, _, part) in together {
                    policy[coordinates.clone()].clone_from_slice(part);
                    open.retain(|place| (place.table, place.row) != *at);
                }
                if together.len() == changes.len() {
                    break;
                }
            }
        }
        Ok(policy)
    }

    /// The file of a policy. A density matrix that was rounded may have an eigenvalue just below 0, and a perfect test
    /// then a negative error, which the verifier refuses. Such a target gets a trace of noise.
    fn text(&self, policy: &[Rational]) -> String {
        let text = self.text_for(&self.target, policy);
        let is_refused =
            |problem: Problem| problem.statement().describe(&Limits::default()).is_err();
        if matches!(self.target.state.state, ManyBody::Operator(_))
            && read(&text).is_ok_and(is_refused)
        {
            let mut noisy = self.target.clone();
            noisy.state.noise.0 = noisy.state.noise.0.max(ratio(1, INVERSE_OF_LEAST_NOISE));
            return self.text_for(&noisy, policy);
        }
        text
    }

    fn text_for(&self, target: &Target, policy: &[Rational]) -> String {
        let mut tables = Vec::from_iter(self.codings.iter().map(|_| Vec::new()));
        for Place {
            table, coordinates, ..
        } in &self.places
        {
            tables[*table].push(self.codings[*table].settings(&policy[coordinates.clone()]));
        }
        file::write(target, &self.layout, tables)
    }
}

/// The problem is read from its file, so that the two cannot differ.
fn read(text: &str) -> Result<Problem, ProblemError> {
    Problem::protocol(&Protocol::parse(
        "the designed test",
        text.as_bytes(),
        Rounds::AsInFile,
    )?)
}

impl Descender for Test {
    fn screen(
        &self,
        start: usize,
        steps: usize,
        random: &mut ChaCha8Rng,
        watch: Watch,
    ) -> (f64, Vec<f64>) {
        let (arena, layout) = (&self.screening, self.first_layout(start));
        let mut draft = Draft::random(layout, random);
        arena.prepare(&mut draft, start);
        draft.shake(SHAKES[0], random);
        let later = if layout == self.layout { 0 } else { steps / 3 };
        let ease = [SCREENING.ease, GREATER_EASE][start / 4 % 2];
        let course = Course {
            steps: steps - later,
            ease,
            ..SCREENING
        };
        let mut cheats = arena.descend(&mut draft, &course, random, watch);
        if layout != self.layout {
            draft = draft.restated(self.layout, random);
            let temperatures = [POLISH.temperatures[0] * 2.0, SCREENING.temperatures[1]];
            let course = Course {
                steps: later,
                rate: POLISH.rate,
                temperatures,
                ease: 1.0,
                stirring: 0.0,
                ..SCREENING
            };
            cheats = cheats.and_then(|_| arena.descend(&mut draft, &course, random, watch));
        }
        let mut cheats = cheats.unwrap_or_else(|_| arena.cheats(&draft, false, random));
        (
            arena.settle(&draft, &mut *cheats, random),
            self.point(&draft),
        )
    }

    /// Polishes as it is, then towards the Pauli axes, and then again in both ways after a hard shake.
    fn refine(
        &self,
        point: &[f64],
        number: usize,
        rate: f64,
        random: &mut ChaCha8Rng,
        budget: &Budget,
    ) -> Result<(f64, Vec<f64>), Interruption> {
        let (arena, mut draft) = (&self.polishing, self.draft(&self.round(point)));
        draft.shake(SHAKES[if number < 2 { 1 } else { 2 }], random);
        let course = Course {
            rate,
            alignment: POLISH.alignment * (number % 2) as f64,
            ..POLISH
        };
        let mut cheats = arena.descend(&mut draft, &course, random, &mut |_| budget.check())?;
        arena.settle(&draft, &mut *cheats, random);
        let policy = self.snap(&draft, &mut *cheats, budget)?;
        // The least of many estimates is likeliest to be one that missed a maximum, so a new pool looks too.
        let draft = self.draft(&policy);
        let by_new = arena.estimate(&draft, &mut *arena.cheats(&draft, true, random));
        let estimate = arena.settle(&draft, &mut *cheats, random).max(by_new);
        Ok((estimate, policy.iter().map(to_f64).collect()))
    }

    /// Each POVM that is on a grid stays there.
    fn round(&self, point: &[f64]) -> Vec<Rational> {
        let round = |place: &Place| {
            let (coding, point) = (
                &self.codings[place.table],
                &point[place.coordinates.clone()],
            );
            let is_on = |grid: &i64| {
                point
                    .iter()
                    .all(|x| (x - (x * *grid as f64).round() / *grid as f64).abs() < 1e-14)
            };
            let snapped = GRIDS
                .into_iter()
                .find(is_on)
                .and_then(|grid| coding.snapped(point, grid));
            snapped.unwrap_or_else(|| coding.space.round(point))
        };
        self.places.iter().flat_map(round).collect()
    }
}

impl Subject for Test {
    fn identity(&self) -> String {
        let (layout, polished) = (&self.layout, self.polishing.rounds);
        format!(
            "protocol {polished} {} {}",
            layout.repeats,
            file::target(&self.target)
        )
    }

    fn warnings(&self) -> Vec<String> {
        self.target.warnings.clone()
    }

    fn problem(&self, policy: &[Rational]) -> Result<Problem, ProblemError> {
        read(&self.text(policy))
    }

    fn linearised(&self, _: &[Rational]) -> Result<(Problem, Vec<Model>), ProblemError> {
        Err(ProblemError::Invalid(
            "the design of a protocol has no gradient of its bound".into(),
        ))
    }

    fn to_toml(&self, policy: &[Rational]) -> Result<Option<String>, ProblemError> {
        Ok(Some(self.text(policy)))
    }

    fn descender(&self) -> Option<&dyn Descender> {
        Some(self)
    }

    fn options(&self) -> Options {
        let starts = WORK / (SCREENING.steps * self.screening.work(&self.layout, false));
        let polishes = WORK / (POLISH.steps * self.polishing.work(&self.layout, true));
        let steps = if polishes >= 16 { 4 } else { 2 };
        Options {
            starts: starts.clamp(12, 240),
            screening: SCREENING.steps,
            finalists: (polishes / steps).clamp(2, 6),
            steps,
            rate: Some(POLISH.rate),
            ..Options::default()
        }
    }

    /// A designed test has many worst cases, so a narrow interval costs far more than it is worth beside the errors.
    fn proof_options(&self) -> prove::Options {
        let gap = match (self.target.null, self.target.rounds) {
            (Null::Biseparable, _) | (_, ..=3) => 1e-4,
            _ => 1e-3,
        };
        prove::Options {
            gap,
            time_limit: Duration::from_secs(100),
            ..prove::Options::default()
        }
    }
}
