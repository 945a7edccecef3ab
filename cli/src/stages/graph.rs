//! Control-flow graphs, with their dominators and loops.

use std::fmt::Write;

use fourc::ir::{BlockId, FuncId, Module, Op};
use fourc::opt::analysis::Flow;
use fourc::source::Sources;
use serde::Serialize;
use serde_json::json;

use super::code::{Line, block_lines, json_lines};
use super::{brief, dot_escape, json_list};

/// A drawn block shows no more lines than this.
const MOST_LINES_DRAWN: usize = 60;

pub(crate) struct Graph {
    pub(crate) name: String,
    /// The reachable blocks, in reverse postorder.
    pub(crate) blocks: Vec<Block>,
}

#[derive(Serialize)]
pub(crate) struct Block {
    name: String,
    predecessors: Vec<String>,
    successors: Vec<Edge>,
    /// The immediate dominator.
    dominator: Option<String>,
    /// The header of the innermost loop that the block is in.
    loop_header: Option<String>,
    loop_depth: usize,
    /// Its label, and then its instructions.
    #[serde(skip)]
    pub(crate) lines: Vec<Line>,
}

#[derive(Serialize)]
struct Edge {
    block: String,
    /// When the edge is taken, if the block has two.
    when: Option<&'static str>,
    /// Whether it goes back to the header of a loop.
    is_back: bool,
}

pub(crate) fn all(module: &Module) -> Vec<Graph> {
    module.function_ids().map(|id| graph(module, id)).collect()
}

fn graph(module: &Module, id: FuncId) -> Graph {
    let function = &module[id];
    let Flow { cfg, dominators, loops, .. } = Flow::new(function);
    let block = |&from: &BlockId| {
        let conditions = match function[from].end.op {
            Op::Branch => &["true", "false"][..],
            op if op.is_call() => &["returns", "throws"],
            _ => &[],
        };
        let edge = |(position, to): (usize, BlockId)| Edge {
            block: to.to_string(),
            when: conditions.get(position).copied(),
            is_back: dominators.dominates(to, from),
        };
        Block {
            name: from.to_string(),
            predecessors: cfg.predecessors(from).iter().map(BlockId::to_string).collect(),
            successors: function[from].successors().enumerate().map(edge).collect(),
            dominator: dominators.parent(from).map(|parent| parent.to_string()),
            loop_header: loops.innermost(from).map(|index| loops.all()[index].header.to_string()),
            loop_depth: loops.depth(from),
            lines: block_lines(module, id, from),
        }
    };
    Graph { name: function.name.to_string(), blocks: cfg.order().iter().map(block).collect() }
}

impl Block {
    /// Its place in the graph, in words.
    fn facts(&self) -> String {
        let mut facts = Vec::new();
        facts.extend(
            (!self.predecessors.is_empty())
                .then(|| format!("from {}", self.predecessors.join(" "))),
        );
        facts.extend(self.dominator.as_ref().map(|dominator| format!("dominator {dominator}")));
        facts.extend(self.loop_header.as_ref().map(|header| match *header == self.name {
            true => format!("heads a loop of depth {}", self.loop_depth),
            false => format!("in the loop of {header}"),
        }));
        if facts.is_empty() { "entry".to_owned() } else { facts.join(", ") }
    }
}

pub(crate) fn text(graphs: &[Graph]) -> String {
    let function = |graph: &Graph| {
        let mut text = format!("; function {}\n", brief(&graph.name));
        for block in &graph.blocks {
            _ = writeln!(text, "{:<31} ; {}", block.lines[0].text, block.facts());
            block.lines[1..].iter().for_each(|line| _ = writeln!(text, "{}", line.text));
        }
        text
    };
    graphs.iter().map(function).collect::<Vec<_>>().join("\n")
}

pub(crate) fn json(graphs: &[Graph], sources: &Sources) -> String {
    let block = |block: &Block| {
        let mut json = json!(block);
        json["instructions"] = json_lines(&block.lines[1..], sources).into();
        json
    };
    json_list("functions", graphs.iter().map(|graph| json!({ "name": graph.name, "blocks": graph.blocks.iter().map(block).collect::<Vec<_>>() })))
}

/// One cluster for each function. Blocks in loops are shaded, and back edges are dashed.
pub(crate) fn dot(graphs: &[Graph]) -> String {
    let mut dot = String::from(
        "digraph cfg {\n  fontname=monospace;\n  node [shape=box, style=filled, colorscheme=blues6, fontname=monospace];\n",
    );
    for (number, graph) in graphs.iter().enumerate() {
        _ = writeln!(
            dot,
            "  subgraph cluster_{number} {{\n    label=\"{}\";",
            dot_escape(&graph.name)
        );
        for block in &graph.blocks {
            let mut lines = vec![format!("{}  ; {}", block.lines[0].text, block.facts())];
            lines.extend(
                block.lines[1..].iter().take(MOST_LINES_DRAWN).map(|line| line.text.clone()),
            );
            lines.extend((lines.len() < block.lines.len()).then(|| "    …".to_owned()));
            let label: String = lines.iter().map(|line| dot_escape(line) + "\\l").collect();
            _ = writeln!(
                dot,
                "    f{number}_{} [fillcolor={}, label=\"{label}\"];",
                block.name,
                1 + block.loop_depth.min(3)
            );
            for edge in &block.successors {
                let (label, style) =
                    (edge.when.unwrap_or_default(), if edge.is_back { "dashed" } else { "solid" });
                _ = writeln!(
                    dot,
                    "    f{number}_{} -> f{number}_{} [label=\"{label}\", style={style}];",
                    block.name, edge.block
                );
            }
        }
        dot += "  }\n";
    }
    dot + "}\n"
}
