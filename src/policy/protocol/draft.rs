//! A test that is being improved.

use super::frame::{Frame, Outcomes};
use super::tables::{Layout, Table, add_scaled};
use crate::families::quantum::algebra::ascent::random_ket;
use rand_chacha::ChaCha8Rng;

pub(super) struct Draft {
    pub layout: Layout,
    /// By table.
    outcomes: Vec<Outcomes>,
    /// By table and row.
    pub frames: Vec<Vec<Frame>>,
    /// The effects of the frames.
    pub tables: Vec<Table>,
    /// The gradient for the next step.
    pub slopes: Vec<Table>,
}

impl Draft {
    /// With `frame(outcomes, table, row)` in each place.
    pub fn new(layout: Layout, mut frame: impl FnMut(&Outcomes, usize, usize) -> Frame) -> Self {
        let tables = layout.tables();
        let outcomes = Vec::from_iter(
            tables
                .iter()
                .map(|table| Outcomes::of(table, layout.is_projective)),
        );
        let rows = |n: usize| {
            (0..tables[n].rows)
                .map(|row| frame(&outcomes[n], n, row))
                .collect()
        };
        let frames = (0..tables.len()).map(rows).collect();
        let mut draft = Self {
            layout,
            outcomes,
            frames,
            slopes: tables.clone(),
            tables,
        };
        draft.change(|_, _, _| {});
        draft
    }

    pub fn random(layout: Layout, random: &mut ChaCha8Rng) -> Self {
        Self::new(layout, |outcomes, _, _| {
            Frame::new(outcomes, random_ket(outcomes.length(), random))
        })
    }

    /// Changes each frame, given its slopes, which are then cleared.
    pub fn change(&mut self, mut change: impl FnMut(&mut Frame, &Outcomes, &[f64])) {
        let tables = self.tables.iter_mut().zip(&mut self.slopes);
        for ((table, slopes), (frames, outcomes)) in
            tables.zip(self.frames.iter_mut().zip(&self.outcomes))
        {
            let length = table.ends * table.width();
            let rows = table
                .effects
                .chunks_exact_mut(length)
                .zip(slopes.effects.chunks_exact(length));
            for (frame, (effects, slopes)) in frames.iter_mut().zip(rows) {
                change(frame, outcomes, slopes);
                frame.write(outcomes, effects);
            }
            slopes.effects.fill(0.0);
        }
    }

    /// A step against the slopes, with this pull towards the Pauli axes.
    pub fn step(&mut self, rate: f64, alignment: f64) {
        self.change(|frame, outcomes, slopes| frame.step(outcomes, slopes, rate, alignment));
    }

    pub fn shake(&mut self, length: f64, random: &mut ChaCha8Rng) {
        self.change(|frame, outcomes, _| frame.shake(outcomes, length, random));
    }

    /// About the same test in another layout, whose steps are these repeated, and whose measurements may be narrower.
    pub fn restated(&self, layout: Layout, random: &mut ChaCha8Rng) -> Self {
        /// The steps of a least-squares fit, and their first length.
        const FIT: (usize, f64) = (60, 0.3);
        let steps = self.tables[1..=self.layout.steps]
            .iter()
            .cycle()
            .take(layout.steps);
        let all = self.tables[..1]
            .iter()
            .chain(steps)
            .chain(self.tables.last());
        let mut wanted = Vec::from_iter(all.cloned());
        if self.layout.repeats && !layout.repeats {
            // The first round draws the start and measures in one.
            let mut first = layout.tables().swap_remove(1);
            for (chance, povm) in wanted[0]
                .effects
                .iter()
                .zip(wanted[1].effects.chunks(first.effects.len()))
            {
                add_scaled(&mut first.effects, *chance, povm);
            }
            wanted[1] = first;
        }
        let mut draft = Self::random(layout, random);
        for number in 0..FIT.0 {
            for ((slopes, table), wanted) in draft.slopes.iter_mut().zip(&draft.tables).zip(&wanted)
            {
                add_scaled(&mut slopes.effects, 1.0, &table.effects);
                add_scaled(&mut slopes.effects, -1.0, &wanted.effects);
            }
            draft.step(FIT.1 * (1.0 - number as f64 / FIT.0 as f64), 0.0);
        }
        draft
    }
}
