//! Describes the syntax tree in the form that all languages share.

use fourc_common::frontend::{Outline, Tree};
use fourc_common::syntax::Name;

use crate::ast::{
    Block, Constant, Declarations, Expr, ExprId, Procedure, Program, Statement, StatementId, Type,
    Variables,
};
use crate::check::Checked;

enum Part<'a> {
    Program,
    Constant(&'a Constant),
    Variable(&'static str, &'a Name, Type),
    Procedure(&'a Procedure),
    Statement(StatementId),
    /// The statements under a keyword, and their condition if they have one.
    Arm(&'static str, Option<ExprId>, &'a Block),
    Expr(ExprId),
}

pub(crate) fn tree<'a>(program: &'a Program, checked: Option<&Checked<'a>>) -> Tree {
    let nodes = &program.nodes;
    Tree::build(Part::Program, |part| match part {
        Part::Program => Outline::new("program", program.span)
            .children(declarations(&program.globals))
            .children(program.procedures.iter().map(Part::Procedure))
            .children(statements(&program.body)),
        Part::Constant(Constant { name, value }) => {
            Outline::new("constant", name.span.to(nodes.expressions[*value].span))
                .label(&name.text)
                .typed(checked.and_then(|checked| checked.types.get(*value)))
                .defined(checked.and(Some(name.span)))
                .child(Part::Expr(*value))
        }
        Part::Variable(kind, name, ty) => {
            Outline::named(kind, name).typed(Some(ty)).defined(checked.and(Some(name.span)))
        }
        Part::Procedure(procedure) => Outline::new("procedure", procedure.span)
            .label(&procedure.name.text)
            .typed(procedure.result.map(|result| result.kind))
            .children(variables("parameter", &procedure.parameters))
            .children(declarations(&procedure.locals))
            .children(statements(&procedure.body)),
        Part::Statement(id) => statement(program, id),
        Part::Arm(kind, condition, body) => {
            let spans = condition.map(|id| nodes.expressions[id].span).into_iter();
            let spans = spans.chain(body.iter().map(|&id| nodes.statements[id].span));
            Outline::over(kind, spans)
                .children(condition.map(Part::Expr))
                .children(statements(body))
        }
        Part::Expr(id) => {
            let outline = expression(program, id);
            let Some(checked) = checked else { return outline };
            let definition = match (checked.names.get(id), checked.callees.get(id)) {
                (Some(&variable), _) => Some(checked.variables[variable].name.span),
                (_, Some(&callee)) => checked.procedures[callee].definition(),
                _ => None,
            };
            outline.typed(checked.types.get(id)).defined(definition)
        }
    })
}

fn declarations(declarations: &Declarations) -> impl Iterator<Item = Part<'_>> {
    declarations
        .constants
        .iter()
        .map(Part::Constant)
        .chain(variables("variable", &declarations.variables))
}

fn variables<'a>(kind: &'static str, groups: &'a [Variables]) -> impl Iterator<Item = Part<'a>> {
    groups.iter().flat_map(move |group| {
        group.names.iter().map(move |name| Part::Variable(kind, name, group.ty.kind))
    })
}

fn statements(block: &Block) -> impl Iterator<Item = Part<'_>> {
    block.iter().copied().map(Part::Statement)
}

fn statement(program: &Program, id: StatementId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, program.nodes.statements[id].span);
    match &program.nodes.statements[id].kind {
        &Statement::Assign { target, value } => {
            node("assign").children([target, value].map(Part::Expr))
        }
        &Statement::Call(call) => node("call-statement").child(Part::Expr(call)),
        Statement::If { arms, otherwise } => {
            let arms =
                arms.iter().map(|(condition, body)| Part::Arm("arm", Some(*condition), body));
            let outline = node("if").children(arms);
            if otherwise.is_empty() {
                outline
            } else {
                outline.child(Part::Arm("else", None, otherwise))
            }
        }
        Statement::Loop(body) => node("loop").children(statements(body)),
        Statement::For { variable, list, body } => {
            node("for").children([*variable, *list].map(Part::Expr)).children(statements(body))
        }
        Statement::Return(value) => node("return").children(value.map(Part::Expr)),
        Statement::Exit => node("exit"),
    }
}

fn expression(program: &Program, id: ExprId) -> Outline<Part<'_>> {
    let node = |kind, operands: &[ExprId]| {
        Outline::new(kind, program.nodes.expressions[id].span)
            .children(operands.iter().copied().map(Part::Expr))
    };
    match &program.nodes.expressions[id].kind {
        Expr::Integer(number) => node("integer", &[]).label(number),
        Expr::String(text) => node("string", &[]).label(format!("{text:?}")),
        Expr::Boolean(truth) => node("boolean", &[]).label(truth),
        Expr::List(elements) => node("list", elements),
        Expr::Name(name) => node("name", &[]).label(&name.text),
        &Expr::Parenthesized(inner) => node("parentheses", &[inner]),
        &Expr::Index { list, index } => node("index", &[list, index]),
        Expr::Call { procedure, arguments } => node("call", arguments).label(&procedure.text),
        &Expr::Unary { op, operand } => node("unary", &[operand]).label(op.kind.symbol()),
        &Expr::Binary { left, op, right } => node("binary", &[left, right]).label(op.kind.symbol()),
    }
}
