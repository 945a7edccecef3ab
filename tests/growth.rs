//! No loop of cheap-looking steps takes the square of its size. That is judged by two exact counts,
//! the bytes that are allocated and the fuel, which grow with anything that is copied.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fourc::{Compiler, Engine, Language, OptLevel, Script};

const SIZE: u64 = 20_000;
/// For each unit of the size. Copying all at each step would take tens of thousands of bytes.
const MOST_BYTES: u64 = 1000;

/// The bytes allocated up to the last collection, and the fuel.
fn cost(compiler: &Compiler, language: Language, source: &str, size: u64) -> (u64, u64) {
    let source =
        source.replace("SIZE", &size.to_string()).replace("TEXT", &"ab".repeat(size as usize));
    let mut instance = compiler.compile(&Script::new(language, source)).unwrap().instance();
    let allocated = Arc::new(AtomicU64::new(0));
    let total = Arc::clone(&allocated);
    let mut kept = 0;
    instance.log_collections(move |collection| {
        total.fetch_add(collection.bytes_before - kept, Ordering::Relaxed);
        kept = collection.bytes_after;
    });
    instance.run().unwrap();
    (allocated.load(Ordering::Relaxed), instance.fuel_used())
}

#[track_caller]
fn is_linear(language: Language, source: &str) {
    let mut fuels = Vec::new();
    for engine in [Engine::Interpreter, Engine::default()] {
        for level in [OptLevel::O0, OptLevel::O2] {
            let compiler = Compiler::new().engine(engine).opt_level(level);
            let (bytes, fuel) = cost(&compiler, language, source, SIZE);
            assert!(bytes <= MOST_BYTES * SIZE, "{bytes} bytes at {level:?} on {engine:?}");
            fuels.push(fuel);

            let (bytes, _) = cost(&compiler.metered(false), language, source, SIZE);
            assert!(
                bytes <= MOST_BYTES * SIZE,
                "{bytes} bytes unmetered, at {level:?} on {engine:?}"
            );
        }
    }
    assert!(fuels.iter().all(|&fuel| fuel == fuels[0]), "the fuel differs: {fuels:?}");
    let (_, at_a_tenth) = cost(&Compiler::new(), language, source, SIZE / 10);
    assert!(fuels[0] <= 11 * at_a_tenth, "the fuel grows from {at_a_tenth} to {}", fuels[0]);
}

#[test]
fn a_string_grows_at_either_end() {
    for step in
        ["s = s + \"ab\"", "s = \"ab\" + s", "s = \"(\" + s + \")\"", "s = \"€\" + s + \"\""]
    {
        is_linear(Language::Carlos, &format!("let s = \"\"; repeat SIZE {{ {step}; }} print(s);"));
    }
}

#[test]
fn a_string_grows_wherever_it_is_held() {
    let declarations = "struct Log { text: string = '' }
        let log = new Log; [string] list = ['']; {int, string} map = {[1]: ''}
        string? maybe = ''; string plain = ''; [string] history = []
        func longer(s: string) -> string { return s + 'ab' }";
    let steps = [
        "log.text += 'ab'",
        "list[0] = 'ab' + list[0]",
        "map[1] += '${i}'",
        "maybe = '${maybe}ab'",
        "maybe = string(maybe) + 'ab'",
        "plain = longer(plain)",
        "plain += 'ab'; push(history, plain)",
        "try { throw plain + 'ab' } catch (message) { plain = message }",
    ];
    for step in steps {
        is_linear(Language::CSquared, &format!("{declarations}\nfor i in 1..SIZE {{ {step} }}"));
    }
}

#[test]
fn a_string_is_cut_down_from_either_end() {
    for text in ["TEXT", "€TEXT", "TEXT€"] {
        for rest in ["substring(s, 1, length s)", "substring(s, 0, length s - 1)"] {
            let source = format!("string s = \"{text}\"; while (length s > 0) {{ s = {rest}; }}");
            is_linear(Language::CarlosClassic, &source);
        }
    }
}

#[test]
fn a_loop_over_a_map_pays_only_for_the_keys_that_it_reaches() {
    let steps = [
        "for key, value in map { remove(map, key); break }",
        "for key, value in map { remove(map, key); map[key] = value; break }",
        "for key in map { if key != '1' { remove(map, key); break } }",
    ];
    for step in steps {
        let fill = "{string, int} map = {}\nfor i in 1..SIZE { map['${i}'] = i }";
        is_linear(Language::CSquared, &format!("{fill}\nrepeat SIZE {{ {step} }}"));
    }
}

#[test]
fn a_drained_map_costs_what_it_now_holds() {
    let source = "{int, int} map = {}
        for i in 0..SIZE { map[i] = i }
        for i in 1..SIZE { remove(map, i) }
        repeat SIZE { for key in map { print(string(map), '') } }";
    is_linear(Language::CSquared, source);
}

#[test]
fn code_points_that_are_only_read_are_not_copied_in_plain_code() {
    let source = "function sum(s: string): int {
        let total = 0; let i = 0;
        while i < #codepoints(s) { total = total + codepoints(s)[i]; i++; }
        return total;
    } print(sum(\"TEXT\"));";
    let (bytes, _) = cost(&Compiler::new().metered(false), Language::Carlos, source, SIZE / 10);
    assert!(bytes <= MOST_BYTES * SIZE / 10, "{bytes} bytes");
}
