//! Builds the Python wheel, and proves that it works for someone who has neither Rust nor a checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::{output_of, root, run as succeed};

/// A file name, and a program that prints 42.
const PROGRAMS: [(&str, &str); 5] = [
    ("current.carlos", "print(6 * 7);"),
    ("classic.carlos", "int six = 6; print six * 7;"),
    ("answer.chimera", "program WrInt(6 * 7); end;"),
    ("answer.car", "#prime#{ #VAR# !six# = 6; #RUN# #output#(!six# * 7); #YIELD# }"),
    ("answer.c2p", "puts(6 * 7)"),
];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Try the wheel in this folder, instead of building one
    #[arg(long, value_name = "DIR")]
    built: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let folder = match self.built {
            Some(folder) => folder,
            None => build()?,
        };
        let wheel = only_wheel_in(&folder)?;
        try_out(&wheel)?;
        println!("{} runs a program of each language.", wheel.display());
        Ok(())
    }
}

/// Gives the folder that holds the wheel.
fn build() -> Result<PathBuf> {
    let tools = new_environment(&root().join("target/maturin-environment"))?;
    succeed(Command::new(tools.join("pip")).args(["install", "--quiet", "maturin>=1.9,<2"]))?;
    let folder = root().join("target/wheels");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let mut maturin = Command::new(tools.join("maturin"));
    succeed(maturin.args(["build", "--locked", "--out"]).arg(&folder).current_dir(root()))?;
    Ok(folder)
}

/// Makes a virtual environment, and gives the folder of its programs.
fn new_environment(folder: &Path) -> Result<PathBuf> {
    let python = if cfg!(windows) { "python" } else { "python3" };
    succeed(Command::new(python).args(["-m", "venv"]).arg(folder))?;
    Ok(folder.join(if cfg!(windows) { "Scripts" } else { "bin" }))
}

fn only_wheel_in(folder: &Path) -> Result<PathBuf> {
    let mut wheels = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "whl") {
            wheels.push(path);
        }
    }
    match &wheels[..] {
        [wheel] => Ok(wheel.clone()),
        _ => bail!("expected one wheel in {}, but found {}", folder.display(), wheels.len()),
    }
}

fn try_out(wheel: &Path) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let programs = new_environment(&scratch.path().join("environment"))?;
    let mut pip = Command::new(programs.join("pip"));
    succeed(pip.args(["install", "--quiet", "--no-index"]).arg(wheel))?;
    for (name, source) in PROGRAMS {
        fs::write(scratch.path().join(name), source)?;
        let mut fourc = Command::new(programs.join("fourc"));
        let printed = output_of(fourc.args(["run", name]).current_dir(&scratch))?;
        ensure!(printed.trim_end() == "42", "{name} printed {printed:?}");
    }
    Ok(())
}
