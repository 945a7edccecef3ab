//! Resolves variables and checks types, in words that a child can follow.

mod expression;

use fourc_common::diagnostic::{codes, quote};
use fourc_common::semantics::{Scopes, messages};
use fourc_common::syntax::{Name, Spanned};
use fourc_common::{Code, Compilation, Diagnostic, Span, Table, recurse};

use crate::ast::{Declaration, Expr, ExprId, Nodes, Program, Statement, StatementId, Type};
use crate::filter::stem;

const EMPTY_EL: Code = Code::warning("W0501");

/// All that the checker learns about a program.
#[derive(Default)]
pub(crate) struct Checked {
    /// Tests have no type, and nor has what is wrong.
    pub(crate) types: Table<Spanned<Expr>, Type>,
    /// For each use of a variable, the number of its declaration.
    pub(crate) variables: Table<Spanned<Expr>, usize>,
}

struct Checker<'a> {
    program: &'a Program,
    nodes: &'a Nodes,
    checked: Checked,
    diagnostics: Vec<Diagnostic>,
    scopes: Scopes<'a, usize>,
    is_used: Vec<bool>,
}

pub(crate) fn check(program: &Program, compilation: &mut Compilation<'_>) -> Checked {
    let mut checker = Checker {
        program,
        nodes: &program.nodes,
        checked: Checked::default(),
        diagnostics: Vec::new(),
        scopes: Scopes::default(),
        is_used: vec![false; program.declarations.len()],
    };
    for (number, declaration) in program.declarations.iter().enumerate() {
        checker.declaration(number, &declaration.kind);
    }
    checker.block(&program.body);
    program.result.into_iter().for_each(|result| _ = checker.expression(result));

    let unused = program.declarations.iter().zip(checker.is_used).filter(|(_, is_used)| !is_used);
    compilation.report_all(unused.map(|(unused, _)| {
        messages::unused_variable(&unused.kind.name.text, unused.kind.name.span)
    }));
    compilation.report_all(checker.diagnostics);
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

impl<'a> Checker<'a> {
    fn span(&self, expression: ExprId) -> Span {
        self.nodes.expressions[expression].span
    }

    fn declaration(&mut self, number: usize, Declaration { word, name, value }: &'a Declaration) {
        let ty = Type::of(&name.text);
        let disagreeing = word.zip(ty).filter(|(word, ty)| word.kind != *ty);
        if let Some((word, ty)) = disagreeing {
            let message = format!(
                "the word says `{}`, but the mark `{}` means `{}`",
                word.kind.word(),
                ty.earmark(),
                ty.word()
            );
            let error = Diagnostic::new(codes::TYPE_MISMATCH, name.span, message)
                .with_related(word.span, "the word");
            self.diagnostics.push(
                error
                    .with_guess(name.span, format!("!{}{}", stem(&name.text), word.kind.earmark())),
            );
        }
        value
            .iter()
            .for_each(|&value| self.store(name, ty.filter(|_| disagreeing.is_none()), value));
        match self.scopes.get(&name.text) {
            Some(&first) => {
                let error = Diagnostic::new(
                    codes::REDECLARED,
                    name.span,
                    format!("you already made {}", quote(&name.text)),
                );
                let first = self.program.declarations[first].kind.name.span;
                self.diagnostics.push(
                    error
                        .with_related(first, "it was made here")
                        .with_help("give this one a new name"),
                );
            }
            None => self.scopes.declare(&name.text, number),
        }
    }

    /// Checks a value that is put in a variable.
    fn store(&mut self, name: &Name, ty: Option<Type>, value: ExprId) {
        let Some((found, ty)) = self.expression(value).zip(ty).filter(|(found, ty)| found != ty)
        else {
            return;
        };
        let message = format!(
            "{} holds {}, but this is {}",
            quote(&name.text),
            described(ty),
            described(found)
        );
        let span = self.span(value);
        let error = Diagnostic::new(codes::TYPE_MISMATCH, span, message)
            .with_related(name.span, format!("the mark `{}` means {}", ty.earmark(), ty.word()));
        self.diagnostics.push(
            match (&self.nodes.expressions[value].kind, self.literal_as(value, ty)) {
                (Expr::ReadLine, _) => error
                    .with_help("`#input#()` reads a whole line of text")
                    .with_guess(name.span.to(span), format!("#input#({})", name.text)),
                (_, Some(literal)) => error.with_guess(span, literal),
                _ => error.with_help(format!("a variable for this ends in `{}`", found.earmark())),
            },
        );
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

    fn block(&mut self, statements: &[StatementId]) {
        statements.iter().for_each(|&statement| recurse(|| self.statement(statement)));
    }

    fn statement(&mut self, id: StatementId) {
        match &self.nodes.statements[id].kind {
            &Statement::Assign { target, value } => {
                let Expr::Variable(name) = &self.nodes.expressions[target].kind else { return };
                let ty = self.variable(target, name);
                self.store(name, ty, value);
            }
            &Statement::Bump(bump) => _ = self.expression(bump),
            Statement::Input(targets) => {
                targets.iter().for_each(|&target| _ = self.expression(target))
            }
            Statement::Output { first, rest } => {
                self.expression(*first);
                rest.iter().for_each(|&(_, value)| _ = self.expression(value));
            }
            Statement::If { condition, then, otherwise } => {
                self.expression(*condition);
                self.block(&then.kind);
                let Some(otherwise) = otherwise else { return };
                self.block(&otherwise.kind);
                if otherwise.kind.is_empty() {
                    let warning =
                        Diagnostic::new(EMPTY_EL, otherwise.span, "this `#EL#` has nothing to do");
                    self.diagnostics
                        .push(warning.with_help("put a command in it, or take it away"));
                }
            }
            Statement::While { condition, body } | Statement::DoWhile { body, condition } => {
                self.expression(*condition);
                self.block(&body.kind);
            }
        }
    }
}
