//! The syntax tree, with or without types.

use std::fmt::Write;

use fourc::frontend::{Node, Tree};
use fourc::source::Sources;
use serde::Serialize;

use super::{Place, brief, dot_escape, json_list, position};

/// Deeper nodes give their depth as a number, or a long sum would need gigabytes of spaces.
const DEEPEST_INDENTATION: u32 = 60;

fn title(node: &Node) -> String {
    match &node.label {
        Some(label) => format!("{} {}", node.kind, brief(label)),
        None => node.kind.to_owned(),
    }
}

pub(crate) fn text(tree: &Tree, sources: &Sources) -> String {
    let mut text = String::new();
    for node in tree.nodes() {
        let mut line = "  ".repeat(node.depth.min(DEEPEST_INDENTATION) as usize);
        if node.depth > DEEPEST_INDENTATION {
            _ = write!(line, "(depth {}) ", node.depth);
        }
        line += &title(node);
        if let Some(ty) = &node.ty {
            _ = write!(line, " : {ty}");
        }
        _ = write!(text, "{line:<47} {}", position(node.span, sources));
        if let Some(definition) = node.definition
            && definition.start != node.span.start
        {
            _ = write!(text, ", declared at {}", position(definition, sources));
        }
        text.push('\n');
    }
    text
}

/// A flat list, since few JSON readers could follow the nesting of a long sum.
pub(crate) fn json(tree: &Tree, sources: &Sources) -> String {
    #[derive(Serialize)]
    struct Json<'a> {
        id: usize,
        kind: &'a str,
        #[serde(skip_serializing_if = "Option::is_none")]
        label: Option<&'a str>,
        #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
        ty: Option<&'a str>,
        children: &'a [u32],
        span: Option<Place<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        definition: Option<Place<'a>>,
    }
    let each = tree.nodes().iter().enumerate().map(|(id, node)| Json {
        id,
        kind: node.kind,
        label: node.label.as_deref(),
        ty: node.ty.as_deref(),
        children: &node.children,
        span: Place::new(node.span, sources),
        definition: node.definition.and_then(|span| Place::new(span, sources)),
    });
    json_list("nodes", each)
}

pub(crate) fn dot(tree: &Tree) -> String {
    let mut dot = String::from(
        "digraph tree {\n  ordering=out;\n  node [shape=box, style=rounded, fontname=monospace];\n",
    );
    for (id, node) in tree.nodes().iter().enumerate() {
        let ty = node.ty.as_ref().map(|ty| format!("\\n: {}", dot_escape(ty))).unwrap_or_default();
        _ = writeln!(dot, "  n{id} [label=\"{}{ty}\"];", dot_escape(&title(node)));
        for child in &node.children {
            _ = writeln!(dot, "  n{id} -> n{child};");
        }
    }
    dot + "}\n"
}
