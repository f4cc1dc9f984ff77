//! Plots, as SVG.

use super::failure::Failure;
use plotters::prelude::*;
use std::ops::Range;

const SIZE: (u32, u32) = (800, 560);
pub const FONT: &str = "sans-serif";

/// From Okabe and Ito's palette, which the colour-blind can tell apart.
pub const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// A longer series is drawn as a line alone.
const MAX_MARKERS: usize = 100;

// Lengths in pixels, which can still be read when the plot is shrunk to one column of a paper.
const TITLE_SIZE: u32 = 22;
const AXIS_SIZE: u32 = 18;
const LABEL_SIZE: u32 = 16;
const MARGIN: u32 = 16;
const DOT_RADIUS: u32 = 3;
/// The room for the labels below and to the left.
const AXIS_ROOM: (u32, u32) = (52, 72);
/// The piece of a line that the legend shows.
const SAMPLE_LENGTH: i32 = 20;

/// The grid is faint, so that it stays behind the data.
const GRID_OPACITY: f64 = 0.1;
/// Points under the legend still show through.
const LEGEND_OPACITY: f64 = 0.85;
/// About the share of each axis that the legend covers.
const LEGEND_SHARE: f64 = 0.35;
/// The share of a range that is added at each end, so that no dot lies on the frame.
const PADDING: f64 = 0.04;
/// The range of equal values, relative to their size. An axis needs some length.
const LEAST_RANGE: f64 = 1e-9;

/// Some series on linear axes that fit them.
pub struct Plot<'a> {
    pub title: &'a str,
    /// The labels of the horizontal and the vertical axis.
    pub axes: [&'a str; 2],
    pub series: Vec<Series>,
}

/// How the points of a series are drawn.
#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    /// Dots joined by a line.
    Line,
    /// Dots alone.
    Dots,
    /// Rings, in the colour of the series before, whose dots show within them.
    Rings,
    /// A thin line alone.
    Curve,
}

/// Points, with an entry in the legend.
pub struct Series {
    pub label: String,
    pub mark: Mark,
    /// They must be finite.
    pub points: Vec<(f64, f64)>,
    /// Error bars, each by its two ends.
    pub bars: Vec<[(f64, f64); 2]>,
}

impl Series {
    /// The style of its line, and the radius and style of its dots.
    fn style(&self, colour: RGBColor) -> (ShapeStyle, u32, ShapeStyle) {
        match self.mark {
            Mark::Line if self.points.len() > MAX_MARKERS => {
                (colour.stroke_width(2), 0, colour.filled())
            }
            Mark::Line => (colour.stroke_width(2), DOT_RADIUS, colour.filled()),
            Mark::Dots => (TRANSPARENT.into(), DOT_RADIUS, colour.filled()),
            Mark::Rings => (TRANSPARENT.into(), 2 * DOT_RADIUS, colour.stroke_width(1)),
            Mark::Curve => (colour.stroke_width(1), 0, colour.filled()),
        }
    }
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
            .caption(self.title, (FONT, TITLE_SIZE))
            .margin(MARGIN)
            .x_label_area_size(AXIS_ROOM.0)
            .y_label_area_size(AXIS_ROOM.1)
            .build_cartesian_2d(self.extent(|point| point.0), self.extent(|point| point.1))?;
        let counts = self.points().all(|point| point.0.fract() == 0.0);
        let whole = |x: &f64| {
            if x.fract() == 0.0 {
                format!("{}", x + 0.0)
            } else {
                String::new()
            }
        };
        let mut mesh = chart.configure_mesh();
        if counts {
            mesh.x_label_formatter(&whole);
        }
        mesh.max_light_lines(0)
            .bold_line_style(BLACK.mix(GRID_OPACITY))
            .label_style((FONT, LABEL_SIZE))
            .axis_desc_style((FONT, AXIS_SIZE))
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .draw()?;
        let mut index = 0;
        for (i, series) in self.series.iter().enumerate() {
            index += usize::from(i > 0 && series.mark != Mark::Rings);
            let colour = COLOURS[index % COLOURS.len()];
            let (line, radius, dot) = series.style(colour);
            let points = || series.points.iter().copied();
            chart.draw_series(series.bars.iter().map(|bar| PathElement::new(*bar, colour)))?;
            if line.color.3 > 0.0 {
                chart.draw_series(LineSeries::new(points(), line))?;
            }
            let dots = points()
                .filter(|_| radius > 0)
                .map(|point| Circle::new(point, radius, dot));
            chart
                .draw_series(dots)?
                .label(&series.label)
                .legend(move |at| {
                    EmptyElement::at(at)
                        + PathElement::new([(0, 0), (SAMPLE_LENGTH, 0)], line)
                        + Circle::new((SAMPLE_LENGTH / 2, 0), radius, dot)
                });
        }
        chart
            .configure_series_labels()
            .position(self.emptiest_corner())
            .label_font((FONT, LABEL_SIZE))
            .background_style(WHITE.mix(LEGEND_OPACITY))
            .draw()?;
        Ok(area.present()?)
    }

    fn points(&self) -> impl Iterator<Item = &(f64, f64)> {
        self.series
            .iter()
            .flat_map(|series| series.points.iter().chain(series.bars.iter().flatten()))
    }

    /// Where the legend hides the fewest points.
    fn emptiest_corner(&self) -> SeriesLabelPosition {
        let (across, up) = (self.extent(|point| point.0), self.extent(|point| point.1));
        let is_near = |x: f64, edge: f64, range: &Range<f64>| {
            (x - edge).abs() < LEGEND_SHARE * (range.end - range.start)
        };
        let corners = [
            (SeriesLabelPosition::UpperRight, across.end, up.end),
            (SeriesLabelPosition::LowerRight, across.end, up.start),
            (SeriesLabelPosition::UpperLeft, across.start, up.end),
            (SeriesLabelPosition::LowerLeft, across.start, up.start),
        ];
        let hidden = |x, y| {
            self.points()
                .filter(|at| is_near(at.0, x, &across) && is_near(at.1, y, &up))
                .count()
        };
        let best = corners
            .into_iter()
            .min_by_key(|corner| hidden(corner.1, corner.2));
        best.map_or(SeriesLabelPosition::UpperRight, |corner| corner.0)
    }

    /// The range of one coordinate, with a margin.
    fn extent(&self, coordinate: fn(&(f64, f64)) -> f64) -> Range<f64> {
        let ends = self
            .points()
            .map(coordinate)
            .map(|x| (x, x))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let margin = PADDING * (high - low).max(LEAST_RANGE * high.abs().max(1.0));
        low - margin..high + margin
    }
}
