//! Dense text: rows of entries, apart or packed, and the same under the header of Algorithm 994.

use super::brackets::{self, Row};
use super::draft::{Draft, Values};
use super::setting::Setting;
use super::text::{Line, Text, integer, is_digits, size};
use super::{Format, symbolic};
use crate::error::{Error, Result};
use crate::matrix::Matrix;

pub(super) fn read(text: &Text, setting: &Setting) -> Result<Draft> {
    // A line `rows columns` may come first.
    if let (Some(shape), Some(next)) = (text.first().sizes::<2>(), text.lines.get(1)) {
        let bracketed = brackets::are_used(&text.lines[1..]);
        if bracketed || next.width() != 2 && text.lines.len() - 1 == shape[0] {
            let rows = brackets::rows(&text.lines[1..])?.rows;
            return sized(Format::Dense, &rows, text.first(), shape, None, setting);
        }
    }
    let printed = brackets::rows(&text.lines)?;
    let mut draft = fill(Format::Dense, &printed.rows, printed.order, setting)?;
    if let Some(q) = printed.order {
        (draft.order, draft.conway) = (Some((q, text.first().number)), true);
    }
    Ok(draft)
}

pub(super) fn is_algorithm_994(text: &Text) -> bool {
    let words = |line: &Line| line.text.get(..line.text.len().min(80)).unwrap_or_default().to_ascii_lowercase();
    text.lines.iter().take(2).any(|line| words(line).contains("matrix dimensions"))
}

pub(super) fn algorithm_994(text: &Text, setting: &Setting) -> Result<Draft> {
    let header = text.first();
    let [k, n] = header.tokens().map_while(size).collect::<Vec<_>>()[..] else {
        return Err(header.error("the sizes are missing", "Begin with the line `k n matrix dimensions`"));
    };
    let heading = text.lines[1..].iter().take(2).take_while(|line| line.text.starts_with(char::is_alphabetic)).count();
    let mut rows = brackets::rows(&text.lines[1 + heading..])?.rows;
    if k == 1 {
        rows.split_off(1).iter().for_each(|piece| rows[0].append(&piece.text));
    }
    sized(Format::Algorithm994, &rows, header, [k, n], None, setting)
}

/// The rows below a header that gives their number and length.
pub(super) fn sized(
    format: Format,
    rows: &[Row],
    header: Line,
    [height, width]: [usize; 2],
    order: Option<u32>,
    setting: &Setting,
) -> Result<Draft> {
    let at_header = |error: Error| error.at_line(header.number);
    Matrix::check_size(height, width, 0).map_err(at_header)?;
    let cure = format!("Check the header of this {} file, and that the file is whole", format.title());
    if rows.len() != height {
        let cause = format!("the header promises {height} rows, but {} follow", rows.len());
        return Err(header.error(cause, cure));
    }
    let Some(first) = rows.first() else { return Draft::new(format, Values::Bare, 0, width).map_err(at_header) };
    let packed = first.tokens().count() != width && is_packed(rows, order, setting, true)?;
    let found = if packed { first.tokens().map(str::len).sum() } else { first.tokens().count() };
    if found != width && !symbolic::is_used(rows) {
        return Err(first.error(format!("the header promises rows of {width} entries, but this one has {found}"), cure));
    }
    let draft = fill_as(format, rows, packed, order, setting)?;
    if draft.columns != width {
        return Err(first.error(format!("the header promises rows of {width} entries"), cure));
    }
    Ok(draft)
}

/// A draft of these rows, of which there is at least one. `order` is the field that their file names.
pub(super) fn fill(format: Format, rows: &[Row], order: Option<u32>, setting: &Setting) -> Result<Draft> {
    fill_as(format, rows, is_packed(rows, order, setting, false)?, order, setting)
}

fn fill_as(format: Format, rows: &[Row], packed: bool, order: Option<u32>, setting: &Setting) -> Result<Draft> {
    if !packed && symbolic::is_used(rows) {
        return symbolic::read(format, rows, order, setting);
    }
    let columns = if packed { rows[0].tokens().map(str::len).sum() } else { rows[0].tokens().count() };
    let mut draft = Draft::new(format, Values::Bare, rows.len(), columns)?;
    let zero = setting.zero();
    for (i, row) in rows.iter().enumerate() {
        let mut width = 0;
        let mut put = |value: i32| {
            width += 1;
            if value == zero || width > columns { Ok(()) } else { draft.push(i, width - 1, value, row.line) }
        };
        for token in row.tokens() {
            match token {
                "." => put(zero)?,
                "0" | "False" | "false" | "FALSE" => put(0)?,
                "1" | "True" | "true" | "TRUE" => put(1)?,
                _ if packed && is_digits(token) => token.bytes().try_for_each(|digit| put((digit - b'0').into()))?,
                _ if packed => return Err(row.error("a packed row holds more than digits", "Correct it")),
                _ => put(integer(token, row.line)?)?,
            }
        }
        check_width(rows, i, width, columns)?;
    }
    Ok(draft)
}

pub(super) fn check_width(rows: &[Row], i: usize, width: usize, columns: usize) -> Result<()> {
    if width == columns {
        return Ok(());
    }
    let cause = format!("this row has {width} entries, but the row on line {} has {columns}", rows[0].line);
    Err(rows[i].error(cause, "Give rows of one length, each on one line or in brackets of its own"))
}

/// Whether each digit is an entry, as in `0100110` or `0100 110`. If `known`, a header has said
/// that the pieces are not entries.
fn is_packed(rows: &[Row], order: Option<u32>, setting: &Setting, known: bool) -> Result<bool> {
    let first = &rows[0];
    let is_run = |token: &str| token.len() > 1 && token.bytes().filter(u8::is_ascii_digit).count() > token.len() / 2;
    let is_number = |token: &str| !is_digits(token) && token.parse::<f64>().is_ok();
    // korkin's own files never pack their rows.
    if setting.stated.format.is_some() || !first.tokens().any(is_run) || first.tokens().any(is_number) {
        return Ok(false);
    }
    let all = || rows.iter().flat_map(Row::tokens);
    let has_leading_zero = all().any(|token| token.len() > 1 && token.starts_with('0'));
    let q = setting.options.order.or(order).or(setting.order());
    if first.tokens().nth(1).is_some() {
        let same_groups = rows.iter().all(|row| row.tokens().map(str::len).eq(first.tokens().map(str::len)));
        let is_bits = || all().all(|token| token.bytes().all(|digit| digit == b'0' || digit == b'1'));
        let past_nine = all().any(|token| token.trim_start_matches('0').len() > 1);
        return Ok(same_groups && has_leading_zero && past_nine && q.map_or_else(is_bits, |q| q <= 10));
    }
    let is_element = |token: &str| token.parse().is_ok_and(|value: u32| q.is_some_and(|q| value < q));
    if !known && !has_leading_zero && all().all(is_element) {
        let cure = "Put spaces between the entries, or a line `rows columns` first";
        return Err(first.error("each line may be one entry or a packed row", cure));
    }
    Ok(true)
}
