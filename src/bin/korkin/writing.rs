//! The options of every command that writes a code, and the writing of it.

use crate::input::{file_name, is_standard_input, one_of};
use crate::output;
use korkin::formats::{self, Elements, Format, WriteOptions};
use korkin::{Code, Error, ErrorKind, Result, Role};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

// Where and how to write a code.
#[derive(clap::Args)]
#[command(next_help_heading = "Writing the code")]
pub struct Writing {
    /// Write to this file [default: standard output]
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
    /// The format to write [default: mtx]
    #[arg(long, value_name = "FORMAT", global = true)]
    #[arg(value_parser = one_of::<Format>(Format::ALL.iter().filter(|f| f.is_writable()).map(|f| f.name())))]
    to: Option<Format>,
    /// The matrix to write [default: the one that the format is for, or else the code's own]
    #[arg(long = "as", value_name = "ROLE", global = true)]
    role: Option<Matrix>,
    /// How to spell field elements [default: integer, but power in mtx over an extension field]
    #[arg(long, value_name = "SPELLING", global = true)]
    #[arg(value_parser = one_of::<Elements>(Elements::ALL.iter().map(|e| e.name())))]
    write_elements: Option<Elements>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Matrix {
    Generator,
    ParityCheck,
}

/// The file that an argument names, or `None` for `-`, which is standard output.
pub fn file_of(path: &Path) -> Option<&Path> {
    (!is_standard_input(path)).then_some(path)
}

impl Writing {
    /// The file to write, or `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref().and_then(file_of)
    }

    /// Whether the format is one whose readers all expect comments.
    pub fn welcomes_comments(&self) -> bool {
        matches!(self.to, None | Some(Format::MatrixMarket | Format::Dense))
    }

    /// Whether a generator matrix was asked for, by role or by format.
    pub fn wants_generator(&self) -> bool {
        let by_format = matches!(self.to, Some(Format::Guava | Format::Algorithm994));
        self.role.map_or(by_format, |role| matches!(role, Matrix::Generator))
    }

    /// Writes a code under these comments, and says on standard error what the format loses.
    pub fn write(&self, code: &Code, comments: &[String]) -> Result<()> {
        self.write_to(self.path(), code, comments)
    }

    /// As [`Self::write`], to another place.
    pub fn write_to(&self, path: Option<&Path>, code: &Code, comments: &[String]) -> Result<()> {
        let format = self.to.unwrap_or(Format::MatrixMarket);
        if path.is_none() && matches!(format, Format::Npy | Format::Npz) && std::io::stdout().is_terminal() {
            return Err(Error::new(ErrorKind::Input, format!("{format} is not text"), "Name a file with -o"));
        }
        let mut options = comments.iter().fold(WriteOptions::new().format(format), WriteOptions::comment);
        options = match self.role {
            Some(Matrix::Generator) => options.role(Role::Generator),
            Some(Matrix::ParityCheck) => options.role(Role::ParityCheck),
            None => options,
        };
        let written = formats::write(code, &self.write_elements.into_iter().fold(options, WriteOptions::elements))?;
        match path {
            Some(path) => korkin::write_atomically(path, written.bytes())?,
            None => output::write(written.bytes())?,
        }
        written.notes().iter().for_each(|note| output::note(format_args!("note: {note}")));
        let by_name =
            path.and_then(|path| Some((file_name(path), path.extension()?.to_str()?.parse::<Format>().ok()?)));
        if let Some((file, named)) = by_name.filter(|(_, named)| self.to.is_none() && *named != format) {
            output::note(format_args!("note: {file} holds MatrixMarket; add --to {named} for {named}"));
        }
        Ok(())
    }
}
