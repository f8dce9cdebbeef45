//! Code tables: many codes in one file, each as `n,k,d` and k packed rows.

use super::brackets::Row;
use super::draft::Draft;
use super::setting::Setting;
use super::text::{Text, is_digits};
use super::{Format, dense};
use crate::error::Result;

pub(super) fn is_announced(text: &Text) -> bool {
    let Some([n, k, d]) = text.first().sizes().filter(|_| text.first().text.contains([',', ';'])) else { return false };
    // The Singleton bound tells `n,k,d` from GUAVA's `k,n,q`.
    k.saturating_add(d) <= n.saturating_add(1) && text.lines.get(1).is_some_and(|row| row.width() == 1)
}

pub(super) fn read(text: &Text, setting: &Setting) -> Result<Vec<Draft>> {
    let mut drafts = Vec::new();
    for block in text.lines.chunk_by(|_, next| next.width() == 1 || next.tokens().all(|token| !is_digits(token))) {
        let [n, k, d] = block[0].header("n,k,d")?;
        let rows: Vec<Row> = block[1..].iter().map(Row::from).collect();
        let mut draft = dense::sized(Format::Tables, &rows, block[0], [k, n], None, setting)?;
        draft.label = Some(format!("{n},{k},{d}"));
        drafts.push(draft);
    }
    Ok(drafts)
}
