//! From the text form to a document, by recursive descent: a function for each rule of the syntax.
//!
//! An instruction takes one line; elsewhere layout is free.

use super::document::{self as doc, At, Document};
use super::scanner::Scanner;
use super::{Read, ReadError, check_version};
use crate::ir::module::is_name_char;
use crate::ir::{Op, Types};

pub(super) fn document(text: &str) -> Read<Document> {
    let s = &mut Scanner::new(text);
    if !s.eat("fourc-ir") {
        return s.expected("`fourc-ir 1`, which starts the text form of IR");
    }
    let version = placed(s, Scanner::json::<u64>)?;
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
        document.structs.push(placed(s, struct_type)?);
    } else if s.eat_word("enum") {
        document.enums.push(placed(s, enum_type)?);
    } else if s.eat_word("global") {
        document.globals.push(placed(s, global)?);
    } else if s.eat_word("import") {
        document.imports.push(placed(s, import)?);
    } else if s.eat_word("export") {
        document.exports.push(placed(s, export)?);
    } else if s.eat_word("entry") {
        document.entry = Some(placed(s, |s| marked(s, "@"))?);
    } else if s.eat_word("source") {
        document.sources.push(doc::SourceText { name: s.name()?, lines: s.json()? });
    } else {
        return s.expected("a declaration, such as `func`, `struct` or `global`");
    }
    Ok(())
}

/// `%Name [opaque] {field: type, …}`
fn struct_type(s: &mut Scanner<'_>) -> Read<doc::Struct> {
    let name = marked(s, "%")?;
    let opaque = s.eat_word("opaque");
    s.expect("{")?;
    Ok(doc::Struct { name, opaque, fields: s.list("}", typed)? })
}

/// `%Name {member, …}`
fn enum_type(s: &mut Scanner<'_>) -> Read<doc::Enum> {
    let name = marked(s, "%")?;
    s.expect("{")?;
    Ok(doc::Enum { name, members: s.list("}", Scanner::name)? })
}

/// `@name: type`
fn global(s: &mut Scanner<'_>) -> Read<doc::Typed> {
    s.expect("@")?;
    typed(s)
}

/// `@name(type, …) [-> type]`
fn import(s: &mut Scanner<'_>) -> Read<doc::Import> {
    let name = marked(s, "@")?;
    s.expect("(")?;
    Ok(doc::Import { name, params: s.list(")", ty)?, result: result(s)? })
}

/// `name = @function`
fn export(s: &mut Scanner<'_>) -> Read<doc::Export> {
    let name = s.name()?;
    s.expect("=")?;
    Ok(doc::Export { name, function: marked(s, "@")? })
}

/// `@name(param: type, …) [-> type] { inlined … blocks }`
fn function(s: &mut Scanner<'_>, hidden: bool) -> Read<At<doc::Function>> {
    let At { item: name, range } = placed(s, |s| marked(s, "@"))?;
    s.expect("(")?;
    let params = s.list(")", typed)?;
    let result = result(s)?;
    s.expect("{")?;
    let mut inlined = Vec::new();
    while s.eat_word("inlined") {
        inlined.push(placed(s, inlined_call)?);
    }
    let mut blocks = Vec::new();
    while !s.eat("}") {
        line(s, &mut blocks)?;
    }
    if let Some(entry) = blocks.first_mut() {
        entry.item.params = params;
    }
    Ok(At { item: doc::Function { name, result, hidden, inlined, blocks }, range })
}

/// `[@callee] !position`
fn inlined_call(s: &mut Scanner<'_>) -> Read<doc::Inlined> {
    let callee = if s.sees("@") { Some(marked(s, "@")?) } else { None };
    Ok(doc::Inlined { callee, at: position(s)? })
}

/// One line of a function's body. All three sorts start with a word:
///
/// ```text
/// b1(n: i32):           a label: the line ends at the colon
/// v2: i32 = neg n       an instruction with a result: it goes on after the colon
/// print v2              an instruction without one: there is no colon
/// ```
fn line(s: &mut Scanner<'_>, blocks: &mut Vec<At<doc::Block>>) -> Read<()> {
    let start = s.next;
    let word = s.run("a block's label, an instruction or `}`", is_name_char)?;
    let has_colon = s.sees("(") || s.sees(":");
    let mut params = Vec::new();
    // The first block's parameters are written after the function's name instead.
    if !blocks.is_empty() && s.eat("(") {
        params = s.list(")", typed)?;
    }
    if has_colon {
        s.expect(":")?;
    }

    if has_colon && !s.continues_line() {
        let block = doc::Block { name: word.to_owned(), params, instructions: Vec::new() };
        blocks.push(At { item: block, range: s.since(start) });
    } else if params.is_empty()
        && let Some(block) = blocks.last_mut()
    {
        let inst = if has_colon { definition(s, word)? } else { operation(s, word)? };
        block.item.instructions.push(At { item: inst, range: s.since(start) });
    } else {
        let message = "expected a block's label, such as `b0:`, on a line of its own";
        return Err(ReadError::syntax(s.since(start), message));
    }
    Ok(())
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
        inst.args = one_or_more(s, Scanner::name)?;
    }
    if s.continues_line() && s.eat("->") {
        inst.targets = one_or_more(s, target)?;
    }
    if s.continues_line() && s.sees("!") {
        inst.at = Some(position(s)?);
    }
    if s.continues_line() {
        return s.expected("the end of the line");
    }
    Ok(inst)
}

/// `block[(arg, …)]`
fn target(s: &mut Scanner<'_>) -> Read<doc::Target> {
    let block = s.name()?;
    let args = if s.eat("(") { s.list(")", Scanner::name)? } else { Vec::new() };
    Ok(doc::Target { block, args })
}

/// Items parted by commas, with no closing bracket.
fn one_or_more<'a, T>(s: &mut Scanner<'a>, item: fn(&mut Scanner<'a>) -> Read<T>) -> Read<Vec<T>> {
    let mut items = vec![item(s)?];
    while s.eat(",") {
        items.push(item(s)?);
    }
    Ok(items)
}

/// Reads something, and notes where it stood.
fn placed<'a, T>(
    s: &mut Scanner<'a>,
    read: impl FnOnce(&mut Scanner<'a>) -> Read<T>,
) -> Read<At<T>> {
    let start = s.next;
    let item = read(s)?;
    Ok(At { item, range: s.since(start) })
}

/// A name after its mark, such as `@main`.
fn marked(s: &mut Scanner<'_>, mark: &str) -> Read<String> {
    s.expect(mark)?;
    s.name()
}

fn position(s: &mut Scanner<'_>) -> Read<String> {
    s.expect("!")?;
    s.run("a position", |c| c.is_ascii_digit() || ":-/^".contains(c)).map(str::to_owned)
}

/// `name: type`
fn typed(s: &mut Scanner<'_>) -> Read<doc::Typed> {
    let name = s.name()?;
    s.expect(":")?;
    Ok(doc::Typed { name, ty: ty(s)? })
}

fn result(s: &mut Scanner<'_>) -> Read<String> {
    if s.eat("->") { ty(s) } else { Ok("unit".to_owned()) }
}

/// A document keeps a type as it is spelt, so it is read here only to find its end.
fn ty(s: &mut Scanner<'_>) -> Read<String> {
    let start = s.next;
    s.ty(&mut Types::default(), None)?;
    Ok(s.text[s.since(start)].to_owned())
}
