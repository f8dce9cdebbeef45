//! Writing every entry as text: dense, GUAVA and Algorithm 994.

use super::{Format, Spelt, check_room, push_line};
use crate::error::Result;

pub(super) fn text(spelt: &Spelt, format: Format) -> Result<String> {
    let (matrix, mut out) = (spelt.matrix, String::new());
    // With no rows the length could not be read back, so one row of zeros stands in.
    let (k, n, q) = (matrix.rows().max(1), matrix.columns(), matrix.field().order());
    check_room(k * n, (q - 1).ilog10() as usize + 2)?;
    match format {
        Format::Guava => push_line(&mut out, [k, n, q as usize]),
        Format::Algorithm994 => out += &format!("{k} {n} matrix dimensions\n"),
        _ => {}
    }
    for i in 0..k {
        let row = if matrix.rows() > 0 { spelt.full_row(i) } else { vec![spelt.number(0); n] };
        if format == Format::Algorithm994 {
            out.push('[');
            push_line(&mut out, row);
            out.insert(out.len() - 1, ']');
        } else {
            push_line(&mut out, row);
        }
    }
    Ok(out)
}
