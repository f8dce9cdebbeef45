//! The options that name a code, and the reading of it.

use crate::running::Limits;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use korkin::formats::{self, Elements, Format, Positions, ReadOptions};
use korkin::{Code, CssCode, Error, ErrorKind, Result, Role};
use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

// How to read a code.
#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Reading the code")]
pub struct Reading {
    /// The matrix is a generator matrix
    #[arg(short = 'G', long, conflicts_with = "parity_check")]
    generator: bool,
    /// The matrix is a parity-check matrix
    #[arg(short = 'H', long)]
    parity_check: bool,
    /// Order of the field: a prime or a prime power
    #[arg(short = 'q', long, value_name = "Q")]
    field: Option<u32>,
    /// Modulus of an extension field, as 67, 0x43 or x^6+x+1
    #[arg(long, value_name = "P")]
    polynomial: Option<String>,
    /// How the file spells field elements
    #[arg(long, value_name = "SPELLING", value_parser = one_of::<Elements>(Elements::ALL.iter().map(|e| e.name())))]
    elements: Option<Elements>,
    /// Circulant size, for a shift table that has no header
    #[arg(long, value_name = "Z")]
    circulant: Option<usize>,
    /// Work on the binary image of a code over GF(2^m)
    #[arg(long)]
    binary_image: bool,
    /// Positions that are not sent, 0-based, as 0-53,60 (bits with --binary-image); none ignores the file's own
    #[arg(long, value_name = "LIST")]
    puncture: Option<Positions>,
    /// The format, for a file that fits several
    #[arg(long, value_name = "NAME", value_parser = one_of::<Format>(Format::ALL.iter().map(|f| f.name())))]
    format: Option<Format>,
}

// The options of a command that searches each of several codes.
#[derive(clap::Args)]
pub struct Batch {
    /// Write one line of JSON for each code
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub limits: Limits,
    #[command(flatten)]
    pub reading: Reading,
}

/// A parser that lists its names in the help and in completions.
pub fn one_of<T>(names: impl Iterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// A code, and what to call it.
pub struct Named {
    /// The file, and the place in it if it holds several codes. Safe to print.
    pub name: String,
    pub code: Code,
    /// How the file was read: format, role, field, modulus and spelling. Safe to print.
    pub reading: String,
}

/// The checkpoint, unless several codes would have to share it.
pub fn checkpoint_for<'a>(codes: &[Named], path: Option<&'a Path>) -> Result<Option<&'a Path>> {
    if codes.len() > 1 && path.is_some() {
        let cause = format!("--checkpoint takes one code, and {} were given", codes.len());
        return Err(Error::new(ErrorKind::Input, cause, "Run the command once for each"));
    }
    Ok(path)
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What to call a file. Safe to print.
pub fn file_name(path: &Path) -> String {
    if is_standard_input(path) {
        return "standard input".into();
    }
    let shown = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.to_string() };
    path.to_string_lossy().chars().map(shown).collect()
}

/// The text of a file that is not a code, or of standard input for `-`. Shells on Windows save it as UTF-16.
pub fn read_text(path: &Path) -> Result<String> {
    let stream: std::io::Result<Box<dyn Read>> = if is_standard_input(path) {
        Ok(Box::new(std::io::stdin()))
    } else {
        File::open(path).map(|file| Box::new(file) as _)
    };
    let mut bytes = Vec::new();
    stream.and_then(|stream| stream.take(formats::MAX_BYTES).read_to_end(&mut bytes)).map_err(|error| {
        let cause = format!("cannot be read: {}", error.kind());
        Error::new(ErrorKind::Io, cause, "Give the path of a file that can be read").in_file(file_name(path))
    })?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into_owned())
}

impl Reading {
    fn options(&self) -> ReadOptions {
        fn set<T>(options: ReadOptions, value: Option<T>, setter: fn(ReadOptions, T) -> ReadOptions) -> ReadOptions {
            value.into_iter().fold(options, setter)
        }
        let role = self.generator.then_some(Role::Generator).or(self.parity_check.then_some(Role::ParityCheck));
        let mut options = set(ReadOptions::new().binary_image(self.binary_image), role, ReadOptions::role);
        options = set(options, self.field, ReadOptions::field);
        options = set(options, self.polynomial.clone(), ReadOptions::polynomial);
        options = set(options, self.elements, ReadOptions::elements);
        options = set(options, self.circulant, ReadOptions::circulant);
        options = set(options, self.puncture.clone(), ReadOptions::puncture);
        set(options, self.format, ReadOptions::format)
    }

    /// Every code in a file, or in standard input for `-`.
    pub fn all(&self, path: &Path) -> Result<Vec<Named>> {
        let file = file_name(path);
        let codes = if is_standard_input(path) {
            if std::io::stdin().is_terminal() {
                crate::output::note("Reading the matrix from the terminal; end it with Ctrl-D.");
            }
            formats::read_from(std::io::stdin().lock(), &self.options()).map_err(|error| error.in_file(&file))?
        } else {
            formats::read(path, &self.options())?
        };
        let named = codes.iter().zip(1..).map(|(loaded, place)| Named {
            name: match loaded.label() {
                Some(label) if codes.len() > 1 => format!("{file} #{place} ({label})"),
                _ => file.clone(),
            },
            code: loaded.code().clone(),
            reading: loaded.reading().into(),
        });
        Ok(named.collect())
    }

    /// The codes in some files. With `other`, the one file is H_X of a CSS code, and that is H_Z.
    pub fn codes(&self, paths: &[PathBuf], other: Option<&Path>) -> Result<(Vec<Named>, Option<CssCode>)> {
        let Some(other) = other else {
            let codes: Result<Vec<_>> = paths.iter().map(|path| self.all(path)).collect();
            return Ok((codes?.into_iter().flatten().collect(), None));
        };
        let [path] = paths else {
            return Err(Error::new(ErrorKind::Input, "--css takes one H_X", "Run the command once for each code"));
        };
        // A file's rows are the stabilisers, whatever it calls itself.
        let reading = Reading { parity_check: true, ..self.clone() };
        let (x, z) = (reading.one(path)?, reading.one(other)?);
        let css =
            CssCode::new(&x.code, &z.code).map_err(|error| error.in_file(format!("{} and {}", x.name, z.name)))?;
        Ok((vec![x], Some(css)))
    }

    /// The only code in a file.
    pub fn one(&self, path: &Path) -> Result<Named> {
        let mut codes = self.all(path)?;
        if codes.len() > 1 {
            let cause = format!("the file holds {} codes, and this command takes one", codes.len());
            return Err(
                Error::new(ErrorKind::Input, cause, "Put that code in a file of its own").in_file(file_name(path))
            );
        }
        Ok(codes.remove(0))
    }
}
