//! Carlos: unbounded integers, closures, optionals and `any`.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{
    self, BRACES, Dialect, Integers, StatementRule, ValueRule, alone, left, rules,
};
use crate::generate::model::{Expr, Routine, Type};
use crate::generate::rules::*;
use crate::tree::{Node, PREFIX, code};

pub(super) static DIALECT: Dialect = Dialect {
    syntax: BRACES,
    integers: Integers::Unbounded,
    operators: &[
        alone("??", "??", 2),
        alone("||", "||", 3),
        alone("&&", "&&", 3),
        alone("|", "|", 4),
        alone("^", "^", 4),
        alone("&", "&", 4),
        alone("==", "==", 5),
        alone("!=", "!=", 5),
        alone("<", "<", 5),
        alone("<=", "<=", 5),
        alone(">", ">", 5),
        alone(">=", ">=", 5),
        left("<<", "<<", 6),
        left(">>", ">>", 6),
        left("+", "+", 7),
        left("-", "-", 7),
        left("*", "*", 8),
        left("/", "/", 8),
        left("%", "%", 8),
        dialect::power("**", PREFIX),
    ],
    writable_parameters: false,
    literal_features: &[Feature::Unicode, Feature::BigIntegers],
    basic_types: &[Type::Int, Type::Bool],
    types: rules! {
        1 "float" [Floats] => |_| Some(Type::Float),
        1 "string" [Strings] => |_| Some(Type::Text),
        1 "any" [Any, Functions] => |b| {
            b.frame.declarations.items.push(code!("function box(x: any): any { return x; }"));
            Some(Type::Any)
        },
        2 "function-type" [Functions, Closures] => function_type,
        2 "struct" [Structs] => |b| {
            plain_struct(b, |b, name, ty| format!("{name}: {}", type_name(b, ty)))
        },
        2 "optional" [Optionals] => optional_type,
        1 "nested-optional" [Optionals] => |b| sometimes(b, 20, Type::Int.optional().optional()),
        3 "array" [Arrays] => array_type,
    },
    values: &[OPERATORS, RICH_OPERATORS, CALLS, INDIRECT_CALLS, VALUES],
    statements: &[BASICS, WHILE, ARRAY_LOOPS, FUNCTIONS, CLOSURES, STATEMENTS],
    failures: &[DIVISION_FAILURES, INDEX_FAILURES, FAILURES],
    workouts: &[super::text_workouts::CARLOS],
    loop_workouts: &[NUMBER_WORKOUTS, FLOAT_WORKOUTS, ARRAY_WORKOUTS],
    mistakes: include_str!("../mistakes/carlos.txt"),
    literal,
    name: |name, _| name,
    declare: |_, variable, value| {
        code!("§ § = §;", if variable.writable { "let" } else { "const" }, &variable.name, value)
    },
    function,
    array: |_, _, elements| code!("[§]", elements),
    length: |_, array| code!("#§", array).at_level(PREFIX),
    show: |_, _, value| code!("print(§);", value),
    program: declarations_first,
};

const VALUES: &[ValueRule] = rules! {
    2 "power" [Power] => power,
    3 "shift" [Bitwise] => shift,
    8 "concatenation" [Strings] => concatenation,
    2 "conditional" [] => |b, ty| {
        let condition = b.condition();
        let yes = b.expression(ty);
        let no = b.expression(ty);
        let bound = yes.bound.max(no.bound);
        let node = code!("§ ? § : §", condition.node.operand(2), yes.node.operand(2), no);
        Some(node.at_level(1).bounded(bound))
    },
    3 "unwrap-else" [Optionals] => |b, ty| {
        let optional = b.some_type(|other| *other == ty.optional())?;
        let first = b.expression(&optional);
        let second = b.storable(ty);
        Some(b.stored(ty, b.infix(first, "??", second)))
    },
    4 "optional-member" [Optionals, Structs] => |b, ty| {
        let content = plain_content(ty)?;
        let mut fields = Vec::new();
        for (index, declared) in b.structs.iter().enumerate() {
            for (name, field) in &declared.fields {
                if field == content {
                    fields.push((index, name.clone()));
                }
            }
        }
        let (index, name) = b.random.choose(fields)?;
        Some(code!("§?.§", b.expression(&Type::Struct(index).optional()).tight(), name).value())
    },
    3 "optional-subscript" [Optionals, Arrays] => |b, ty| {
        let array = plain_content(ty)?.array();
        Some(code!("§?[§]", b.expression(&array.optional()).tight(), b.index(&array, None)).value())
    },
    3 "optional-call" [Optionals, Floats, Closures] => |b, ty| {
        operation(b, ty, Type::Float.optional(), "(some sqrt)?(§)", &[Type::Float])
    },
    1 "random" [Arrays] => |b, ty| {
        let only = b.some_variable(|variable| variable.ty == *ty)?.name;
        Some(b.stored(ty, code!("random [§, §]", &only, &only).at_level(PREFIX)))
    },
    1 "empty-array" [Arrays] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let element = b.any_type();
        Some(code!("#[§]()", type_name(b, &element)).at_level(PREFIX).value())
    },
    2 "bytes-and-codepoints" [Strings, Arrays] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let text = b.expression(&Type::Text);
        let template = b.random.pick(&["#bytes(§)", "#codepoints(§)", "bytes(\"é\" + §)[1]"]);
        Some(code!(template, text.tight()).at_level(PREFIX).bounded(LONGEST_TEXT))
    },
    2 "float-remainder" [Floats] => |b, ty| {
        if *ty != Type::Float {
            return None;
        }
        let left = b.expression(ty);
        let right = b.expression(ty);
        Some(b.infix(left, "%", right).value())
    },
    2 "sqrt" [Floats] => |b, ty| operation(b, ty, Type::Float, "sqrt(§)", &[Type::Float]),
    1 "exact-maths" [Floats] => |b, ty| {
        let exact = ["sin(0.0)", "cos(0.0)", "exp(0.0)", "ln(1.0)", "hypot(3.0, 4.0)", "π", "2.5e21"];
        one_of(b, ty, Type::Float, &exact)
    },
};

const STATEMENTS: &[StatementRule] = rules! {
    3 "constant" [Constants] => constant,
    4 "increment" [Increments] => increment,
    3 "repeat" [Loops] => repeat,
    3 "inclusive-range" [Loops] => |b| range_loop(b, "for § in §...§ {§}"),
    3 "exclusive-range" [Loops] => |b| range_loop(b, "for § in §..<§ {§}"),
    4 "for-in" [Loops, Arrays] => |b| element_loop(b, "for § in § {§}"),
};

const FAILURES: &[StatementRule] = rules! {
    1 "negative-exponent" [Errors, Power] => negative_exponent,
    1 "random-of-nothing" [Errors, Arrays] => |_| Some(code!("print(random [int]());")),
    1 "missing-return" [Errors, Functions] => |b| {
        let name = b.fresh("f");
        Some(code!("function §(): int { if false { return 1; } }\nprint(§());", &name, &name))
    },
};

/// What an optional holds, unless that is an optional again.
fn plain_content(ty: &Type) -> Option<&Type> {
    let Type::Optional(content) = ty else { return None };
    if let Type::Optional(_) = **content { None } else { Some(content) }
}

fn shift(b: &mut Builder, ty: &Type) -> Option<Expr> {
    if *ty != Type::Int {
        return None;
    }
    let value = b.expression(ty);
    let most = if b.has(Feature::BigIntegers) { 70 } else { 6 };
    let factor = (1u128 << most) as f64;
    let value = b.fit(value, b.limit() / factor);
    let count = if b.random.chance(50) {
        let seed = b.expression(ty);
        let remainder = b.infix(seed, "%", most);
        // What a negative count does is our own ruling.
        if b.prints_only_defined {
            b.infix(b.infix(remainder, "+", most), "%", most)
        } else {
            remainder
        }
    } else {
        b.random.below(most).into()
    };
    let bound = value.bound.max(1.0) * factor;
    let operator = b.random.pick(&["<<", ">>"]);
    Some(b.infix(value, operator, count).bounded(bound))
}

fn type_name(b: &Builder, ty: &Type) -> String {
    match ty {
        Type::Bool => "boolean".to_owned(),
        Type::Int => "int".to_owned(),
        Type::Float => "float".to_owned(),
        Type::Text => "string".to_owned(),
        Type::Struct(index) => b.structs[*index].name.clone(),
        Type::Array(element) => format!("[{}]", type_name(b, element)),
        Type::Optional(content) => format!("{}?", type_name(b, content)),
        Type::Function(signature) => {
            let parameters: Vec<_> =
                signature.parameters.iter().map(|ty| type_name(b, ty)).collect();
            let result = signature.result.as_ref().map_or("void".to_owned(), |ty| type_name(b, ty));
            format!("({})->{result}", parameters.join(", "))
        }
        _ => "any".to_owned(),
    }
}

fn literal(b: &mut Builder, ty: &Type) -> Expr {
    let node = match ty {
        Type::Bool => return boolean(b),
        Type::Int => return b.integer_literal(),
        Type::Float => return b.float_literal(),
        Type::Text => return quoted(b, &["\\n", "\\t", "\\\\", "\\\"", "\\u{41}"]),
        Type::Struct(index) => code!("§(§)", type_name(b, ty), field_values(b, *index)),
        Type::Array(element) => code!("[§]", elements(b, element)),
        Type::Function(signature) => function_name(b, signature),
        Type::Optional(content) => match optional_content(b, content) {
            Some(value) => code!("some §", value.value().tight()).at_level(PREFIX),
            None => code!("no §", type_name(b, content)).at_level(0),
        },
        _ => {
            let deep = b.at_leaf();
            let content = b.some_type(|ty| ty.is_simple() || !deep).unwrap_or(Type::Int);
            code!("box(§)", b.storable(&content))
        }
    };
    node.value()
}

fn function(b: &mut Builder, routine: Routine) -> Node {
    let signature = &routine.function.signature;
    let typed = routine.parameters.iter().zip(&signature.parameters);
    let parameters = Node::list(typed.map(|(name, ty)| format!("{name}: {}", type_name(b, ty))));
    let result = signature.result.as_ref().map(|ty| format!(": {}", type_name(b, ty)));
    let name = &routine.function.name;
    code!("function §(§)§ {§}", name, parameters, result.unwrap_or_default(), routine.body)
}
