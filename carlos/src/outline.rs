//! Describes the current edition's syntax tree in the form that all languages share.

use fourc_common::frontend::{Outline, Tree};
use fourc_common::ir;
use fourc_common::syntax::Name;

use crate::ast::{
    Block, Expr, ExprId, Nodes, Program, Statement, StatementId, Type, TypeId, Typed,
};
use crate::check::{Checked, spell};

enum Part<'a> {
    Block(&'static str, &'a Block),
    Statement(StatementId),
    /// The name that a statement declares.
    Declared(&'a Name, StatementId),
    /// A parameter or a field.
    Typed(&'static str, &'a Typed),
    Type(TypeId),
    Expr(ExprId),
}

struct Describer<'c, 'a> {
    nodes: &'a Nodes,
    checked: Option<&'c Checked<'a>>,
}

pub(crate) fn tree<'a>(program: &'a Program, checked: Option<&Checked<'a>>) -> Tree {
    let describer = Describer { nodes: &program.nodes, checked };
    Tree::build(Part::Block("program", &program.body), |part| describer.part(part))
}

impl<'a> Describer<'_, 'a> {
    fn spell(&self, ty: impl FnOnce(&Checked<'a>) -> Option<ir::Type>) -> Option<String> {
        self.checked.and_then(|checked| Some(spell(&checked.types, ty(checked)?)))
    }

    fn part(&self, part: Part<'a>) -> Outline<Part<'a>> {
        match part {
            Part::Block(kind, block) => Outline::new(kind, block.span)
                .children(block.kind.iter().copied().map(Part::Statement)),
            Part::Statement(id) => self.statement(id),
            Part::Declared(name, id) => Outline::named("name", name)
                .typed(self.spell(|checked| Some(checked.variables[*checked.declared.get(id)?].ty)))
                .defined(self.checked.and(Some(name.span))),
            Part::Typed(kind, (name, ty)) => {
                Outline::new(kind, name.span.to(self.nodes.types[*ty].span))
                    .label(&name.text)
                    .typed(self.spell(|checked| checked.written_types.get(*ty).copied()))
                    .defined(self.checked.and(Some(name.span)))
                    .child(Part::Type(*ty))
            }
            Part::Type(id) => self.written_type(id),
            Part::Expr(id) => self
                .expression(id)
                .typed(self.spell(|checked| checked.expression_types.get(id).copied()))
                .defined(self.checked.and_then(|checked| self.definition(checked, id))),
        }
    }

    fn definition(&self, checked: &Checked<'a>, id: ExprId) -> Option<fourc_common::Span> {
        let Expr::Field { object, field, .. } = &self.nodes.expressions[id].kind else {
            return checked.definition(*checked.meanings.get(id)?);
        };
        let ty = *checked.expression_types.get(*object)?;
        let owner = checked.types.content(ty).unwrap_or(ty);
        checked.field_definition(owner, &field.text)
    }

    fn written_type(&self, id: TypeId) -> Outline<Part<'a>> {
        let node = |kind| Outline::new(kind, self.nodes.types[id].span);
        match &self.nodes.types[id].kind {
            Type::Named(name) => {
                let declaration = self
                    .checked
                    .and_then(|checked| checked.structs.get(checked.written_types.get(id)?));
                node("type").label(&name.text).defined(declaration.map(|it| it.name.span))
            }
            &Type::Array(element) => node("array-type").child(Part::Type(element)),
            &Type::Optional(content) => node("optional-type").child(Part::Type(content)),
            Type::Function { parameters, result } => node("function-type")
                .children(parameters.iter().chain([result]).copied().map(Part::Type)),
        }
    }

    fn statement(&self, id: StatementId) -> Outline<Part<'a>> {
        let node = |kind| Outline::new(kind, self.nodes.statements[id].span);
        let block = |body| Part::Block("block", body);
        match &self.nodes.statements[id].kind {
            Statement::Variable { name, value, is_constant } => {
                node(if *is_constant { "const" } else { "let" })
                    .children([Part::Declared(name, id), Part::Expr(*value)])
            }
            Statement::Struct { name, fields } => node("struct")
                .label(&name.text)
                .children(fields.iter().map(|field| Part::Typed("field", field))),
            Statement::Function(function) => node("function")
                .label(&function.name.text)
                .child(Part::Declared(&function.name, id))
                .children(
                    function.parameters.iter().map(|parameter| Part::Typed("parameter", parameter)),
                )
                .children(function.result.map(Part::Type))
                .child(block(&function.body)),
            &Statement::Assign { target, value } => {
                node("assign").children([target, value].map(Part::Expr))
            }
            &Statement::Bump { target, step } => {
                node("bump").label(if step > 0 { "++" } else { "--" }).child(Part::Expr(target))
            }
            &Statement::Call(call) => node("call-statement").child(Part::Expr(call)),
            Statement::Break => node("break"),
            Statement::Return(value) => node("return").children(value.map(Part::Expr)),
            Statement::If { arms, otherwise } => node("if")
                .children(
                    arms.iter().flat_map(|(condition, body)| [Part::Expr(*condition), block(body)]),
                )
                .children(otherwise.iter().map(|body| Part::Block("else", body))),
            Statement::While { condition, body } => {
                node("while").children([Part::Expr(*condition), block(body)])
            }
            Statement::Repeat { count, body } => {
                node("repeat").children([Part::Expr(*count), block(body)])
            }
            Statement::ForRange { iterator, first, is_inclusive, bound, body } => {
                node("for").label(if *is_inclusive { "..." } else { "..<" }).children([
                    Part::Declared(iterator, id),
                    Part::Expr(*first),
                    Part::Expr(*bound),
                    block(body),
                ])
            }
            Statement::ForEach { iterator, array, body } => node("for").children([
                Part::Declared(iterator, id),
                Part::Expr(*array),
                block(body),
            ]),
        }
    }

    fn expression(&self, id: ExprId) -> Outline<Part<'a>> {
        let node = |kind, operands: &[ExprId]| {
            Outline::new(kind, self.nodes.expressions[id].span)
                .children(operands.iter().copied().map(Part::Expr))
        };

        match &self.nodes.expressions[id].kind {
            Expr::Boolean(truth) => node("boolean", &[]).label(truth),
            Expr::Int(digits) => node("int", &[]).label(digits),
            Expr::Float(number) => node("float", &[]).label(format!("{number:?}")),
            Expr::String(text) => node("string", &[]).label(format!("{text:?}")),
            Expr::Name(name) => node("name", &[]).label(&name.text),
            &Expr::No(ty) => node("no", &[]).child(Part::Type(ty)),
            &Expr::EmptyArray(ty) => node("empty-array", &[]).child(Part::Type(ty)),
            Expr::Array(elements) => node("array", elements),
            &Expr::Parenthesized(inner) => node("parentheses", &[inner]),
            &Expr::Index { array, is_optional, index } => {
                let kind = if is_optional { "optional-index" } else { "index" };
                node(kind, &[array, index])
            }
            Expr::Field { object, is_optional, field } => {
                let kind = if *is_optional { "optional-member" } else { "member" };
                node(kind, &[*object]).label(&field.text)
            }
            Expr::Call { callee, is_optional, arguments } => {
                let kind = if *is_optional { "optional-call" } else { "call" };
                node(kind, &[*callee]).children(arguments.iter().copied().map(Part::Expr))
            }
            &Expr::Unary { op, operand } => node("unary", &[operand]).label(op.kind.symbol()),
            &Expr::Binary { left, op, right } => {
                node("binary", &[left, right]).label(op.kind.symbol())
            }
            &Expr::Conditional { condition, then, otherwise } => {
                node("conditional", &[condition, then, otherwise])
            }
        }
    }
}
