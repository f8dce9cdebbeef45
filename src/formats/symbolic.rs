//! Entries as algebra systems print them: GAP's `Z(4)^2`, Magma's `w^5` and `$.1`, Sage's `2*a^2 + 1`.

use super::Format;
use super::brackets::Row;
use super::dense::check_width;
use super::draft::{Draft, Values};
use super::setting::{Setting, require_primitive};
use super::tags::order;
use super::text::{is_digits, quoted, tokens};
use crate::error::Result;
use crate::field::Field;

/// A term `coefficient * base ^ power`, whose base is empty for a plain number.
struct Term<'a> {
    coefficient: u32,
    base: &'a str,
    power: u32,
}

impl<'a> Term<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        if text == "." || is_digits(text) {
            return Some(Term { coefficient: if text == "." { 0 } else { text.parse().ok()? }, base: "", power: 0 });
        }
        let (coefficient, rest) = text.split_once('*').unwrap_or(("1", text));
        let (base, power) = rest.rsplit_once('^').filter(|(_, power)| is_digits(power)).unwrap_or((rest, "1"));
        let term = Term { coefficient: coefficient.parse().ok()?, base, power: power.parse().ok()? };
        let name = base.strip_suffix(".1").unwrap_or(base).trim_end_matches(|c: char| c.is_ascii_digit());
        let is_name = name.chars().count() == 1 && name.starts_with(|c: char| c.is_alphabetic() || c == '$');
        (is_name || ["alpha", "omega", "zeta"].contains(&name) || term.gap_order().is_some()).then_some(term)
    }

    /// The q of `Z(q)`.
    fn gap_order(&self) -> Option<u32> {
        order(self.base.strip_prefix("Z(")?.strip_suffix(')')?)
    }
}

/// Whether some entry is a symbol.
pub(super) fn is_used(rows: &[Row]) -> bool {
    let is_symbol = |text: &str| Term::parse(text).is_some_and(|term| !term.base.is_empty());
    let has_letters = |row: &&Row| row.text.bytes().any(|byte| byte > b'9' && byte != b'e' || byte == b'$');
    rows.iter().filter(has_letters).any(|row| row.tokens().flat_map(|token| token.split('+')).any(is_symbol))
}

/// Whether a line is nothing but entries in one symbol.
pub(super) fn is_row(line: &str) -> bool {
    let mut symbol = None;
    tokens(line).flat_map(|token| token.split('+')).filter(|text| !text.is_empty()).all(|text| {
        Term::parse(text).is_some_and(|term| term.base.is_empty() || *symbol.get_or_insert(term.base) == term.base)
    })
}

pub(super) fn read(format: Format, rows: &[Row], named: Option<u32>, setting: &Setting) -> Result<Draft> {
    let rows: Vec<Row> = rows.iter().map(|row| Row { line: row.line, text: close_sums(&row.text).into() }).collect();
    let mut draft = Draft::new(format, Values::Final, rows.len(), rows[0].tokens().count())?;
    let terms =
        rows.iter().flat_map(|row| row.tokens().flat_map(|token| token.split('+')).map(move |text| (row, text)));
    let (mut variable, mut gap_orders) = (None, Vec::new());
    for (row, text) in terms {
        let unknown =
            || row.error(format!("{} is not an entry", quoted(text)), "Correct it, or put # before this line");
        let term = Term::parse(text).ok_or_else(unknown)?;
        match term.gap_order() {
            Some(q) => gap_orders.push(q),
            None if term.base.is_empty() || variable.get_or_insert((term.base, row)).0 == term.base => {}
            None => return Err(unknown()),
        }
    }
    gap_orders.sort_unstable();
    gap_orders.dedup();
    let hinted = setting.stated.order_hints.first().copied().filter(|_| setting.stated.order_hints.len() == 1);
    let q = setting.options.order.or(named).or(setting.order()).or(hinted).or_else(|| common_order(&gap_orders));
    (draft.order, draft.conway) = (q.map(|q| (q, rows[0].line)), true);
    let field = q.map(|_| setting.field(&draft)).transpose()?;
    let field = match (field, variable) {
        (Some(field), Some(_)) if field.degree() > 1 => field,
        (Some(field), None) => field,
        (_, Some((name, row))) => {
            let cause = format!("{} is not a number", quoted(name));
            return Err(row.error(cause, "Correct it, or give the order of the field that it generates with -q"));
        }
        (None, None) => {
            return Err(rows[0].error("the entries lie in no one field of a supported size", "Correct them"));
        }
    };
    if !gap_orders.is_empty() {
        require_primitive(&field)?;
    }
    let prime = Field::new(field.characteristic())?;
    for (i, row) in rows.iter().enumerate() {
        check_width(&rows, i, row.tokens().count(), draft.columns)?;
        for (j, token) in row.tokens().enumerate() {
            let add = |sum, text| Some(field.add(sum, evaluate(&Term::parse(text)?, &field, &prime)?));
            let outside = || row.error(format!("{} is not in {field}", quoted(token)), "Give the right field with -q");
            let value = token.split('+').try_fold(0, add).ok_or_else(outside)?;
            if value != 0 {
                draft.push(i, j, value.into(), row.line)?;
            }
        }
    }
    Ok(draft)
}

/// Removes the spaces around each `+`, so that a sum is one token.
fn close_sums(text: &str) -> String {
    text.split('+').map(str::trim).collect::<Vec<_>>().join("+")
}

/// Whether GF(`small`) lies in GF(`large`).
fn is_subfield(small: u32, large: u32) -> bool {
    small > 1 && large > 1 && small.pow(large.ilog(small)) == large
}

/// The order of the least field that holds all of these.
fn common_order(orders: &[u32]) -> Option<u32> {
    let largest = *orders.last().filter(|&&q| q > 1)?;
    let powers = std::iter::successors(Some(largest), |&q| q.checked_mul(largest));
    powers.take_while(|&q| q <= Field::MAX_ORDER).find(|&q| orders.iter().all(|&small| is_subfield(small, q)))
}

fn evaluate(term: &Term, field: &Field, prime: &Field) -> Option<u16> {
    let (q, p) = (field.order(), field.characteristic());
    let raise = |base: u16| field.exp((u64::from(field.log(base)) * u64::from(term.power) % u64::from(q - 1)) as u32);
    let value = match term.gap_order() {
        Some(small) if small == p => prime.exp(term.power),
        // Conway's polynomials are chosen so that this power of α is the subfield's own.
        Some(small) => raise(is_subfield(small, q).then(|| field.exp((q - 1) / (small - 1)))?),
        None if term.base.is_empty() => 1,
        None => raise(p as u16),
    };
    (term.coefficient < p).then(|| field.mul(term.coefficient as u16, value))
}
