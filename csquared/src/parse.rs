//! Runs the generated parser, and holds what its actions are too short for.

use fourc_common::diagnostic::codes;
use fourc_common::syntax::{Reader, common_escape};
use fourc_common::{Compilation, Diagnostic, FileId, Span};

use crate::ast::{
    Expr, ExprId, ExprKind, Program, Stmt, StmtId, StmtKind, TypeExpr, TypeId, TypeKind,
};

pub(crate) fn parse_file(compilation: &mut Compilation<'_>, file: FileId) -> Option<Program> {
    compilation.parse(file, |reader, tokens| {
        let mut ast = Program::default();
        ast.body = crate::grammar::ProgramParser::new().parse(reader, &mut ast, tokens).ok()?;
        Some(ast)
    })
}

impl Program {
    pub(crate) fn expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        self.expressions.add(Expr { kind, span })
    }

    pub(crate) fn stmt(&mut self, kind: StmtKind, span: Span) -> StmtId {
        self.statements.add(Stmt { kind, private: None, span })
    }

    pub(crate) fn ty(&mut self, kind: TypeKind, span: Span) -> TypeId {
        self.types.add(TypeExpr { kind, span })
    }

    /// Adds a statement to a list. A function takes the decorators that stand just before it.
    pub(crate) fn append(&mut self, mut list: Vec<StmtId>, id: StmtId) -> Vec<StmtId> {
        let mut decorators = Vec::new();
        while let (Some(&last), StmtKind::Function(..)) = (list.last(), &self.statements[id].kind)
            && let Stmt { kind: StmtKind::Decorator(name), private, span } = &self.statements[last]
        {
            decorators.push(name.clone());
            let (private, start) = (*private, span.start);
            let function = &mut self.statements[id];
            (function.private, function.span.start) = (function.private.or(private), start);
            list.pop();
        }
        if let StmtKind::Function(_, function) = &mut self.statements[id].kind {
            function.decorators.extend(decorators.into_iter().rev());
        }
        list.push(id);
        list
    }
}

/// The value of the text at `start..end`, which lies between quotes or insertions.
pub(crate) fn text(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    let help = r#"the escapes are \t \n \r \" \' \\ \0 and \$"#;
    reader.unescape((start, end), help, |rest| match rest.chars().next()? {
        'r' => Some(('\r', 1)),
        '0' => Some(('\0', 1)),
        '$' => Some(('$', 1)),
        _ => common_escape(rest),
    })
}

/// The text of the tag at `start..end`.
pub(crate) fn tag(reader: &mut Reader<'_>, start: u32, end: u32) -> String {
    if reader.text(start, end).replace(r"\\", "").replace(r"\$", "").contains("${") {
        let message = "a tag is a constant, so nothing can be inserted into it";
        let error = Diagnostic::new(codes::BAD_LITERAL, reader.span(start, end), message);
        reader.report(error.with_help(r"for the characters themselves, write `\${`"));
    }
    text(reader, start + 2, end - 1)
}

/// The `;` of a line break has no text; one that was typed cannot part an enum's members.
pub(crate) fn expect_line_break(reader: &mut Reader<'_>, start: u32, end: u32) {
    if reader.text(start, end) == ";" {
        let span = reader.span(start, end);
        let message = "an enum's members are separated by commas or line breaks";
        reader.report(Diagnostic::new(codes::UNEXPECTED, span, message).with_fix(span, ","));
    }
}
