//! From the text form to a document. An instruction takes one line; elsewhere layout is free.

use super::document::{self as doc, At, Document};
use super::scanner::Scanner;
use super::{ReadError, check_version};
use crate::ir::module::is_name_char;
use crate::ir::{Op, Types};

type Read<T> = Result<T, ReadError>;

pub(super) fn document(text: &str) -> Read<Document> {
    let s = &mut Scanner::new(text);
    if !s.eat("fourc-ir") {
        return s.expected("`fourc-ir 1`, which starts the text form of IR");
    }
    let version = at(s, Scanner::json::<u64>)?;
    check_version(version.item, version.range)?;
    let mut document = Document { version: version.item, ..Document::default() };
    while !s.is_done() {
        declaration(s, &mut document)?;
    }
    Ok(document)
}

fn declaration(s: &mut Scanner<'_>, document: &mut Document) -> Read<()> {
    let hidden = s.eat_word("hidden");
    if s.eat_word("func") {
        document.functions.push(function(s, hidden)?);
    } else if hidden {
        return s.expected("`func`");
    } else if s.eat_word("style") {
        document.style = s.json()?;
    } else if s.eat_word("struct") {
        document.structs.push(at(s, |s| {
            let (name, opaque) = (marked(s, "%")?, s.eat_word("opaque"));
            s.expect("{")?;
            Ok(doc::Struct { name, opaque, fields: s.list("}", typed)? })
        })?);
    } else if s.eat_word("enum") {
        document.enums.push(at(s, |s| {
            let name = marked(s, "%")?;
            s.expect("{")?;
            Ok(doc::Enum { name, members: s.list("}", Scanner::name)? })
        })?);
    } else if s.eat_word("global") {
        document.globals.push(at(s, |s| s.expect("@").and_then(|()| typed(s)))?);
    } else if s.eat_word("import") {
        document.imports.push(at(s, |s| {
            let name = marked(s, "@")?;
            s.expect("(")?;
            Ok(doc::Import { name, params: s.list(")", ty)?, result: result(s)? })
        })?);
    } else if s.eat_word("export") {
        document.exports.push(at(s, |s| {
            let name = s.name()?;
            s.expect("=")?;
            Ok(doc::Export { name, function: marked(s, "@")? })
        })?);
    } else if s.eat_word("entry") {
        document.entry = Some(at(s, |s| marked(s, "@"))?);
    } else if s.eat_word("source") {
        document.sources.push(doc::SourceText { name: s.name()?, lines: s.json()? });
    } else {
        return s.expected("a declaration, such as `func`, `struct` or `global`");
    }
    Ok(())
}

fn function(s: &mut Scanner<'_>, hidden: bool) -> Read<At<doc::Function>> {
    let At { item: name, range } = at(s, |s| marked(s, "@"))?;
    s.expect("(")?;
    let mut own_params = Some(s.list(")", typed)?);
    let result = result(s)?;
    let mut function = doc::Function { name, result, hidden, inlined: vec![], blocks: vec![] };
    s.expect("{")?;
    while function.blocks.is_empty() && s.eat_word("inlined") {
        function.inlined.push(at(s, |s| {
            let callee = s.sees("@").then(|| marked(s, "@")).transpose()?;
            Ok(doc::Inlined { callee, at: position(s)? })
        })?);
    }
    while !s.eat("}") {
        let start = s.next;
        let word = s.run("a block's label, an instruction or `}`", is_name_char)?;
        let is_label = s.sees("(") || s.sees(":");
        let params = if own_params.is_none() && s.eat("(") { s.list(")", typed)? } else { vec![] };
        if is_label {
            s.expect(":")?;
        }
        if is_label && !s.continues_line() {
            let params = own_params.take().unwrap_or(params);
            let item = doc::Block { name: word.to_owned(), params, instructions: Vec::new() };
            function.blocks.push(At { item, range: s.since(start).1 });
            continue;
        }
        let Some(block) = function.blocks.last_mut().filter(|_| params.is_empty()) else {
            let message = "expected a block's label, such as `b0:`, on a line of its own";
            return Err(ReadError::syntax(s.since(start).1, message));
        };
        let item = if is_label { definition(s, word)? } else { operation(s, word)? };
        block.item.instructions.push(At { item, range: s.since(start).1 });
    }
    Ok(At { item: function, range })
}

/// The rest of `dest: type = operation`.
fn definition(s: &mut Scanner<'_>, dest: &str) -> Read<doc::Instruction> {
    let ty = ty(s)?;
    s.expect("=")?;
    let op = s.run("an operation", is_name_char)?;
    Ok(doc::Instruction { dest: Some(dest.to_owned()), ty: Some(ty), ..operation(s, op)? })
}

/// The rest of `op [name or value] args [-> targets] [!position]`.
fn operation(s: &mut Scanner<'_>, op: &str) -> Read<doc::Instruction> {
    let mut inst = doc::Instruction { op: op.to_owned(), ..Default::default() };
    match Op::named(op) {
        Some(Op::Const(_) | Op::Text(_) | Op::Fuel(_)) => inst.value = Some(s.json()?),
        Some(Op::FieldGet(_) | Op::FieldSet(_)) => inst.name = Some(marked(s, ".")?),
        Some(Op::Fail(_)) => {
            inst.name = Some(s.run("a kind of error", |c| c.is_alphabetic() || c == '-')?.into());
        }
        _ if s.continues_line() && s.sees("@") => inst.name = Some(marked(s, "@")?),
        _ => {}
    }
    if s.continues_line() && !s.sees("->") && !s.sees("!") {
        inst.args = commas(s, Scanner::name)?;
    }
    if s.continues_line() && s.eat("->") {
        inst.targets = commas(s, |s| {
            let block = s.name()?;
            let args = if s.eat("(") { s.list(")", Scanner::name)? } else { Vec::new() };
            Ok(doc::Target { block, args })
        })?;
    }
    if s.continues_line() && s.sees("!") {
        inst.at = Some(position(s)?);
    }
    if s.continues_line() { s.expected("the end of the line") } else { Ok(inst) }
}

fn commas<'a, T>(s: &mut Scanner<'a>, item: fn(&mut Scanner<'a>) -> Read<T>) -> Read<Vec<T>> {
    let mut items = vec![item(s)?];
    while s.eat(",") {
        items.push(item(s)?);
    }
    Ok(items)
}

fn at<'a, T>(s: &mut Scanner<'a>, read: impl FnOnce(&mut Scanner<'a>) -> Read<T>) -> Read<At<T>> {
    let start = s.next;
    read(s).map(|item| At { item, range: s.since(start).1 })
}

fn marked(s: &mut Scanner<'_>, mark: &str) -> Read<String> {
    s.expect(mark).and_then(|()| s.name())
}

fn position(s: &mut Scanner<'_>) -> Read<String> {
    s.expect("!")?;
    s.run("a position", |c| c.is_ascii_digit() || ":-/^".contains(c)).map(str::to_owned)
}

fn typed(s: &mut Scanner<'_>) -> Read<doc::Typed> {
    let name = s.name()?;
    s.expect(":")?;
    Ok(doc::Typed { name, ty: ty(s)? })
}

fn result(s: &mut Scanner<'_>) -> Read<String> {
    if s.eat("->") { ty(s) } else { Ok("unit".to_owned()) }
}

fn ty(s: &mut Scanner<'_>) -> Read<String> {
    let start = s.next;
    s.ty(&mut Types::default(), None).map(|_| s.since(start).0.to_owned())
}
