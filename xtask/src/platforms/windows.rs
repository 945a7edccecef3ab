//! Windows under wine, built from a clone with the CRLF line ends that Git gives there.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::install::{self, Need};
use super::{Host, run_probe, toolchain};
use crate::{output_of, root, run as succeed};

const TARGET: &str = "x86_64-pc-windows-gnu";
const C_COMPILER: &str = "x86_64-w64-mingw32-gcc";

const NEEDS: &[Need] = &[
    Need { file: "wine", packages: &["wine", "wine64"] },
    Need { file: C_COMPILER, packages: &["gcc-mingw-w64-x86-64-win32"] },
];

pub(super) fn test(host: &mut Host) -> Result<()> {
    install::whatever_is_missing(NEEDS)?;
    let clone = clone_with_crlf()?;
    let mut build = toolchain::cargo_for(TARGET, "build")?;
    succeed(
        build.args(["--package", "fourc-cli", "--package", "fourc-probe"]).current_dir(&clone),
    )?;
    set_up_wine()?;

    host.compare_with(&mut emulated("fourc-probe.exe"))?;
    run_probe(emulated("fourc-probe.exe").arg("commands"))?;
    explanations_are_whole(host)?;
    saved_cases_pass(&clone)?;
    a_command_keeps_its_backslashes()
}

/// The clone is kept and brought up to date, so that the next build has little to do.
fn clone_with_crlf() -> Result<PathBuf> {
    let clone = super::folder().join("crlf");
    fs::create_dir_all(&clone)?;
    let git = |arguments: &[&str]| succeed(Command::new("git").args(arguments).current_dir(&clone));
    git(&["init", "--quiet"])?;
    git(&["config", "core.autocrlf", "true"])?;
    // This overrules our `.gitattributes`, which would otherwise make the test an easy one.
    fs::create_dir_all(clone.join(".git/info"))?;
    fs::write(clone.join(".git/info/attributes"), "* text=auto eol=crlf\n")?;
    git(&["fetch", "--quiet", "--update-shallow", &root().to_string_lossy(), "HEAD"])?;
    git(&["checkout", "--quiet", "--force", "--detach", "FETCH_HEAD"])?;

    let cases = fs::read_to_string(clone.join("testkit/cases/carlos.toml"))?;
    ensure!(cases.contains("\r\n"), "the clone has no CRLF line ends");
    Ok(clone)
}

fn prefix() -> PathBuf {
    super::folder().join("wine")
}

fn wine() -> Command {
    let mut wine = Command::new("wine");
    wine.env("WINEPREFIX", prefix()).env("WINEDEBUG", "-all");
    // Otherwise wine offers to download .NET and a browser.
    wine.env("WINEDLLOVERRIDES", "mscoree=;mshtml=");
    wine
}

fn emulated(program: &str) -> Command {
    let mut wine = wine();
    wine.arg(toolchain::built(TARGET, program));
    wine
}

fn set_up_wine() -> Result<()> {
    let library = prefix().join("drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        succeed(wine().args(["wineboot", "--init"]))?;
    }
    // Wine 8 lacks this library, and without it a Rust program ends before it starts.
    if !library.exists() {
        let source = root().join("xtask/src/platforms/process_prng.c");
        let mut compile = Command::new(C_COMPILER);
        succeed(compile.args(["-shared", "-o"]).arg(library).arg(source).arg("-ladvapi32"))?;
    }
    Ok(())
}

/// Explanations are Markdown files that the build embeds, line ends and all.
fn explanations_are_whole(host: &mut Host) -> Result<()> {
    for arguments in [&["explain"][..], &["explain", "E0103"], &["explain", "division-by-zero"]] {
        let found = output_of(emulated("fourc.exe").args(arguments))?;
        let expected = host.run("fourc", arguments)?;
        ensure!(found == expected, "{arguments:?} prints something else:\n{found}");
    }
    eprintln!("  `explain` prints what it does on the host");
    Ok(())
}

fn saved_cases_pass(clone: &Path) -> Result<()> {
    let mut test = emulated("fourc.exe");
    let report = output_of(test.args(["test", "examples", r"testkit\cases"]).current_dir(clone))?;
    show_score("examples and case files saved with CRLF", &report)
}

fn a_command_keeps_its_backslashes() -> Result<()> {
    let mut test = emulated("fourc.exe");
    test.args(["test", "--lang", "chimera", "--timeout", "120"]);
    test.args(["--against", r".\fourc-probe.exe act crlf {}"]);
    let report = output_of(test.current_dir(toolchain::built(TARGET, "")))?;
    show_score(r"cases against `.\compiler.exe`, which prints CRLF", &report)
}

fn show_score(title: &str, report: &str) -> Result<()> {
    let score = report.lines().last().unwrap_or_default();
    ensure!(score.ends_with("passed, 0 failed"), "{title}: no score in {report:?}");
    eprintln!("  {title}: {score}");
    Ok(())
}
