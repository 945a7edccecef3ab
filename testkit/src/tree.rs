//! Program text as a tree.
//!
//! Generators build it. Indentation and parentheses are added only when it is written out, so a
//! rule need not know where its result will stand.

/// How tightly a name, a literal or a call holds together.
pub(crate) const ATOM: u8 = 100;
/// How tightly a prefix operator does; every infix operator but a power is looser.
pub(crate) const PREFIX: u8 = 50;

/// What a node means to the writer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Text and no more.
    Plain,
    /// Holds one expression, and parenthesizes it if it is looser than this level.
    Operand(u8),
    /// Statements, one a line. Directly inside another block it adds no indentation.
    Block,
    /// A heading and a block, written only if the block holds something.
    Section,
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Text(String),
    Child(Node),
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) role: Role,
    /// How tightly it holds together, if it is an expression.
    pub(crate) level: u8,
    pub(crate) parts: Vec<Part>,
}

/// Builds a [`Node`] from a template, each `§` of which takes the next argument.
macro_rules! code {
    ($template:expr $(, $argument:expr)* $(,)?) => {
        $crate::tree::Node::fill($template, vec![$($crate::tree::Node::from($argument)),*])
    };
}
pub(crate) use code;

impl Node {
    fn new(role: Role, parts: Vec<Part>) -> Node {
        Node { role, level: ATOM, parts }
    }

    pub(crate) fn fill(template: &str, arguments: Vec<Node>) -> Node {
        debug_assert_eq!(template.matches('§').count(), arguments.len(), "{template}");
        let mut arguments = arguments.into_iter();
        let mut parts = Vec::new();
        for text in template.split('§') {
            parts.push(Part::Text(text.to_owned()));
            parts.extend(arguments.next().map(Part::Child));
        }
        Node::new(Role::Plain, parts)
    }

    pub(crate) fn block(statements: impl IntoIterator<Item = Node>) -> Node {
        Node::new(Role::Block, statements.into_iter().map(Part::Child).collect())
    }

    pub(crate) fn section(heading: &str, declarations: Vec<Node>) -> Node {
        Node { role: Role::Section, ..code!("§§", heading, Node::block(declarations)) }
    }

    pub(crate) fn joined<T: Into<Node>>(items: impl IntoIterator<Item = T>, glue: &str) -> Node {
        let mut parts = Vec::new();
        for item in items {
            if !parts.is_empty() {
                parts.push(Part::Child(glue.into()));
            }
            parts.push(Part::Child(item.into()));
        }
        Node::new(Role::Plain, parts)
    }

    pub(crate) fn list<T: Into<Node>>(items: impl IntoIterator<Item = T>) -> Node {
        Node::joined(items, ", ")
    }

    /// Says how tightly this expression holds together.
    pub(crate) fn at_level(self, level: u8) -> Node {
        Node { level, ..self }
    }

    /// This expression, in parentheses whenever it is looser than `level`.
    pub(crate) fn operand(self, level: u8) -> Node {
        Node::new(Role::Operand(level), vec![Part::Child(self)])
    }

    pub(crate) fn children(&self) -> impl Iterator<Item = &Node> {
        self.parts.iter().filter_map(|part| match part {
            Part::Child(child) => Some(child),
            Part::Text(_) => None,
        })
    }

    pub(crate) fn text(&self) -> String {
        let mut writer = Writer::default();
        writer.node(self, true);
        writer.text
    }

    fn is_empty_block(&self) -> bool {
        self.role == Role::Block && self.children().all(Node::is_empty_block)
    }
}

impl From<String> for Node {
    fn from(text: String) -> Node {
        Node::new(Role::Plain, vec![Part::Text(text)])
    }
}

impl From<&str> for Node {
    fn from(text: &str) -> Node {
        text.to_owned().into()
    }
}

impl From<&String> for Node {
    fn from(text: &String) -> Node {
        text.clone().into()
    }
}

impl From<&Node> for Node {
    fn from(node: &Node) -> Node {
        node.clone()
    }
}

impl From<usize> for Node {
    fn from(number: usize) -> Node {
        number.to_string().into()
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    depth: usize,
    /// The next text starts a new line. Putting that off leaves no line empty.
    break_line: bool,
}

impl Writer {
    fn node(&mut self, node: &Node, in_block: bool) {
        match node.role {
            Role::Block => {
                let indent = usize::from(!in_block);
                self.depth += indent;
                for statement in node.children().filter(|child| !child.is_empty_block()) {
                    self.break_line = true;
                    self.node(statement, true);
                    self.break_line = true;
                }
                self.depth -= indent;
            }
            Role::Section if node.children().any(Node::is_empty_block) => {}
            Role::Operand(level) if node.children().any(|child| child.level < level) => {
                self.write("(");
                self.parts(node);
                self.write(")");
            }
            _ => self.parts(node),
        }
    }

    fn parts(&mut self, node: &Node) {
        for part in &node.parts {
            match part {
                Part::Child(child) => self.node(child, false),
                Part::Text(text) => {
                    for (index, line) in text.split('\n').enumerate() {
                        self.break_line |= index > 0;
                        self.write(line);
                    }
                }
            }
        }
    }

    fn write(&mut self, text: &str) {
        let text = if self.break_line { text.trim_start() } else { text };
        if text.is_empty() {
            return;
        }
        if self.break_line && !self.text.is_empty() {
            self.text.push('\n');
            self.text.push_str(&"    ".repeat(self.depth));
        }
        self.break_line = false;
        self.text.push_str(text);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parentheses_and_indentation_follow_the_tree() {
        let sum = code!("a + b").at_level(1);
        let product = code!("§ * §;", sum.operand(2), code!("c").operand(3));
        let nested = Node::block([code!("x;"), Node::block([product])]);
        let program = Node::block([Node::section("var", vec![]), code!("if p {§}", nested)]);
        assert_eq!(program.text(), "if p {\n    x;\n    (a + b) * c;\n}");
    }
}
