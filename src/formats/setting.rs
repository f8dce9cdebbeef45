//! The one place where a draft's role, field and spelling are settled, from the options and the file's comments.

use super::draft::{Draft, Values};
use super::names::role_name;
use super::tags::Stated;
use super::{Elements, Format, Loaded, ReadOptions};
use crate::code::{Code, Role};
use crate::error::{Error, Result};
use crate::field::Field;
use crate::matrix::Matrix;
use std::cell::RefCell;

/// Everything that is known of a file apart from its data.
pub(super) struct Setting<'a> {
    pub options: &'a ReadOptions,
    pub stated: Stated,
    /// The codes of one file share their field's tables.
    last_field: RefCell<Option<(bool, Field)>>,
}

impl<'a> Setting<'a> {
    pub fn new(options: &'a ReadOptions, stated: Stated) -> Self {
        Setting { options, stated, last_field: RefCell::default() }
    }

    pub fn format(&self) -> Option<Format> {
        self.options.format.or(self.stated.format)
    }

    pub fn order(&self) -> Option<u32> {
        self.options.order.or(self.stated.order)
    }

    fn elements(&self) -> Option<Elements> {
        self.options.elements.or(self.stated.elements)
    }

    pub fn spells_integers(&self) -> bool {
        self.elements().is_none_or(|elements| elements == Elements::Integer)
    }

    /// The number that a dense format writes for zero, and that need not be stored.
    pub fn zero(&self) -> i32 {
        if self.elements() == Some(Elements::Power) { -1 } else { 0 }
    }

    pub fn role(&self, format: Format) -> Result<Role> {
        let cure = "Add -G if it is a generator matrix, or -H if it is a parity-check matrix";
        match (self.options.role.or(self.stated.role), format.role(), self.stated.role_hint) {
            (Some(role), ..) => Ok(role),
            (None, Some(usual), Some(hint)) if usual != hint => {
                let (hint, usual) = (role_name(hint), role_name(usual));
                let cause = format!("a comment speaks of a {hint} matrix, but this format holds a {usual} matrix");
                Err(Error::input(cause, cure))
            }
            (None, usual, hint) => {
                usual.or(hint).ok_or_else(|| Error::input("the file does not say what its matrix is", cure))
            }
        }
    }

    /// The order of the draft's field, and the line that gives it.
    fn order_of(&self, draft: &Draft) -> Result<(u32, usize)> {
        let stated = self.stated.order.map(|q| (q, self.stated.field_line));
        match (self.options.order, draft.order, stated) {
            (Some(q), ..) => return Ok((q, 0)),
            (None, Some((own, line)), Some((other, _))) if own != other => {
                let cause = format!("the matrix is over GF({own}), but a comment says GF({other})");
                return Err(Error::input(cause, "Choose with -q").at_line(line));
            }
            (None, Some(found), _) | (None, None, Some(found)) => return Ok(found),
            (None, None, None) => {}
        }
        let hints = &self.stated.order_hints[..];
        match (draft.not_binary(), hints) {
            (Some(_), &[q]) if q > 2 => Ok((q, 0)),
            (Some(seen), _) => {
                let cause = format!("the entry {} is not 0 or 1, and the file does not name its field", seen.value);
                let table = if draft.format == Format::Dense { ", or --circulant Z for a table of shifts" } else { "" };
                Err(seen.error(cause, format!("Give the field's order with -q{table}")))
            }
            // A matrix of zeros and ones has the same rank and distance over every GF(2^m).
            (None, _) => match hints.iter().find(|q| !q.is_power_of_two()) {
                None => Ok((2, 0)),
                Some(q) => {
                    let cause = format!("the entries are all 0 or 1, but a comment mentions GF({q})");
                    Err(Error::input(cause, format!("Choose with -q 2 or -q {q}")))
                }
            },
        }
    }

    pub fn field(&self, draft: &Draft) -> Result<Field> {
        let (q, line) = self.order_of(draft)?;
        let conway = draft.conway || self.stated.qdistrnd;
        let mut last = self.last_field.borrow_mut();
        if let Some((_, field)) = last.as_ref().filter(|last| last.0 == conway && last.1.order() == q) {
            return Ok(field.clone());
        }
        let own_modulus = self.stated.modulus.as_ref().filter(|_| self.stated.order.is_none_or(|own| own == q));
        let field = match self.options.polynomial.as_ref().or(own_modulus) {
            Some(polynomial) => Field::with_polynomial(q, polynomial),
            None if conway => Field::conway(q),
            None => Field::new(q),
        };
        let from_file = line > 0 && self.options.polynomial.is_none();
        let field = field.map_err(|error| if from_file { error.at_line(line) } else { error })?;
        *last = Some((conway, field.clone()));
        Ok(field)
    }

    fn spelling(&self, draft: &Draft, field: &Field) -> Result<Elements> {
        let lowest = draft.lowest;
        let ask = "Give --elements integer, power (v means α^v) or power+1 (v means α^(v-1))";
        let elements = match (draft.values, self.elements()) {
            (Values::Final, _) => Elements::Integer,
            (_, Some(elements)) => elements,
            (Values::Labels, None) if lowest.value == 0 => Elements::Power,
            (Values::Labels, None) if spellings_agree(draft, field) => Elements::Integer,
            (Values::Labels, None) => {
                return Err(Error::input(format!("the file does not say how it spells the elements of {field}"), ask));
            }
            // A stored 0, or a -1, is what a file of powers holds.
            (Values::Bare, None) if field.degree() > 1 && lowest.value <= 0 => {
                let cause = format!("the entry {} means one thing as an integer and another as a power", lowest.value);
                return Err(lowest.error(cause, ask));
            }
            (Values::Bare, None) => Elements::Integer,
        };
        if draft.values == Values::Labels && lowest.value == 0 && elements != Elements::Power {
            let cause = format!("a value of 0 beside an index shows that the values are powers, not `{elements}`");
            return Err(lowest.error(cause, "Use --elements power"));
        }
        if elements != Elements::Integer {
            require_primitive(field)?;
        }
        Ok(elements)
    }

    pub fn matrix(&self, draft: &Draft) -> Result<(Matrix, Elements)> {
        let field = self.field(draft)?;
        let elements = self.spelling(draft, &field)?;
        let (q, p) = (field.order() as i32, field.characteristic() as i32);
        // QDistRnd reduces what it reads, so its files may rely on that.
        let wraps = self.stated.qdistrnd && self.stated.order == Some(field.order()) && self.options.elements.is_none();
        let additive = wraps && (self.stated.additive || p == q);
        let (least, most) = match elements {
            Elements::Integer if additive => (i32::MIN, i32::MAX),
            Elements::Integer if wraps => (i32::MIN, q - 1),
            Elements::Integer => (1 - p, q - 1),
            Elements::Power if wraps => (i32::MIN, i32::MAX),
            Elements::Power => (if draft.values == Values::Labels { 0 } else { -1 }, q - 1),
            Elements::PowerPlusOne => (0, q - 1),
        };
        for (seen, outside) in [(draft.highest, draft.highest.value > most), (draft.lowest, draft.lowest.value < least)]
        {
            if outside {
                let cause = format!("the entry {} is not an element of {field} in `{elements}` form", seen.value);
                return Err(seen.error(cause, "Correct it, or give the right field with -q"));
            }
        }
        let element = |value: i32| match elements {
            Elements::Integer if additive || value < 0 => value.rem_euclid(p) as u16,
            Elements::Integer => value as u16,
            Elements::Power if value == -1 => 0,
            Elements::Power => field.exp(value.rem_euclid(q - 1) as u32),
            Elements::PowerPlusOne if value == 0 => 0,
            Elements::PowerPlusOne => field.exp(value as u32 - 1),
        };
        let entries = draft.entries.iter().map(|&(i, j, value)| (i as usize, j as usize, element(value)));
        // Entries that come column by column are cheaper to transpose than to sort.
        let matrix = if draft.entries.is_sorted_by_key(|entry| entry.1) {
            Matrix::from_entries(&field, draft.columns, draft.rows, entries.map(|(i, j, value)| (j, i, value)))?
                .transposed()
        } else {
            Matrix::from_entries(&field, draft.rows, draft.columns, entries)?
        };
        Ok((matrix, elements))
    }

    pub fn finish(&self, draft: &Draft) -> Result<Loaded> {
        // The field's error comes first, since it also covers a shift table without a header.
        let (matrix, elements) = self.matrix(draft)?;
        let role = self.role(draft.format)?;
        let field = matrix.field().clone();
        let mut code = Code::new(matrix, role);
        if let (None, Some(own)) = (&self.options.puncture, draft.punctured.as_ref().or(self.stated.punctured.as_ref()))
        {
            code = code.puncture(own.iter())?;
        }
        if self.options.binary_image {
            code = code.binary_image()?;
        }
        if let Some(positions) = &self.options.puncture {
            code = code.puncture(positions.iter())?;
        }
        if code.n() == 0 {
            return Err(Error::input("every position is punctured", "Leave some to be sent, or use --puncture none"));
        }
        let mut parts = vec![draft.format.title().to_owned()];
        parts.extend(draft.circulant.map(|size| format!("circulants of size {size}")));
        parts.push(format!("{} x {} {} matrix over {field:?}", draft.rows, draft.columns, role_name(role)));
        if elements != Elements::Integer || field.degree() > 1 && draft.values != Values::Final {
            parts.push(format!("elements as {elements}"));
        }
        parts.extend(code.symbol_code().map(|_| "binary image".into()));
        if !code.punctured().is_empty() {
            parts.push(format!("{} punctured", code.punctured().len()));
        }
        Ok(Loaded { code, format: draft.format, label: draft.label.clone(), reading: parts.join(", ") })
    }
}

/// Whether the labels as integers and as powers differ by one factor, and so give one code.
/// The two kinds of power always do.
fn spellings_agree(draft: &Draft, field: &Field) -> bool {
    // Neither kind of power can be negative, and a value past the field is refused later.
    if draft.lowest.value < 0 || draft.highest.value >= field.order() as i32 {
        return true;
    }
    let mut ratios = draft.entries.iter().map(|&(.., value)| field.div(value as u16, field.exp(value as u32)));
    let first = ratios.next();
    ratios.all(|ratio| Some(ratio) == first)
}

/// Whether x generates the field, as it must for powers to name every element.
pub(super) fn is_primitive(field: &Field) -> bool {
    field.degree() == 1 || u32::from(field.exp(1)) == field.characteristic()
}

pub(super) fn require_primitive(field: &Field) -> Result<()> {
    if is_primitive(field) {
        return Ok(());
    }
    let cause = format!("x is not primitive in {field:?}, so its powers do not name every element");
    Err(Error::input(cause, "Use a primitive polynomial, or elements in integer form"))
}
