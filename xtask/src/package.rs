//! Proves that fourc can be installed and depended on by someone who has no checkout: once from
//! the packages that would be published, and once from a git URL.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{cargo, output_of, root, run as succeed};

const VERSION: &str = env!("CARGO_PKG_VERSION");

const HOST: &str = r#"fn main() -> fourc::Result<()> {
    print!("{}", fourc::run(fourc::Language::Carlos, "print(2 ** 70);")?);
    Ok(())
}"#;
const PROGRAM: &str = "print(2 ** 70);";
const EXPECTED: &str = "1180591620717411303424\n";

pub(crate) fn run() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let patches = unpack(scratch.path())?;
    let packaged_cli = scratch.path().join(format!("fourc-cli-{VERSION}"));
    let source = ["--path", &packaged_cli.to_string_lossy()];
    try_out(&scratch.path().join("from-packages"), &source, &format!("\"={VERSION}\""), &patches)?;

    let url = format!("file://{}", root().display());
    try_out(
        &scratch.path().join("from-git"),
        &["--git", &url, "--locked", "fourc-cli"],
        &format!("{{ git = {url:?} }}"),
        &[],
    )?;
    println!("The command and a host program work from the packages and from git.");
    Ok(())
}

/// Packages every crate that is published and unpacks it in `folder`. Gives the arguments that
/// make cargo take them from there instead of from a registry.
fn unpack(folder: &Path) -> Result<Vec<String>> {
    let metadata = output_of(cargo().args(["metadata", "--format-version", "1", "--no-deps"]))?;
    let metadata: serde_json::Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().context("cargo lists no packages")?;
    let published = packages.iter().filter(|package| package["publish"].is_null());
    let names: Vec<&str> = published.filter_map(|package| package["name"].as_str()).collect();
    let selection = names.iter().flat_map(|name| ["--package", name]);
    succeed(
        cargo()
            .args(["package", "--no-verify", "--allow-dirty", "--target-dir"])
            .arg(folder)
            .args(selection),
    )?;
    let mut patches = Vec::new();
    for name in names {
        succeed(
            Command::new("tar")
                .arg("xzf")
                .arg(format!("package/{name}-{VERSION}.crate"))
                .current_dir(folder),
        )?;
        let path = folder.join(format!("{name}-{VERSION}"));
        patches.extend(["--config".to_owned(), format!("patch.crates-io.{name}.path={path:?}")]);
    }
    Ok(patches)
}

/// Installs the command from `source`, builds a host with `dependency`, and runs both.
fn try_out(folder: &Path, source: &[&str], dependency: &str, patches: &[String]) -> Result<()> {
    fs::create_dir_all(folder.join("src"))?;
    let cargo = |task: &str| {
        let mut command = cargo();
        // One target folder for all four builds, so that each dependency is compiled once.
        command.current_dir(folder).env("CARGO_TARGET_DIR", folder.with_file_name("target"));
        command.arg(task).args(patches);
        for setting in ["debug=false", "package.'*'.opt-level=0", "package.'*'.debug=false"] {
            command.arg("--config").arg(format!("profile.dev.{setting}"));
        }
        command
    };
    succeed(cargo("install").args(source).args(["--debug", "--root", "."]))?;
    fs::write(folder.join("program.carlos"), PROGRAM)?;
    prints_the_answer(
        Command::new(folder.join("bin/fourc")).args(["run", "program.carlos"]).current_dir(folder),
    )?;

    let manifest = format!(
        "[package]\nname = \"host\"\nedition = \"2024\"\n\n[dependencies]\nfourc = {dependency}\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::write(folder.join("src/main.rs"), HOST)?;
    prints_the_answer(&mut cargo("run"))
}

fn prints_the_answer(command: &mut Command) -> Result<()> {
    let printed = output_of(command)?;
    ensure!(printed == EXPECTED, "{command:?} printed {printed:?}");
    Ok(())
}
