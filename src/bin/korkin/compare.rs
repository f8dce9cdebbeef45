//! `korkin compare`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> korkin::Result<crate::Exit> {
    Err(korkin::Error::new(korkin::ErrorKind::Unsupported, "this command is not built yet", "Use another"))
}
