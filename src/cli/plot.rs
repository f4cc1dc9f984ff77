//! Plots, as SVG.

use super::Failure;
use plotters::prelude::*;
use std::ops::Range;

const SIZE: (u32, u32) = (800, 560);
const FONT: &str = "sans-serif";

/// From Okabe and Ito's palette, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// A longer series is drawn as a line alone.
const MAX_MARKERS: usize = 100;

/// Some series on linear axes that fit them.
pub struct Plot<'a> {
    pub title: &'a str,
    /// The labels of the horizontal and the vertical axis.
    pub axes: [&'a str; 2],
    pub series: Vec<Series>,
}

/// Points joined by a line, with an entry in the legend.
pub struct Series {
    pub label: String,
    /// They must be finite.
    pub points: Vec<(f64, f64)>,
    /// Error bars, each by its two ends.
    pub bars: Vec<[(f64, f64); 2]>,
}

impl Plot<'_> {
    /// The text of an SVG file.
    pub fn to_svg(&self) -> Result<String, Failure> {
        let mut svg = String::new();
        let drawn = self.draw(&mut svg);
        drawn.map_err(|error| Failure::no_result(format!("cannot draw the plot: {error}")))?;
        Ok(svg)
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(self.title, (FONT, 22))
            .margin(16)
            .x_label_area_size(52)
            .y_label_area_size(72)
            .build_cartesian_2d(self.extent(|point| point.0), self.extent(|point| point.1))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 18))
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .draw()?;
        for (series, &colour) in self.series.iter().zip(COLOURS.iter().cycle()) {
            let markers = if series.points.len() > MAX_MARKERS {
                0
            } else {
                3
            };
            let line = LineSeries::new(
                series.points.iter().copied(),
                colour.filled().stroke_width(2),
            );
            chart.draw_series(series.bars.iter().map(|bar| PathElement::new(*bar, colour)))?;
            chart
                .draw_series(line.point_size(markers))?
                .label(&series.label)
                .legend(move |(x, y)| {
                    PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(3))
                });
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperRight)
            .label_font((FONT, 16))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        Ok(area.present()?)
    }

    /// The range of one coordinate, with a margin.
    fn extent(&self, coordinate: fn(&(f64, f64)) -> f64) -> Range<f64> {
        let drawn = self
            .series
            .iter()
            .flat_map(|series| series.points.iter().chain(series.bars.iter().flatten()));
        let ends = drawn
            .map(coordinate)
            .map(|x| (x, x))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let margin = 0.04 * (high - low).max(1e-9 * high.abs().max(1.0));
        low - margin..high + margin
    }
}
