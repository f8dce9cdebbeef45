//! `korkin completions` and `korkin man`.

use crate::{Cli, Exit, output};
use clap::{Command, CommandFactory};
use clap_mangen::Man;
use korkin::{Error, ErrorKind, Result};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: &Args) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "korkin", &mut script);
    output::write(&script).map(|()| Exit::Answered)
}

#[derive(clap::Args)]
pub struct ManArgs {
    /// The command whose page to write, as in `distance` or `build bch` [default: korkin's own]
    #[arg(value_name = "COMMAND")]
    names: Vec<String>,
    /// Write this page and the pages of all commands under it into a folder
    #[arg(short, long, value_name = "FOLDER")]
    output: Option<PathBuf>,
}

pub fn man(args: &ManArgs) -> Result<Exit> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let command = args.names.iter().try_fold(&root, |command, name| {
        let unknown = || Error::new(ErrorKind::Input, format!("`{name}` is not a command"), "See korkin --help");
        command.find_subcommand(name).ok_or_else(unknown)
    })?;
    match &args.output {
        Some(folder) => write_pages(command, folder)?,
        None => output::write(&page(command)?.1)?,
    }
    Ok(Exit::Answered)
}

/// The name of a command's page, and the page.
fn page(command: &Command) -> Result<(String, Vec<u8>)> {
    let (man, mut roff) = (Man::new(command.clone()).source(concat!("korkin ", env!("CARGO_PKG_VERSION"))), Vec::new());
    man.render(&mut roff).map_err(|error| Error::new(ErrorKind::Internal, error.to_string(), "Please report this"))?;
    Ok((man.get_filename(), roff))
}

fn write_pages(command: &Command, folder: &Path) -> Result<()> {
    let (name, roff) = page(command)?;
    korkin::write_atomically(folder.join(name), &roff)?;
    command.get_subcommands().try_for_each(|command| write_pages(command, folder))
}
