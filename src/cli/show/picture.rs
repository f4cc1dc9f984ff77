//! The strategy's run and the proved reachable sets against the round, with a panel for each coordinate.

use super::attained;
use super::extent::extents;
use crate::cli::failure::Failure;
use crate::cli::plot::{COLOURS, FONT};
use plotters::coord::Shift;
use plotters::prelude::*;
use seqbound::poly::to_f64;
use seqbound::verifier::format::v2::{Case, Node};
use seqbound::{Rational, Theorem};
use std::collections::BTreeSet;
use std::error::Error;

/// The width and the height of a panel, and the height of the legend above them all.
const PANEL: (u32, u32) = (800, 250);
const LEGEND: u32 = 40;
/// Later coordinates are left out.
const MAX_PANELS: usize = 24;
/// Of a longer run, only evenly spaced rounds have their sets drawn, and none has a dot.
const MAX_COLUMNS: usize = 100;
/// A larger value counts as unbounded, as differences might overflow.
const MAX_VALUE: f64 = 1e100;

/// One coordinate.
struct Panel<'a> {
    name: &'a str,
    run: Vec<(f64, f64)>,
    /// A round, and the ends of one of its pieces, which may be infinite.
    pieces: Vec<(usize, [f64; 2])>,
}

/// The text of an SVG file, and how many coordinates it leaves out.
pub fn picture(theorem: &Theorem) -> Result<(String, usize), Failure> {
    if theorem.attained().is_some() {
        return Ok((attained::picture(theorem)?, 0));
    }
    let (names, all) = (theorem.state_names(), theorem.variable_names().len());
    let rounds = theorem
        .rounds()
        .filter(|_| !names.is_empty())
        .ok_or_else(|| {
            Failure::input(
                "there is nothing to draw: --plot needs a state and a fixed number of rounds",
            )
        })?;
    let float = |value: &Rational| Some(to_f64(value)).filter(|x| x.abs() < MAX_VALUE);
    let empty = |name| Panel {
        name,
        run: Vec::new(),
        pieces: Vec::new(),
    };
    let mut panels: Vec<_> = names
        .iter()
        .take(MAX_PANELS)
        .map(|name| empty(name.as_str()))
        .collect();
    for (k, state) in (1..).zip(theorem.states().map_err(Failure::no_result)?) {
        for (panel, value) in panels.iter_mut().zip(&state) {
            panel.run.extend(float(value).map(|y| (f64::from(k), y)));
        }
    }
    let stride = rounds.div_ceil(MAX_COLUMNS);
    // A case without pieces says nothing of where its runs go, and then nor does the whole proof.
    for layers in cases(&theorem.lifted().proof.case).unwrap_or_default() {
        for (k, layer) in (2..=rounds).zip(layers).step_by(stride) {
            for node in layer {
                for (panel, ends) in panels
                    .iter_mut()
                    .zip(extents(node, &(all - names.len()..all)))
                {
                    let [low, high] = ends.map(|end| end.as_ref().and_then(float));
                    panel.pieces.push((
                        k,
                        [
                            low.unwrap_or(f64::NEG_INFINITY),
                            high.unwrap_or(f64::INFINITY),
                        ],
                    ));
                }
            }
        }
    }
    let mut svg = String::new();
    draw(&mut svg, &panels, rounds, stride)
        .map_err(|error| Failure::no_result(format!("cannot draw the plot: {error}")))?;
    Ok((svg, names.len() - panels.len()))
}

/// The layers of each case of the parameters, if all have some.
fn cases(case: &Case) -> Option<Vec<&[Vec<Node>]>> {
    match case {
        Case::Split { below, above, .. } => Some([cases(below)?, cases(above)?].concat()),
        Case::Pieces { layers, .. } => Some(vec![layers]),
        _ => None,
    }
}

fn draw(
    svg: &mut String,
    panels: &[Panel],
    rounds: usize,
    stride: usize,
) -> Result<(), Box<dyn Error>> {
    let size = (PANEL.0, LEGEND + PANEL.1 * panels.len() as u32);
    let area = SVGBackend::with_string(svg, size).into_drawing_area();
    area.fill(&WHITE)?;
    let (legend, rest) = area.split_vertically(LEGEND);
    if panels.iter().any(|panel| !panel.run.is_empty()) {
        legend.draw(&PathElement::new(
            [(90, 22), (120, 22)],
            COLOURS[1].stroke_width(2),
        ))?;
        legend.draw(&Text::new("the strategy's run", (128, 15), (FONT, 18)))?;
    }
    legend.draw(&Rectangle::new(
        [(330, 14), (346, 30)],
        COLOURS[0].mix(0.25).filled(),
    ))?;
    legend.draw(&Text::new(
        "pieces that are proved to hold every run",
        (354, 15),
        (FONT, 18),
    ))?;
    for (panel, area) in panels.iter().zip(rest.split_evenly((panels.len(), 1))) {
        panel.draw(&area, rounds, stride)?;
    }
    Ok(area.present()?)
}

impl Panel<'_> {
    fn draw(
        &self,
        area: &DrawingArea<SVGBackend, Shift>,
        rounds: usize,
        stride: usize,
    ) -> Result<(), Box<dyn Error>> {
        let ends = || {
            self.pieces
                .iter()
                .flat_map(|piece| piece.1)
                .filter(|end| end.is_finite())
        };
        let values = ends().chain(self.run.iter().map(|point| point.1));
        let range = values
            .map(|y| (y, y))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let margin = 0.06 * (high - low).max(1e-3 * high.abs().max(1e-3));
        let (bottom, top) = (low - margin, high + margin);
        let is_bounded = ends().next().is_some();
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(76)
            .build_cartesian_2d(0.5..rounds as f64 + 0.5, bottom..top)?;
        let whole = |x: &f64| {
            if x.fract() == 0.0 {
                x.to_string()
            } else {
                String::new()
            }
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 18))
            .x_label_formatter(&whole)
            .y_labels(6)
            .x_desc(if is_bounded {
                "round"
            } else {
                "round (the proof has no range for this coordinate)"
            })
            .y_desc(self.name)
            .draw()?;
        // In pixels, thousands of pieces come to few boxes. An open side runs to the edge.
        let corners = |&(k, [low, high]): &(usize, [f64; 2])| {
            let (x, half) = (k as f64, 0.35 * stride as f64);
            let corners = [
                ((x - half).max(0.5), high.min(top)),
                ((x + half).min(rounds as f64 + 0.5), low.max(bottom)),
            ];
            corners.map(|corner| chart.backend_coord(&corner))
        };
        let is_shown = |piece: &&(usize, [f64; 2])| is_bounded && piece.1[0] <= piece.1[1];
        let boxes: BTreeSet<_> = self.pieces.iter().filter(is_shown).map(corners).collect();
        let origin = area.get_base_pixel();
        for corners in boxes {
            let [from, to] = corners.map(|(x, y)| (x - origin.0, y - origin.1));
            let corners = [from, (to.0, to.1.max(from.1 + 1))];
            area.draw(&Rectangle::new(corners, COLOURS[0].mix(0.15).filled()))?;
            area.draw(&Rectangle::new(corners, COLOURS[0].mix(0.6)))?;
        }
        let line = LineSeries::new(
            self.run.iter().copied(),
            COLOURS[1].filled().stroke_width(2),
        );
        chart.draw_series(line.point_size(if stride == 1 { 3 } else { 0 }))?;
        Ok(())
    }
}
