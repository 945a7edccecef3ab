//! Chimera: declarations in sections, checked integers, lists, and a library for strings.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{Dialect, Integers, StatementRule, Syntax, ValueRule, left, rules};
use crate::generate::model::{Declarations, Expr, Routine, SHORTEST_ARRAY, Type, Variable};
use crate::generate::numbers::integer;
use crate::generate::rules::*;
use crate::tree::{Node, code};

pub(super) static DIALECT: Dialect = Dialect {
    syntax: Syntax {
        end: ";",
        assign: "§ := §;",
        not: "not §",
        if_then: "if § then§§ end;",
        else_if: Some(" elseif § then§"),
        otherwise: " else§",
        while_do: "loop if not (§) then exit; end;§ end;",
        leave_loop: "exit;",
    },
    integers: Integers::Checked,
    operators: &[
        left("&&", "and", 1),
        left("||", "or", 1),
        left("xor", "xor", 1),
        left("==", "=", 2),
        left("!=", "<>", 2),
        left("<", "<", 2),
        left("<=", "<=", 2),
        left(">", ">", 2),
        left(">=", ">=", 2),
        left("+", "+", 3),
        left("-", "-", 3),
        left("*", "*", 4),
        left("/", "div", 4),
        left("%", "rem", 4),
    ],
    writable_parameters: true,
    literal_features: &[Feature::Unicode],
    basic_types: &[Type::Int, Type::Bool],
    types: rules! {
        1 "string" [Strings] => |_| Some(Type::Text),
        3 "list" [Arrays] => |b| Some(b.some_type(Type::is_simple)?.array()),
    },
    values: &[OPERATORS, CALLS, VALUES],
    statements: &[BASICS, WHILE, ARRAY_LOOPS, FUNCTIONS, STATEMENTS],
    failures: &[DIVISION_FAILURES, INDEX_FAILURES, OVERFLOWS, FAILURES],
    workouts: &[super::text_workouts::CHIMERA],
    loop_workouts: &[NUMBER_WORKOUTS, ARRAY_WORKOUTS],
    mistakes: include_str!("../mistakes/chimera.txt"),
    literal,
    name: |name, _| name,
    declare: |b, variable, value| {
        declare_in_section(b, variable);
        b.assign(&variable.name, value)
    },
    function: procedure,
    array: |_, _, elements| code!("{§}", elements),
    length: |list, node| code!("LenLst§(§)", list.content().map_or("", suffix), node),
    show,
    program: |b, statements| {
        let declarations = std::mem::take(&mut b.frame.declarations);
        Node::block([sections(declarations), code!("program§ end;", statements)])
    },
};

const VALUES: &[ValueRule] = rules! {
    2 "xor" [] => |b, ty| logic(b, ty, "xor"),
    2 "boolean-equality" [] => |b, ty| {
        if *ty != Type::Bool {
            return None;
        }
        Some(comparison(b, ty, &["==", "!="]))
    },
    3 "list-length" [Arrays] => array_length,
    3 "new-list" [Arrays] => |b, ty| {
        let size = b.random.between(SHORTEST_ARRAY, 6);
        Some(code!("NewLst§(§)", suffix(ty.content()?), size).value())
    },
    6 "CatStr" [Strings] => |b, ty| {
        if *ty != Type::Text {
            return None;
        }
        let left = b.expression(ty);
        let right = b.expression(ty);
        let bound = left.bound + right.bound;
        Some(code!("CatStr(§, §)", left, right).bounded(bound))
    },
    2 "AtStr" [Strings] => |b, ty| {
        if *ty != Type::Text {
            return None;
        }
        let text = b.expression(ty);
        Some(code!("AtStr(CatStr(§, \"xyz\"), §)", text, b.small(1)).value())
    },
    3 "IntToStr" [Strings] => |b, ty| operation(b, ty, Type::Text, "IntToStr(§)", &[Type::Int]),
    2 "LenStr" [Strings] => |b, ty| operation(b, ty, Type::Int, "LenStr(§)", &[Type::Text]),
    2 "CmpStr" [Strings] => |b, ty| {
        let texts = [Type::Text, Type::Text];
        if !b.prints_only_defined {
            return operation(b, ty, Type::Int, "CmpStr(§, §)", &texts);
        }
        // The definition fixes only the result's sign.
        let test = b.random.pick(&["(CmpStr(§, §) < 0)", "(CmpStr(§, §) = 0)", "(CmpStr(§, §) > 0)"]);
        operation(b, ty, Type::Bool, test, &texts)
    },
    1 "StrToInt" [Strings] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let number = b.expression(ty);
        let bound = number.bound;
        Some(code!("StrToInt(IntToStr(§))", number).bounded(bound))
    },
};

const STATEMENTS: &[StatementRule] = rules! {
    12 "RdInt" [Input] => |b| read(b, &Type::Int, "RdInt()"),
    8 "RdStr" [Input, Strings] => |b| read(b, &Type::Text, "RdStr()"),
    3 "constant" [Constants] => |b| {
        let ty = b.any_type();
        let variable = b.variable("c", &ty);
        let value = plain_literal(b, &ty);
        b.frame.declarations.constants.push(code!("§ := §;", &variable.name, value));
        let shown = b.show(&ty, &variable.name);
        b.variables.push(variable);
        Some(shown)
    },
    5 "for" [Loops, Arrays] => |b| {
        let (element, statement) = element_loop_with_variable(b, "for § in § do§ end;")?;
        declare_in_section(b, &element);
        Some(statement)
    },
};

const FAILURES: &[StatementRule] = rules! {
    1 "bad-number" [Errors, Strings] => |b| Some(show_int(b, code!("StrToInt(\"12x\")"))),
    1 "bad-string-index" [Errors, Strings] => |_| Some(code!("WrStr(AtStr(\"abc\", 3));")),
    1 "negative-size" [Errors, Arrays] => |b| Some(show_int(b, code!("LenLstInt(NewLstInt(-1))"))),
};

/// How the library's names end for a type.
fn suffix(ty: &Type) -> &'static str {
    match ty {
        Type::Int => "Int",
        Type::Bool => "Bool",
        _ => "Str",
    }
}

fn type_name(ty: &Type) -> String {
    match ty {
        Type::Int => "integer".to_owned(),
        Type::Bool => "boolean".to_owned(),
        Type::Array(element) => format!("list of {}", type_name(element)),
        _ => "string".to_owned(),
    }
}

fn literal(b: &mut Builder, ty: &Type) -> Expr {
    if *ty == Type::Int { b.integer_literal() } else { plain_literal(b, ty) }
}

/// What a constant or a list may hold: no operator, not even a minus sign.
fn plain_literal(b: &mut Builder, ty: &Type) -> Expr {
    match ty {
        Type::Int => integer(b.integer_between(0, b.stored_bound as i128)),
        Type::Bool => boolean(b),
        Type::Array(element) => {
            let count = SHORTEST_ARRAY + b.random.below(3);
            code!("{§}", Node::list((0..count).map(|_| plain_literal(b, element)))).value()
        }
        _ => quoted(b, &["\"\"", "\\", "//"]),
    }
}

fn declare_in_section(b: &mut Builder, variable: &Variable) {
    let declaration = code!("§: §;", &variable.name, type_name(&variable.ty));
    b.frame.declarations.variables.push(declaration);
}

fn sections(declarations: Declarations) -> Node {
    Node::block([
        Node::section("const", declarations.constants),
        Node::section("var", declarations.variables),
        Node::block(declarations.items),
    ])
}

/// Procedures stand above the statements, so nothing is left where one was declared.
fn procedure(b: &mut Builder, routine: Routine) -> Node {
    let signature = &routine.function.signature;
    let typed = routine.parameters.iter().zip(&signature.parameters);
    let parameters =
        Node::joined(typed.map(|(name, ty)| format!("{name}: {};", type_name(ty))), " ");
    let result =
        signature.result.as_ref().map_or(String::new(), |ty| format!(": {}", type_name(ty)));
    b.frame.declarations.items.push(code!(
        "procedure §(§)§;\n§\n§\nbegin§ end;",
        &routine.function.name,
        parameters,
        result,
        Node::section("const", routine.declarations.constants),
        Node::section("var", routine.declarations.variables),
        routine.body,
    ));
    Node::block([])
}

fn show(b: &mut Builder, ty: &Type, value: Node) -> Node {
    let Type::Array(element) = ty else { return code!("Wr§(§); WrLn();", suffix(ty), value) };
    let variable = b.variable("e", element);
    declare_in_section(b, &variable);
    let each = show(b, element, Node::from(&variable.name));
    if b.has(Feature::Loops) {
        return code!("for § in § do § end;", &variable.name, value, each);
    }
    let shown = (0..SHORTEST_ARRAY).map(|index| show(b, element, code!("§[§]", &value, index)));
    Node::block(shown)
}
