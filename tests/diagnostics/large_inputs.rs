//! Length is no nesting: long programs run, and only deep ones are refused. Tests run on threads
//! with Rust's default stack, which is the point.

use fourc::diagnostic::{Format, codes};
use fourc::{Compiler, Goal, Language, Script};

use crate::analyze;

/// How a language writes the few things that these tests need.
struct Phrases {
    language: Language,
    /// A whole program around `{}`.
    program: &'static str,
    /// Prints the integer `{}`.
    print: &'static str,
    /// Prints the string `{}`.
    print_text: &'static str,
    comment: &'static str,
    /// Opens a block that runs, and closes it.
    block: (&'static str, &'static str),
    /// The first arm of a chain, each later one, and the end. Only the last, with `{}`, runs.
    chain: Option<(&'static str, &'static str, &'static str)>,
    /// Prints the length of a list whose elements are `{}`.
    list: Option<&'static str>,
}

const BRACES: Phrases = Phrases {
    language: Language::Carlos,
    program: "{}",
    print: "print({});",
    print_text: "print({});",
    comment: "// c\n",
    block: ("if (true) {", "}"),
    chain: Some(("if (false) { }", " else if (false) { }", " else { {} }")),
    list: Some("print(#[{}]);"),
};

const LANGUAGES: [Phrases; 5] = [
    BRACES,
    Phrases { language: Language::CSquared, ..BRACES },
    Phrases {
        language: Language::CarlosClassic,
        list: Some("print length new int[]{{}};"),
        ..BRACES
    },
    Phrases {
        language: Language::Chimera,
        program: "program {} end;",
        print: "WrInt({});",
        print_text: "WrStr({});",
        comment: "/* c */",
        block: ("if true then ", " end;"),
        chain: Some(("if false then", " elseif false then", " else {} end;")),
        list: Some("WrInt(LenLstInt({{}}));"),
    },
    Phrases {
        language: Language::Carthage,
        program: "#prime#{ #VAR# #RUN# {} #YIELD# }",
        print: "#output#({});",
        print_text: "#output#({});",
        comment: "? c ?",
        block: ("#IF#(1 = 1){ #TRUE# ", " #STOP# }"),
        chain: None,
        list: None,
    },
];

fn fill(template: &str, part: &str) -> String {
    template.replacen("{}", part, 1)
}

impl Phrases {
    fn printing(&self, integer: &str) -> String {
        fill(self.print, integer)
    }

    fn assert_prints(&self, statements: &str, expected: &str) {
        let source = fill(self.program, statements);
        assert!(analyze(self.language, &*source, Goal::Everything).typed_tree().is_some());
        let output = fourc::run(self.language, &source).unwrap();
        assert!(output.trim_end() == expected, "{} printed {output:.40}", self.language);
    }

    /// Parentheses, prefix operators and blocks, each that deep. All of them print 1.
    fn nested(&self, depth: usize) -> [String; 3] {
        [
            self.printing(&format!("{}1{}", "(".repeat(depth), ")".repeat(depth))),
            self.printing(&format!("{}1{}", "-(".repeat(depth), ")".repeat(depth))),
            [self.block.0.repeat(depth), self.printing("1"), self.block.1.repeat(depth)].concat(),
        ]
    }
}

#[test]
fn a_long_sum_runs() {
    for it in &LANGUAGES {
        it.assert_prints(&it.printing(&["1"; 100_000].join("+")), "100000");
    }
}

#[test]
fn a_long_chain_of_conditions_runs() {
    for it in &LANGUAGES {
        let Some((first, next, last)) = it.chain else { continue };
        it.assert_prints(
            &[first, &next.repeat(10_000), &fill(last, &it.printing("7"))].concat(),
            "7",
        );
    }
}

#[test]
fn a_long_list_runs() {
    for it in &LANGUAGES {
        let Some(list) = it.list else { continue };
        it.assert_prints(&fill(list, &["1"; 100_000].join(",")), "100000");
    }
}

#[test]
fn many_comments_and_a_long_string_run() {
    let text = "x".repeat(1 << 20);
    for it in &LANGUAGES {
        it.assert_prints(
            &(it.comment.repeat(100_000) + &fill(it.print_text, &format!("\"{text}\""))),
            &text,
        );
    }
}

#[test]
fn an_error_far_along_a_line_has_its_column() {
    for it in &LANGUAGES {
        let source = fill(it.program, &it.printing(&(" ".repeat(200_000) + "`")));
        let analysis = analyze(it.language, &*source, Goal::Check);
        let report = analysis.diagnostics().iter().next().unwrap();
        assert_eq!(report.position().column as usize, source.find('`').unwrap() + 1);
        assert!(report.render(Format::Human).len() < 2000);
    }
}

#[test]
fn nesting_works_up_to_the_limit_and_is_refused_past_it() {
    for it in &LANGUAGES {
        for statements in it.nested(990) {
            it.assert_prints(&statements, "1");
        }
        for statements in it.nested(100_000) {
            let analysis = analyze(it.language, fill(it.program, &statements), Goal::Everything);
            let found: Vec<_> =
                analysis.diagnostics().iter().map(|report| report.diagnostic().code()).collect();
            assert_eq!(found, [codes::LIMIT], "{}", it.language);
        }
    }
}

#[test]
fn deep_types_are_refused() {
    let (open, close) = ("[".repeat(100_000), "]".repeat(100_000));
    for (language, source) in [
        (Language::Carlos, format!("print(no int{});", "?".repeat(100_000))),
        (Language::Carlos, format!("function f(g: {}int) {{}}", "()->".repeat(100_000))),
        (Language::Carlos, format!("print({open}int{close}());")),
        (Language::CarlosClassic, format!("int{} a;", "[]".repeat(100_000))),
        (Language::CarlosClassic, format!("print new int{};", "[1]".repeat(100_000))),
        (Language::CSquared, format!("{open}int{close} a = []")),
        (Language::CSquared, format!("func f(g: {}int) {{}}", "() ".repeat(100_000))),
    ] {
        let analysis = analyze(language, &*source, Goal::Ir);
        let first = analysis.diagnostics().errors().next().map(|report| report.diagnostic().code());
        assert_eq!(first, Some(codes::LIMIT), "{language}: {source:.30}");
    }
}

#[test]
fn a_host_sets_the_limit_on_size() {
    let script = Script::new(Language::Carlos, "print(12345);");
    let error = Compiler::new().max_source_size(10).compile(&script).unwrap_err();
    assert!(error.to_string().contains("larger than the limit of 10 bytes"), "{error}");
}
