//! Times fourc beside gcc, node and LuaJIT. It prints the tables of docs/performance.md.

mod chart;
mod compiling;
mod measure;
mod running;

use std::path::PathBuf;

use anyhow::Result;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The benchmarks to run, by their folders' names, or `compiling` [default: all]
    names: Vec<String>,
    /// How often to run each; the fastest counts
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// Draw the main benchmarks into this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Measure embedding beside Rhai and Lua instead
    #[arg(long)]
    embedding: bool,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        if self.embedding {
            let manifest = ["--manifest-path", "bench/embedding/Cargo.toml"];
            return crate::run(crate::cargo().args(["run", "--release"]).args(manifest));
        }
        crate::run(crate::cargo().args(["build", "--release", "--bin", "fourc"]))?;
        let target = std::env::var_os("CARGO_TARGET_DIR")
            .map_or(crate::root().join("target"), PathBuf::from);
        let bench = measure::Bench::new(target.join("release/fourc"), self.runs)?;
        let is_wanted =
            |name: &str| self.names.is_empty() || self.names.iter().any(|it| it == name);
        let main = running::suite(&bench, "main", &is_wanted)?;
        let more = running::suite(&bench, "more", &is_wanted)?;
        anyhow::ensure!(
            main.len() + more.len() > 0 || is_wanted("compiling"),
            "no benchmark has such a name"
        );
        if let Some(path) = &self.chart {
            std::fs::write(path, chart::draw(&main))?;
        }
        if is_wanted("compiling") { compiling::report(&bench) } else { Ok(()) }
    }
}
