//! Classic Carlos: wrapping integers, null references, overloads and nested functions.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{
    BRACES, Dialect, Integers, StatementRule, Syntax, ValueRule, alone, left, rules,
};
use crate::generate::model::{Expr, Function, Routine, SHORTEST_ARRAY, Style, Type, Variable};
use crate::generate::numbers::number;
use crate::generate::rules::*;
use crate::tree::{Node, PREFIX, code};

pub(super) static DIALECT: Dialect = Dialect {
    syntax: Syntax {
        if_then: "if (§) {§}§",
        else_if: Some(" else if (§) {§}"),
        while_do: "while (§) {§}",
        ..BRACES
    },
    integers: Integers::Wrapping,
    operators: &[
        left("||", "||", 1),
        left("&&", "&&", 2),
        left("|", "|", 3),
        left("^", "^", 4),
        left("&", "&", 5),
        alone("==", "==", 6),
        alone("!=", "!=", 6),
        alone("<", "<", 6),
        alone("<=", "<=", 6),
        alone(">", ">", 6),
        alone(">=", ">=", 6),
        left("<<", "<<", 7),
        left(">>", ">>", 7),
        left("+", "+", 8),
        left("-", "-", 8),
        left("*", "*", 9),
        left("/", "/", 9),
        left("%", "%", 9),
    ],
    writable_parameters: true,
    literal_features: &[Feature::Unicode],
    basic_types: &[Type::Int, Type::Bool],
    types: rules! {
        1 "real" [Floats] => |_| Some(Type::Float),
        1 "string" [Strings] => |_| Some(Type::Text),
        1 "char" [Chars] => |_| Some(Type::Char),
        1 "array" [Arrays] => array_type,
        2 "struct" [Structs] => |b| {
            plain_struct(b, |b, name, ty| format!("{} {name};", type_name(b, ty)))
        },
        1 "null" [Optionals] => |b| {
            let reference = b.some_type(|ty| matches!(ty, Type::Array(_) | Type::Struct(_)))?;
            Some(reference.optional())
        },
        2 "array" [Arrays] => array_type,
    },
    values: &[OPERATORS, RICH_OPERATORS, CALLS, VALUES],
    statements: &[BASICS, WHILE, ARRAY_LOOPS, FUNCTIONS, STATEMENTS],
    failures: &[DIVISION_FAILURES, INDEX_FAILURES, FAILURES],
    workouts: &[super::text_workouts::CARLOS_CLASSIC],
    loop_workouts: &[NUMBER_WORKOUTS, FLOAT_WORKOUTS, ARRAY_WORKOUTS],
    mistakes: include_str!("../mistakes/carlos-classic.txt"),
    literal,
    name: |name, _| name,
    declare: |b, variable, value| {
        code!("§ § = §;", type_name(b, &variable.ty), &variable.name, value)
    },
    function,
    array: |b, element, elements| code!("new §[]{§}", type_name(b, element), elements),
    length: |_, array| code!("length §", array).at_level(PREFIX),
    show,
    program: |b, statements| {
        // Structs are visible above their declarations too.
        let items = Node::block(std::mem::take(&mut b.frame.declarations.items));
        Node::block(if b.random.chance(30) { [statements, items] } else { [items, statements] })
    },
};

const VALUES: &[ValueRule] = rules! {
    3 "shift" [Bitwise] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let value = b.expression(ty);
        let count = b.expression(ty);
        let operator = b.random.pick(&["<<", ">>"]);
        Some(b.infix(value, operator, count).value())
    },
    1 "complement" [Bitwise] => |b, ty| prefix(b, ty, Type::Int, "~§", Type::Int),
    2 "increment-as-value" [Increments] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let (place, _) = b.writable(|other| other == ty)?;
        Some(code!(b.random.pick(&["§++", "§--", "++§", "--§"]), place).at_level(PREFIX).value())
    },
    3 "int-as-real" [Floats] => |b, ty| {
        if *ty != Type::Float {
            return None;
        }
        let int = b.expression(&Type::Int);
        let real = b.expression(ty);
        let operator = b.random.pick(&["+", "-", "*", "/"]);
        Some(b.infix(int, operator, real).value())
    },
    2 "char-to-int" [Chars] => |b, ty| prefix(b, ty, Type::Int, "int §", Type::Char),
    3 "int-to-char" [Chars] => |b, ty| {
        if *ty != Type::Char {
            return None;
        }
        let offset = b.small(12);
        Some(code!("char (§)", b.infix(97, "+", offset)).at_level(PREFIX).value())
    },
    2 "char-order" [Chars] => |b, ty| {
        if *ty != Type::Bool {
            return None;
        }
        Some(comparison(b, &Type::Char, &["<", "<=", ">", ">="]))
    },
    5 "to-string" [Strings] => |b, ty| {
        let operand = b.some_type(Type::is_scalar)?;
        prefix(b, ty, Type::Text, "string §", operand)
    },
    2 "string-length" [Strings] => |b, ty| prefix(b, ty, Type::Int, "length §", Type::Text),
    4 "substring" [Strings] => |b, ty| {
        if *ty != Type::Text {
            return None;
        }
        let text = b.expression(ty);
        Some(code!("substring(§, §, §)", text, b.small(1), b.expression(&Type::Int)).value())
    },
    2 "string-index" [Strings, Chars] => |b, ty| {
        operation(b, ty, Type::Char, "substring(string (§), 0, 9)[0]", &[Type::Int])
    },
    4 "new-array" [Arrays] => new_array,
    2 "sqrt" [Floats] => |b, ty| operation(b, ty, Type::Float, "sqrt(§)", &[Type::Float]),
    1 "exact-maths" [Floats] => |b, ty| {
        one_of(b, ty, Type::Float, &["sin(0)", "cos(0)", "ln(1)", "atan(1, 0)", "pi()", "2.5e10"])
    },
};

const STATEMENTS: &[StatementRule] = rules! {
    20 "getString" [Input, Strings] => |b| read(b, &Type::Text, "getString()"),
    4 "increment" [Increments] => increment,
    2 "shadowing" [Shadowing] => shadowing,
    5 "nested-function" [Functions, Closures] => nested_function,
    6 "overload" [Functions, Overloads] => overload,
    5 "null-test" [Optionals] => |b| null_test(b, "null"),
    2 "starting-value" [] => |b| {
        let ty = b.some_type(|ty| ty.is_number() || *ty == Type::Bool)?;
        let variable = Variable { writable: true, ..b.variable("v", &ty) };
        let declaration = code!("§ §;", type_name(b, &ty), &variable.name);
        b.variables.push(variable);
        Some(declaration)
    },
    6 "for" [Loops] => |b| {
        if !b.may_nest(MOST_TRIPS) {
            return None;
        }
        let first = first_count(b);
        let last = number(first + b.random.below(MOST_TRIPS) as i128);
        let counter = b.variable("i", &Type::Int);
        let test = b.random.pick(&["<", "<="]);
        let name = counter.name.clone();
        let first = number(first);
        let condition = b.infix(&name, test, last);
        let body = b.loop_body(MOST_TRIPS, vec![counter]);
        Some(code!("for (int § = §; §; §++) {§}", &name, first, condition, &name, body))
    },
};

const FAILURES: &[StatementRule] = rules! {
    2 "null-reference" [Errors, Optionals, Arrays] => |b| {
        let (array, declaration) = b.temporary(&Type::Int.array(), "null");
        let failing = code!(b.random.pick(&["length §", "§[0]"]), array.name);
        Some(Node::block([declaration, show_int(b, failing)]))
    },
    1 "empty-new" [Errors, Arrays] => |b| Some(show_int(b, code!("length new int[0]"))),
    1 "bad-char" [Errors, Chars] => |_| Some(code!("print char 55296;")),
    1 "missing-return" [Errors, Functions] => |b| {
        let name = b.fresh("f");
        Some(code!("int §() { if (false) { return 1; } }\nprint §();", &name, &name))
    },
};

fn prefix(b: &mut Builder, ty: &Type, result: Type, template: &str, operand: Type) -> Option<Expr> {
    if *ty != result {
        return None;
    }
    Some(code!(template, b.expression(&operand).tight()).at_level(PREFIX).value())
}

/// `new int[3]` or `new int[3][4]`, for elements whose starting value is not null.
fn new_array(b: &mut Builder, ty: &Type) -> Option<Expr> {
    let mut element = ty;
    let mut bounds = String::new();
    while let Type::Array(inner) = element {
        bounds += &format!("[{}]", b.random.between(SHORTEST_ARRAY, 5));
        element = inner;
    }
    let suitable = !bounds.is_empty() && (element.is_number() || *element == Type::Bool);
    if !suitable {
        return None;
    }
    Some(code!("new §§", type_name(b, element), bounds).value())
}

/// Another top-level function of a known name, which no call can take for an earlier one.
fn overload(b: &mut Builder) -> Option<Node> {
    let name = b.random.choose(&b.functions)?.name.clone();
    if b.block_depth > 0 {
        return None;
    }
    let signature = b.signature();
    let differ = |(one, other): (&Type, &Type)| {
        one != other
            && one.is_scalar()
            && other.is_scalar()
            && !(one.is_number() && other.is_number())
    };
    let distinct = b.functions.iter().filter(|function| function.name == name).all(|function| {
        let old = &function.signature.parameters;
        let new = &signature.parameters;
        old.len() != new.len() || old.iter().zip(new).any(differ)
    });
    if !distinct {
        return None;
    }
    Some(define_and_call(b, Function { name, signature, style: Style::Plain, cost: 0 }))
}

fn type_name(b: &Builder, ty: &Type) -> String {
    match ty {
        Type::Bool => "boolean".to_owned(),
        Type::Int => "int".to_owned(),
        Type::Float => "real".to_owned(),
        Type::Char => "char".to_owned(),
        Type::Struct(index) => b.structs[*index].name.clone(),
        Type::Array(element) => format!("{}[]", type_name(b, element)),
        Type::Optional(reference) => type_name(b, reference),
        _ => "string".to_owned(),
    }
}

fn literal(b: &mut Builder, ty: &Type) -> Expr {
    let node = match ty {
        Type::Bool => return boolean(b),
        Type::Int => return b.integer_literal(),
        Type::Float => return b.float_literal(),
        Type::Char => code!(b.random.pick(&["'a'", "'Z'", "'0'", "'\\n'", "'\\''", "'\\41;'"])),
        Type::Struct(index) => code!("new §{§}", type_name(b, ty), field_values(b, *index)),
        Type::Array(element) => code!("new §{§}", type_name(b, ty), elements(b, element)),
        Type::Optional(content) => optional_content(b, content).unwrap_or(code!("null")),
        _ => return quoted(b, &["\\n", "\\t", "\\\\", "\\\"", "\\41;"]),
    };
    node.value()
}

fn function(b: &mut Builder, routine: Routine) -> Node {
    let signature = &routine.function.signature;
    let typed = routine.parameters.iter().zip(&signature.parameters);
    let parameters = Node::list(typed.map(|(name, ty)| format!("{} {name}", type_name(b, ty))));
    let result = signature.result.as_ref().map_or("void".to_owned(), |ty| type_name(b, ty));
    code!("§ §(§) {§}", result, &routine.function.name, parameters, routine.body)
}

/// `print` writes only an object's number, so its parts are listed one by one.
fn show(b: &mut Builder, ty: &Type, value: Node) -> Node {
    let mut parts = Vec::new();
    collect_parts(b, ty, value, &mut parts);
    parts.truncate(12);
    if !b.has(Feature::Strings) {
        return code!("print §;", Node::joined(parts, ", -1, "));
    }
    let first = parts.remove(0);
    let rest = parts.into_iter().map(|part| code!(", \" \", §", part));
    code!("print §§, \"\\n\";", first, Node::joined(rest, ""))
}

fn collect_parts(b: &Builder, ty: &Type, value: Node, parts: &mut Vec<Node>) {
    match ty {
        Type::Array(element) => {
            for index in 0..SHORTEST_ARRAY {
                collect_parts(b, element, code!("§[§]", &value, index), parts);
            }
        }
        Type::Struct(index) => {
            for (name, field) in &b.structs[*index].fields {
                collect_parts(b, field, code!("§.§", &value, name), parts);
            }
        }
        _ => parts.push(value),
    }
}
