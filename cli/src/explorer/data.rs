//! Gathers what the page shows.
//!
//! Tokens, nodes and lines are many, so each is a short array rather than an object. `data.js`
//! names their positions.

use fourc::frontend::Tree;
use fourc::ir::Module;
use fourc::source::{FileId, Source, Sources};
use fourc::{Analysis, Diagnostics, Report, Span};
use serde_json::{Value, json};

use super::{Settings, run, steps};
use crate::stages::code::{self, Code, Line};
use crate::stages::{brief, graph, tokens};

/// Turns spans into JavaScript's offsets, which count UTF-16 units.
pub(super) struct Offsets {
    by_byte: Vec<u32>,
}

impl Offsets {
    fn new(text: &str) -> Offsets {
        let mut offsets = Vec::with_capacity(text.len() + 1);
        let mut units = 0;
        for c in text.chars() {
            offsets.extend(std::iter::repeat_n(units, c.len_utf8()));
            units += c.len_utf16() as u32;
        }
        offsets.push(units);
        Offsets { by_byte: offsets }
    }

    /// The page shows only the main file, so a span in another one has no place on it.
    fn range(&self, span: Option<Span>) -> Option<[u32; 2]> {
        let span = span.filter(|span| span.file == FileId::MAIN)?;
        let start = *self.by_byte.get(span.start as usize)?;
        let end = *self.by_byte.get(span.end as usize)?;
        Some([start, end])
    }

    pub(super) fn line(&self, line: &Line, mark: &str) -> Value {
        json!([line.text, self.range(line.span), mark])
    }

    fn lines(&self, lines: &[Line]) -> Vec<Value> {
        lines.iter().map(|line| self.line(line, "")).collect()
    }

    fn code(&self, functions: &[Code]) -> Value {
        functions
            .iter()
            .map(|code| json!({ "name": code.name, "lines": self.lines(&code.lines) }))
            .collect()
    }

    fn tree(&self, tree: Option<&Tree>) -> Option<Value> {
        let nodes = tree?.nodes().iter().map(|node| {
            let label = node.label.as_deref().map(brief);
            json!([
                node.depth,
                node.kind,
                label,
                node.ty,
                self.range(Some(node.span)),
                self.range(node.definition)
            ])
        });
        Some(nodes.collect())
    }

    fn graphs(&self, module: &Module) -> Vec<Value> {
        let mut graphs = Vec::new();
        for graph in graph::all(module) {
            let mut blocks = Vec::new();
            for block in &graph.blocks {
                let mut json = json!(block);
                json["lines"] = self.lines(&block.lines).into();
                blocks.push(json);
            }
            graphs.push(json!({ "name": graph.name, "blocks": blocks }));
        }
        graphs
    }

    fn problems(&self, diagnostics: &Diagnostics) -> Vec<Value> {
        diagnostics.iter().map(|report| self.problem(report)).collect()
    }

    fn problem(&self, report: &Report) -> Value {
        let diagnostic = report.diagnostic();
        let range = self.range(Some(diagnostic.span()));
        let mut remarks = Vec::new();
        if range.is_none() {
            remarks.push(format!("in {}, line {}", report.file(), report.position().line));
        }
        remarks.extend(diagnostic.help().map(str::to_owned));
        remarks.extend_from_slice(diagnostic.notes());
        json!({
            "severity": diagnostic.code().severity(),
            "code": diagnostic.code().id(),
            "message": report.to_string(),
            "remarks": remarks,
            "range": range,
            "text": report.render(fourc::diagnostic::Format::Human),
        })
    }
}

/// IR that is read from a file points into the source that it was made from, if it holds that.
fn shown_sources(analysis: &Analysis) -> &Sources {
    match analysis.ir() {
        Some(module) if module.sources.get(FileId::MAIN).is_some() => &module.sources,
        _ => analysis.sources(),
    }
}

pub(super) fn gather(analysis: &Analysis, settings: Settings) -> fourc::Result<Value> {
    let sources = shown_sources(analysis);
    let nothing = Source::new("", "");
    let source = sources.get(FileId::MAIN).map_or(&nothing, |source| source);
    let offsets = Offsets::new(source.text());

    let token =
        |token| json!([tokens::line(token, sources), offsets.range(Some(token.span)), token.class]);
    let mut problems = offsets.problems(analysis.diagnostics());
    let mut data = json!({
        "name": source.name(),
        "source": source.text(),
        "level": format!("-{:?}", settings.level),
        "tokens": analysis.tokens().map(|tokens| tokens.iter().map(token).collect::<Value>()),
        "tree": offsets.tree(analysis.tree()),
        "typedTree": offsets.tree(analysis.typed_tree()),
        "compiled": null,
    });
    if let Some(module) = analysis.ir() {
        let (steps, optimized) = steps::optimize(module, settings.level, &offsets);
        let (clif, assembly) = code::native(module.clone(), settings.level)?;
        let run = run::run(module, source, settings)?;
        if let Some(error) = &run.error {
            problems.extend(offsets.problems(error));
        }
        data["compiled"] = json!({
            "ir": offsets.code(&code::ir(module)),
            "steps": steps,
            "graphs": offsets.graphs(module),
            "optimizedGraphs": offsets.graphs(&optimized),
            "clif": offsets.code(&clif),
            "assembly": offsets.code(&assembly),
            "run": run,
        });
    }
    data["problems"] = problems.into();
    Ok(data)
}
