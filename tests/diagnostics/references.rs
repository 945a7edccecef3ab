//! Every front end records where names are declared, and which declaration each use means.

use std::collections::BTreeSet;

use fourc::frontend::TokenClass;
use fourc::source::FileId;
use fourc::{Analysis, Compiler, Goal, Language, Script, Span};

use crate::{analyze, valid_cases};

fn text(analysis: &Analysis, span: Span) -> &str {
    &analysis.sources().get(span.file).unwrap().text()[span.range()]
}

/// Each use, as `name@line`, with the line of its declaration or `-` for the library.
fn uses(analysis: &Analysis) -> String {
    let mut words = Vec::new();
    for found in analysis.references().unwrap().uses() {
        let line = match found.declaration {
            Some(span) => {
                analysis.sources().get(span.file).unwrap().position(span.start).line.to_string()
            }
            None => "-".to_owned(),
        };
        words.push(format!("{}@{line}", text(analysis, found.span)));
    }
    words.join(" ")
}

fn assert_uses(language: Language, lines: &[&str], expected: &str) {
    let analysis = analyze(language, lines.join("\n"), Goal::Everything);
    assert!(!analysis.diagnostics().has_errors(), "{:?}", analysis.diagnostics());
    assert_eq!(uses(&analysis), expected);
}

#[test]
fn every_name_in_every_case_is_a_declaration_or_a_use_of_its_namesake() {
    for &language in Language::ALL {
        let mut names = 0;
        for source in valid_cases(language) {
            let analysis = analyze(language, &*source, Goal::Everything);
            let references = analysis.references().unwrap();
            let mut recorded = BTreeSet::from_iter(references.declarations().iter().copied());
            for found in references.uses() {
                recorded.insert(found.span);
                if let Some(declaration) = found.declaration {
                    assert!(references.declarations().contains(&declaration), "{source}");
                    assert_eq!(
                        text(&analysis, found.span),
                        text(&analysis, declaration),
                        "{source}"
                    );
                }
            }
            for token in analysis.tokens().unwrap() {
                if token.class == TokenClass::Name {
                    assert!(
                        recorded.contains(&token.span),
                        "`{}` in\n{source}",
                        text(&analysis, token.span)
                    );
                    names += 1;
                }
            }
        }
        assert!(names > 500, "{language} has only {names} names");
    }
}

#[test]
fn a_use_means_the_nearest_declaration() {
    assert_uses(
        Language::Carlos,
        &[
            "struct A { x: int }",
            "struct B { x: A }",
            "function f(n: B) { print(n.x.x); }",
            "for n in 1...2 { f(B(A(n))); }",
        ],
        "int@- A@1 B@2 print@- n@3 x@2 x@1 f@3 B@2 A@1 n@4",
    );
    assert_uses(
        Language::Chimera,
        &[
            "var n: integer;",
            "procedure n(",
            "    n: integer;); begin WrInt(n); end;",
            "program n(n); end;",
        ],
        "WrInt@- n@3 n@2 n@1",
    );
    assert_uses(
        Language::Carthage,
        &["#prime#{ #VAR# !n# = 1;", "!n$ = 2.0;", "#RUN# !n$ = !n$ + !n#; #YIELD# }"],
        "!n$@2 !n$@2 !n#@1",
    );
    assert_uses(
        Language::CSquared,
        &[
            "enum Side { Left, Right }",
            "struct Box() { side = Side.Left",
            "    func get(self) -> Side { return self.side } }",
            "let side = new Box().get()",
            "func f(side: Side) { puts(side) }",
            "f(side)",
        ],
        "Side@1 Left@1 Side@1 self@3 side@2 Box@2 get@3 Side@1 puts@- side@5 f@5 side@4",
    );
}

#[test]
fn a_call_means_the_overload_that_it_goes_to() {
    assert_uses(
        Language::CarlosClassic,
        &["void f(char c) {}", "void f(boolean b) {}", "f('a'); f(true);"],
        "f@1 f@2",
    );
}

#[test]
fn a_use_leads_into_an_imported_file() {
    let compiler =
        Compiler::new().loader(|_: &str| Ok(b"\nfunc twice(n: int) { puts(2 * n) }".to_vec()));
    let source = "import \"lib.c2p\"\ntwice(1)";
    let analysis = compiler.analyze(&Script::file("main.c2p", source), Goal::Everything).unwrap();
    let references = analysis.references().unwrap();
    let offset = source.find("twice").unwrap() as u32;

    let declaration = references.declaration_at(FileId::MAIN, offset).unwrap();
    assert_eq!(declaration, Span::new(FileId(1), 6, 11));
    assert_eq!(references.declaration_at(FileId(1), 10), Some(declaration));
    assert_eq!(references.declaration_at(FileId(1), 11), None);
    assert_eq!(references.declaration_at(FileId::MAIN, offset - 1), None);
    let uses: Vec<Span> = references.uses_of(declaration).collect();
    assert_eq!(uses, [Span { file: FileId::MAIN, start: offset, end: offset + 5 }]);
}

#[test]
fn a_broken_program_keeps_the_names_that_can_be_read() {
    let source = "let a = 1\nlet b = a;\nprint(b + unknown + );";
    assert_eq!(uses(&analyze(Language::Carlos, source, Goal::Everything)), "a@1 print@- b@2");
}

#[test]
fn nothing_is_recorded_unless_it_is_wanted() {
    assert_eq!(analyze(Language::Carlos, "let a = 1; print(a);", Goal::Check).references(), None);
}
