//! The plots of `korkin compare`: error floors, and the constellation.

use super::table;
use crate::output;
use crate::plot::{self, FONT};
use korkin::Result;
use korkin::modulation::{Assessment, Modulation};
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;

/// The error rates shown, as powers of ten. The bottom is lowered to show `DECADES` of every curve.
const TOP: f64 = -2.0;
const BOTTOM: f64 = -14.0;
const DEEPEST: f64 = -200.0;
const DECADES: f64 = 6.0;
const STEPS: u32 = 48;

/// The Eb/N0 at which a floor falls to this power of ten.
fn crossing(figures: &Assessment, exponent: f64) -> Option<f64> {
    let (mut low, mut high) = (-30.0, 50.0);
    for _ in 0..20 {
        let middle = (low + high) / 2.0;
        *(if figures.error_floor(middle)?.log10() > exponent { &mut low } else { &mut high }) = middle;
    }
    Some(high)
}

/// The floor from the Shannon limit on, down to `bottom`.
fn curve(figures: &Assessment, bottom: f64) -> Option<Vec<(f64, f64)>> {
    let (from, to) = (crossing(figures, TOP)?.max(figures.shannon_limit()), crossing(figures, bottom)?);
    let places = (0..=STEPS).map(|step| from + (to - from).max(0.0) * f64::from(step) / f64::from(STEPS));
    places.map(|decibels| Some((decibels, figures.error_floor(decibels)?.log10().clamp(bottom, TOP)))).collect()
}

pub fn floors(path: &Path, modulation: Modulation, rows: &[(Assessment, String)]) -> Result<()> {
    let starts = rows.iter().filter_map(|(figures, _)| figures.error_floor(figures.shannon_limit()));
    let bottom = starts.fold(BOTTOM, |bottom, start| bottom.min((start.log10() - DECADES).floor())).max(DEEPEST);
    let mut curves = Vec::new();
    for (figures, name) in rows {
        let known = if table::is_counted(figures) { "" } else { ", from the words found" };
        match curve(figures, bottom) {
            Some(curve) => {
                curves.push((curve, format!("{}: d = {}{known}", plot::label(name), table::distance(figures))))
            }
            None => output::note(format_args!("warning: {name} is not drawn, as its words are too heavy to sum over")),
        }
    }
    let places = || curves.iter().flat_map(|curve| &curve.0).map(|point| point.0);
    let [from, to] =
        [places().reduce(f64::min).unwrap_or(0.0).floor(), places().reduce(f64::max).unwrap_or(1.0).ceil()];
    let legend = 22 * curves.len() as u32 + 10;
    plot::save(path, (860, 540 + legend), |canvas| {
        let (above, below) = canvas.split_vertically(540);
        let mut chart = ChartBuilder::on(&above)
            .caption(format!("Estimated error floor on {modulation}, with maximum-likelihood decoding"), (FONT, 20))
            .margin(16)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(from..to, bottom..TOP)?;
        chart
            .configure_mesh()
            .x_desc("Eb/N0, dB")
            .y_desc("word error rate")
            .y_labels(13)
            .y_label_formatter(&|exponent| format!("1e{exponent:.0}"))
            .label_style((FONT, 15))
            .max_light_lines(0)
            .draw()?;
        for (i, (curve, name)) in curves.iter().enumerate() {
            let (stroke, y) = (plot::colour(i).stroke_width(2), 22 * i as i32 + 8);
            chart.draw_series(LineSeries::new(curve.iter().copied(), stroke))?;
            below.draw(&PathElement::new([(86, y), (116, y)], stroke))?;
            let style = TextStyle::from((FONT, 16)).pos(Pos::new(HPos::Left, VPos::Center));
            below.draw_text(name, &style, (124, y))?;
        }
        Ok(())
    })
}

/// Draws each point with its label, in the colour of its first digit.
pub fn constellation(path: &Path, modulation: Modulation) -> Result<()> {
    let constellation = modulation.constellation();
    let extent = constellation.points().iter().flatten().fold(0.0, |most: f64, at| most.max(at.abs())) + 0.7;
    let side = if constellation.digits() > 2 { 1080 } else { 620 };
    plot::save(path, (side, side + 40), |canvas| {
        let page = canvas.margin(10, 0, 0, 0).titled(&table::heading(modulation), (FONT, 20))?;
        let mut chart = ChartBuilder::on(&page).build_cartesian_2d(-extent..extent, -extent..extent)?;
        let axes = [[(-extent, 0.0), (extent, 0.0)], [(0.0, -extent), (0.0, extent)]];
        chart.draw_series(axes.map(|axis| PathElement::new(axis, BLACK.mix(0.15))))?;
        let style = TextStyle::from((FONT, 13)).pos(Pos::new(HPos::Center, VPos::Top));
        chart.draw_series(constellation.points().iter().enumerate().map(|(point, &[x, y])| {
            let label: String = constellation.label(point).map(|digit| digit.to_string()).collect();
            let dot = Circle::new((0, 0), 5, plot::colour(point % constellation.radix() as usize).filled());
            EmptyElement::at((x, y)) + dot + Text::new(label, (0, 9), style.clone())
        }))?;
        Ok(())
    })
}
