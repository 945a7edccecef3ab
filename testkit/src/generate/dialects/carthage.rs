//! Carthage: earmarked global variables, numbers, and conditions that are not values.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{
    self, Dialect, Integers, StatementRule, Syntax, ValueRule, alone, left, rules,
};
use crate::generate::model::{Expr, Type, Variable};
use crate::generate::rules::*;
use crate::tree::{Node, PREFIX, code};

pub(super) static DIALECT: Dialect = Dialect {
    syntax: Syntax {
        end: ";",
        assign: "§ = §;",
        not: "N §",
        if_then: "#IF#(§) { #TRUE#§ #STOP# }§",
        else_if: None,
        otherwise: " #EL# { #TRUE#§ #STOP# }",
        while_do: "#WHILE#(§) { #LOOP#§ #STOP# }",
        leave_loop: "",
    },
    integers: Integers::Checked,
    operators: &[
        left("||", "|", 1),
        left("&&", "&", 2),
        alone("==", "=", 3),
        alone("!=", "~", 3),
        alone("<", "<", 3),
        alone("<=", "<=", 3),
        alone(">", ">", 3),
        alone(">=", ">=", 3),
        left("+", "+", 4),
        left("-", "-", 4),
        left("*", "*", 5),
        left("/", "/", 5),
        left("%", "%", 5),
        dialect::power("**", PREFIX + 1),
    ],
    writable_parameters: false,
    literal_features: &[Feature::Unicode],
    basic_types: &[Type::Int],
    types: rules! {
        1 "dec" [Floats] => |_| Some(Type::Float),
        1 "text" [Strings] => |_| Some(Type::Text),
        1 "char" [Chars] => |_| Some(Type::Char),
    },
    values: &[OPERATORS, VALUES],
    statements: &[BASICS, WHILE, STATEMENTS],
    failures: &[DIVISION_FAILURES, OVERFLOWS, FAILURES],
    workouts: &[],
    loop_workouts: &[NUMBER_WORKOUTS, FLOAT_WORKOUTS],
    mistakes: include_str!("../mistakes/carthage.txt"),
    literal,
    name: |name, ty| format!("!{name}{}", earmark(ty)),
    declare: |b, variable, value| {
        declare_in_section(b, variable, None);
        b.assign(&variable.name, value)
    },
    function: |_, _| unreachable!("Carthage has no rule that declares a function"),
    array: |_, _, _| unreachable!("Carthage has no rule that makes an array"),
    length: |_, _| unreachable!("Carthage has no rule that makes an array"),
    show: |_, _, value| code!("#output#(§);", value),
    program,
};

const VALUES: &[ValueRule] = rules! {
    2 "power" [Power] => power,
    3 "mixed-arithmetic" [Floats] => |b, ty| {
        if *ty != Type::Float {
            return None;
        }
        let int = b.expression(&Type::Int);
        let dec = b.expression(ty);
        let operator = b.random.pick(&["+", "-", "*", "/"]);
        Some(b.infix(int, operator, dec).value())
    },
    2 "increment-as-value" [Increments] => |b, ty| {
        let step = step(b, |other| other == ty)?;
        Some(b.stored(ty, step.at_level(0)))
    },
};

const STATEMENTS: &[StatementRule] = rules! {
    4 "read-line" [Input, Strings] => |b| read(b, &Type::Text, "#input#()"),
    10 "read-number" [Input] => |b| {
        let ty = b.some_type(Type::is_number)?;
        supply(b, &ty)?;
        let variable = Variable { writable: true, ..b.variable("v", &ty) };
        declare_in_section(b, &variable, None);
        let statement = code!("#input#(§);", &variable.name);
        b.variables.push(variable);
        Some(statement)
    },
    3 "initializer" [] => |b| {
        let ty = b.any_type();
        let variable = Variable { writable: true, ..b.variable("v", &ty) };
        let mut value = None;
        if b.random.chance(70) {
            let constant = b.constant(&ty);
            value = Some(b.fit(constant, b.stored_bound).node);
        }
        declare_in_section(b, &variable, value);
        let shown = b.show(&ty, &variable.name);
        b.variables.push(variable);
        Some(shown)
    },
    4 "increment" [Increments] => |b| Some(code!("§;", step(b, |_| true)?)),
    4 "do-while" [Loops] => |b| {
        let (declaration, condition, body) = counted_parts(b)?;
        let statement = code!("#DO# { #LOOP#§ #STOP# } #WHILE#(§);", body, condition);
        Some(Node::block([declaration, statement]))
    },
    5 "joined-output" [] => |b| {
        let value = |b: &mut Builder| {
            let ty = b.any_type();
            b.expression(&ty)
        };
        let joint = b.random.pick(&["<", "<<", "<n<", "<t<"]);
        Some(code!("#output#(§ § §);", value(b), joint, value(b)))
    },
};

const FAILURES: &[StatementRule] = rules! {
    1 "negative-exponent" [Errors, Power] => negative_exponent,
};

fn type_word(ty: &Type) -> &'static str {
    match ty {
        Type::Int => "int",
        Type::Float => "dec",
        Type::Char => "char",
        _ => "text",
    }
}

/// The sign at the end of a variable's name.
fn earmark(ty: &Type) -> char {
    match ty {
        Type::Int => '#',
        Type::Float => '$',
        Type::Char => '?',
        _ => '@',
    }
}

fn program(b: &mut Builder, statements: Node) -> Node {
    let variables = Node::block(std::mem::take(&mut b.frame.declarations.variables));
    let yielded = match b.some_variable(|_| true) {
        Some(variable) if b.random.chance(50) => format!(" {};", variable.name),
        _ => String::new(),
    };
    code!("#prime# {\n#VAR#§\n#RUN#§\n#YIELD#§\n}", variables, statements, yielded)
}

fn literal(b: &mut Builder, ty: &Type) -> Expr {
    match ty {
        Type::Int => b.integer_literal(),
        Type::Float => b.float_literal(),
        Type::Bool => {
            let operator = b.random.pick(&["==", "!="]);
            b.infix(0, operator, 0).value()
        }
        Type::Char => code!(b.random.pick(&["'a'", "'Z'", "'0'", "'?'", "'\\n'", "'\\''"])).value(),
        _ => quoted(b, &["\\n", "\\t", "\\\\", "\\\"", "?"]),
    }
}

fn declare_in_section(b: &mut Builder, variable: &Variable, value: Option<Node>) {
    let word = type_word(&variable.ty);
    let word = b.random.pick(&[String::new(), format!("#{word}# "), format!("{word} ")]);
    let value = value.map_or(code!(""), |value| code!(" = §", value));
    b.frame.declarations.variables.push(code!("§§§;", word, &variable.name, value));
}

fn step(b: &mut Builder, test: impl Fn(&Type) -> bool) -> Option<Node> {
    let (place, _) = b.writable(|ty| ty.is_number() && test(ty))?;
    Some(code!(b.random.pick(&["++§", "--§"]), place))
}
