//! Resolves variables and checks types, in words that a child can follow.

mod expression;
mod statement;

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Compilation, Diagnostic, Span, Table};

use crate::ast::{Declaration, Expr, ExprId, Nodes, Program, Type};
use crate::filter::stem;

/// All that the checker learns about a program.
#[derive(Default)]
pub(crate) struct Checked {
    /// Tests have no type, and nor has what is wrong.
    pub(crate) types: Table<Spanned<Expr>, Type>,
    /// For each use of a variable, the number of its declaration.
    pub(crate) variables: Table<Spanned<Expr>, usize>,
    pub(crate) exposes_globals: bool,
}

struct Checker<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    checked: Checked,
    diagnostics: Vec<Diagnostic>,
    /// A variable goes by the number of its declaration, here and in `is_used`.
    scopes: Scopes<'a, usize>,
    is_used: Vec<bool>,
}

pub(crate) fn check(program: &Program, compilation: &mut Compilation<'_>) -> Checked {
    let mut checker = Checker {
        program,
        nodes: &program.nodes,
        checked: Checked {
            exposes_globals: compilation.options().exposes_globals,
            ..Checked::default()
        },
        diagnostics: Vec::new(),
        scopes: Scopes::new(compilation.goal()),
        is_used: vec![false; program.declarations.len()],
    };
    for (number, declaration) in program.declarations.iter().enumerate() {
        checker.declaration(number, &declaration.kind);
    }
    checker.block(&program.body);
    if let Some(result) = program.result {
        checker.expression(result);
    }

    for (declaration, is_used) in program.declarations.iter().zip(checker.is_used) {
        if !is_used {
            let name = &declaration.kind.name;
            compilation.report(messages::unused_variable(&name.text, name.span));
        }
    }
    compilation.report_all(checker.diagnostics);
    compilation.offer_references(checker.scopes);
    checker.checked
}

/// A type in a sentence.
fn described(ty: Type) -> &'static str {
    match ty {
        Type::Int => "a whole number (int)",
        Type::Dec => "a number with a point (dec)",
        Type::Char => "one letter (char)",
        Type::Text => "text",
    }
}

/// A declaration whose type word says one thing, and whose mark another.
fn word_disagrees(word: Spanned<Type>, name: &Name, marked: Type) -> Diagnostic {
    let message = format!(
        "the word says `{}`, but the mark `{}` means `{}`",
        word.kind.word(),
        marked.earmark(),
        marked.word()
    );
    let mended = format!("!{}{}", stem(&name.text), word.kind.earmark());
    Diagnostic::new(codes::TYPE_MISMATCH, name.span, message)
        .with_related(word.span, "the word")
        .with_guess(name.span, mended)
}

impl<'a> Checker<'a> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn declaration(&mut self, number: usize, Declaration { word, name, value }: &'a Declaration) {
        let mut ty = Type::of(&name.text);
        if let Some(word) = *word
            && let Some(marked) = ty
            && word.kind != marked
        {
            self.diagnostics.push(word_disagrees(word, name, marked));
            // The value may suit either of the two.
            ty = None;
        }
        if let Some(value) = *value {
            self.store(name, ty, value);
        }
        self.declare(number, name);
    }

    fn declare(&mut self, number: usize, name: &'a Name) {
        let Some(&first) = self.scopes.get(&name.text) else {
            self.scopes.declare_name(name, number);
            return;
        };
        self.scopes.record_declaration(name);
        let message = format!("you already made {}", quote(&name.text));
        let error = Diagnostic::new(codes::REDECLARED, name.span, message)
            .with_related(self.program.declarations[first].kind.name.span, "it was made here")
            .with_help("give this one a new name");
        self.diagnostics.push(error);
    }

    /// Checks a value that is put in a variable.
    fn store(&mut self, name: &Name, ty: Option<Type>, value: ExprId) {
        let (Some(found), Some(ty)) = (self.expression(value), ty) else { return };
        if found == ty {
            return;
        }
        let message = format!(
            "{} holds {}, but this is {}",
            quote(&name.text),
            described(ty),
            described(found)
        );
        let span = self.span(value);
        let error = Diagnostic::new(codes::TYPE_MISMATCH, span, message)
            .with_related(name.span, format!("the mark `{}` means {}", ty.earmark(), ty.word()));
        let error = if let Expr::ReadLine = self.nodes.expressions[value].kind {
            error
                .with_help("`#input#()` reads a whole line of text")
                .with_guess(name.span.to(span), format!("#input#({})", name.text))
        } else if let Some(literal) = self.literal_as(value, ty) {
            error.with_guess(span, literal)
        } else {
            error.with_help(format!("a variable for this ends in `{}`", found.earmark()))
        };
        self.diagnostics.push(error);
    }

    /// How to write a literal so that it has another type.
    fn literal_as(&self, literal: ExprId, ty: Type) -> Option<String> {
        match (&self.nodes.expressions[literal].kind, ty) {
            (Expr::Int(number), Type::Dec) => Some(format!("{number}.0")),
            (Expr::Int(number), Type::Text) => Some(format!("\"{number}\"")),
            (Expr::Dec(number), Type::Int) => Some(number.trunc().to_string()),
            (Expr::Char(character), Type::Text) => Some(format!("{:?}", character.to_string())),
            (Expr::Text(text), Type::Char) => {
                Some(format!("{:?}", text.chars().next().filter(char::is_ascii)?))
            }
            (Expr::Text(text), Type::Int) => Some(text.parse::<i32>().ok()?.to_string()),
            _ => None,
        }
    }
}
