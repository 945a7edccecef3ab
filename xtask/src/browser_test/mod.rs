//! `cargo xtask browser-test`: uses the explorer's page as a person would, in each language.

mod browser;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use browser::{Browser, DOWN, LEFT, RIGHT};
use serde_json::json;

/// Markup that would show, and run, if source ever stopped being text.
const MARKUP: &str = "</script><!--<img src=x onerror=alert(1)><b id=injected>&amp;💀";

/// Each adds `n % 7` for `n` from 0 to 9 on line 3, and prints `MARKUP` and the sum.
const PROGRAMS: [(&str, &str); 5] = [
    (
        "sum.carlos",
        "let sum = 0; print(\"MARKUP\");\nfor n in 0..<10 {\n  sum = sum + n % 7;\n}\nprint(sum);\n",
    ),
    (
        "classic.carlos",
        "int sum; print \"MARKUP\";\nfor (int n = 0; n < 10; n++) {\n  sum = sum + n % 7;\n}\nprint sum;\n",
    ),
    (
        "sum.chimera",
        "var sum, n: integer; program WrStr(\"MARKUP\");\nloop\n  sum := sum + n rem 7;\n  n := n + 1; if n = 10 then exit; end;\nend; WrInt(sum); end;\n",
    ),
    (
        "sum.car",
        "#prime#{ #VAR# !sum#; !n#; #RUN# #output#(\"MARKUP\");\n#WHILE#(!n# < 10) { #LOOP#\n  !sum# = !sum# + !n# % 7;\n  ++!n#; #STOP# }\n#YIELD# !sum# }\n",
    ),
    (
        "sum.c2p",
        "let sum = 0; puts(\"MARKUP\")\nfor n in 0..9 {\n  sum = sum + n % 7\n}\nputs(sum)\n",
    ),
];

const LINE_3: &str = "#source .line:nth-of-type(3)";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Also save a picture of each stage in this folder
    #[arg(long, value_name = "FOLDER")]
    screenshots: Option<PathBuf>,
}

impl Args {
    pub(crate) fn run(self) -> Result<()> {
        let fourc = crate::build_programs()?.join("fourc");
        let tour = Tour { fourc, browser: Browser::start()?, folder: tempfile::tempdir()? };
        for (name, source) in PROGRAMS {
            let source = source.replace("MARKUP", MARKUP);
            tour.visit(name, &source, |tour| tour.correct_program(&source))?;
            tour.visit(&format!("wrong-{name}"), &source.replace('7', "7 7"), Tour::wrong_program)?;
        }
        tour.visit("endless.carlos", "print(1);\nwhile true {}\n", Tour::endless_program)?;
        let function = |n| {
            format!(
                "function f{n}(x: int): int {{\n  if x > {n} {{ return x * 3; }}\n  return x + 1;\n}}\nprint(f{n}(500));\n"
            )
        };
        tour.visit("long.carlos", &(0..200).map(function).collect::<String>(), Tour::long_program)?;
        if let Some(folder) = &self.screenshots {
            tour.take_pictures(folder)?;
        }
        Ok(())
    }
}

struct Tour {
    fourc: PathBuf,
    browser: Browser,
    folder: tempfile::TempDir,
}

impl Tour {
    /// Opens the page of a program. Whatever `check` does, nothing may be logged or fetched.
    fn visit(
        &self,
        name: &str,
        source: &str,
        check: impl FnOnce(&Tour) -> Result<()>,
    ) -> Result<()> {
        let file = self.folder.path().join(name);
        let page = self.folder.path().join(format!("{name}.html"));
        std::fs::write(&file, source)?;
        let mut explore = Command::new(&self.fourc);
        explore.args(["explore", name, "-o"]).arg(&page).current_dir(self.folder.path());
        explore.stderr(Stdio::null()).status()?;
        ensure!(page.exists(), "no page was written for {name}");

        self.browser.open(&page)?;
        let outcome = check(self);
        let log = self.browser.log("browser")?;
        let requests = self.browser.requests()?;
        ensure!(log.is_empty(), "{name}: the console says {log:?}");
        outcome.with_context(|| format!("on the page of {name}"))?;
        ensure!(
            requests.len() == 1 && requests[0].starts_with("file:"),
            "{name}: the page asked for {requests:?}"
        );
        println!("ok  {name}");
        Ok(())
    }

    fn show(&self, stage: &str) -> Result<()> {
        self.browser.click("[role=tab]", stage)
    }

    /// Fails unless something that matches the selector has `text` in it.
    fn expect(&self, selector: &str, text: &str) -> Result<()> {
        let found = self.browser.texts(selector)?;
        ensure!(
            found.iter().any(|it| it.contains(text)),
            "`{selector}` should have `{text}`, but has {found:?}"
        );
        Ok(())
    }

    fn count(&self, selector: &str) -> Result<usize> {
        Ok(self.browser.texts(selector)?.len())
    }

    fn correct_program(&self, source: &str) -> Result<()> {
        let shown = self.browser.texts("#source .line > :not(.line-number, .count)")?.concat();
        ensure!(shown == source.replace('\n', ""), "the source is shown as {shown}");
        self.expect(&format!("{LINE_3} .count"), "10×")?;
        self.links()?;
        self.tree_and_keys()?;
        self.graph()?;
        self.stepper()?;
        self.show("Output")?;
        self.expect(".output", MARKUP)?;
        self.expect(".output", "24")?;
        ensure!(self.count("img, #injected")? == 0, "source became markup");
        Ok(())
    }

    /// The `+` of line 3 lights up what it became in each stage, and that lights it up in turn.
    fn links(&self) -> Result<()> {
        let stages = [
            ("Tokens", "Plus"),
            ("Tree", "binary +"),
            ("Types", ": int"),
            ("IR", "add"),
            ("Graph", "add"),
            ("CLIF", "add"),
            ("Assembly", ""),
        ];
        for (stage, text) in stages {
            self.show(stage)?;
            self.browser.point_at(&format!("{LINE_3} > span"), "+")?;
            self.expect("#stage .lit", text).context(stage)?;
            self.browser
                .evaluate("document.querySelector('#stage .lit').id = 'target'", json!([]))?;
            self.browser.point_at("#source .text", "script")?;
            ensure!(self.count(&format!("{LINE_3} .lit"))? == 0, "{stage}: the light did not move");
            self.browser.point_at("#target", "")?;
            self.expect(&format!("{LINE_3} .lit"), "+").context(stage)?;
        }
        Ok(())
    }

    fn tree_and_keys(&self) -> Result<()> {
        let browser = &self.browser;
        browser.press("#source", "2")?;
        self.expect("[aria-selected=true]", "Tree")?;
        browser.click("#stage .row", "binary +")?;
        ensure!(self.count("#stage .row[hidden]")? == 4, "the sum did not fold");
        browser.press("#stage", RIGHT)?;
        ensure!(self.count("#stage .row[hidden]")? == 0, "the sum did not unfold");
        browser.press("#stage", DOWN)?;
        self.expect(&format!("{LINE_3} .lit"), "sum")?;
        browser.press("#source", RIGHT)?;
        self.expect("#stage .lit", "binary +")?;
        browser.press("#tab-tree", LEFT)?;
        self.expect("[aria-selected=true]", "Tokens")
    }

    fn graph(&self) -> Result<()> {
        self.show("Graph")?;
        self.expect(".block.header", "loop header")?;
        ensure!(self.count(".edge.back")? == 1, "the loop has no back edge");
        self.browser.point_at(".instruction", "rem")?;
        self.expect(".block.dominates", "entry")?;
        self.expect(".block.header.dominates", "loop header")
    }

    fn stepper(&self) -> Result<()> {
        self.show("Passes")?;
        let mut changed = self.count(".added, .removed")?;
        for _ in 1..self.count("#tools option")? {
            self.browser.press("#stage", "]")?;
            changed += self.count(".added, .removed")?;
        }
        ensure!(changed > 0, "no pass marked a change");
        self.expect("#next-pass:disabled", "Next")?;
        self.browser.click("#previous-pass", "")?;
        self.expect("#next-pass:enabled", "Next")
    }

    fn wrong_program(&self) -> Result<()> {
        self.expect(&format!("{LINE_3} + .problem.error"), "error E0")?;
        self.expect(&format!("{LINE_3} .error"), "7")?;
        self.expect(".report", ":3:")?;
        self.expect("[role=tab]:disabled", "IR")?;
        self.show("Tokens")?;
        self.expect("#stage .row", "</script>")
    }

    fn endless_program(&self) -> Result<()> {
        self.show("Output")?;
        self.expect(".output", "1")?;
        self.expect(".report", "out-of-fuel")
    }

    /// Reports how long a thousand lines take, with the driver's own delays.
    fn long_program(&self) -> Result<()> {
        for stage in ["Tokens", "Tree", "IR", "Graph", "Passes", "CLIF", "Assembly"] {
            let start = Instant::now();
            self.show(stage)?;
            self.browser.point_at("#source .line:last-child > span", "print")?;
            println!("    {stage} of 1,000 lines: {:.0?}", start.elapsed());
        }
        self.expect("#stage .lit", "")
    }

    fn take_pictures(&self, folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)?;
        let source = std::fs::read_to_string(crate::root().join("examples/carlos/pi.carlos"))?;
        self.visit("pi.carlos", &source, |tour| {
            for stage in ["Tokens", "Types", "IR", "Graph", "Passes", "Assembly", "Output"] {
                tour.show(stage)?;
                tour.browser.point_at("#source .line:nth-of-type(14) > span", "/")?;
                tour.browser.screenshot(&folder.join(format!("{}.png", stage.to_lowercase())))?;
            }
            Ok(())
        })?;
        let source = source.replace("sum = 0;", "sum = 0").replace("n * n", "n * 2.0");
        self.visit("wrong.carlos", &source, |tour| {
            tour.browser.click("#theme", "")?;
            tour.browser.screenshot(&folder.join("errors-dark.png"))
        })
    }
}
