//! Describes the syntax tree in the form that all languages share.

use fourc_common::frontend::{Outline, Tree};
use fourc_common::syntax::Spanned;

use crate::ast::{Block, Declaration, Expr, ExprId, Nodes, Program, Statement, StatementId, Type};
use crate::check::Checked;

enum Part<'a> {
    Program,
    Declaration(&'a Spanned<Declaration>),
    Block(&'static str, &'a Block),
    Statement(StatementId),
    Yield(ExprId),
    Expr(ExprId),
}

pub(crate) fn tree(program: &Program, checked: Option<&Checked>) -> Tree {
    let nodes = &program.nodes;
    Tree::build(Part::Program, |part| match part {
        Part::Program => Outline::new("program", program.span)
            .children(program.declarations.iter().map(Part::Declaration))
            .children(program.body.iter().copied().map(Part::Statement))
            .children(program.result.map(Part::Yield)),
        Part::Declaration(Spanned { kind: Declaration { name, value, .. }, span, .. }) => {
            Outline::new("declaration", *span)
                .label(&name.text)
                .typed(Type::of(&name.text).map(Type::word))
                .defined(checked.and(Some(name.span)))
                .children(value.map(Part::Expr))
        }
        Part::Block(kind, block) => {
            Outline::new(kind, block.span).children(block.kind.iter().copied().map(Part::Statement))
        }
        Part::Statement(id) => statement(nodes, id),
        Part::Yield(result) => {
            Outline::new("yield", nodes.expressions[result].span).child(Part::Expr(result))
        }
        Part::Expr(id) => {
            let declaration = checked.and_then(|checked| checked.variables.get(id));
            expression(nodes, id)
                .typed(checked.and_then(|checked| Some(checked.types.get(id)?.word())))
                .defined(declaration.map(|&number| program.declarations[number].kind.name.span))
        }
    })
}

fn statement(nodes: &Nodes, id: StatementId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, nodes.statements[id].span);
    match &nodes.statements[id].kind {
        &Statement::Assign { target, value } => {
            node("assign").children([Part::Expr(target), Part::Expr(value)])
        }
        &Statement::Bump(bump) => node("bump").child(Part::Expr(bump)),
        Statement::Input(targets) => {
            node("input").children(targets.iter().copied().map(Part::Expr))
        }
        Statement::Output { first, rest } => node("output")
            .child(Part::Expr(*first))
            .children(rest.iter().map(|&(_, value)| Part::Expr(value))),
        Statement::If { condition, then, otherwise } => node("if")
            .children([Part::Expr(*condition), Part::Block("block", then)])
            .children(otherwise.iter().map(|otherwise| Part::Block("else", otherwise))),
        Statement::While { condition, body } => {
            node("while").children([Part::Expr(*condition), Part::Block("block", body)])
        }
        Statement::DoWhile { body, condition } => {
            node("do-while").children([Part::Block("block", body), Part::Expr(*condition)])
        }
    }
}

fn expression(nodes: &Nodes, id: ExprId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, nodes.expressions[id].span);
    match &nodes.expressions[id].kind {
        Expr::Int(number) => node("int").label(number),
        Expr::Dec(number) => node("dec").label(format!("{number:?}")),
        Expr::Char(character) => node("char").label(format!("{character:?}")),
        Expr::Text(text) => node("text").label(format!("{text:?}")),
        Expr::Variable(name) => node("name").label(&name.text),
        Expr::ReadLine => node("read-line"),
        &Expr::Parenthesized(inner) => node("parentheses").child(Part::Expr(inner)),
        &Expr::Unary { op, operand } => {
            node("unary").label(op.kind.symbol()).child(Part::Expr(operand))
        }
        &Expr::Binary { left, op, right } => {
            node("binary").label(op.kind.symbol()).children([left, right].map(Part::Expr))
        }
    }
}
