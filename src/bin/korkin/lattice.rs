//! `korkin lattice`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> korkin::Result<crate::Exit> {
    Err(korkin::Error::new(korkin::ErrorKind::Unsupported, "this command is not built yet", "Use another"))
}

/// The options of the lattice method, which `distance` shares.
#[derive(clap::Args)]
pub struct Tuning {}

impl Tuning {
    pub fn settings(&self) -> korkin::Result<korkin::lattice::Settings> {
        Ok(korkin::lattice::Settings::default())
    }
}
