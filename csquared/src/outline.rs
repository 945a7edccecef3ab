//! Describes the syntax tree in the form that all languages share.

use fourc_common::frontend::{Outline, Tree};
use fourc_common::syntax::Name;

use crate::ast::{
    Block, ExprId, ExprKind, Function, Parameter, Program, StmtId, StmtKind, TypeId, TypeKind,
};
use crate::check::tree::Checked;

enum Part<'a> {
    /// A block, after the expressions that lead into it.
    Arm(&'static str, &'a [ExprId], &'a Block),
    Statement(StmtId),
    Parameter(&'a Parameter),
    Name(&'static str, &'a Name),
    Type(TypeId),
    Expr(ExprId),
}

pub(crate) fn tree(program: &Program, checked: Option<&Checked>) -> Tree {
    Tree::build(Part::Arm("program", &[], &program.body), |part| {
        let outline = describe(program, &part);
        match checked {
            Some(checked) => annotate(outline, program, &part, checked),
            None => outline,
        }
    })
}

/// Adds a part's type and its definition, which the checker has noted by their spans.
fn annotate<'a>(
    outline: Outline<Part<'a>>,
    program: &Program,
    part: &Part<'_>,
    checked: &Checked,
) -> Outline<Part<'a>> {
    let span = match *part {
        Part::Expr(id) => program.expressions[id].span,
        Part::Type(id) => program.types[id].span,
        Part::Name(_, name) => name.span,
        _ => return outline,
    };
    let definitions = &checked.annotations.definitions;
    let definition = match *part {
        Part::Expr(id) if let ExprKind::Member(_, name) = &program.expressions[id].kind => {
            definitions.get(&name.span)
        }
        Part::Name("declared", _) => definitions.get(&span).or(Some(&span)),
        _ => definitions.get(&span),
    };
    let ty = checked.annotations.types.get(&span).map(|&ty| checked.types.name(ty));
    outline.typed(ty).defined(definition.copied())
}

fn describe<'a>(program: &'a Program, part: &Part<'a>) -> Outline<Part<'a>> {
    match *part {
        Part::Arm(kind, heads, block) => {
            let spans = heads.iter().map(|&id| program.expressions[id].span).chain([block.span]);
            Outline::over(kind, spans).children(expressions(heads)).children(statements(block))
        }
        Part::Statement(id) => statement(program, id),
        Part::Parameter(Parameter { name, ty, default, rest }) => {
            let mut spans = vec![name.span];
            spans.extend(ty.map(|id| program.types[id].span));
            spans.extend(default.map(|id| program.expressions[id].span));
            spans.sort();
            Outline::over(if *rest { "rest parameter" } else { "parameter" }, spans)
                .child(declared(name))
                .children(ty.map(Part::Type))
                .children(default.map(Part::Expr))
        }
        Part::Name(kind, name) => Outline::named(kind, name),
        Part::Type(id) => written_type(program, id),
        Part::Expr(id) => expression(program, id),
    }
}

fn declared(name: &Name) -> Part<'_> {
    Part::Name("declared", name)
}

fn expressions<'a>(ids: &[ExprId]) -> impl Iterator<Item = Part<'a>> {
    ids.iter().copied().map(Part::Expr)
}

fn statements<'a>(block: &Block) -> impl Iterator<Item = Part<'a>> {
    block.statements.iter().copied().map(Part::Statement)
}

fn function_parts(function: &Function) -> impl Iterator<Item = Part<'_>> {
    let parameters = function.parameters.iter().map(Part::Parameter);
    let body = Part::Arm("body", &[], &function.body);
    parameters.chain(function.result.map(Part::Type)).chain([body])
}

fn statement(program: &Program, id: StmtId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, program.statements[id].span);
    let arm = |kind, block| Part::Arm(kind, &[], block);
    match &program.statements[id].kind {
        StmtKind::Variable(variable) => {
            node(if variable.constant { "constant" } else { "variable" })
                .child(declared(&variable.name))
                .children(variable.ty.map(Part::Type))
                .children(variable.value.map(Part::Expr))
        }
        StmtKind::Function(name, function) => node("function")
            .label(&name.text)
            .children(function.decorators.iter().map(|name| Part::Name("decorator", name)))
            .child(declared(name))
            .children(function_parts(function)),
        StmtKind::Struct(name, parameters, members) => node("struct")
            .label(&name.text)
            .children(parameters.iter().map(Part::Parameter))
            .children(members.iter().copied().map(Part::Statement)),
        StmtKind::Enum(name, members) => {
            node("enum").label(&name.text).children(members.iter().map(declared))
        }
        StmtKind::Import(path) => node("import").label(path),
        StmtKind::Decorator(name) => Outline::named("decorator", name),
        StmtKind::Expression(value) => node("expression").child(Part::Expr(*value)),
        StmtKind::If(arms, otherwise) => node("if")
            .children(
                arms.iter().map(|(test, body)| Part::Arm("arm", std::slice::from_ref(test), body)),
            )
            .children(otherwise.iter().map(|body| arm("else", body))),
        StmtKind::Switch(subject, cases, default) => node("switch")
            .child(Part::Expr(*subject))
            .children(cases.iter().map(|(labels, body)| Part::Arm("case", labels, body)))
            .children(default.iter().map(|body| arm("default", body))),
        StmtKind::While(test, body) => {
            node("while").children(test.map(Part::Expr)).child(arm("body", body))
        }
        StmtKind::Until(test, body) => {
            node("until").children([Part::Expr(*test), arm("body", body)])
        }
        StmtKind::Repeat(count, body) => {
            node("repeat").children([Part::Expr(*count), arm("body", body)])
        }
        StmtKind::For(names, subject, body) => node("for")
            .children(names.iter().map(declared))
            .children([Part::Expr(*subject), arm("body", body)]),
        StmtKind::Try(body, name, handler) => {
            node("try").children([arm("body", body), declared(name), arm("catch", handler)])
        }
        StmtKind::Defer(body) => node("defer").children(statements(body)),
        StmtKind::Throw(value) => node("throw").child(Part::Expr(*value)),
        StmtKind::Return(value) => node("return").children(value.map(Part::Expr)),
        StmtKind::Break => node("break"),
        StmtKind::Continue => node("continue"),
    }
}

fn written_type(program: &Program, id: TypeId) -> Outline<Part<'_>> {
    let (kind, parts) = match &program.types[id].kind {
        TypeKind::Named(name) => return Outline::named("type", name),
        TypeKind::Constant(ty) => ("constant type", vec![*ty]),
        TypeKind::Array(element) => ("array type", vec![*element]),
        TypeKind::Optional(content) => ("optional type", vec![*content]),
        TypeKind::Map(key, value) => ("map type", vec![*key, *value]),
        TypeKind::Function(parameters, result) => {
            ("function type", [&parameters[..], &[*result]].concat())
        }
    };
    Outline::new(kind, program.types[id].span).children(parts.into_iter().map(Part::Type))
}

fn expression(program: &Program, id: ExprId) -> Outline<Part<'_>> {
    let node = |kind| Outline::new(kind, program.expressions[id].span);
    match &program.expressions[id].kind {
        ExprKind::Integer(text) => node("integer").label(text),
        ExprKind::Float(text) => node("float").label(text),
        ExprKind::Bool(truth) => node("boolean").label(truth),
        ExprKind::Nil => node("nil"),
        ExprKind::Text(text) => node("string").label(format!("{text:?}")),
        ExprKind::Interpolation(parts) => node("interpolation").children(expressions(parts)),
        ExprKind::Tag(text) => node("tag").label(format!("{text:?}")),
        ExprKind::Array(elements) => node("array").children(expressions(elements)),
        ExprKind::Map(entries) => node("map")
            .children(entries.iter().flat_map(|&(key, value)| [key, value].map(Part::Expr))),
        ExprKind::Name(name) => Outline::named("name", name),
        ExprKind::Function(_, function) => node("function").children(function_parts(function)),
        ExprKind::New(name, arguments) => {
            node("new").child(Part::Name("type", name)).children(expressions(arguments))
        }
        ExprKind::Spawn(call) => node("spawn").child(Part::Expr(*call)),
        ExprKind::Call(callee, arguments) => {
            node("call").child(Part::Expr(*callee)).children(expressions(arguments))
        }
        ExprKind::Index(base, index) => node("index").children(expressions(&[*base, *index])),
        ExprKind::Member(base, name) => node("member").label(&name.text).child(Part::Expr(*base)),
        ExprKind::Unary(op, operand) => {
            node("unary").label(op.symbol()).child(Part::Expr(*operand))
        }
        ExprKind::Binary(left, operator, right) => {
            node("binary").label(operator.op.symbol()).children(expressions(&[*left, *right]))
        }
        ExprKind::Assign(target, value) => node("assign").children(expressions(&[*target, *value])),
        ExprKind::Update(target, operator, value) => {
            let symbol = operator.op.symbol();
            let label = [symbol, if value.is_some() { "=" } else { symbol }].concat();
            node("update").label(label).child(Part::Expr(*target)).children(value.map(Part::Expr))
        }
    }
}
