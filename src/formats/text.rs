//! From bytes to lines of data and comments, and from lines to numbers.

use super::title;
use crate::error::{Error, Result};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

/// A trimmed piece of the file, and its 1-based line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn tokens(&self) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        tokens(self.text)
    }

    pub fn width(&self) -> usize {
        self.tokens().count()
    }

    /// The line as exactly `N` sizes.
    pub fn sizes<const N: usize>(&self) -> Option<[usize; N]> {
        let sizes: Option<Vec<_>> = self.tokens().take(N + 1).map(size).collect();
        sizes?.try_into().ok()
    }

    /// The line as a header, whose fields are called `names`.
    pub fn header<const N: usize>(&self, names: &str) -> Result<[usize; N]> {
        self.sizes().ok_or_else(|| {
            self.error(format!("{} is not a header", quoted(self.text)), format!("Begin with the line `{names}`"))
        })
    }

    pub fn error(&self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(cause, cure).at_line(self.number)
    }
}

/// A text file with its comments set apart. Titles count as comments.
pub(super) struct Text<'a> {
    /// Never empty.
    pub lines: Vec<Line<'a>>,
    pub comments: Vec<Line<'a>>,
}

impl<'a> Text<'a> {
    pub fn split(content: &'a str) -> Result<Self> {
        let (mut lines, mut comments) = (Vec::new(), Vec::new());
        for (line, number) in content.split('\n').zip(1..) {
            let mark = line.bytes().position(|byte| matches!(byte, b'#' | b'%' | b'/'));
            let mark = mark.and_then(|at| match &line.as_bytes()[at..] {
                [b'/', b'/', ..] | [b'#' | b'%', ..] => Some(at),
                _ => line.find(['#', '%']),
            });
            let (data, comment) = line.split_at(mark.unwrap_or(line.len()));
            if let Some(cell) = tokens(comment).next().filter(|cell| is_error_cell(cell)) {
                let cause = format!("{} is a spreadsheet's error, not a comment", quoted(cell));
                return Err(Error::input(cause, "Correct the cell and save the file again").at_line(number));
            }
            // Three backticks fence a block that was copied from Markdown.
            if tokens(data).next().is_some() && !data.starts_with("```") {
                // After a backslash the line goes on, so a leading space divides two entries.
                let goes_on = lines.last().is_some_and(|last: &Line| last.text.ends_with('\\'));
                lines.push(Line { number, text: if goes_on { data.trim_ascii_end() } else { data.trim_ascii() } });
            }
            if !comment.is_empty() {
                comments.push(Line { number, text: comment.trim_start_matches(['#', '%', '/']).trim_ascii() });
            }
        }
        let titles = title::count(&lines);
        comments.extend(lines.drain(..titles));
        comments.sort_by_key(|comment| comment.number);
        if lines.is_empty() {
            return Err(Error::input(
                "the file holds no matrix",
                "Give a file with a generator or parity-check matrix",
            ));
        }
        Ok(Text { lines, comments })
    }

    pub fn first(&self) -> Line<'a> {
        self.lines[0]
    }

    pub fn last(&self) -> Line<'a> {
        self.lines[self.lines.len() - 1]
    }
}

/// `#N/A`, `#DIV/0!`, `#NAME?`, and the like in other languages.
fn is_error_cell(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#') else { return false };
    let is_shouted = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    ["N/A", "NV", "N/D", "N/B", "Н/Д"].contains(&name) || is_shouted && name.ends_with(['!', '?'])
}

/// The text of a file, with `\n` for every line end and ASCII for look-alike spaces, signs and digits.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let wide = |bytes: &[u8], read: fn([u8; 4]) -> u32| -> String {
        let letter = |unit: &[u8; 4]| char::from_u32(read(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER);
        bytes.as_chunks().0.iter().map(letter).collect()
    };
    // Without a mark, UTF-16 shows in where the zero bytes of its digits fall.
    let zeros = |parity: usize| bytes.iter().take(1 << 16).skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => wide(bytes, u32::from_le_bytes).into(),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, ..] => wide(bytes, u32::from_be_bytes).into(),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0xEF, 0xBB, 0xBF, ..] => encoding_rs::UTF_8.decode(bytes).0,
        _ if zeros(1) > 4 * zeros(0) + 1 => UTF_16LE.decode(bytes).0,
        _ if zeros(0) > 4 * zeros(1) + 1 => UTF_16BE.decode(bytes).0,
        // Data is ASCII in every code page, so a wrong guess here garbles only comments.
        _ => str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode(bytes).0, Cow::from),
    };
    if text.trim_end_matches('\0').contains('\0') {
        let cure = "Save the matrix as text, or as NumPy's .npy or .npz";
        return Err(Error::input("the file is neither text nor a NumPy array", cure));
    }
    if text.bytes().fold(true, |plain, byte| plain & matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return Ok(text);
    }
    let plain = |c: char| match c {
        '\r' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\x1a' | '\0' => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        '\u{201c}' | '\u{201d}' => Some('"'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        _ if c != '\n' && c.is_whitespace() => Some(' '),
        _ => Some(c),
    };
    Ok(text.replace("\r\n", "\n").chars().filter_map(plain).collect::<String>().into())
}

/// The pieces between spaces, commas, semicolons and quotation marks.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = &str> + Clone {
    let separates = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b',' | b';' | b'"');
    let mut rest = text;
    std::iter::from_fn(move || {
        let from = &rest[rest.bytes().position(|byte| !separates(byte))?..];
        let token;
        (token, rest) = from.split_at(from.bytes().position(separates).unwrap_or(from.len()));
        Some(token)
    })
}

pub(super) fn is_digits(token: &str) -> bool {
    !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit())
}

/// A whole number, also as `1.0` or `1.000e+00`.
fn whole(token: &str) -> Option<i64> {
    token.parse().ok().or_else(|| {
        let value: f64 = token.parse().ok()?;
        (value.fract() == 0.0).then_some(value as i64)
    })
}

pub(super) fn size(token: &str) -> Option<usize> {
    whole(token).filter(|&value| value >= 0).map(|value| usize::try_from(value).unwrap_or(usize::MAX))
}

/// A whole number whose negative also fits.
pub(super) fn integer(token: &str, line: usize) -> Result<i32> {
    let value = whole(token).ok_or_else(|| {
        let cure = "Correct it, or put # before a line that is not data";
        Error::input(format!("{} is not a whole number", quoted(token)), cure).at_line(line)
    })?;
    i32::try_from(value).ok().filter(|&value| value != i32::MIN).ok_or_else(|| {
        Error::input(format!("the number {} is too large", quoted(token)), "Check the separators around it")
            .at_line(line)
    })
}

/// A piece of the file, short enough for a message.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(32) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}

/// The numbers of some lines in one run, for formats in which line ends mean nothing.
pub(super) struct Numbers {
    pub values: Vec<i32>,
    /// Where each line begins in `values`, and its number.
    pub starts: Vec<(usize, usize)>,
}

impl Numbers {
    /// Everything after the header.
    pub fn of(text: &Text) -> Result<Self> {
        let (mut values, mut starts) = (Vec::new(), vec![(0, text.first().number)]);
        for line in &text.lines[1..] {
            starts.push((values.len(), line.number));
            for token in line.tokens() {
                values.push(integer(token, line.number)?);
            }
        }
        Ok(Numbers { values, starts })
    }

    /// The line of the number at `at`, or the last line if there is none.
    pub fn line(&self, at: usize) -> usize {
        self.starts[self.starts.partition_point(|start| start.0 <= at) - 1].1
    }

    pub fn error(&self, at: usize, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::input(cause, cure).at_line(self.line(at))
    }
}
