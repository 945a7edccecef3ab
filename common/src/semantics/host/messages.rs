//! The diagnostics about a host's names, which read the same in every language.

use crate::diagnostic::{codes, enumerate, plural, quote};
use crate::frontend::{HostMember, MemberKind, Shape};
use crate::semantics::messages::{inexpressible, suggest};
use crate::syntax::Name;
use crate::{Diagnostic, FileId, Span};

/// A use of the host's `noun`, such as "function", which needs a type for the shape `lacked`.
pub fn lacks_type(name: &Name, noun: &str, lacked: &Shape) -> Diagnostic {
    let error = if noun == "function" {
        inexpressible(name)
    } else {
        let text = quote(&name.text);
        let message =
            format!("the host {noun} {text} uses a type that this language does not have");
        Diagnostic::new(codes::HOST_FUNCTION, name.span, message)
    };
    let kind = match lacked {
        Shape::Struct(_) => "the struct ",
        Shape::Enum(_) => "the enum ",
        Shape::Map(..) => "the map ",
        Shape::Optional(_) => "the optional ",
        _ => "",
    };
    error.with_note(format!("nothing here can stand for {kind}{}", quote(&lacked.to_string())))
}

pub(super) fn constant_out_of_range(name: &Name, value: i128, range: (i128, i128)) -> Diagnostic {
    let (least, greatest) = range;
    let text = quote(&name.text);
    let message = format!("the host's constant {text} is {value}, which does not fit here");
    Diagnostic::new(codes::LITERAL_RANGE, name.span, message)
        .with_note(format!("its type in this language goes from {least} to {greatest}"))
}

/// An assignment to one of the host's constants.
pub fn constant_assigned(name: &Name) -> Diagnostic {
    let text = quote(&name.text);
    let message = format!("{text} is a constant of the host, so it cannot be assigned");
    Diagnostic::new(codes::NOT_ASSIGNABLE, name.span, message)
}

/// An attempt to make one of the objects called `name`.
pub fn object_constructed(span: Span, name: &str) -> Diagnostic {
    let message =
        format!("{} is an object of the host, so only the host can make one", quote(name));
    Diagnostic::new(codes::WRONG_KIND_OF_NAME, span, message)
        .with_help("call a function of the host that gives one, or take one as a parameter")
}

/// An assignment to a part of what the property `name` gives.
pub fn copy_assigned(target: Span, name: &Name) -> Diagnostic {
    let text = quote(&name.text);
    let message = format!("the host gives a copy of {text}, so this would change nothing");
    Diagnostic::new(codes::NOT_ASSIGNABLE, target, message)
        .with_help(format!("keep the copy in a variable, change that, and assign it to {text}"))
}

/// The warning for a string literal that is given for `shape`, if that is an enum without such a member.
pub fn unknown_enum_member(span: Span, text: &str, shape: &Shape) -> Option<Diagnostic> {
    let Shape::Enum(definition) = shape else { return None };
    let members = definition.parts.iter().map(|member| &*member.name);
    if members.clone().any(|member| member == text) {
        return None;
    }
    let message = format!("{} has no member called {}", quote(&definition.name), quote(text));
    let warning = Diagnostic::new(codes::SURE_TO_FAIL, span, message)
        .with_label("the program will stop if it gets here");
    Some(warning.with_help(suggest(text, members, "members")))
}

/// The error for a getter or a setter that `owner`, which has `members`, lacks.
pub(super) fn no_accessor(
    name: &Name,
    owner: &str,
    wanted: MemberKind,
    members: &[&HostMember],
) -> Diagnostic {
    let text = quote(&name.text);
    let owner = quote(owner);
    let Some(namesake) = members.iter().find(|member| member.function.name == *name.text) else {
        let mut known: Vec<&str> = members.iter().map(|member| &*member.function.name).collect();
        known.sort_unstable();
        known.dedup();
        let message = format!("{owner} has no method or property called {text}");
        return Diagnostic::new(codes::NO_SUCH_FIELD, name.span, message)
            .with_help(suggest(&name.text, known.into_iter(), "methods or properties"))
            .with_note("it is an object of the host, which shows only what the host offers");
    };
    let (code, problem) = match (namesake.kind, wanted) {
        (MemberKind::Method, _) => {
            (codes::WRONG_KIND_OF_NAME, "is a method, so it can only be called")
        }
        (_, MemberKind::Setter) => (codes::NOT_ASSIGNABLE, "can be read, but not assigned"),
        _ => (codes::WRONG_KIND_OF_NAME, "can be assigned, but not read"),
    };
    Diagnostic::new(code, name.span, format!("{text} of {owner} {problem}"))
}

pub(super) fn two_typed_property(name: &Name) -> Diagnostic {
    let message = format!("{} is read as one type and assigned as another", quote(&name.text));
    Diagnostic::new(codes::TYPE_MISMATCH, name.span, message)
        .with_help("read it and assign it in two steps")
}

pub(super) fn unspellable(names: &[&str]) -> Diagnostic {
    const MOST_LISTED: usize = 5;
    let mut listed: Vec<String> = names.iter().take(MOST_LISTED).map(|name| quote(name)).collect();
    if names.len() > MOST_LISTED {
        listed.push(plural(names.len() - MOST_LISTED, "other name"));
    }
    let message = format!("this language cannot spell the host's {}", enumerate(&listed, "and"));
    Diagnostic::new(codes::UNSPELLABLE, Span::new(FileId::MAIN, 0, 0), message)
        .with_help("for scripts to use it, the host must choose a name of letters and digits that is no keyword")
}
