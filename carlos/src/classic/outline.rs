//! Describes the classic edition's syntax tree in the form that all languages share.

use fourc_common::Span;
use fourc_common::frontend::{Outline, Tree};

use super::ast::{Base, Block, Expr, ExprId, Nodes, Program, Statement, StatementId, Type, Typed};
use super::check::{Body, Checked};

enum Part<'a> {
    Block(&'static str, &'a Block),
    Statement(StatementId),
    Typed(&'static str, &'a Typed),
    Expr(ExprId),
}

pub(super) fn tree<'a>(program: &'a Program, checked: Option<&Checked<'a>>) -> Tree {
    let nodes = &program.nodes;
    Tree::build(Part::Block("program", &program.body), |part| match part {
        Part::Block(kind, block) => Outline::new(kind, block.span)
            .children(block.kind.iter().map(|&id| Part::Statement(id))),
        Part::Statement(id) => statement(nodes, id),
        Part::Typed(kind, Typed { ty, name }) => {
            Outline::named(kind, name).typed(Some(spell(ty))).defined(checked.and(Some(name.span)))
        }
        Part::Expr(id) => {
            let outline = expression(nodes, id);
            let Some(checked) = checked else { return outline };
            let ty = checked.expression_types.get(id).map(|&ty| checked.spell(ty));
            outline.typed(ty).defined(definition(nodes, checked, id))
        }
    })
}

fn definition(nodes: &Nodes, checked: &Checked<'_>, id: ExprId) -> Option<Span> {
    match &nodes.expressions[id].kind {
        Expr::Name(_) if let Some(&variable) = checked.names.get(id) => {
            Some(checked.variables[variable].declaration.name.span)
        }
        Expr::Name(_) | Expr::Call { .. } => {
            match checked.functions[*checked.callees.get(id)?].body {
                Body::Source(source) => Some(source.name.span),
                _ => None,
            }
        }
        Expr::Field { base, field } => {
            let owner = *checked.expression_types.get(*base)?;
            checked.fields.get(&(owner, &field.text))?.span
        }
        Expr::Aggregate { .. } => {
            Some(checked.structs.get(checked.expression_types.get(id)?)?.name.span)
        }
        _ => None,
    }
}

fn spell(ty: &Type) -> String {
    let base = match &ty.base {
        Base::Named(name) => name.text.to_string(),
        keyword => format!("{keyword:?}").to_lowercase(),
    };
    base + &"[]".repeat(ty.dimensions as usize)
}

fn statement(nodes: &Nodes, id: StatementId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, nodes.statements[id].span);
    match &nodes.statements[id].kind {
        Statement::Variable { variable, value } => node("declaration")
            .child(Part::Typed("variable", variable))
            .children(value.map(Part::Expr)),
        Statement::Struct { name, fields } => node("struct")
            .label(&name.text)
            .children(fields.iter().map(|f| Part::Typed("field", f))),
        Statement::Function(function) => node("function")
            .label(&function.name.text)
            .typed(function.result.as_ref().map(spell))
            .children(
                function.parameters.iter().map(|parameter| Part::Typed("parameter", parameter)),
            )
            .child(Part::Block("block", &function.body)),
        Statement::Assign { target, value } => {
            node("assign").child(Part::Expr(*target)).child(Part::Expr(*value))
        }
        Statement::Evaluate(expression) => {
            node("expression-statement").child(Part::Expr(*expression))
        }
        Statement::Print(values) => node("print").children(values.iter().copied().map(Part::Expr)),
        Statement::Break => node("break"),
        Statement::Return(value) => node("return").children(value.map(Part::Expr)),
        Statement::If { arms, otherwise } => {
            let arms = arms
                .iter()
                .flat_map(|(condition, body)| [Part::Expr(*condition), Part::Block("block", body)]);
            node("if").children(arms.chain(otherwise.iter().map(|body| Part::Block("else", body))))
        }
        Statement::Loop { start, condition, step, body } => {
            let kind = if start.is_some() || step.is_some() { "for" } else { "while" };
            node(kind)
                .children(start.map(Part::Statement))
                .children(condition.map(Part::Expr))
                .children(step.map(Part::Statement))
                .child(Part::Block("block", body))
        }
    }
}

fn expression(nodes: &Nodes, id: ExprId) -> Outline<Part<'_>> {
    let span = nodes.expressions[id].span;
    let leaf = |kind| Outline::new(kind, span);
    let node =
        |kind, operands: &[ExprId]| leaf(kind).children(operands.iter().copied().map(Part::Expr));
    match &nodes.expressions[id].kind {
        Expr::Null => leaf("null"),
        Expr::Boolean(truth) => leaf("boolean").label(truth),
        Expr::Int(number) => leaf("int").label(number),
        Expr::Real(number) => leaf("real").label(format!("{number:?}")),
        Expr::Char(character) => leaf("char").label(format!("{character:?}")),
        Expr::String(text) => leaf("string").label(format!("{text:?}")),
        Expr::Name(name) => leaf("name").label(&name.text),
        Expr::Parenthesized(inner) => node("parentheses", &[*inner]),
        Expr::Aggregate { ty, parts } => node("aggregate", parts).label(spell(ty)),
        Expr::NewArray { element, bounds } => node("new-array", bounds).label(spell(element)),
        Expr::Index { base, index } => node("index", &[*base, *index]),
        Expr::Field { base, field } => node("member", &[*base]).label(&field.text),
        Expr::Call { function, arguments } => node("call", arguments).label(&function.text),
        &Expr::Bump { target, step, gives_old } => {
            let kind = if gives_old { "postfix" } else { "prefix" };
            node(kind, &[target]).label(if step > 0 { "++" } else { "--" })
        }
        Expr::Unary { op, operand } => node("unary", &[*operand]).label(op.kind.symbol()),
        Expr::Binary { left, op, right } => {
            node("binary", &[*left, *right]).label(op.kind.symbol())
        }
    }
}
