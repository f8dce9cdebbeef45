//! The low-weight decoding challenge: n, a seed, and the columns of A for H = (I | A).

use super::brackets::Row;
use super::draft::{Draft, Values};
use super::setting::Setting;
use super::text::Text;
use super::{Format, dense};
use crate::error::{Error, Result};

pub(super) fn is_announced(text: &Text) -> bool {
    let has = |word: &str| text.comments.iter().any(|comment| comment.text.eq_ignore_ascii_case(word));
    has("n") && has("seed") && text.first().width() == 1
}

pub(super) fn read(text: &Text, setting: &Setting) -> Result<Draft> {
    if let Some(comment) = text.comments.iter().find(|comment| comment.text.starts_with("s^transpose")) {
        return Err(comment.error("this is a syndrome-decoding challenge", "Give a low-weight challenge"));
    }
    let [n] = text.first().header("n")?;
    let rows: Vec<Row> = text.lines.iter().skip(2).map(Row::from).collect();
    if rows.is_empty() {
        return Err(Error::input("no matrix follows n and the seed", "Check that the file is whole"));
    }
    let columns = dense::fill(Format::Challenge, &rows, Some(2), setting)?;
    let checks = columns.columns;
    if checks + rows.len() != n {
        let cause = format!("{} columns of {checks} bits and the identity do not make n = {n}", rows.len());
        return Err(text.last().error(cause, "Check that the file is whole"));
    }
    let mut draft = Draft::new(Format::Challenge, Values::Final, checks, n)?;
    (0..checks).try_for_each(|i| draft.push(i, i, 1, 0))?;
    for (j, i, value) in columns.entries {
        draft.push(i as usize, checks + j as usize, value, rows[j as usize].line)?;
    }
    Ok(draft)
}
