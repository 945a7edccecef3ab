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
        Part::Expr(id) => expression(nodes, id)
            .typed(
                checked.and_then(|checked| Some(checked.spell(*checked.expression_types.get(id)?))),
            )
            .defined(checked.and_then(|checked| definition(nodes, checked, id))),
    })
}

fn definition(nodes: &Nodes, checked: &Checked<'_>, id: ExprId) -> Option<Span> {
    match &nodes.expressions[id].kind {
        Expr::Name(_) => Some(checked.variables[*checked.names.get(id)?].declaration.name.span),
        Expr::Call { .. } => match checked.functions[*checked.callees.get(id)?].body {
            Body::Source(source) => Some(source.name.span),
            _ => None,
        },
        Expr::Field { base, field } => {
            let owner = *checked.expression_types.get(*base)?;
            let &(number, _) = checked.fields.get(&(owner, &field.text))?;
            Some(checked.structs[&owner].1[number as usize].name.span)
        }
        Expr::Aggregate { .. } => {
            Some(checked.structs.get(checked.expression_types.get(id)?)?.0.span)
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
            node(if start.or(*step).is_some() { "for" } else { "while" })
                .children(start.map(Part::Statement))
                .children(condition.map(Part::Expr))
                .children(step.map(Part::Statement))
                .child(Part::Block("block", body))
        }
    }
}

fn expression(nodes: &Nodes, id: ExprId) -> Outline<Part<'_>> {
    let (kind, label, operands): (_, _, &[ExprId]) = match &nodes.expressions[id].kind {
        Expr::Null => ("null", None, &[]),
        Expr::Boolean(truth) => ("boolean", Some(truth.to_string()), &[]),
        Expr::Int(number) => ("int", Some(number.to_string()), &[]),
        Expr::Real(number) => ("real", Some(format!("{number:?}")), &[]),
        Expr::Char(character) => ("char", Some(format!("{character:?}")), &[]),
        Expr::String(text) => ("string", Some(format!("{text:?}")), &[]),
        Expr::Name(name) => ("name", Some(name.text.to_string()), &[]),
        Expr::Parenthesized(inner) => ("parentheses", None, &[*inner]),
        Expr::Aggregate { ty, parts } => ("aggregate", Some(spell(ty)), parts),
        Expr::NewArray { element, bounds } => ("new-array", Some(spell(element)), bounds),
        Expr::Index { base, index } => ("index", None, &[*base, *index]),
        Expr::Field { base, field } => ("member", Some(field.text.to_string()), &[*base]),
        Expr::Call { function, arguments } => ("call", Some(function.text.to_string()), arguments),
        Expr::Bump { target, step, gives_old } => (
            if *gives_old { "postfix" } else { "prefix" },
            Some(if *step > 0 { "++" } else { "--" }.to_owned()),
            &[*target],
        ),
        Expr::Unary { op, operand } => ("unary", Some(op.kind.symbol().to_owned()), &[*operand]),
        Expr::Binary { left, op, right } => {
            ("binary", Some(op.kind.symbol().to_owned()), &[*left, *right])
        }
    };
    let node = Outline::new(kind, nodes.expressions[id].span)
        .children(operands.iter().copied().map(Part::Expr));
    label.into_iter().fold(node, Outline::label)
}
