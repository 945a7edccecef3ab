//! Workouts for strings and maps.
//!
//! The other rules keep strings and maps small, so that a program stays short. But an engine has
//! one way for a string that fits in a word and another for one that has been built up, and a map
//! changes its tables as it grows. A workout is a function with a loop of up to a few hundred
//! turns, whose body is a random handful of the steps below.
//!
//! In a step, `PIECE` stands for some string, `KEY` for some key and `WHEN` for a test that holds
//! in some turns. None of them doubles a string, so output stays small.

use crate::generate::Feature;
use crate::generate::builder::Builder;
use crate::generate::dialect::{StatementRule, rules};
use crate::tree::{Node, code};

pub(super) const CARLOS: &[StatementRule] = rules! {
    1 "text-workout" [Strings, Loops, Functions, Arrays] => carlos_text,
};

pub(super) const CARLOS_CLASSIC: &[StatementRule] = rules! {
    1 "text-workout" [Strings, Chars, Loops, Functions, Optionals] => classic_text,
};

pub(super) const CHIMERA: &[StatementRule] = rules! {
    1 "text-workout" [Strings, Loops, Functions] => chimera_text,
};

pub(super) const CSQUARED: &[StatementRule] = rules! {
    1 "text-workout" [Strings, Loops, Functions, Arrays, Increments, Optionals] => csquared_text,
    1 "map-workout" [Maps, Strings, Loops, Functions, Increments, SizedNumbers] => csquared_maps,
};

/// A literal whose length lies beside one at which engines tend to change their ways.
fn literal(b: &mut Builder) -> String {
    let length = b.random.pick(&[0, 1, 1, 1, 2, 3, 7, 8, 9, 15, 16, 17, 40]);
    literal_of_length(b, length)
}

fn literal_of_length(b: &mut Builder, length: usize) -> String {
    let mut text: Vec<char> =
        (0..length).map(|_| b.random.pick(&['a', 'b', 'm', '7', ' '])).collect();
    if b.has(Feature::Unicode) && length > 0 && b.random.chance(if length < 16 { 20 } else { 50 }) {
        // The low byte of `š` is that of `a`.
        text[b.random.below(length)] = b.random.pick(&['é', '€', 'š', '😀']);
    }
    format!("\"{}\"", String::from_iter(text))
}

/// A few of `steps`, with each placeholder filled in by `fill`, which is given its name.
fn some_steps(
    b: &mut Builder,
    steps: &[&str],
    fill: impl Fn(&mut Builder, &str) -> String,
) -> Node {
    let mut body = Vec::new();
    for _ in 0..b.random.between(2, 6) {
        let mut step = b.random.pick(steps).to_owned();
        for name in ["WHEN", "KEY", "PIECE", "LITERAL", "ORDER", "SMALL"] {
            while step.contains(name) {
                let filling = match name {
                    "LITERAL" => literal(b),
                    "ORDER" => b.random.pick(&["<", "<=", ">", ">="]).to_owned(),
                    "SMALL" => b.random.below(12).to_string(),
                    _ => fill(b, name),
                };
                step = step.replacen(name, &filling, 1);
            }
        }
        body.push(Node::from(step));
    }
    Node::block(body)
}

fn turns(b: &mut Builder) -> usize {
    b.random.pick(&[3, 10, 30, 90])
}

/// A test of the counter `wi`, given how the language writes a remainder and equality.
fn now_and_then(b: &mut Builder, remainder: &str, equals: &str) -> String {
    format!("wi {remainder} {} {equals} 1", b.random.pick(&[2, 3, 7, 29]))
}

fn carlos_text(b: &mut Builder) -> Option<Node> {
    const STEPS: &[&str] = &[
        "wa = wa + PIECE;",
        "wa = wa + PIECE;",
        "wa = PIECE + wa;",
        "wa = PIECE + (wa + PIECE);",
        "wb = wb + (PIECE + PIECE);",
        "if WHEN { wb = wa; }",
        "if WHEN { wb = wa + PIECE; }",
        "if WHEN { wkept[wi % 2] = wa; }",
        "if WHEN { wa = LITERAL; }",
        "print(wa ORDER wb);",
        "print(PIECE == PIECE);",
        "if #codepoints(wa) > wi { print(codepoints(wa)[wi]); }",
        "if WHEN { let wcodes = codepoints(wb + \"x\"); wcodes[0] = wi; print(wcodes[0]); }",
    ];
    let body = some_steps(b, STEPS, |b, name| match name {
        "WHEN" => now_and_then(b, "%", "=="),
        _ => b.random.pick(&["LITERAL", "wpieces[wi % 3]"]).to_owned(),
    });
    let lines = Node::block([
        code!("const wpieces = [§, §, §];", literal(b), literal(b), literal(b)),
        code!("let wkept = [\"\", \"\"];"),
        code!("let wa = §;", literal(b)),
        code!("let wb = \"\";"),
        code!("for wi in 0..<§ {§}", turns(b), body),
        code!("print(wa);"),
        code!("print(wb);"),
        code!("print(wkept);"),
    ]);
    Some(Node::block([code!("function workout() {§}", lines), code!("workout();")]))
}

fn classic_text(b: &mut Builder) -> Option<Node> {
    const STEPS: &[&str] = &[
        "wa = substring(wa, SMALL, length wa);",
        "wa = substring(wa, 0, length wa - SMALL);",
        "if (WHEN) { wb = substring(wa, SMALL, wi); }",
        "if (WHEN) { wb = null; }",
        "wa = substring(wa, 1, length wa); if (length wa > 0) { print wa[length wa / 2]; }",
        "print wb == PIECE, wb != wa;",
        "print substring(wa, wi, SMALL) == PIECE;",
        "print substring(wa, wi, SMALL) != \"a\";",
        "if (length wa > wi) { print substring(wa, wi, 1) == string wa[wi]; }",
        "print PIECE ORDER PIECE;",
        "print substring(wa, 0, 70) == substring(substring(wa, 0, 99), 0, 70);",
        "for (int wj = 0; wj < length wa; wj = wj + 37) { print int wa[wj]; }",
    ];
    let body = some_steps(b, STEPS, |b, name| match name {
        "WHEN" => now_and_then(b, "%", "=="),
        _ => b.random.pick(&["LITERAL", "substring(wa, wi, 1)", "string wi"]).to_owned(),
    });
    let length = b.random.pick(&[20, 70, 200]);
    let lines = Node::block([
        code!("string wa = §;", literal_of_length(b, length)),
        code!("string wb = \"\";"),
        code!("for (int wi = 0; wi < §; wi = wi + 1) {§}", turns(b), body),
        code!("print wa, wb, \"\\n\";"),
    ]);
    Some(Node::block([code!("void workout() {§}", lines), code!("workout();")]))
}

fn chimera_text(b: &mut Builder) -> Option<Node> {
    const STEPS: &[&str] = &[
        "wa := CatStr(wa, PIECE);",
        "wa := CatStr(wa, PIECE);",
        "wa := CatStr(PIECE, wa);",
        "wb := CatStr(wb, CatStr(PIECE, PIECE));",
        "if WHEN then wb := wa; end;",
        "if WHEN then wa := LITERAL; end;",
        "WrBool(CmpStr(PIECE, PIECE) = 0);",
        "WrBool(CmpStr(PIECE, PIECE) ORDER wi rem 3 - 1);",
        "WrBool(CmpStr(PIECE, PIECE) ORDER 0);",
        "WrBool(CmpStr(PIECE, PIECE) ORDER 1);",
        "wj := wi rem 9; loop if wj >= SMALL then exit; end; \
         wb := CatStr(wb, AtStr(wtext, wj)); wj := wj + 1; end;",
        "wj := wi rem 5 - 2; loop if wj > SMALL then exit; end; \
         wb := CatStr(wb, AtStr(wtext, wj + 2)); wj := wj + 1; end;",
    ];
    let body = some_steps(b, STEPS, |b, name| match name {
        "WHEN" => now_and_then(b, "rem", "="),
        _ => {
            let pieces = ["LITERAL", "AtStr(wtext, wi rem 16)", "IntToStr(wi * wi * wi * 999 - 9)"];
            b.random.pick(&pieces).to_owned()
        }
    });
    let exit = code!("if wi >= § then exit; end;", turns(b));
    let turn = Node::block([exit, body, code!("wi := wi + 1;")]);
    let lines = Node::block([
        code!("wtext := §;", literal_of_length(b, 16)),
        code!("loop§ end;", turn),
        code!("WrStr(wa); WrStr(wb); WrLn();"),
    ]);
    let variables = "var wa, wb, wtext: string; wi, wj: integer;";
    let procedure = code!("procedure Workout();\n§\nbegin§ end;", variables, lines);
    b.frame.declarations.items.push(procedure);
    Some(code!("Workout();"))
}

fn csquared_text(b: &mut Builder) -> Option<Node> {
    const STEPS: &[&str] = &[
        "wa += PIECE",
        "wa += PIECE",
        "wa = PIECE + wa",
        "wa = PIECE + wa + PIECE",
        "wb += PIECE + PIECE + PIECE",
        "wa += wtext[wi % 16]",
        "if WHEN { wb = wa }",
        "if WHEN { wb = wa; puts(#wb) }; wa += PIECE; print(#wb, \"\")",
        "push(wkept, wb); wb += PIECE; print(#pop(wkept), \"\")",
        "if WHEN { wb = wa + PIECE }",
        "if WHEN { push(wkept, wa) }",
        "if WHEN { wkept[0] += PIECE }",
        "if WHEN { wa = wkept[0] }",
        "wa += PIECE; if WHEN { print(wa + \"<\", wa + PIECE); push(wkept, wa) }",
        "if WHEN { wa = LITERAL }",
        "if WHEN { string? wsome = wa; wa = \"${wsome}x\" }",
        "print(PIECE == PIECE, \"\")",
        "print(PIECE ORDER PIECE, \"\")",
        "if true { string wc = \"\"; if WHEN { wc = wtext[wi % 16] }; print(wc ORDER \"b\", wc) }",
        "print(wa != wb, \"\")",
        "if #wa > wi { print(wa[wi] == \"a\", wa[#wa - 1 - wi]) }",
        "for wc in wtext { if wc >= \"0\" and wc <= \"9\" { print(int(wc) + wi, \"\") } }",
        "print(int(\"${wi * 7919 - 99999}\"), \"\")",
        "for wj in wi % 9..wi % 13 { wb += wtext[wj] }",
        "if WHEN { wb = \"\"; for wj in SMALL..#wa - 1 { wb += wa[wj] } }",
        "for wj, wc in LITERAL { if wtext[(wi + wj) % 16] == wc { print(wj, \"\") } }",
    ];
    let body = some_steps(b, STEPS, |b, name| match name {
        "WHEN" => now_and_then(b, "%", "=="),
        _ => {
            let numbers = "string(int64(wi - 5) * int64(7) ^ int64(wi % 21))";
            let pieces = ["LITERAL", "wtext[wi % 16]", "wpieces[wi % 3]", "string(wi)", numbers];
            let usable = if b.has(Feature::SizedNumbers) && b.has(Feature::Power) { 5 } else { 4 };
            b.random.pick(&pieces[..usable]).to_owned()
        }
    });
    let lines = Node::block([
        code!("[string] wpieces = [§, §, §]", literal(b), literal(b), literal(b)),
        code!("[string] wkept = [\"\"]"),
        code!("string wa = §", literal(b)),
        code!("string wb = \"\""),
        code!("for wi in 0..§ {§}", turns(b), body),
        code!("puts(wa)"),
        code!("puts(wb)"),
        code!("puts(wkept)"),
    ]);
    let call = code!("workout(§)", literal_of_length(b, 16));
    Some(Node::block([code!("func workout(wtext: string) {§}", lines), call]))
}

fn csquared_maps(b: &mut Builder) -> Option<Node> {
    const STEPS: &[&str] = &[
        "wm[KEY] = wv",
        "wm[wk] = wv",
        "wother[KEY] = wv",
        "if has(wm, wk) { wm[wk] += wv } else { wm[wk] = wv }",
        "if !has(wm, wk) { wm[wk] = wv }; wm[wk] += wv",
        "if has(wm, wk) { remove(wother, wk); print(has(wm, wk), \"\") }",
        "if has(wm, wk) { wother[KEY] = wv; print(wm[wk], \"\") }",
        "if WHEN { remove(wm, KEY) }",
        "remove(wm, wk)",
        "if WHEN { for wx in wm { remove(wm, wx); break } }",
        "for wx, wy in wm { print(wx, \"\"); if WHEN { remove(wm, wx); wm[wx] = wy }; break }",
        "if wi % 31 == 9 { for wx, wy in wm { print(wy, \"\"); remove(wm, KEY); wm[KEY] = wv } }",
        "if wi % 31 == 7 { for wx, wy in wm { print(wy, \"\"); remove(wm, wk); wm[wk] = wy } }",
        "if wi % 31 == 5 { for wx in wm { remove(wm, wx); print(has(wm, wx), \"\"); wm[wx] = wv } }",
    ];
    const KEYS: &[(&str, &str)] = &[
        ("int", "N"),
        ("int", "N * 7919"),
        ("int", "N * N - 20"),
        ("int8", "int8(N * 5)"),
        ("int64", "int64(N) * 4294967296"),
        ("string", "string(N)"),
        ("string", "\"one of the keys${N}\""),
        ("string", "\"fourteen bytes${N}\""),
    ];
    let (key_type, key) = b.random.pick(KEYS);
    let (value_type, value) = b.random.pick(&[("int", "wi"), ("string", "string(wi % 11 + 9)")]);
    let range = b.random.pick(&[5, 23, 101]);
    let some_key = |b: &mut Builder| {
        let number =
            format!("((wi * {} + {}) % {range})", b.random.between(1, 9), b.random.below(9));
        key.replace('N', &number)
    };
    let steps = some_steps(b, STEPS, |b, name| match name {
        "WHEN" => now_and_then(b, "%", "=="),
        _ => some_key(b),
    });
    let body = Node::block([
        code!("§ wk = §", key_type, some_key(b)),
        code!("§ wv = §", value_type, value),
        steps,
        code!("print(#wm, \"\")"),
    ]);
    let map = format!("{{{key_type}, {value_type}}}");
    let lines = Node::block([
        code!("§ wother = wm", &map),
        code!("if wapart { wother = {} }"),
        code!("for wi in 0..§ {§}", 2 * turns(b), body),
        code!("puts(wm)"),
    ]);
    let function = code!("func workout(wm: §, wapart: bool) {§}", map, lines);
    Some(Node::block([
        function,
        code!("workout({}, §)", b.random.pick(&["false", "false", "true"])),
    ]))
}
