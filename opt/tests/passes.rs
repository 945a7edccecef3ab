//! Each file in `passes/` is named after a pass, and holds IR before and after it. With `BLESS=1`
//! the second half is rewritten instead of compared.

#![allow(clippy::disallowed_methods, reason = "the examples are files")]

use std::fs;

use fourc_common::Source;
use fourc_common::ir::{self, Module, Op};

const DIVIDER: &str = "\n// ---- after ----\n";

#[test]
fn each_pass_turns_its_example_into_what_the_file_shows() {
    for pass in fourc_opt::passes().into_iter().filter(|pass| pass.name() != "split") {
        let path = format!("{}/tests/passes/{}.fir", env!("CARGO_MANIFEST_DIR"), pass.name());
        let file = fs::read_to_string(&path).expect(&path).replace("\r\n", "\n");
        let (before, expected) = file.split_once(DIVIDER).unwrap_or((&file, ""));
        let mut module =
            ir::read(&Source::new(&path, before)).unwrap_or_else(|e| panic!("{path}: {e}"));
        pass.run(&mut module);
        assert_eq!(ir::verify(&module), Ok(()), "{path}");
        let after = module.to_bare_text();
        if std::env::var_os("BLESS").is_some() {
            fs::write(&path, format!("{before}{DIVIDER}{after}")).unwrap();
        } else {
            assert_eq!(after, expected, "{path}");
        }
    }
}

/// The examples of `split` would be thousands of lines long, so `{N}` stands for N prints of `x`.
fn split(body: &str) -> Module {
    let mut text = String::from("fourc-ir 1\nfunc @main() {\nstart:\nx: str? = read_line\n");
    for line in body.lines().map(str::trim) {
        match line.trim_matches(['{', '}']).parse() {
            Ok(count) => text += &"print x\n".repeat(count),
            Err(_) => text += &format!("{line}\n"),
        }
    }
    let mut module = ir::read(&Source::new("test.fir", text + "}")).unwrap();
    fourc_opt::split(&mut module);
    assert_eq!(ir::verify(&module), Ok(()));
    module
}

#[test]
fn split_leaves_no_huge_function_and_keeps_the_name_for_call_stacks() {
    let module = split("{20000}\nreturn");
    assert!(module[module.entry].hidden);
    for piece in &module.functions {
        assert!(piece.size() < 4000);
        assert_eq!(ir::shown_name(&piece.name), "main");
    }
    let insts = module.functions.iter().flat_map(|function| function.insts());
    assert_eq!(insts.filter(|inst| inst.op == Op::Print).count(), 20_000);
}

#[test]
fn split_leaves_a_function_of_4000_instructions_whole() {
    assert_eq!(split("{3998}\nreturn").functions.len(), 1);
}

#[test]
fn split_cuts_a_loop_only_if_it_is_too_long_for_a_piece() {
    let driver_loops = |size: usize| {
        let module = split(&format!(
            "{{4000}}
            go: bool = is_some x
            jump -> head
            head:
            {{{size}}}
            branch go -> head, done
            done:
            return"
        ));
        fourc_opt::analysis::may_loop(&module[module.entry])
    };
    assert!(!driver_loops(1000));
    assert!(driver_loops(3000));
}
