//! Non-binary LDPC matrices listed by rows alone: `n m q`, column degrees, row degrees, then either
//! 1-based (index, value) pairs, or all 0-based indices and then all values.

use super::Format;
use super::alist::Degrees;
use super::draft::{Draft, Values};
use super::text::{Numbers, Text};
use crate::error::Result;

/// An empty draft for the header `n m q`.
pub(super) fn draft(format: Format, [n, m, q]: [usize; 3], line: usize) -> Result<Draft> {
    let mut draft = Draft::new(format, Values::Labels, m, n).map_err(|error| error.at_line(line))?;
    draft.order = Some((u32::try_from(q).unwrap_or(u32::MAX), line));
    Ok(draft)
}

pub(super) fn read(format: Format, text: &Text, numbers: &Numbers) -> Result<Draft> {
    let mut draft = draft(format, text.first().header("n m q")?, text.first().number)?;
    let degrees = Degrees::read(numbers, 0, &draft)?;
    let (start, edges) = (degrees.end(), degrees.edges);
    let found = numbers.values.len() - start;
    if found != 2 * edges {
        let cause = format!("the degrees call for {edges} indices and {edges} values, but {found} numbers follow");
        return Err(numbers.error(start + 2 * edges, cause, "Check that the file is whole and holds one matrix"));
    }
    let (base, step, to_value) = if format == Format::Rows { (1, 2, 1) } else { (0, 1, edges) };
    let places = (start..).step_by(step).map(|at| (at, Some(at + to_value)));
    degrees.lists(numbers, 1, base, places, |i, j, value, at| draft.push(i, j, value, numbers.line(at)))?;
    Ok(draft)
}
