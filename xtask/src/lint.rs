//! Every linter, with warnings denied. Besides Rust it needs npm, ruff and mypy.

use std::process::Command;

use anyhow::Result;

use crate::{cargo, root, run as succeed};

/// Crates that stay outside the workspace for the sake of their dependencies, and the features to
/// lint them with. The benchmark's two exclude each other, and select no code.
const OUTSIDE: [(&str, &str); 2] =
    [("bench/embedding", "--features=lua54"), ("fuzz", "--all-features")];

pub(crate) fn run() -> Result<()> {
    let deny = ["--", "-D", "warnings"];
    succeed(cargo().args(["fmt", "--all", "--check"]))?;
    succeed(cargo().args(["clippy", "--workspace", "--all-targets"]).args(deny))?;
    succeed(cargo().args(["clippy", "--package", "fourc", "--no-default-features"]).args(deny))?;
    succeed(cargo().args(["doc", "--workspace", "--no-deps"]).env("RUSTDOCFLAGS", "-D warnings"))?;
    for (folder, features) in OUTSIDE {
        let manifest = ["--manifest-path".to_owned(), format!("{folder}/Cargo.toml")];
        succeed(cargo().args(["fmt", "--check"]).args(&manifest))?;
        succeed(cargo().args(["clippy", "--all-targets", features]).args(&manifest).args(deny))?;
    }
    let python = |tool: &str, args: &[&str]| {
        succeed(Command::new(tool).args(args).arg("examples/passes").current_dir(root()))
    };
    python("ruff", &["check", "--no-cache"])?;
    python("mypy", &["--strict", "--cache-dir", "target/mypy"])?;
    crate::lint_page::run()?;
    // The page's linters are installed by now, and serve the benchmarks' JavaScript too.
    let eslint = root().join("cli/explorer/node_modules/.bin/eslint");
    succeed(
        Command::new(eslint)
            .args(["--max-warnings", "0", "main", "held-out"])
            .current_dir(root().join("bench")),
    )
}
