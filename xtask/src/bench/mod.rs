//! Times fourc beside other compilers and interpreters. It prints the tables of docs/performance.md.

mod chart;
mod compiling;
mod growth;
mod interpreting;
mod measure;
mod programs;
mod running;

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use anyhow::{Result, ensure};

use self::measure::Bench;
use self::programs::Program;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The sections to measure
    #[arg(default_values = ["running", "growth", "compiling"])]
    sections: Vec<Section>,
    /// Only these programs, by their folders' names
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    only: Vec<String>,
    /// How often to run each; the median counts
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Draw the section `running` into this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Section {
    /// Every program as native code, beside gcc, node and LuaJIT
    Running,
    /// Every program on the interpreter, beside LuaJIT's
    Interpreter,
    /// Programs that invite quadratic time, at two sizes
    Growth,
    /// Start-up, and compiling large programs
    Compiling,
    /// Scripts and calls in a Rust host, beside Rhai, Roto, Lua 5.4 and LuaJIT
    Embedding,
    /// Hostile scripts under limits
    Sandbox,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let draws_nothing = self.chart.is_some() && !self.sections.contains(&Section::Running);
        ensure!(!draws_nothing, "--chart needs the section `running`");
        let mut compared = programs::find(&["main", programs::HELD_OUT])?;
        let mut growing = programs::find(&["growth"])?;
        for name in &self.only {
            let is_known = compared.iter().chain(&growing).any(|program| program.name == *name);
            ensure!(is_known, "no benchmark is called `{name}`");
        }
        let is_wanted =
            |program: &Program| self.only.is_empty() || self.only.contains(&program.name);
        compared.retain(is_wanted);
        growing.retain(is_wanted);

        for &section in &self.sections {
            let start = Instant::now();
            self.report(section, &compared, &growing)?;
            eprintln!("\n{section:?} took {:.0} s.", start.elapsed().as_secs_f64());
        }
        Ok(())
    }

    fn report(&self, section: Section, compared: &[Program], growing: &[Program]) -> Result<()> {
        match section {
            Section::Running | Section::Interpreter if compared.is_empty() => Ok(()),
            Section::Growth if growing.is_empty() => Ok(()),
            Section::Running => {
                let rows = running::report(&self.build()?, compared)?;
                if let Some(path) = &self.chart {
                    std::fs::write(path, chart::draw(&rows))?;
                }
                Ok(())
            }
            Section::Interpreter => interpreting::report(&self.build()?, compared),
            Section::Growth => growth::report(&self.build()?, growing),
            Section::Compiling => compiling::report(&self.build()?),
            Section::Embedding => {
                // mlua holds one Lua at a time, so each needs a build of its own.
                for lua in ["lua54", "luajit"] {
                    crate::run(embedding_host(lua).arg("speed").arg(self.runs.to_string()))?;
                }
                Ok(())
            }
            Section::Sandbox => crate::run(embedding_host("lua54").arg("sandbox")),
        }
    }

    fn build(&self) -> Result<Bench> {
        crate::run(crate::cargo().args(["build", "--release", "--bin", "fourc"]))?;
        let target = std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into());
        Bench::new(crate::root().join(target).join("release/fourc"), self.runs.into())
    }
}

/// Builds and runs the crate in bench/embedding.
fn embedding_host(lua: &str) -> Command {
    let mut cargo = crate::cargo();
    cargo.args(["run", "--release", "--manifest-path", "bench/embedding/Cargo.toml"]);
    cargo.args(["--no-default-features", "--features", lua, "--"]);
    cargo
}
