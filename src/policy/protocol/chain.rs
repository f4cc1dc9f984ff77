//! A state as a product of real matrices, and what a test does to it.

use super::site::{NEGLIGIBLE, Site, compressed};
use super::tables::{Table, add_scaled, dot, scale_parts};

/// A state of trace 1, with a matrix at each site for each coordinate of an operator. The first and the last bond have dimension 1.
pub(super) struct Chain {
    dimension: usize,
    sites: Vec<Site>,
    /// For the bond after each site, the trace of what follows.
    traces: Vec<Vec<f64>>,
}

/// For the bond after each site, the matrix of a squared norm of the state that follows.
pub(super) struct Metric(Vec<Vec<f64>>);

impl Chain {
    /// The state that is a multiple of these sites' product, with bonds as small as they can be, unless its trace is 0.
    pub fn new(dimension: usize, sites: Vec<Site>) -> Option<Self> {
        let mut sites = compressed(sites);
        let mut traces = vec![vec![1.0]];
        for (k, site) in sites.iter_mut().enumerate().rev() {
            let after = traces.last()?;
            let trace = |row: &[f64]| {
                let diagonal = row.chunks(site.right).step_by(dimension + 1);
                diagonal.map(|row| dot(row, after)).sum()
            };
            let mut trace: Vec<f64> = site.entries.chunks(site.row_length()).map(trace).collect();
            let size = if k == 0 {
                trace[0]
            } else {
                dot(&trace, &trace).sqrt()
            };
            (size.abs() > NEGLIGIBLE).then_some(())?;
            (site.entries.iter_mut().chain(&mut trace)).for_each(|x| *x /= size);
            traces.push(trace);
        }
        traces.pop();
        traces.reverse();
        Some(Self {
            dimension,
            sites,
            traces,
        })
    }

    pub fn systems(&self) -> usize {
        self.sites.len()
    }

    /// The multiplications of one contraction with a memory of this size.
    pub fn work(&self, memory: usize) -> usize {
        let work = |site: &Site| memory * site.row_length() * (site.left + memory);
        self.sites.iter().map(work).sum()
    }

    /// The Hilbert–Schmidt norm, after the identity on each system has been scaled by `identity`. Near 0, only
    /// correlations of all the systems count, of which entangled states have most.
    pub fn metric(&self, identity: f64) -> Metric {
        let mut metrics = vec![vec![1.0]];
        for site in self.sites[1..].iter().rev() {
            let (after, length) = (&metrics[metrics.len() - 1], site.row_length());
            let mut weighted = Vec::with_capacity(site.entries.len());
            for row in site.entries.chunks(site.right) {
                weighted.extend(after.chunks(site.right).map(|column| dot(row, column)));
            }
            for row in weighted.chunks_mut(length) {
                for r in 0..site.right {
                    let mut matrix = Vec::from_iter(row[r..].iter().step_by(site.right).copied());
                    scale_parts(&mut matrix, self.dimension, identity * identity, 1.0);
                    (row[r..].iter_mut().step_by(site.right).zip(matrix)).for_each(|(x, y)| *x = y);
                }
            }
            let rows = site.entries.chunks(length);
            let metric = rows.flat_map(|row| weighted.chunks(length).map(|other| dot(row, other)));
            let mut metric = Vec::from_iter(metric);
            let size = dot(&metric, &metric).sqrt().max(f64::MIN_POSITIVE);
            metric.iter_mut().for_each(|x| *x /= size);
            metrics.push(metric);
        }
        metrics.reverse();
        Metric(metrics)
    }

    /// The probability of "separable". It adds `weight` times its gradient to `slopes`.
    pub fn miss(
        &self,
        tables: &[Table],
        schedule: &[usize],
        weight: f64,
        slopes: &mut [Table],
    ) -> f64 {
        let mut miss = 0.0;
        self.contract(tables, schedule, slopes, |k, held, slope| {
            if k + 1 == schedule.len() {
                (miss, slope[1]) = (held[1], weight);
            }
        });
        miss
    }

    /// Adds the gradient of minus `Σ_k log Σ_t p(t)·‖ρ_t‖²`, where ρ_t is the state of the systems that are left if the
    /// memory is t after round k. That is least if the memory knows their state.
    ///
    /// The first rounds have a gradient whatever the later ones do, whereas that of the errors falls exponentially with N.
    pub fn ignorance(
        &self,
        tables: &[Table],
        schedule: &[usize],
        metric: &Metric,
        slopes: &mut [Table],
    ) {
        /// Keeps the quotient finite for a memory state that is never entered.
        const LEAST_PROBABILITY: f64 = 1e-6;
        self.contract(tables, schedule, slopes, |k, held, slope| {
            if k + 1 == schedule.len() {
                return;
            }
            let (trace, bond) = (&self.traces[k], self.sites[k].right);
            let (mut total, mut rise) = (f64::MIN_POSITIVE, Vec::with_capacity(held.len()));
            for held in held.chunks(bond) {
                let (probability, at) = (dot(held, trace).abs() + LEAST_PROBABILITY, rise.len());
                rise.extend(
                    (metric.0[k].chunks(bond)).map(|row| 2.0 * dot(row, held) / probability),
                );
                let term = dot(&rise[at..], held) / 2.0;
                add_scaled(&mut rise[at..], -term / probability, trace);
                total += term;
            }
            add_scaled(slope, -1.0 / total, &rise);
        });
    }

    /// A forward pass, and a backward one that adds to `slopes`. After round k + 1 there is a vector on the bond for
    /// each memory state. `seed` is given k and those, and adds the derivatives of the objective by them.
    fn contract(
        &self,
        tables: &[Table],
        schedule: &[usize],
        slopes: &mut [Table],
        mut seed: impl FnMut(usize, &[f64], &mut [f64]),
    ) {
        let mut passed: Vec<(Vec<f64>, Vec<f64>)> = Vec::with_capacity(schedule.len());
        for (site, &kind) in self.sites.iter().zip(schedule) {
            let (table, length) = (&tables[kind], site.row_length());
            let held = passed.last().map_or(&tables[0].effects, |(_, held)| held);
            let mut moved = vec![0.0; table.rows * length];
            for (moved, held) in moved
                .chunks_exact_mut(length)
                .zip(held.chunks_exact(site.left))
            {
                for (x, row) in held.iter().zip(site.entries.chunks_exact(length)) {
                    add_scaled(moved, *x, row);
                }
            }
            let mut next = vec![0.0; table.ends * site.right];
            for (t, u, effect) in table.moves() {
                let next = &mut next[u * site.right..][..site.right];
                for (x, part) in effect
                    .iter()
                    .zip(moved[t * length..].chunks_exact(site.right))
                {
                    add_scaled(next, *x, part);
                }
            }
            passed.push((moved, next));
        }
        let mut slope = vec![0.0; 2];
        for (k, (moved, held)) in passed.iter().enumerate().rev() {
            let (site, kind) = (&self.sites[k], schedule[k]);
            let length = site.row_length();
            seed(k, held, &mut slope);
            let mut pulled = vec![0.0; moved.len()];
            for ((t, u, effect), (.., change)) in tables[kind].moves().zip(slopes[kind].moves_mut())
            {
                let slope = &slope[u * site.right..][..site.right];
                let parts = moved[t * length..].chunks_exact(site.right);
                let sums = pulled[t * length..].chunks_exact_mut(site.right);
                for (((x, change), part), sum) in effect.iter().zip(change).zip(parts).zip(sums) {
                    *change += dot(part, slope);
                    add_scaled(sum, *x, slope);
                }
            }
            slope.clear();
            for pulled in pulled.chunks_exact(length) {
                slope.extend(
                    site.entries
                        .chunks_exact(length)
                        .map(|row| dot(row, pulled)),
                );
            }
        }
        add_scaled(&mut slopes[0].effects, 1.0, &slope);
    }
}
