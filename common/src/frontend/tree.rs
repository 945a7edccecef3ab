//! A syntax tree of any language, flat and in source order.

use serde::Serialize;

use crate::Span;
use crate::syntax::Name;

/// One node of a [`Tree`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Node {
    /// What it is, such as `call` or `while`.
    pub kind: &'static str,
    /// Its name, operator or literal value, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// Its source.
    pub span: Span,
    /// Its type as the language writes it, in a checked tree.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    pub ty: Option<String>,
    /// For a name in a checked tree, where the program declares it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definition: Option<Span>,
    /// How many nodes lie above it.
    pub depth: u32,
    /// The indices of its children in [`Tree::nodes`].
    pub children: Vec<u32>,
}

/// A language's description of one node. `P` is its own way to refer to a part of its tree.
#[derive(Debug)]
pub struct Outline<P> {
    node: Node,
    children: Vec<P>,
}

impl<P> Outline<P> {
    /// A node with no children yet.
    pub fn new(kind: &'static str, span: Span) -> Self {
        let node = Node {
            kind,
            label: None,
            span,
            ty: None,
            definition: None,
            depth: 0,
            children: Vec::new(),
        };
        Outline { node, children: Vec::new() }
    }

    /// A node that is just a name.
    pub fn named(kind: &'static str, name: &Name) -> Self {
        Outline::new(kind, name.span).label(&name.text)
    }

    /// A node that stretches from the first of some spans to the last.
    pub fn over(kind: &'static str, spans: impl IntoIterator<Item = Span>) -> Self {
        Outline::new(kind, spans.into_iter().reduce(Span::to).unwrap_or_default())
    }

    /// Sets the name, operator or literal value.
    pub fn label(mut self, label: impl ToString) -> Self {
        self.node.label = Some(label.to_string());
        self
    }

    /// Sets the type, if it is known.
    pub fn typed(mut self, ty: Option<impl ToString>) -> Self {
        self.node.ty = ty.map(|ty| ty.to_string());
        self
    }

    /// Sets where the name is declared, if that is known.
    pub fn defined(mut self, definition: Option<Span>) -> Self {
        self.node.definition = definition;
        self
    }

    /// Adds a child.
    pub fn child(self, child: P) -> Self {
        self.children([child])
    }

    /// Adds children.
    pub fn children(mut self, children: impl IntoIterator<Item = P>) -> Self {
        self.children.extend(children);
        self
    }
}

/// Is told of each node on the way down a [`Tree`], and again on the way up.
pub trait Visitor {
    /// Called before the node's children.
    fn enter(&mut self, node: &Node);

    /// Called after the node's children.
    fn leave(&mut self, _node: &Node) {}
}

/// A syntax tree. Nothing here recurses, so a tree may be of any depth.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    /// Builds the tree under `root`, asking `describe` about each part.
    pub fn build<P>(root: P, mut describe: impl FnMut(P) -> Outline<P>) -> Tree {
        let mut nodes: Vec<Node> = Vec::new();
        // The parts still to describe, each with the index of its parent; the next is on top.
        let mut pending = vec![(root, None::<usize>)];
        while let Some((part, parent)) = pending.pop() {
            let Outline { mut node, children } = describe(part);
            let index = nodes.len();
            if let Some(parent) = parent {
                node.depth = nodes[parent].depth + 1;
                nodes[parent].children.push(index as u32);
            }
            nodes.push(node);
            pending.extend(children.into_iter().rev().map(|child| (child, Some(index))));
        }
        Tree { nodes }
    }

    /// Every node, each before its children; the first is the root.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The children of a node of this tree.
    pub fn children<'a>(&'a self, node: &'a Node) -> impl Iterator<Item = &'a Node> {
        node.children.iter().filter_map(|&child| self.nodes.get(child as usize))
    }

    /// The innermost node whose source includes all of `span`.
    pub fn node_at(&self, span: Span) -> Option<&Node> {
        let covers = |node: &&Node| {
            node.span.file == span.file
                && node.span.start <= span.start
                && span.end <= node.span.end
        };
        self.nodes.iter().filter(covers).max_by_key(|node| node.depth)
    }

    /// Walks the whole tree.
    pub fn visit(&self, visitor: &mut impl Visitor) {
        let mut open: Vec<&Node> = Vec::new();
        for node in &self.nodes {
            // Only the node's ancestors stay open.
            for done in open.drain(node.depth as usize..).rev() {
                visitor.leave(done);
            }
            visitor.enter(node);
            open.push(node);
        }
        while let Some(done) = open.pop() {
            visitor.leave(done);
        }
    }
}
