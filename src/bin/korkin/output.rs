//! Standard output and standard error, without panics.

use korkin::{Error, ErrorKind, Result, Word};
use std::fmt::Display;
use std::io::{self, Write};

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn write(bytes: &[u8]) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, error.to_string(), "Send it to a place with room").in_file("standard output"))
        }
        _ => Ok(()),
    }
}

/// Writes a line of the result.
pub fn line(text: impl Display) -> Result<()> {
    write(format!("{text}\n").as_bytes())
}

/// Writes a result as one line of JSON, with the code's name if there are several.
pub fn json(result: &impl serde::Serialize, name: Option<&str>) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Line<'a, T> {
        #[serde(flatten)]
        result: &'a T,
        #[serde(skip_serializing_if = "Option::is_none")]
        name: Option<&'a str>,
    }
    let text = serde_json::to_string(&Line { result, name });
    line(text.map_err(|error| Error::new(ErrorKind::Internal, error.to_string(), "Please report this"))?)
}

/// Writes a line to standard error, where a failure has nowhere to be reported.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// `0 3 7` over GF(2), else `0:1 3:2 7:1`.
pub fn word(word: &Word, q: u32) -> String {
    let entry = |(j, value): (&u32, &u16)| if q == 2 { j.to_string() } else { format!("{j}:{value}") };
    word.support().iter().zip(word.values()).map(entry).collect::<Vec<_>>().join(" ")
}
