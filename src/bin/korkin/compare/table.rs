//! The table of `korkin compare`, and the lines that say which figures are proved.

use crate::output;
use korkin::Result;
use korkin::modulation::{Assessment, Modulation};

/// The constellation's own figures.
pub fn heading(modulation: Modulation) -> String {
    let points = modulation.constellation();
    let (count, digits, squared) = (points.points().len(), points.digits(), points.squared_distance());
    let unit = format!("{}{}", if points.radix() == 2 { "bit" } else { "trit" }, if digits == 1 { "" } else { "s" });
    format!("{modulation}: {count} points of {digits} {unit}, least distance {:.4} at mean energy 1", squared.sqrt())
}

pub fn distance(figures: &Assessment) -> String {
    let (lower, upper) = (figures.lower(), figures.upper());
    if lower == upper { lower.to_string() } else { format!("{lower} to {upper}") }
}

pub fn is_counted(figures: &Assessment) -> bool {
    figures.complete_through() >= figures.upper()
}

fn cells(figures: &Assessment, name: &str) -> Vec<String> {
    let words = figures.lightest_words();
    let words = if words < 1e15 { words.to_string() } else { format!("{words:.3e}") };
    let is_exact = figures.lower() == figures.upper();
    let most = if is_exact { String::new() } else { format!(" to {:.2}", figures.gain_upper()) };
    vec![
        name.into(),
        figures.n().to_string(),
        figures.k().to_string(),
        format!("{:.3}", figures.rate()),
        format!("{:.3}", figures.bits_per_symbol()),
        distance(figures),
        format!("{}{words}", if is_counted(figures) { "" } else { ">= " }),
        format!("{:.2}{most}", figures.gain()),
        format!("{:.2}", figures.guaranteed_gain()),
    ]
}

pub fn print(modulation: Modulation, rows: &[(Assessment, String)]) -> Result<()> {
    output::line(heading(modulation))?;
    if rows.is_empty() {
        return Ok(());
    }
    let header = ["code", "n", "k", "rate", "bits/symbol", "d", "words", "gain, dB", "at worst"];
    let has_worst = rows.iter().any(|row| row.0.guaranteed_gain() < row.0.gain());
    let mut lines = vec![header.map(String::from).to_vec()];
    lines.extend(rows.iter().map(|(figures, name)| cells(figures, name)));
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..header.len() - usize::from(!has_worst)).map(width).collect();
    for line in &lines {
        let figures: String =
            line.iter().zip(&widths).skip(1).map(|(cell, &width)| format!("  {cell:>width$}")).collect();
        output::line(format_args!("  {:<1$}{figures}", line[0], widths[0]))?;
    }
    output::line("d and the number of lightest words are proved. The gain is asymptotic, over uncoded BPSK.")?;
    if has_worst {
        output::line("It assumes that differing digits lie in different points. The gain at worst is a bound.")?;
    }
    if !rows.iter().all(|row| is_counted(&row.0)) {
        output::line(
            "A range is proved at both ends, and >= counts words found at its top. Raise --time-limit for more.",
        )?;
    }
    Ok(())
}
