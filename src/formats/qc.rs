//! Tables of circulant shifts: `columns rows Z`, the shifts, and AFF3CT's line of punctured blocks.

use super::Format;
use super::brackets::{self, Row};
use super::draft::{Draft, Values};
use super::setting::Setting;
use super::text::{Text, integer, quoted};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

pub(super) fn read(text: &Text, setting: &Setting) -> Result<Draft> {
    let header = text.first();
    let Some(size) = setting.options.circulant else {
        return with_header(text, header.header("columns rows Z").map_err(|error| without_size(text, error))?);
    };
    let insisted = setting.options.format == Some(Format::Qc);
    if let Some(sizes @ [columns, rows, own]) = header.sizes() {
        let three_wide = text.lines.get(1).is_none_or(|line| line.width() == 3);
        let fits = columns == 3 && matches!(text.lines.len().checked_sub(rows), Some(1 | 2));
        if own == size && (fits || !three_wide) {
            return with_header(text, sizes);
        }
        if !three_wide || fits && !insisted {
            let cause = format!("the header gives circulants of size {own}, not {size}");
            let or = if three_wide { ", or add --format qc if this line holds shifts" } else { "" };
            return Err(header.error(cause, format!("Leave out --circulant{or}")));
        }
    }
    let rows = brackets::rows(&text.lines)?.rows;
    if let [others @ .., last] = &rows[..] {
        let could_puncture = is_pattern(last) && last.tokens().any(|token| token == "1");
        if could_puncture && !others.iter().all(is_pattern) && !insisted {
            let cause = "the last line may hold shifts or mark punctured blocks";
            return Err(last.error(cause, "Add --format qc for shifts, or begin the file with `columns rows Z`"));
        }
    }
    expand(&rows, rows[0].tokens().count(), size)
}

fn without_size(text: &Text, error: Error) -> Error {
    if text.lines.iter().any(|line| line.width() != text.first().width()) {
        return error;
    }
    Error::input("the table of shifts has no header", "Give the circulant size with --circulant Z")
}

fn is_pattern(row: &Row) -> bool {
    row.tokens().all(|token| matches!(integer(token, 0), Ok(0 | 1)))
}

fn with_header(text: &Text, [columns, rows, size]: [usize; 3]) -> Result<Draft> {
    let lines: Vec<Row> = text.lines[1..].iter().map(Row::from).collect();
    let at_header = |error: Error| error.at_line(text.first().number);
    Matrix::check_size(rows.saturating_mul(size), columns.saturating_mul(size), 0).map_err(at_header)?;
    let (table, rest) = lines.split_at_checked(rows).ok_or_else(|| {
        let cause = format!("the header `columns rows Z` promises {rows} rows of shifts, but {} follow", lines.len());
        text.last().error(cause, "Check the header, and that the file is whole")
    })?;
    let pattern = rest.first().filter(|row| is_pattern(row) && row.tokens().count() == columns);
    if let Some(extra) = rest.get(usize::from(pattern.is_some())) {
        let cause = format!("this line follows the {rows} rows of shifts that the header `columns rows Z` promises");
        return Err(
            extra.error(cause, format!("Correct the header, or make it a puncturing line of {columns} 0s and 1s"))
        );
    }
    let mut draft = expand(table, columns, size).map_err(at_header)?;
    draft.punctured = pattern.map(|pattern| {
        let blocks = pattern.tokens().enumerate().filter(|(_, token)| matches!(integer(token, 0), Ok(0)));
        blocks.flat_map(|(block, _)| block * size..(block + 1) * size).collect()
    });
    Ok(draft)
}

fn expand(table: &[Row], columns: usize, size: usize) -> Result<Draft> {
    if size == 0 {
        return Err(Error::input("the circulant size is 0", "Give a size of 1 or more"));
    }
    let mut draft =
        Draft::new(Format::Qc, Values::Final, table.len().saturating_mul(size), columns.saturating_mul(size))?;
    draft.circulant = Some(size);
    let mut blocks = Vec::new();
    for (i, row) in table.iter().enumerate() {
        let width = row.tokens().count();
        if width != columns {
            return Err(row.error(format!("this row has {width} shifts, not {columns}"), "Write -1 for a zero block"));
        }
        for (j, cell) in row.tokens().enumerate().filter(|&(_, cell)| cell != "-") {
            for term in cell.split('&') {
                match integer(if term.is_empty() { cell } else { term }, row.line)? {
                    -1 => {}
                    shift @ 0.. => blocks.push((i, j, shift as usize % size)),
                    _ => {
                        let cure = "Use shifts from 0, and -1 for a zero block";
                        return Err(row.error(format!("{} is not a shift", quoted(cell)), cure));
                    }
                }
            }
        }
    }
    Matrix::check_size(draft.rows, draft.columns, blocks.len().saturating_mul(size))?;
    for row in blocks.chunk_by(|a, b| a.0 == b.0) {
        for t in 0..size {
            row.iter().try_for_each(|&(i, j, shift)| draft.push(i * size + t, j * size + (t + shift) % size, 1, 0))?;
        }
    }
    Ok(draft)
}
