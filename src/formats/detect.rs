//! Telling the format from the content.
//!
//! Some formats announce themselves. The others are bare numbers, so each is tried, and a file
//! that fits two with different codes is refused.

use super::draft::Draft;
use super::setting::Setting;
use super::tags::Stated;
use super::text::{Numbers, Text, decode, is_digits, size};
use super::{Format, Loaded, ReadOptions};
use super::{alist, brackets, challenge, dense, guava, market, nonbinary, numpy, qc, tables};
use crate::error::{Error, Result};

pub(super) fn load(bytes: &[u8], options: &ReadOptions) -> Result<Vec<Loaded>> {
    let binary = match bytes {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Some(Format::Npy),
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Format::Npz),
        [0x1f, 0x8b, ..] | [b'B', b'Z', b'h', ..] | [0xfd, b'7', b'z', ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] => {
            return Err(Error::input("the file is compressed", "Unpack it, as in `zcat FILE | korkin distance -`"));
        }
        _ if bytes.starts_with(b"MATLAB ") && bytes.get(10..19) == Some(b" MAT-file") => {
            return Err(Error::input("a MAT-file cannot be read", "Save the matrix with writematrix(full(H))"));
        }
        _ => None,
    };
    if let Some(format) = binary {
        check_options(format, options)?;
        if let Some(named) = options.format.filter(|&named| named != format) {
            return Err(Error::input(format!("the file is {format}, not {named}"), "Leave out --format"));
        }
        let setting = Setting::new(options, Stated::default());
        let drafts =
            if format == Format::Npy { vec![numpy::npy(bytes, &setting)?] } else { numpy::npz(bytes, &setting)? };
        return drafts.iter().map(|draft| setting.finish(draft)).collect();
    }
    let content = decode(bytes)?;
    let text = Text::split(&content)?;
    let is_market = market::banner(&text).is_some();
    let setting = Setting::new(options, Stated::of(&text, is_market)?);
    let Some(format) = setting.format().or_else(|| announced(&text, is_market, options)) else {
        return Ok(vec![by_trial(&text, &setting)?]);
    };
    check_options(format, options)?;
    let drafts = match format {
        Format::Tables => tables::read(&text, &setting)?,
        _ => vec![read_as(format, &text, &mut None, &setting)?],
    };
    drafts.iter().map(|draft| setting.finish(draft)).collect()
}

fn check_options(format: Format, options: &ReadOptions) -> Result<()> {
    if options.circulant.is_some() && format != Format::Qc {
        let cause = format!("the file is {}, not a table of shifts", format.title());
        return Err(Error::input(cause, "Leave out --circulant"));
    }
    Ok(())
}

fn announced(text: &Text, is_market: bool, options: &ReadOptions) -> Option<Format> {
    if is_market {
        Some(Format::MatrixMarket)
    } else if challenge::is_announced(text) {
        Some(Format::Challenge)
    } else if dense::is_algorithm_994(text) {
        Some(Format::Algorithm994)
    } else if options.circulant.is_some() {
        Some(Format::Qc)
    } else if tables::is_announced(text) {
        Some(Format::Tables)
    } else {
        brackets::are_used(&text.lines).then_some(Format::Dense)
    }
}

fn read_as(format: Format, text: &Text, numbers: &mut Option<Result<Numbers>>, setting: &Setting) -> Result<Draft> {
    let mut sparse = |read: &dyn Fn(&Numbers) -> Result<Draft>| {
        read(numbers.get_or_insert_with(|| Numbers::of(text)).as_ref().map_err(Error::clone)?)
    };
    match format {
        Format::Dense => dense::read(text, setting),
        Format::Guava => guava::read(text, setting),
        Format::Algorithm994 => dense::algorithm_994(text, setting),
        Format::Challenge => challenge::read(text, setting),
        Format::Qc => qc::read(text, setting),
        Format::MatrixMarket => market::read(text, setting),
        Format::Alist | Format::AlistRowsFirst => sparse(&|numbers| alist::read(format, text, numbers)),
        Format::Rows | Format::Split => sparse(&|numbers| nonbinary::read(format, text, numbers)),
        Format::Tables | Format::Npy | Format::Npz => {
            Err(Error::input(format!("the file is not {}", format.title()), "Leave out --format"))
        }
    }
}

fn by_trial(text: &Text, setting: &Setting) -> Result<Loaded> {
    if market::lacks_banner(text) {
        let cure = "Begin with `%%MatrixMarket matrix coordinate integer general`, or add --format dense";
        return Err(text.first().error("this looks like MatrixMarket without its banner", cure));
    }
    let mut numbers = None;
    let (mut fits, mut failures) = (Vec::new(), Vec::new());
    let formats = candidates(text);
    for &format in &formats {
        // A file that has fitted a header is dense text as well only if it is a rectangle.
        if format == Format::Dense
            && !fits.is_empty()
            && text.lines.iter().any(|line| line.width() != text.first().width())
        {
            continue;
        }
        match read_as(format, text, &mut numbers, setting) {
            // A header that promises no rows is more likely a row itself.
            Ok(draft) if draft.rows == 0 && format != Format::Guava => {
                failures.push(text.first().error("the header promises no rows", "Give at least one row"));
            }
            Ok(draft) => fits.push(draft),
            Err(error) => failures.push(error),
        }
    }
    // Any rectangle of numbers is dense text, so that is a rival only with a role and a field that holds it.
    // Nor is a reading a rival if its header names no field, or its matrix is next to nothing.
    let is_rival = |draft: &Draft| match draft.format {
        Format::Dense => setting.finish(draft).is_ok(),
        Format::Guava => draft.rows > 0 && setting.matrix(draft).is_ok(),
        _ => draft.columns > 1 && !draft.entries.is_empty() && setting.field(draft).is_ok(),
    };
    if fits.len() > 1 && fits.iter().any(is_rival) {
        fits.retain(is_rival);
    } else {
        fits.truncate(1);
    }
    let mut readings = fits.iter_mut().map(|draft| {
        if draft.format == Format::Alist {
            alist::orient(draft, setting)?;
        }
        setting.finish(draft)
    });
    let Some(first) = readings.next() else { return Err(failures.swap_remove(0)) };
    let same = |other: Result<Loaded>| match (&first, other) {
        (Ok(Loaded { code, .. }), Ok(Loaded { code: other, .. })) => {
            (code.matrix(), code.role(), code.punctured()) == (other.matrix(), other.role(), other.punctured())
        }
        _ => false,
    };
    if readings.all(same) {
        return first;
    }
    let titles: Vec<_> = fits.iter().map(|draft| draft.format.title()).collect();
    let choices: Vec<_> = fits.iter().map(|draft| format!("--format {}", draft.format)).collect();
    let cause = format!("the file reads both as {}, with different codes", titles.join(" and as "));
    Err(text.first().error(cause, format!("Choose with {}", choices.join(" or "))))
}

/// The formats to try. The likeliest is first, since its error is the one shown if none fits.
fn candidates(text: &Text) -> Vec<Format> {
    let width = |i: usize| text.lines.get(i).map_or(0, |line| line.width());
    if text.first().sizes::<2>().is_some() {
        let likely = width(1) == 2 && (width(2) > 2 || width(3) > 2);
        return if likely { vec![Format::Alist, Format::Dense] } else { vec![Format::Dense, Format::Alist] };
    }
    let Some([a, b, _]) = text.first().sizes() else { return vec![Format::Dense] };
    let packed = text.lines.get(1).is_some_and(|line| line.text.len() > 2 && is_digits(line.text));
    let likeliest = if width(1) == 2 && width(2) == a {
        Format::Alist
    } else if a != b && width(1) == a && width(2) == b {
        // A row of the one layout holds pairs, and a row of the other single indices.
        let degree = text.lines.get(2).and_then(|line| size(line.tokens().next()?));
        if degree == Some(width(3)) { Format::Split } else { Format::Rows }
    } else if width(1) == 3 && (a, text.lines.len()) != (3, b.saturating_add(1)) && b != 3 {
        Format::Dense
    } else if width(1) == a {
        Format::Qc
    } else if width(1) == b || packed || width(1) > 3 && a < b {
        Format::Guava
    } else if width(1) > 3 {
        Format::Qc
    } else {
        Format::Dense
    };
    let mut formats = vec![Format::Qc, Format::Guava, Format::Alist, Format::Rows, Format::Split, Format::Dense];
    formats.sort_by_key(|&format| format != likeliest);
    formats
}
