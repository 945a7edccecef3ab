//! A file gives the same output, lines and columns however an editor saved it.

use fourc::diagnostic::Format;
use fourc::{Compiler, Goal, Language, Script};

use crate::analyze;

/// A program that prints `é1` and a line break, where `VALUE` is 1.
fn sample(language: Language) -> &'static str {
    match language {
        Language::Carlos => "// é\nlet n = 1;\n\tprint(n == VALUE ? \"é1\" : \"\");\n",
        Language::CarlosClassic => "// é\nint n = 1;\n\tprint \"é\", n * VALUE, '\\n';\n",
        Language::Chimera => "// é\nprogram\n\tWrStr(\"é\"); WrInt(VALUE); WrLn();\nend;\n",
        Language::Carthage => {
            "? é ?\n#prime#{ #VAR# #RUN#\n\t#output#(\"é\" < VALUE);\n#YIELD# }\n"
        }
        _ => "// é\nlet n = 1\n\tputs(\"é${n * VALUE}\")\n",
    }
}

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Windows-1252", text.chars().map(|c| c as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed endings", text.replacen('\n', "\r\n", 2).replacen("\r\n", "\r", 1).into()),
        ("no last line break", text.trim_end().into()),
        ("Ctrl-Z", format!("{text}\u{1a}").into()),
        ("form feed", text.replace('\t', "\u{c}").into()),
    ]
}

#[test]
fn the_output_is_the_same() {
    for &language in Language::ALL {
        for (way, bytes) in ways_to_save(&sample(language).replace("VALUE", "1")) {
            let name = format!("mes devoirs/année 1.{}", language.extension().to_uppercase());
            let program = Compiler::new().compile(&Script::file(name, bytes)).unwrap();
            let warns = way == "Windows-1252" && language != Language::CSquared;
            assert_eq!(!program.warnings().is_empty(), warns, "{language}, {way}");
            let mut instance = program.instance();
            instance.run().unwrap();
            assert_eq!(instance.take_output(), "é1\n", "{language}, {way}");
        }
    }
}

#[test]
fn an_error_is_at_the_same_place() {
    for &language in Language::ALL {
        let text = sample(language).replace("VALUE", "`");
        let places = |bytes: Vec<u8>| -> Vec<_> {
            analyze(language, bytes, Goal::Check)
                .diagnostics()
                .errors()
                .map(|report| report.position())
                .collect()
        };
        let clean = places(text.clone().into());
        assert_eq!(clean[0].line, 3);
        for (way, bytes) in ways_to_save(&text) {
            assert_eq!(places(bytes), clean, "{language}, {way}");
        }
    }
}

#[test]
fn what_is_not_a_program_gets_one_line() {
    let files: [&[u8]; 4] =
        [b"", b"\x7fELF\x02\x01\x01\0\0\0\0\0", b"p\0r\0i\0n\0t\0", b"\xff\xfea\0\0\xd8"];
    let lines = files.map(|bytes| {
        analyze(Language::Chimera, bytes, Goal::Check).diagnostics().render(Format::Human)
    });
    insta::assert_snapshot!(lines.concat());
}

#[test]
fn input_may_be_saved_in_any_way_too() {
    let source = "program WrInt(RdInt() + RdInt()); WrInt(LenStr(RdStr())); end;";
    let mut instance = fourc::compile(Language::Chimera, source).unwrap().instance();
    instance.set_input(b"\xef\xbb\xbf40\r\n2\r\ncaf\xe9\r\n").run().unwrap();
    assert_eq!(instance.take_output(), "424");
}
