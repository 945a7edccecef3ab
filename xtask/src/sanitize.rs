//! The property test of the embedding API, under AddressSanitizer.

use anyhow::{Context, Result};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How many random orders of use to try
    #[arg(long, default_value_t = 1000)]
    seeds: u32,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let version = crate::output_of(crate::cargo().arg("-vV"))?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: "));
        let mut cargo = crate::cargo();
        // That crate tells the sanitizer of each switch of stacks.
        cargo.args(["test", "--manifest-path", "fuzz/Cargo.toml", "--features", "engines"]);
        cargo.args(["--test", "hosting_properties"]);
        // With a target named, build scripts and macros are left without the sanitizer.
        cargo.args(["--target", host.context("cargo does not name its host")?]);
        cargo.env("RUSTC_BOOTSTRAP", "1").env("RUSTFLAGS", "-Zsanitizer=address");
        crate::run(cargo.env("SEEDS", self.seeds.to_string()))
    }
}
