//! What the plots share: an SVG canvas, safe text and the colours.

use korkin::{Error, ErrorKind, Result};
use plotters::coord::Shift;
use plotters::prelude::*;
use std::path::Path;

/// A white page to draw on.
pub type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The result of drawing on a [`Canvas`].
pub type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub const FONT: &str = "sans-serif";

/// The colour of series `i`, from Okabe and Ito's set, which colour-blind readers can tell apart.
pub fn colour(i: usize) -> RGBColor {
    const COLOURS: [(u8, u8, u8); 7] =
        [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (86, 180, 233), (0, 0, 0)];
    let (red, green, blue) = COLOURS[i % COLOURS.len()];
    RGBColor(red, green, blue)
}

/// A name from outside as a label: its last 60 characters, without those that XML forbids.
/// The canvas escapes markup itself.
pub fn label(name: &str) -> String {
    let skipped = name.chars().count().saturating_sub(60);
    let allowed = |c: char| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { '\u{fffd}' } else { c };
    (skipped > 0).then_some('…').into_iter().chain(name.chars().skip(skipped).map(allowed)).collect()
}

/// Draws a page of this width and height, and saves it as SVG.
pub fn save(path: &Path, size: (u32, u32), draw: impl FnOnce(&Canvas) -> Drawn) -> Result<()> {
    let mut svg = String::new();
    let canvas = SVGBackend::with_string(&mut svg, size).into_drawing_area();
    let drawn = canvas.fill(&WHITE).and_then(|()| draw(&canvas)).and_then(|()| canvas.present());
    drop(canvas);
    drawn
        .map_err(|error| Error::new(ErrorKind::Internal, format!("the plot failed: {error}"), "Please report this"))?;
    korkin::write_atomically(path, svg.as_bytes())
}
