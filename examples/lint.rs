//! A lint over a syntax tree: it reports loops that nest too deeply, in any of the languages.
//! It needs only a front end, so it builds without the `native` feature.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, reason = "a host does its own I/O")]

use fourc::frontend::{Node, Visitor};
use fourc::{Compiler, Goal, Script, Span};

const DEEPEST: usize = 2;

const SAMPLE: &str = "\
for x in 1...9 {
  for y in 1...9 {
    repeat 2 { print(x * y); }
  }
  while false {}
}";

#[derive(Default)]
struct DeepLoops {
    depth: usize,
    found: Vec<Span>,
}

fn is_loop(node: &Node) -> bool {
    ["for", "while", "until", "repeat", "loop", "do"]
        .contains(&node.kind.split([' ', '-']).next().unwrap_or(""))
}

impl Visitor for DeepLoops {
    fn enter(&mut self, node: &Node) {
        self.depth += usize::from(is_loop(node));
        if is_loop(node) && self.depth == DEEPEST + 1 {
            self.found.push(node.span);
        }
    }

    fn leave(&mut self, node: &Node) {
        self.depth -= usize::from(is_loop(node));
    }
}

fn lint(script: &Script) -> fourc::Result<Vec<String>> {
    let analysis = Compiler::new().analyze(script, Goal::Everything)?;
    let mut loops = DeepLoops::default();
    analysis.tree().inspect(|tree| tree.visit(&mut loops));
    let messages = loops.found.iter().filter_map(|span| {
        let source = analysis.sources().get(span.file)?;
        let at = source.position(span.start);
        Some(format!(
            "{}:{}:{}: loops nest more than {DEEPEST} deep",
            source.name(),
            at.line,
            at.column
        ))
    });
    Ok(messages.collect())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let script = match std::env::args().nth(1) {
        Some(path) => Script::file(&path, std::fs::read(&path)?),
        None => Script::file("sample.carlos", SAMPLE),
    };
    lint(&script)?.iter().for_each(|message| println!("{message}"));
    Ok(())
}

#[test]
fn only_the_third_level_is_reported() {
    let messages = lint(&Script::file("sample.carlos", SAMPLE)).unwrap();
    assert_eq!(messages, ["sample.carlos:3:5: loops nest more than 2 deep"]);
}
