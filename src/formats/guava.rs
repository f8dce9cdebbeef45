//! The input of GUAVA's `minimum-weight`: `k n q`, then the rows of a generator matrix.

use super::brackets::Row;
use super::draft::Draft;
use super::setting::Setting;
use super::text::Text;
use super::{Format, dense};
use crate::error::Result;
use crate::matrix::Matrix;

pub(super) fn read(text: &Text, setting: &Setting) -> Result<Draft> {
    let header = text.first();
    let [k, n, q] = header.header("k n q")?;
    Matrix::check_size(k, n, 0).map_err(|error| error.at_line(header.number))?;
    let mut rows: Vec<Row> = text.lines[1..].iter().map(Row::from).collect();
    if rows.len() > k {
        rows = unwrapped(&rows, n).filter(|joined| joined.len() == k).unwrap_or(rows);
    }
    let order = (u32::try_from(q).unwrap_or(u32::MAX), header.number);
    let mut draft = dense::sized(Format::Guava, &rows, header, [k, n], Some(order.0), setting)?;
    draft.order = Some(order);
    Ok(draft)
}

/// Rows of `n` entries that each take one or more whole lines.
fn unwrapped<'a>(lines: &[Row<'a>], n: usize) -> Option<Vec<Row<'a>>> {
    let (mut rows, mut filled) = (Vec::<Row>::new(), n);
    for line in lines {
        match rows.last_mut() {
            Some(row) if filled < n => row.append(&line.text),
            _ => {
                rows.push(line.clone());
                filled = 0;
            }
        }
        filled += line.tokens().count();
        if filled > n {
            return None;
        }
    }
    Some(rows)
}
