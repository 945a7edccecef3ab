//! The expressions and statements that only C² has.

use std::sync::Arc;

use super::csquared::{bare_number, function, type_name};
use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, ValueRule, rules};
use crate::generate::model::{
    Expr, Function, LONGEST_ARRAY, Routine, SHORTEST_ARRAY, Signature, Style, Type, Variable,
};
use crate::generate::rules::*;
use crate::tree::{Node, PREFIX, code};

pub(super) const VALUES: &[ValueRule] = rules! {
    2 "power" [Power] => power,
    6 "concatenation" [Strings] => concatenation,
    5 "interpolation" [Strings] => |b, ty| {
        let inserted = b.some_type(Type::is_scalar)?;
        let template = b.random.pick(&["\"<${§}>\"", "'${§}'", "string(§)"]);
        operation(b, ty, Type::Text, template, &[inserted])
    },
    2 "string-index" [Strings] => |b, ty| {
        if *ty != Type::Text {
            return None;
        }
        let text = b.expression(ty);
        Some(code!("(§)[§]", b.infix(text, "+", "\"xyz\""), b.small(1)).value())
    },
    2 "string-length" [Strings] => |b, ty| {
        if *ty != Type::Int {
            return None;
        }
        let text = b.expression(&Type::Text);
        Some(code!("#§", text.tight()).at_level(PREFIX).value())
    },
    1 "parse" [Strings] => |b, ty| operation(b, ty, Type::Int, "int(string(§))", &[Type::Int]),
    5 "conversion" [] => |b, ty| {
        let from = b.some_type(|from| converts(from, ty))?;
        Some(code!("§(§)", type_name(b, ty), b.expression(&from)).value())
    },
    3 "implicit-widening" [SizedNumbers] => |b, ty| {
        let wide = b.read(ty)?;
        if !ty.is_number() {
            return None;
        }
        let (narrow, _) = b.readable(|from| widens(from, ty))?;
        let operator = b.random.pick(&["+", "-", "*"]);
        Some(b.infix(narrow, operator, wide).value())
    },
    3 "literal-operand" [SizedNumbers] => |b, ty| {
        if !ty.is_number() {
            return None;
        }
        let place = b.read(ty)?;
        let literal = bare_number(b, ty);
        let operator = b.random.pick(&["+", "-", "*"]);
        Some(b.infix(place, operator, literal).value())
    },
    2 "assignment-as-value" [Increments] => |b, ty| {
        if !ty.is_number() {
            return None;
        }
        let update = update(b, |other| other == ty)?;
        Some(update.at_level(0).value())
    },
    3 "has" [Maps] => |b, ty| {
        if *ty != Type::Bool {
            return None;
        }
        let (map, key, _) = some_map(b)?;
        Some(code!("has(§, §)", map, b.expression(&key)).value())
    },
    3 "optional-equality" [Optionals] => |b, ty| {
        let is_optional = |ty: &Type| matches!(ty, Type::Optional(content) if content.is_simple());
        if *ty != Type::Bool {
            return None;
        }
        let (place, optional) = b.readable(is_optional)?;
        let other = b.expression(&optional);
        Some(b.infix(place, "==", other).value())
    },
    2 "range-as-array" [Arrays] => |b, ty| {
        if *ty != Type::Int.array() {
            return None;
        }
        let first = b.random.below(9);
        Some(code!("§..§", first, first + b.random.between(SHORTEST_ARRAY, 5)).at_level(6).value())
    },
    2 "sqrt" [Floats] => |b, ty| operation(b, ty, Type::Float, "sqrt(§)", &[Type::Float]),
    12 "anonymous-function" [Functions, Closures] => anonymous_function,
};

pub(super) const STATEMENTS: &[StatementRule] = rules! {
    14 "gets" [Input, Strings] => |b| {
        supply(b, &Type::Text)?;
        let line = b.variable("v", &Type::Text);
        let declaration = code!("string § = gets()", &line.name);
        b.variables.push(line);
        Some(declaration)
    },
    14 "read-number" [Input] => |b| read(b, &Type::Int, "int(gets())"),
    3 "constant" [Constants] => constant,
    2 "shadowing" [Shadowing] => shadowing,
    7 "compound-assignment" [Increments] => |b| update(b, Type::is_number),
    2 "append" [Increments, Strings] => |b| {
        let (place, _) = b.writable(|ty| *ty == Type::Text)?;
        Some(code!("§ += §", place, b.constant(&Type::Text)))
    },
    2 "print-with-end" [Strings] => |b| Some(code!("print(§, \";\")", b.expression(&Type::Int))),
    2 "repeat" [Loops] => repeat,
    2 "until" [Loops] => |b| counted_loop(b, "until !(§) {§}"),
    2 "endless-while" [Loops] => |b| counted_loop(b, "while { if !(§) { break }§}"),
    4 "continue" [Loops] => |b| jump(b, "continue"),
    4 "range-loop" [Loops] => |b| range_loop(b, "for § in §..§ {§}"),
    3 "for-in" [Loops, Arrays] => |b| element_loop(b, "for (§ in §) {§}"),
    2 "string-loop" [Loops, Strings] => |b| {
        if !b.may_nest(LONGEST_ARRAY) {
            return None;
        }
        let text = b.constant(&Type::Text);
        Some(pair_loop(b, &Type::Int, &Type::Text, text.node))
    },
    3 "map-loop" [Loops, Maps] => |b| {
        if !b.may_nest(LONGEST_ARRAY) {
            return None;
        }
        let (map, key, value) = some_map(b)?;
        Some(pair_loop(b, &key, &value, map))
    },
    4 "push" [Arrays] => |b| {
        let array = b.some_variable(|variable| matches!(variable.ty, Type::Array(_)))?;
        let push = code!("push(§, §)", &array.name, b.storable(array.ty.content()?));
        Some(b.when(code!("#§ < §", &array.name, LONGEST_ARRAY), push))
    },
    2 "pop" [Arrays] => |b| {
        let array = b.some_variable(|variable| matches!(variable.ty, Type::Array(_)))?.name;
        let indexed = b.variables.iter().any(|variable| variable.indexes.is_some());
        let pop = code!("puts(pop(§))", &array);
        if indexed {
            return None;
        }
        Some(b.when(code!("#§ > §", &array, SHORTEST_ARRAY), pop))
    },
    5 "map-insert" [Maps] => |b| {
        let (map, key, value) = some_map(b)?;
        let insert = code!("§[§] = §", &map, b.storable(&key), b.storable(&value));
        Some(b.when(code!("#§ < §", map, LONGEST_ARRAY), insert))
    },
    3 "map-remove" [Maps] => |b| {
        let (map, key, _) = some_map(b)?;
        let removed = b.read(&key).unwrap_or_else(|| b.constant(&key));
        let (removed, declaration) = b.temporary(&key, removed);
        let kept = b.simplest(&key);
        let is_another = b.infix(&removed.name, "!=", kept);
        let removal = b.when(is_another, code!("remove(§, §)", map, &removed.name));
        Some(Node::block([declaration, removal]))
    },
    4 "unwrap" [Optionals] => |b| null_test(b, "nil"),
    4 "switch" [Switch] => switch,
    4 "defer" [Defer] => defer,
    5 "try" [Exceptions, Strings] => try_catch,
    14 "throw" [Exceptions, Strings] => |b| {
        if !b.frame.may_throw {
            return None;
        }
        let condition = b.condition();
        let thrown = b.some_type(Type::is_scalar)?;
        let throw = code!("throw §", b.expression(&thrown));
        Some(b.when(condition, throw))
    },
    5 "throwing-function" [Exceptions, Strings, Functions] => |b| {
        let mut statements = vec![top_level(b, Style::Throwing)?];
        statements.extend(try_catch(b));
        Some(Node::block(statements))
    },
    2 "default-parameter" [Functions, Parameters] => |b| top_level(b, Style::Default),
    2 "rest-parameter" [Functions, Parameters, Arrays] => |b| top_level(b, Style::Rest),
    3 "decorator" [Functions, Closures, Decorators] => decorated,
    3 "spawn" [Functions, Tasks] => spawn,
    1 "main" [Functions] => |b| {
        let signature = Signature { parameters: Vec::new(), result: None };
        let main = Function { name: "main".to_owned(), signature, style: Style::Plain, cost: 0 };
        if b.block_depth != 0 || b.constructs.contains("main") {
            return None;
        }
        let routine = b.routine(main);
        Some(function(b, routine))
    },
};

pub(super) const FAILURES: &[StatementRule] = rules! {
    1 "negative-exponent" [Errors, Power] => negative_exponent,
    1 "missing-key" [Errors, Maps] => |_| Some(code!("puts({[1]: 2}[2])")),
    1 "bad-number" [Errors, Strings] => |_| Some(code!("puts(int(\"1.5\"))")),
    2 "uncaught-throw" [Errors, Exceptions] => |b| Some(code!("throw §", b.expression(&Type::Int))),
    1 "index-after-pop" [Errors, Arrays, Loops] => |b| {
        let (array, declaration) = b.temporary(&Type::Int.array(), "[1, 2, 3]");
        let name = &array.name;
        let shrinking = code!("repeat 3 { puts(§[1]); pop(§); puts(§[1]) }", name, name, name);
        Some(Node::block([declaration, shrinking]))
    },
    2 "unwrapping-nil" [Errors, Optionals] => |b| {
        let (empty, declaration) = b.temporary(&Type::Int.optional(), "nil");
        Some(Node::block([declaration, code!("puts(§ + 1)", empty.name)]))
    },
};

/// Whether `to(x)` converts an `x` of another type.
fn converts(from: &Type, to: &Type) -> bool {
    match from {
        Type::Bool | Type::Enum { .. } => *to == Type::Int,
        _ => from != to && from.is_number() && to.is_number(),
    }
}

/// Whether one number type converts implicitly to another.
fn widens(from: &Type, to: &Type) -> bool {
    let range = |ty: &Type| match *ty {
        Type::Int => Some((true, 32)),
        Type::Sized { signed, bits } => Some((signed, bits)),
        _ => None,
    };
    match (range(from), range(to)) {
        (Some((from_signed, from_bits)), Some((to_signed, to_bits))) => {
            from_bits < to_bits && (to_signed || !from_signed)
        }
        (Some((_, bits)), None) => bits <= 32 && *to == Type::Float,
        _ => *from == Type::Float32 && *to == Type::Float,
    }
}

fn update(b: &mut Builder, test: impl Fn(&Type) -> bool) -> Option<Node> {
    let (place, ty) = b.writable(test)?;
    Some(match b.random.pick(&["++", "--", "+=", "+=", "-=", "*=", "/="]) {
        step @ ("++" | "--") => code!("§§", place, step),
        "/=" => code!("§ /= §", place, divisor(b, &ty)),
        operator => code!("§ § §", place, operator, b.expression(&ty)),
    })
}

/// A map variable, with its key and value types.
fn some_map(b: &mut Builder) -> Option<(Node, Type, Type)> {
    let map = b.some_variable(|variable| matches!(variable.ty, Type::Map(..)))?;
    let Type::Map(key, value) = &map.ty else { return None };
    Some((Node::from(&map.name), Type::clone(key), Type::clone(value)))
}

fn pair_loop(b: &mut Builder, first: &Type, second: &Type, subject: Node) -> Node {
    let given = vec![b.variable("k", first), b.variable("e", second)];
    let names = Node::list(given.iter().map(|variable| &variable.name));
    code!("for § in § {§}", names, subject, b.loop_body(LONGEST_ARRAY, given))
}

fn anonymous_function(b: &mut Builder, ty: &Type) -> Option<Expr> {
    let Type::Function(signature) = ty else { return None };
    if !b.may_nest(1) {
        return None;
    }
    let signature = Signature::clone(signature);
    let routine =
        b.routine(Function { name: String::new(), signature, style: Style::Leaf, cost: 0 });
    Some(function(b, routine).value())
}

fn switch(b: &mut Builder) -> Option<Node> {
    let ty = b.some_type(Type::is_simple)?;
    if !b.may_nest(1) {
        return None;
    }
    let subject = if ty == Type::Int { b.small(3) } else { b.expression(&ty) };
    let mut arms = Vec::new();
    for _ in 0..b.random.between(1, 3) {
        let mut labels = vec![b.expression(&ty).node];
        if ty == Type::Int {
            let low = b.random.below(6);
            labels.push(code!("§..§", low, low + b.random.below(3)));
        }
        arms.push(code!("case (§) {§}", Node::list(labels), b.block(Vec::new())));
    }
    if b.random.chance(60) {
        arms.push(code!("default {§}", b.block(Vec::new())));
    }
    Some(code!("switch (§) {§}", subject, Node::block(arms)))
}

/// No jump may leave a deferred block, and one at the top level has no `try` around it.
fn defer(b: &mut Builder) -> Option<Node> {
    if !b.may_nest(1) || b.random.chance(30) {
        return Some(code!("defer puts(§)", b.expression(&Type::Int)));
    }
    let function = b.frame.function.take();
    let was_in_loop = std::mem::take(&mut b.frame.in_loop);
    let block = b.block(Vec::new());
    b.frame.function = function;
    b.frame.in_loop = was_in_loop;
    Some(code!("defer {§}", block))
}

fn try_catch(b: &mut Builder) -> Option<Node> {
    if !b.may_nest(1) {
        return None;
    }
    let outer = std::mem::replace(&mut b.frame.may_throw, true);
    let first = b.variables.len();
    let body = b.scope(Vec::new(), |b| {
        let mut body = b.statements(3);
        body.extend(b.show_variables(first));
        if let Some(thrower) = b.callee(|function| function.style == Style::Throwing) {
            body.push(b.call(&thrower));
        }
        Node::block(body)
    });
    b.frame.may_throw = outer;
    let message = b.variable("e", &Type::Text);
    Some(code!("try {§} catch (§) {§}", body, message.name.clone(), b.block(vec![message])))
}

/// A function, and a decorator that prints its results on their way out.
fn decorated(b: &mut Builder) -> Option<Node> {
    let ty = b.some_type(|ty| matches!(ty, Type::Function(_)))?;
    if b.block_depth > 0 {
        return None;
    }
    let Type::Function(signature) = &ty else { return None };
    let decorator = b.fresh("d");
    let inner = b.header(Signature::clone(signature), Style::Leaf);
    let parameters: Vec<String> = signature.parameters.iter().map(|_| b.fresh("p")).collect();
    let call = code!("let result = inner(§)", Node::list(&parameters));
    let wrapper = Routine {
        function: Function { name: String::new(), ..inner.clone() },
        parameters,
        declarations: Default::default(),
        body: Node::block([call, code!("puts(result)"), code!("return result")]),
    };
    let spelled = type_name(b, &ty);
    let body = Node::block([code!("return §", function(b, wrapper))]);
    Some(Node::block([
        code!("func §(inner: §) -> § {§}", &decorator, &spelled, &spelled, body),
        code!("#§ §", decorator, define_and_call(b, inner)),
    ]))
}

/// A task that its block waits for at its end, or one that runs after the program.
fn spawn(b: &mut Builder) -> Option<Node> {
    let callee = b.callee(|function| function.style != Style::Throwing)?;
    let task = code!("spawn §", b.call(&callee));
    let Some(result) = callee.signature.result else { return Some(task) };
    if !b.random.chance(70) {
        return Some(task);
    }
    let variable: Variable = b.variable("task", &Type::Task(Arc::new(result)));
    let declaration = code!("let § = §", &variable.name, task);
    b.variables.push(variable);
    Some(declaration)
}
