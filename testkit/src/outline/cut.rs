//! Edits of a program's text that leave it tidy, and valid where they can.

use std::collections::BTreeSet;
use std::ops::Range;

use fourc::frontend::TokenClass;

use super::{Outline, Role};
use crate::vocabulary::lists;

/// Puts other text, or none, in place of a stretch.
#[derive(Clone)]
pub(crate) struct Splice {
    pub(crate) range: Range<usize>,
    pub(crate) text: String,
}

impl Splice {
    pub(crate) fn new(range: Range<usize>, text: impl Into<String>) -> Splice {
        Splice { range, text: text.into() }
    }

    pub(crate) fn delete(range: Range<usize>) -> Splice {
        Splice::new(range, "")
    }
}

impl Outline {
    pub(crate) fn replace(&self, id: usize, text: impl Into<String>) -> Splice {
        Splice::new(self.parts[id].range.clone(), text)
    }

    /// Removes some statements, and with them each statement that uses a name that is gone.
    pub(crate) fn cut(&self, statements: &[usize]) -> Vec<Splice> {
        let mut gone = BTreeSet::new();
        let mut waiting = statements.to_vec();
        while let Some(id) = waiting.pop() {
            if !gone.insert(id) {
                continue;
            }
            let range = &self.parts[id].range;
            if !self.declarations.iter().any(|name| range.contains(&name.start)) {
                continue;
            }
            for used in &self.uses {
                let is_orphan = used.declared_at.is_some_and(|at| range.contains(&at));
                if is_orphan && !range.contains(&used.range.start) {
                    waiting.extend(self.statement_at(used.range.start));
                }
            }
        }
        gone.into_iter().map(|id| self.replace(id, "")).collect()
    }

    /// Whether a statement only gives a name to something, and computes nothing.
    pub(crate) fn only_declares(&self, id: usize) -> bool {
        let part = &self.parts[id];
        let is_member = part.parent.is_some_and(|parent| self.parts[parent].kind == "struct");
        if is_member || part.label == "main" {
            return false;
        }
        let values = self.children_with(id, Role::Expression);
        let is_plain = self.is_variable(id) && values.iter().all(|&value| self.is_literal(value));
        is_plain || self.is_function(id) || lists("struct enum", part.kind)
    }

    /// Removes the declarations that nothing uses, and those that only they use.
    pub(crate) fn sweep(&self) -> Vec<Splice> {
        let mut kept: Vec<usize> = self.all(Role::Statement).collect();
        kept.retain(|&id| self.only_declares(id));
        let mut uses = Vec::from_iter(&self.uses);
        let mut splices = Vec::new();
        loop {
            let swept_before = splices.len();
            kept.retain(|&id| {
                let range = &self.parts[id].range;
                let is_used = uses.iter().any(|used| {
                    used.declared_at.is_some_and(|at| range.contains(&at))
                        && !range.contains(&used.range.start)
                });
                if !is_used {
                    uses.retain(|used| !range.contains(&used.range.start));
                    splices.push(self.replace(id, ""));
                }
                is_used
            });
            if splices.len() == swept_before {
                return splices;
            }
        }
    }

    /// Removes an `else` or an `else if`, with the words that lead into it.
    pub(crate) fn without_arm(&self, id: usize) -> Option<Splice> {
        let is_arm = |id: usize| lists("block arm else", self.parts[id].kind);
        let choice = &self.parts[self.parts[id].parent?];
        if choice.kind != "if" || !is_arm(id) {
            return None;
        }
        let &previous = choice.children.iter().rfind(|&&other| other < id && is_arm(other))?;
        Some(Splice::delete(self.parts[previous].range.end..self.parts[id].range.end))
    }

    /// Adds a line to the global section that starts with a keyword, such as `var`. The section is
    /// made if there is none.
    pub(crate) fn declare(&self, section: &str, line: &str) -> Option<Splice> {
        const ORDER: [&str; 6] = ["const", "var", "procedure", "program", "#VAR#", "#RUN#"];
        let place = |word: &str| ORDER.iter().position(|&listed| listed == word);
        let wanted = place(section)?;
        let token = self.tokens.iter().find(|token| place(self.word(token)) >= Some(wanted))?;
        let Range { start, end } = token.range;
        Some(if !lists("const var #VAR#", section) {
            Splice::new(start..start, format!("{line}\n"))
        } else if self.word(token) == section {
            Splice::new(end..end, format!("\n    {line}"))
        } else {
            Splice::new(start..start, format!("{section}\n    {line}\n"))
        })
    }

    /// The blanks at the start of the line that an offset lies in.
    pub(crate) fn indentation(&self, offset: usize) -> &str {
        let line = &self.text[self.text[..offset].rfind('\n').map_or(0, |end| end + 1)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    /// A stretch of the text, indented for another place.
    pub(crate) fn moved(&self, range: Range<usize>, to: usize) -> String {
        let old = format!("\n{}", self.indentation(range.start));
        self.text[range].replace(&old, &format!("\n{}", self.indentation(to)))
    }

    /// The text after some splices. Of two that overlap, the first is made.
    pub(crate) fn spliced(&self, mut splices: Vec<Splice>) -> String {
        splices.extend(self.emptied_sections(&splices));
        splices.sort_by_key(|splice| {
            (splice.range.start, !splice.range.is_empty(), !splice.range.end)
        });
        let mut text = String::new();
        let mut copied = 0;
        for splice in splices {
            if splice.range.start < copied || splice.range.end < splice.range.start {
                continue;
            }
            text += &self.text[copied..splice.range.start];
            text += &splice.text;
            copied = splice.range.end;
            if splice.text.is_empty() {
                copied += close_gap(&mut text, &self.text[copied..]);
            }
        }
        text + &self.text[copied..]
    }

    /// Removes each keyword such as `var` that the splices leave with nothing to declare.
    fn emptied_sections(&self, splices: &[Splice]) -> Vec<Splice> {
        let is_gone = |offset: usize| {
            splices.iter().any(|splice| splice.text.is_empty() && splice.range.contains(&offset))
        };
        let mut emptied = Vec::new();
        for (index, token) in self.tokens.iter().enumerate() {
            if !lists(self.vocabulary.sections, self.word(token)) {
                continue;
            }
            let is_refilled =
                splices.iter().any(|it| it.range == (token.range.end..token.range.end));
            let mut rest = self.tokens[index + 1..].iter();
            let next = rest.find(|it| it.class != TokenClass::Comment && !is_gone(it.range.start));
            if !is_refilled && next.is_some_and(|next| next.class == TokenClass::Keyword) {
                emptied.push(Splice::delete(token.range.clone()));
            }
        }
        emptied
    }
}

/// Removes the blanks, or the empty line, that a deletion leaves between `before` and `after`.
/// Gives how many bytes of `after` go.
fn close_gap(before: &mut String, after: &str) -> usize {
    let blanks = after.len() - after.trim_start_matches([' ', '\t']).len();
    let kept = before.trim_end_matches([' ', '\t']).len();
    let starts_line = kept == 0 || before[..kept].ends_with('\n');
    let line_end = ["\r\n", "\n"].into_iter().find(|end| after[blanks..].starts_with(end));
    match line_end {
        Some(end) => {
            before.truncate(kept);
            if starts_line { blanks + end.len() } else { blanks }
        }
        None if !starts_line && after[blanks..].starts_with([')', ']', ',', ';']) => {
            before.truncate(kept);
            blanks
        }
        None if starts_line || kept < before.len() || before.ends_with(['(', '[']) => blanks,
        None => 0,
    }
}
