//! Where a program declares its names, and which declaration each use means.

use crate::{FileId, Span};

/// A name that stands for something declared elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Use {
    /// The name itself.
    pub span: Span,
    /// The name in its declaration. The library's and the host's names have none.
    pub declaration: Option<Span>,
}

/// Every declaration and use of a name in a program and its imports, as an editor needs them.
///
/// A declaration is known by the span of its name. A name that is not declared is not listed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct References {
    declarations: Vec<Span>,
    uses: Vec<Use>,
}

impl References {
    /// The names of all variables, functions, types, fields and so on, in source order.
    pub fn declarations(&self) -> &[Span] {
        &self.declarations
    }

    /// All uses, in source order.
    pub fn uses(&self) -> &[Use] {
        &self.uses
    }

    /// The uses that mean one declaration.
    pub fn uses_of(&self, declaration: Span) -> impl Iterator<Item = Span> {
        self.uses.iter().filter(move |it| it.declaration == Some(declaration)).map(|it| it.span)
    }

    /// The declaration of the name that has the byte at `offset`, which may be that name itself.
    pub fn declaration_at(&self, file: FileId, offset: u32) -> Option<Span> {
        let is_before = |span: Span| (span.file, span.end) <= (file, offset);
        let covers = |span: Span| span.file == file && span.start <= offset;

        let passed = self.declarations.partition_point(|&span| is_before(span));
        if let Some(&declaration) = self.declarations.get(passed)
            && covers(declaration)
        {
            return Some(declaration);
        }
        let passed = self.uses.partition_point(|it| is_before(it.span));
        let nearest = self.uses.get(passed)?;
        if covers(nearest.span) { nearest.declaration } else { None }
    }

    pub(crate) fn add_declaration(&mut self, span: Span) {
        self.declarations.push(span);
    }

    pub(crate) fn add_use(&mut self, span: Span, declaration: Option<Span>) {
        self.uses.push(Use { span, declaration });
    }

    pub(crate) fn extend(&mut self, other: References) {
        self.declarations.extend(other.declarations);
        self.uses.extend(other.uses);
    }

    /// Puts both lists in source order. Of several records of one use, the last is kept.
    pub(crate) fn sort(&mut self) {
        self.declarations.sort();
        self.declarations.dedup();
        // The sort is stable, and `dedup` keeps the first of equals.
        self.uses.reverse();
        self.uses.sort_by_key(|it| it.span);
        self.uses.dedup_by_key(|it| it.span);
    }
}
