//! The passes that do away with a name, by moving what it stands for to where it is used.

use std::ops::Range;

use super::edit::{Edit, Subject};
use crate::outline::{Outline, Role, Splice};
use crate::vocabulary::lists;

/// Puts an imported file's text in place of the `import`.
pub(super) fn inline_imports(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for id in outline.all(Role::Statement).filter(|&id| outline.parts[id].kind == "import") {
        if let Some(text) = subject.job.files.get(&outline.parts[id].label) {
            edits.push(outline.replace(id, text.trim_end()).into());
        }
    }
    edits
}

/// Puts a variable's first value in place of each use.
pub(super) fn inline_variables(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for id in outline.all(Role::Statement).filter(|&id| outline.is_variable(id)) {
        let Some(&value) = outline.children_with(id, Role::Expression).last() else { continue };
        let text = match outline.parts[value].kind {
            "binary" | "unary" | "conditional" | "no" => format!("({})", outline.source(value)),
            _ => outline.source(value).to_owned(),
        };
        let mut splices = vec![outline.replace(id, "")];
        splices.extend(outline.uses_of(id).iter().map(|it| Splice::new(it.range.clone(), &text)));
        edits.push(Edit::Splices(splices));
    }
    edits
}

/// Puts a function's body in place of the one statement that calls it, or else in its own place.
pub(super) fn inline_functions(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let functions = outline.all(Role::Statement).filter(|&id| outline.is_function(id));
    functions.filter_map(|id| inlined(outline, id)).map(Edit::Splices).collect()
}

fn inlined(outline: &Outline, function: usize) -> Option<Vec<Splice>> {
    let mut splices = Vec::new();
    let (place, arguments) = match outline.uses_of(function)[..] {
        [] => (function, Vec::new()),
        [call] => {
            let caller = outline.statement_at(call.range.start)?;
            // What the caller declares goes with it.
            let own_range = &outline.parts[caller].range;
            splices = outline.cut(&[caller]);
            splices.retain(|splice| splice.range != *own_range);
            splices.push(outline.replace(function, ""));
            (caller, arguments_after(outline, call.range.end)?)
        }
        _ => return None,
    };
    let values = parameter_values(outline, function, &arguments);
    let to = outline.parts[place].range.start;
    let own_block = outline.parts[function].children.last().copied();
    let block = own_block.filter(|&id| lists("block body", outline.parts[id].kind));

    let mut lines = Vec::new();
    for id in outline.children_with(block.unwrap_or(function), Role::Statement) {
        let part = &outline.parts[id];
        // Without a block, a function has sections of declarations, and so has the program.
        if block.is_none() && outline.is_variable(id) {
            let section = if part.kind == "constant" { "const" } else { "var" };
            splices.extend(outline.declare(section, outline.source(id)));
        } else if part.kind != "return" {
            lines.push(substituted(outline, part.range.clone(), &values, to));
        } else if let Some(result) = outline.children(id).next() {
            let text = substituted(outline, result.range.clone(), &values, to);
            lines.extend(outline.vocabulary.print(&result.ty, &text));
        }
    }
    splices.push(outline.replace(place, lines.join(&format!("\n{}", outline.indentation(to)))));
    Some(splices)
}

/// Replaces each use of a parameter by its argument, or else by a literal.
fn parameter_values(outline: &Outline, function: usize, arguments: &[Range<usize>]) -> Vec<Splice> {
    let mut splices = Vec::new();
    for (index, parameter) in parameters(outline, function).into_iter().enumerate() {
        let value = match arguments.get(index) {
            Some(argument) => Some(outline.text[argument.clone()].to_owned()),
            None => outline.vocabulary.simple_literals(&outline.parts[parameter].ty).pop(),
        };
        let Some(value) = value else { continue };
        let value = if value.contains(' ') { format!("({value})") } else { value };
        let uses = outline.uses_of(parameter);
        splices.extend(uses.iter().map(|used| Splice::new(used.range.clone(), &value)));
    }
    splices.sort_by_key(|splice| splice.range.start);
    splices
}

/// A stretch of text with those of the splices that lie in it, indented for another place.
fn substituted(outline: &Outline, range: Range<usize>, splices: &[Splice], to: usize) -> String {
    let mut text = String::new();
    let mut copied = range.start;
    for splice in splices.iter().filter(|splice| range.contains(&splice.range.start)) {
        text += &outline.text[copied..splice.range.start];
        text += &splice.text;
        copied = splice.range.end;
    }
    text += &outline.text[copied..range.end];
    let old = format!("\n{}", outline.indentation(range.start));
    text.replace(&old, &format!("\n{}", outline.indentation(to)))
}

/// Removes a parameter or a field that nothing uses, and its argument from every call.
pub(super) fn drop_parameters(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for owner in outline.all(Role::Statement) {
        let parameters = parameters(outline, owner);
        if parameters.is_empty() {
            continue;
        }
        let uses = outline.uses_of(owner);
        let calls =
            Vec::from_iter(uses.iter().filter_map(|it| arguments_after(outline, it.range.end)));
        // They are counted from the end, since a method's first argument stands before its name.
        for (from_end, &parameter) in parameters.iter().rev().enumerate() {
            let mut splices = vec![Splice::delete(whole_parameter(outline, parameter))];
            for arguments in &calls {
                if let Some(argument) = arguments.iter().rev().nth(from_end) {
                    splices.push(Splice::delete(with_comma(outline, argument.clone())));
                }
            }
            edits.push(Edit::Splices(splices));
        }
    }
    edits
}

/// Takes a function's result away, with each `return` of a value. Where it was called for that
/// result, only the call stays.
pub(super) fn drop_results(subject: &Subject) -> Vec<Edit> {
    let outline = &subject.outline;
    let mut edits = Vec::new();
    for function in outline.all(Role::Statement) {
        if !outline.is_function(function) || !outline.has_result(function) {
            continue;
        }
        let mut splices = Vec::from_iter(without_result_type(outline, function));
        for used in outline.uses_of(function) {
            if let Some(caller) = outline.statement_at(used.range.start)
                && let Some((_, end)) = bracketed(outline, used.range.end)
            {
                splices.push(
                    outline.replace(caller, format!("{};", &outline.text[used.range.start..end])),
                );
                let range = &outline.parts[caller].range;
                splices.extend(outline.cut(&[caller]).into_iter().filter(|it| it.range != *range));
            }
        }
        for id in outline.all(Role::Statement).filter(|&id| outline.parts[id].kind == "return") {
            if outline.ancestry(id).find(|&outer| outline.is_function(outer)) == Some(function) {
                splices.push(outline.replace(id, ""));
            }
        }
        edits.push(Edit::Splices(splices));
    }
    edits
}

fn without_result_type(outline: &Outline, function: usize) -> Option<Splice> {
    let range = &outline.parts[function].range;
    let name = outline.declarations.iter().find(|name| range.contains(&name.start))?;
    let (_, end) = bracketed(outline, name.end)?;
    if let Some(written) = outline.children(function).find(|child| child.kind.ends_with("type")) {
        return Some(Splice::delete(end..written.range.end));
    }
    // The tree does not show it, so it runs up to a `;` or else stands before the name.
    let rest = &outline.tokens[outline.token_from(end)..];
    if outline.word(rest.first()?) == ":" {
        let semicolon = rest.iter().find(|token| outline.word(token) == ";")?;
        return Some(Splice::delete(end..semicolon.range.start));
    }
    Some(Splice::new(range.start..name.start, "void "))
}

fn parameters(outline: &Outline, owner: usize) -> Vec<usize> {
    let mut children = outline.parts[owner].children.clone();
    children.retain(|&child| lists("parameter field", outline.parts[child].kind));
    children
}

/// A parameter with its type and its separator, which some trees leave out.
fn whole_parameter(outline: &Outline, id: usize) -> Range<usize> {
    let part = &outline.parts[id];
    let Range { mut start, mut end } = part.range;
    if part.children.is_empty() {
        let ends_here = |word| lists("( ) { } , ;", word);
        let (before, after) = outline.tokens.split_at(outline.token_from(start));
        for token in before.iter().rev().take_while(|token| !ends_here(outline.word(token))) {
            start = token.range.start;
        }
        for token in after.iter().take_while(|token| !ends_here(outline.word(token))) {
            end = token.range.end;
        }
    }
    with_comma(outline, start..end)
}

/// An item of a list, with the separator after it or else the comma before it.
fn with_comma(outline: &Outline, item: Range<usize>) -> Range<usize> {
    let before = outline.tokens[..outline.token_from(item.start)].last();
    let after = outline.tokens.get(outline.token_from(item.end));
    match (before, after) {
        (_, Some(after)) if lists(", ;", outline.word(after)) => {
            let rest = &outline.text[after.range.end..];
            item.start..outline.text.len() - rest.trim_start_matches(' ').len()
        }
        (Some(before), _) if outline.word(before) == "," => before.range.start..item.end,
        _ => item,
    }
}

fn arguments_after(outline: &Outline, offset: usize) -> Option<Vec<Range<usize>>> {
    bracketed(outline, offset).map(|(arguments, _)| arguments)
}

/// The items between the brackets that open at an offset, if some do, and where those end.
fn bracketed(outline: &Outline, offset: usize) -> Option<(Vec<Range<usize>>, usize)> {
    let (opening, rest) = outline.tokens[outline.token_from(offset)..].split_first()?;
    if !lists("( {", outline.word(opening)) {
        return None;
    }
    let mut arguments = Vec::new();
    let mut current: Option<Range<usize>> = None;
    let mut depth = 0;
    for token in rest {
        match outline.word(token) {
            ")" | "}" if depth == 0 => {
                arguments.extend(current);
                return Some((arguments, token.range.end));
            }
            "," if depth == 0 => {
                arguments.extend(current.take());
                continue;
            }
            "(" | "[" | "{" | "?(" | "?[" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        current.get_or_insert(token.range.clone()).end = token.range.end;
    }
    None
}
