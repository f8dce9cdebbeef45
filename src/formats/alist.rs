//! MacKay's alist: `n m`, the largest degrees, the degrees, a list for each column and one for each row.
//! With `n m q`, a value follows each index.

use super::Format;
use super::draft::{Draft, Values};
use super::setting::Setting;
use super::text::{Numbers, Text};
use crate::code::Code;
use crate::error::{Error, Result};
use crate::matrix::Matrix;

/// The degrees of the columns and of the rows, checked against each other.
pub(super) struct Degrees<'a> {
    pub sides: [&'a [i32]; 2],
    pub edges: usize,
    /// Where they begin among the numbers.
    start: usize,
}

const SIDES: [&str; 2] = ["column", "row"];

impl<'a> Degrees<'a> {
    pub fn read(numbers: &'a Numbers, start: usize, draft: &Draft) -> Result<Self> {
        let (n, m) = (draft.columns, draft.rows);
        let all = numbers.values.get(start..start + n + m).ok_or_else(|| {
            let cause = format!("the file ends within its {n} column degrees and {m} row degrees");
            numbers.error(usize::MAX, cause, "Check the header, and that the file is whole")
        })?;
        if let Some(at) = (0..n + m).find(|&at| !(0..=if at < n { m } else { n } as i32).contains(&all[at])) {
            let cause = format!("{} cannot be a degree in a {m} x {n} matrix", all[at]);
            return Err(numbers.error(start + at, cause, "Check the header and the degrees"));
        }
        let sides = [&all[..n], &all[n..]];
        let [edges, by_rows] = sides.map(|side| side.iter().map(|&degree| degree as usize).sum());
        if edges != by_rows {
            let cause = format!("the column degrees add up to {edges}, but the row degrees to {by_rows}");
            return Err(numbers.error(start, cause, "Check the header and the degrees"));
        }
        Matrix::check_size(m, n, edges)?;
        Ok(Degrees { sides, edges, start })
    }

    pub fn end(&self) -> usize {
        self.start + self.sides[0].len() + self.sides[1].len()
    }

    /// The column (side 0) or row (side 1) that owns each listed index in turn.
    pub fn owners(&self, side: usize) -> impl Iterator<Item = usize> + use<'a> {
        self.sides[side].iter().enumerate().flat_map(|(owner, &degree)| std::iter::repeat_n(owner, degree as usize))
    }

    /// The entries in the lists of one side, as (owner, index, value), where `places` gives the place
    /// of each index and of its value, and indices count from `base`. The other side's degrees must agree.
    pub fn lists(
        &self,
        numbers: &Numbers,
        side: usize,
        base: i32,
        places: impl Iterator<Item = (usize, Option<usize>)>,
        mut take: impl FnMut(usize, usize, i32, usize) -> Result<()>,
    ) -> Result<()> {
        let (own, other) = (SIDES[side], SIDES[1 - side]);
        let mut left = self.sides[1 - side].to_vec();
        let mut last_owner = vec![usize::MAX; left.len()];
        for (owner, (at, value_at)) in self.owners(side).zip(places) {
            let written = numbers.values[at];
            let fault = |fault: &str, cure: &str| {
                Err(numbers.error(at, format!("{own} {} lists {other} {written}{fault}", owner as i32 + base), cure))
            };
            let Some(index) = usize::try_from(written - base).ok().filter(|&index| index < left.len()) else {
                let range = format!(", outside {base} to {}", left.len() as i32 + base - 1);
                return fault(&range, "Correct the index or the header");
            };
            if std::mem::replace(&mut last_owner[index], owner) == owner {
                return fault(" twice", "List each index once");
            }
            left[index] -= 1;
            if left[index] < 0 {
                return fault(&format!(", and so that {other} has more entries than its degree"), "Correct the lists");
            }
            take(owner, index, value_at.map_or(1, |at| numbers.values[at]), value_at.unwrap_or(at))?;
        }
        Ok(())
    }
}

pub(super) fn read(format: Format, text: &Text, numbers: &Numbers) -> Result<Draft> {
    let header = text.first();
    let (mut draft, step) = match header.sizes() {
        Some([n, m, q]) => (super::nonbinary::draft(format, [n, m, q], header.number)?, 2),
        None => {
            let [n, m] = header.header("n m")?;
            (Draft::new(format, Values::Final, m, n).map_err(|error| error.at_line(header.number))?, 1)
        }
    };
    let degrees = Degrees::read(numbers, 2, &draft)?;
    for (side, name) in SIDES.iter().enumerate() {
        let (largest, stated) = (degrees.sides[side].iter().copied().max().unwrap_or(0), numbers.values[side]);
        if largest > stated {
            let cause = format!("the largest {name} degree is {largest}, not {stated}");
            return Err(numbers.error(side, cause, "Correct this line or the degrees"));
        }
    }
    // Indices count from 1, so a zero is padding.
    let places = (degrees.end()..numbers.values.len() + 1 - step).step_by(step).filter(|&at| numbers.values[at] != 0);
    let (listed, edges) = (places.clone().count(), degrees.edges);
    if listed != edges && listed != 2 * edges || !(numbers.values.len() - degrees.end()).is_multiple_of(step) {
        return Err(miscount(numbers, &degrees, step, listed));
    }
    let places = places.map(|at| (at, (step == 2).then_some(at + 1)));
    degrees.lists(numbers, 0, 1, places.clone(), |j, i, value, at| {
        draft.push(i, j, value, if step == 2 { numbers.line(at) } else { 0 })
    })?;
    if listed > edges {
        let mut starts = vec![0];
        degrees.sides[0].iter().for_each(|&degree| starts.push(starts[starts.len() - 1] + degree as usize));
        starts.windows(2).for_each(|ends| draft.entries[ends[0]..ends[1]].sort_unstable());
        // The rows come in order, so each must name the next entry of its columns.
        degrees.lists(numbers, 1, 1, places.skip(edges), |i, j, value, at| {
            let (row, _, own) = draft.entries[starts[j]];
            starts[j] += 1;
            if (row as usize, own) == (i, value) {
                return Ok(());
            }
            let cause =
                format!("the list of row {} and the list of column {} disagree", i.min(row as usize) + 1, j + 1);
            Err(numbers.error(at, cause, "Make the two halves of the file agree"))
        })?;
    }
    if format == Format::AlistRowsFirst {
        Draft::new(format, draft.values, draft.columns, draft.rows)?;
        draft.transpose();
    }
    Ok(draft)
}

/// The error for lists that are too long or short, at the first line that differs from its degree.
fn miscount(numbers: &Numbers, degrees: &Degrees, step: usize, listed: usize) -> Error {
    let ends = numbers.starts.iter().skip(1).map(|start| start.0).chain([numbers.values.len()]);
    let lines = numbers.starts.iter().zip(ends).filter(|(start, _)| start.0 >= degrees.end());
    let count = |from, to| numbers.values[from..to].iter().step_by(step).filter(|&&index| index != 0).count();
    let counts = lines.map(|(start, end)| (start.0, count(start.0, end))).filter(|line| line.1 > 0);
    let wanted =
        (0..2).flat_map(|side| degrees.sides[side].iter().zip(1..).map(move |(&d, at)| (side, at, d as usize)));
    match counts.zip(wanted.filter(|list| list.2 > 0)).find(|(line, list)| line.1 != list.2) {
        Some(((at, count), (side, owner, degree))) => {
            let cause = format!("{} {owner} has degree {degree}, but its list has {count} entries", SIDES[side]);
            numbers.error(at, cause, "Correct the list, counting indices from 1")
        }
        None => {
            let cause = format!("the degrees call for {} indices, but the lists hold {listed}", 2 * degrees.edges);
            numbers.error(usize::MAX, cause, "Check that the file is whole and holds one matrix")
        }
    }
}

/// Settles an alist whose first size is the smaller: it has its rows first, or more rows than columns.
pub(super) fn orient(draft: &mut Draft, setting: &Setting) -> Result<()> {
    if draft.columns >= draft.rows {
        return Ok(());
    }
    // At full column rank the literal reading is the zero code or the whole space, which nobody stores.
    // The rank is that of the transpose, which is wide and so eliminates cheaply.
    if Code::from_generator(setting.matrix(draft)?.0.transposed()).k().is_ok_and(|rank| rank == draft.columns) {
        draft.format = Format::AlistRowsFirst;
        draft.transpose();
        return Ok(());
    }
    let (short, long) = (draft.columns, draft.rows);
    Err(Error::input(
        format!("the header `{short} {long}` fits a code of length {long} and one of length {short}"),
        format!("Choose with --format alist-rows-first (length {long}) or --format alist (length {short})"),
    ))
}
