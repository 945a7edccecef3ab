//! Source text, with what our own front end knows of it.
//!
//! The reducer and the generator edit programs as text, so that they work on any program and leave
//! the rest of it as it was written. An [`Outline`] tells them where to cut: which stretches of the
//! text are statements and expressions, of what types, and where each name is declared. It need not
//! be perfect, since the front end checks the result of every edit.

mod constructs;
mod cut;

use std::ops::Range;

use fourc::frontend::{Node, TokenClass};
use fourc::source::FileId;
use fourc::{Analysis, Language, Span, diagnostic};

pub(crate) use self::constructs::{
    BIG_INTEGERS, NO_RETURN, OPEN_OUTPUT, failing_with, is_among, root_of,
};
pub(crate) use self::cut::Splice;
use crate::Job;
use crate::vocabulary::{Vocabulary, lists};

/// The kinds of node that are statements, if they stand in one of the `CONTAINERS`.
const STATEMENTS: &str = "let const constant variable declaration struct enum function procedure \
    import assign bump call-statement expression expression-statement print input output yield if \
    switch while until do-while repeat for loop break continue exit return try throw defer";
const CONTAINERS: &str =
    "program procedure struct block body arm else case default catch loop defer";
/// The kinds of node that have a type but are no expression.
const DECLARERS: &str = "declared variable parameter field";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    /// Declarations count as statements.
    Statement,
    Expression,
    Other,
}

/// A node of the checked tree. Parts refer to each other by their positions in the outline.
pub(crate) struct Part {
    pub(crate) kind: &'static str,
    pub(crate) role: Role,
    /// Its name, operator or value; empty if it has none.
    pub(crate) label: String,
    /// Its type as the language writes it; empty if it has none.
    pub(crate) ty: String,
    pub(crate) range: Range<usize>,
    pub(crate) parent: Option<usize>,
    pub(crate) children: Vec<usize>,
}

pub(crate) struct Token {
    pub(crate) class: TokenClass,
    pub(crate) range: Range<usize>,
}

/// A use of a name that the program declares.
pub(crate) struct Use {
    pub(crate) range: Range<usize>,
    /// Where the declared name starts, unless that is in another file.
    pub(crate) declared_at: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct StaticError {
    pub(crate) code: &'static str,
    pub(crate) message: String,
}

pub(crate) struct Outline {
    pub(crate) vocabulary: &'static Vocabulary,
    pub(crate) language: Language,
    pub(crate) text: String,
    pub(crate) tokens: Vec<Token>,
    /// Parents come before their children. There are none if the text does not parse.
    pub(crate) parts: Vec<Part>,
    /// The names in declarations.
    pub(crate) declarations: Vec<Range<usize>>,
    pub(crate) uses: Vec<Use>,
    pub(crate) errors: Vec<StaticError>,
}

impl Outline {
    /// The outline of a job's main file.
    pub(crate) fn of(job: &Job) -> Outline {
        let mut outline = Outline {
            vocabulary: Vocabulary::of(job.language),
            language: job.language,
            text: job.source.clone(),
            tokens: Vec::new(),
            parts: Vec::new(),
            declarations: Vec::new(),
            uses: Vec::new(),
            errors: Vec::new(),
        };
        if let Some(analysis) = crate::setup::analyze(job) {
            outline.read(&analysis);
        }
        outline
    }

    fn read(&mut self, analysis: &Analysis) {
        let mut parses = true;
        for error in analysis.diagnostics().errors() {
            let error = error.diagnostic();
            parses &= error.code().stage() != diagnostic::Stage::Syntax;
            let message = error.message().to_owned();
            self.errors.push(StaticError { code: error.code().id(), message });
        }
        // Spans count in the text as it was decoded.
        let Some(source) = analysis.sources().get(FileId::MAIN) else { return };
        self.text = source.text().to_owned();
        for token in analysis.tokens().unwrap_or_default() {
            let range = token.span.range();
            let follows = self.tokens.last().is_none_or(|last| last.range.end <= range.start);
            if follows && self.text.get(range.clone()).is_some_and(|it| !it.trim().is_empty()) {
                self.tokens.push(Token { class: token.class, range });
            }
        }
        if parses && let Some(tree) = analysis.typed_tree().or(analysis.tree()) {
            self.read_names(analysis);
            self.read_tree(tree.nodes());
        }
    }

    fn read_names(&mut self, analysis: &Analysis) {
        let Some(references) = analysis.references() else { return };
        let is_here = |span: &Span| span.file == FileId::MAIN;
        let declarations = references.declarations().iter().copied().filter(is_here);
        self.declarations = declarations.map(|span| span.range()).collect();
        for used in references.uses() {
            if is_here(&used.span) && used.declaration.is_some() {
                let declared_at = used.declaration.filter(is_here).map(|span| span.range().start);
                self.uses.push(Use { range: used.span.range(), declared_at });
            }
        }
    }

    fn read_tree(&mut self, nodes: &[Node]) {
        for node in nodes {
            // Where conditions are no values, the tree gives them no type.
            let is_condition =
                lists("binary unary parentheses", node.kind) && self.errors.is_empty();
            let otherwise = if is_condition { "boolean" } else { "" };
            self.parts.push(Part {
                kind: node.kind,
                role: Role::Other,
                label: node.label.clone().unwrap_or_default(),
                ty: node.ty.clone().unwrap_or_else(|| otherwise.to_owned()),
                range: node.span.range(),
                parent: None,
                children: node.children.iter().map(|&child| child as usize).collect(),
            });
        }
        for id in 0..self.parts.len() {
            for child in self.parts[id].children.clone() {
                self.parts[child].parent = Some(id);
            }
            self.parts[id].role = self.role_of(id);
        }
        // Children first, since a statement must reach as far as they do.
        for id in (0..self.parts.len()).rev() {
            if self.parts[id].role != Role::Expression {
                self.parts[id].range = self.full_range(id);
            }
        }
    }

    fn role_of(&self, id: usize) -> Role {
        let part = &self.parts[id];
        let Some(parent) = part.parent else { return Role::Other };
        // Where a `for` has a block, what stands directly in it is its header.
        let is_bare_loop = self.parts[parent].kind == "for"
            && !self.children(parent).any(|child| lists("block body", child.kind));
        if lists(STATEMENTS, part.kind)
            && (lists(CONTAINERS, self.parts[parent].kind) || is_bare_loop)
        {
            // In `a, b: integer;` the first name stands for the whole statement.
            let is_in_group = self.word_before(part.range.start) == ",";
            return if is_in_group { Role::Other } else { Role::Statement };
        }
        let declares = lists(DECLARERS, part.kind)
            || part.kind.ends_with("type")
            || self.declarations.binary_search_by_key(&part.range.start, |it| it.start).is_ok();
        if part.ty.is_empty() || declares { Role::Other } else { Role::Expression }
    }

    /// Some trees leave out the end of a statement, or the decorators before it.
    fn full_range(&self, id: usize) -> Range<usize> {
        let part = &self.parts[id];
        let mut range = part.range.clone();
        for child in self.children(id).filter(|child| !child.range.is_empty()) {
            range = range.start.min(child.range.start)..range.end.max(child.range.end);
        }
        if part.role != Role::Statement || self.text[range.clone()].ends_with(';') {
            return range;
        }
        let mut rest = self.tokens[self.token_from(range.end)..].iter();
        let is_semicolon = |token: &&Token| self.word(token) == ";";
        let is_only_a_name = part.kind == "variable" && part.children.is_empty();
        let end =
            if is_only_a_name { rest.find(is_semicolon) } else { rest.next().filter(is_semicolon) };
        range.start..end.map_or(range.end, |token| token.range.end)
    }

    pub(crate) fn parses(&self) -> bool {
        !self.parts.is_empty()
    }

    pub(crate) fn source(&self, id: usize) -> &str {
        &self.text[self.parts[id].range.clone()]
    }

    pub(crate) fn word(&self, token: &Token) -> &str {
        &self.text[token.range.clone()]
    }

    /// The position of the first token that starts at an offset or later.
    pub(crate) fn token_from(&self, offset: usize) -> usize {
        self.tokens.partition_point(|token| token.range.start < offset)
    }

    fn word_before(&self, offset: usize) -> &str {
        self.tokens[..self.token_from(offset)].last().map_or("", |token| self.word(token))
    }

    pub(crate) fn children(&self, id: usize) -> impl Iterator<Item = &Part> {
        self.parts[id].children.iter().map(|&child| &self.parts[child])
    }

    pub(crate) fn children_with(&self, id: usize, role: Role) -> Vec<usize> {
        let children = self.parts[id].children.iter().copied();
        children.filter(|&child| self.parts[child].role == role).collect()
    }

    pub(crate) fn all(&self, role: Role) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.parts.len()).filter(move |&id| self.parts[id].role == role)
    }

    /// A part and all that lie above it, from the inside out.
    pub(crate) fn ancestry(&self, id: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(id), |&part| self.parts[part].parent)
    }

    /// The innermost statement that is a part or holds it.
    pub(crate) fn statement_of(&self, id: usize) -> Option<usize> {
        self.ancestry(id).find(|&part| self.parts[part].role == Role::Statement)
    }

    /// The innermost statement that holds an offset.
    pub(crate) fn statement_at(&self, offset: usize) -> Option<usize> {
        let mut found = None;
        let mut inside = self.parts.first()?;
        let holds = |&&child: &&usize| self.parts[child].range.contains(&offset);
        while let Some(&child) = inside.children.iter().find(holds) {
            inside = &self.parts[child];
            if inside.role == Role::Statement {
                found = Some(child);
            }
        }
        found
    }

    pub(crate) fn is_function(&self, id: usize) -> bool {
        lists("function procedure", self.parts[id].kind)
    }

    /// Whether a statement declares a variable or a constant.
    pub(crate) fn is_variable(&self, id: usize) -> bool {
        lists("let const constant variable declaration", self.parts[id].kind)
    }

    pub(crate) fn is_literal(&self, id: usize) -> bool {
        lists("boolean int integer float real dec string text char", self.parts[id].kind)
    }

    /// The uses of the first name that a part declares.
    pub(crate) fn uses_of(&self, id: usize) -> Vec<&Use> {
        let range = &self.parts[id].range;
        let Some(name) = self.declarations.iter().find(|name| range.contains(&name.start)) else {
            return Vec::new();
        };
        self.uses.iter().filter(|used| used.declared_at == Some(name.start)).collect()
    }
}
