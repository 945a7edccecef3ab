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
    let flow = Flow::new(&module[id]);
    let blocks = flow.cfg.order().iter().map(|&from| block(module, id, &flow, from));
    Graph { name: module[id].name.to_string(), blocks: blocks.collect() }
}

fn block(module: &Module, function: FuncId, flow: &Flow, from: BlockId) -> Block {
    let Flow { cfg, dominators, loops, .. } = flow;
    let own = &module[function][from];
    let conditions = match own.end.op {
        Op::Branch => &["true", "false"][..],
        op if op.is_call() => &["returns", "throws"],
        _ => &[],
    };
    let mut successors = Vec::new();
    for (position, to) in own.successors().enumerate() {
        let when = conditions.get(position).copied();
        successors.push(Edge {
            block: to.to_string(),
            when,
            is_back: dominators.dominates(to, from),
        });
    }
    Block {
        name: from.to_string(),
        predecessors: cfg.predecessors(from).iter().map(BlockId::to_string).collect(),
        successors,
        dominator: dominators.parent(from).map(|parent| parent.to_string()),
        loop_header: loops.innermost(from).map(|index| loops.all()[index].header.to_string()),
        loop_depth: loops.depth(from),
        lines: block_lines(module, function, from),
    }
}

impl Block {
    fn label(&self) -> &str {
        &self.lines[0].text
    }

    fn instructions(&self) -> &[Line] {
        &self.lines[1..]
    }

    /// Its place in the graph, in words.
    fn facts(&self) -> String {
        // Every other block has a dominator, and something leads to it.
        let Some(dominator) = &self.dominator else { return "entry".to_owned() };
        let facts = format!("from {}, dominator {dominator}", self.predecessors.join(" "));
        match &self.loop_header {
            None => facts,
            Some(header) if *header == self.name => {
                format!("{facts}, heads a loop of depth {}", self.loop_depth)
            }
            Some(header) => format!("{facts}, in the loop of {header}"),
        }
    }
}

pub(crate) fn text(graphs: &[Graph]) -> String {
    let mut functions = Vec::new();
    for graph in graphs {
        let mut text = format!("; function {}\n", brief(&graph.name));
        for block in &graph.blocks {
            _ = writeln!(text, "{:<31} ; {}", block.label(), block.facts());
            for line in block.instructions() {
                _ = writeln!(text, "{}", line.text);
            }
        }
        functions.push(text);
    }
    functions.join("\n")
}

pub(crate) fn json(graphs: &[Graph], sources: &Sources) -> String {
    let mut functions = Vec::new();
    for graph in graphs {
        let mut blocks = Vec::new();
        for block in &graph.blocks {
            let mut json = json!(block);
            json["instructions"] = json_lines(block.instructions(), sources).into();
            blocks.push(json);
        }
        functions.push(json!({ "name": graph.name, "blocks": blocks }));
    }
    json_list("functions", functions.into_iter())
}

/// One cluster for each function. Blocks in loops are shaded, and back edges are dashed.
pub(crate) fn dot(graphs: &[Graph]) -> String {
    let mut dot = String::from("digraph cfg {\n  fontname=monospace;\n");
    dot += "  node [shape=box, style=filled, colorscheme=blues6, fontname=monospace];\n";
    for (number, graph) in graphs.iter().enumerate() {
        _ = writeln!(dot, "  subgraph cluster_{number} {{");
        _ = writeln!(dot, "    label=\"{}\";", dot_escape(&graph.name));
        for block in &graph.blocks {
            // Graphviz has one name space for all clusters.
            draw_block(&mut dot, &format!("f{number}_"), block);
        }
        dot += "  }\n";
    }
    dot + "}\n"
}

fn draw_block(dot: &mut String, prefix: &str, block: &Block) {
    // `\l` ends a line and aligns it to the left.
    let mut label = dot_escape(&format!("{}  ; {}", block.label(), block.facts())) + "\\l";
    for line in block.instructions().iter().take(MOST_LINES_DRAWN) {
        label += &(dot_escape(&line.text) + "\\l");
    }
    if block.instructions().len() > MOST_LINES_DRAWN {
        label += "    …\\l";
    }
    let node = format!("{prefix}{}", block.name);
    let shade = 1 + block.loop_depth.min(3);
    _ = writeln!(dot, "    {node} [fillcolor={shade}, label=\"{label}\"];");
    for edge in &block.successors {
        let label = edge.when.unwrap_or_default();
        let style = if edge.is_back { "dashed" } else { "solid" };
        let target = &edge.block;
        _ = writeln!(dot, "    {node} -> {prefix}{target} [label=\"{label}\", style={style}];");
    }
}
