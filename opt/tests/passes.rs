//! Each file in `passes/` is named after a pass, and holds IR before and after it. With `BLESS=1`
//! the second half is rewritten instead of compared.

use std::fs;

use fourc_common::Source;
use fourc_common::ir::{self, Builder, Op, Type};

const DIVIDER: &str = "\n// ---- after ----\n";

#[test]
fn each_pass_turns_its_example_into_what_the_file_shows() {
    for pass in fourc_opt::passes().into_iter().filter(|pass| pass.name() != "split") {
        let path = format!("{}/tests/passes/{}.fir", env!("CARGO_MANIFEST_DIR"), pass.name());
        let file = fs::read_to_string(&path).expect(&path);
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

/// Its example would be thousands of lines long.
#[test]
fn split_leaves_no_huge_function_and_keeps_the_name_for_call_stacks() {
    let (mut b, span) = (Builder::new(Default::default()), Default::default());
    let main = b.declare_function("main", &[], Type::UNIT);
    b.begin(main, span);
    let first = b.op(Op::ReadLine, &[], span);
    (0..20_000).for_each(|_| b.effect(Op::Print, &[first], span));
    b.end();
    let mut module = b.finish(main);
    fourc_opt::split(&mut module);
    assert_eq!(ir::verify(&module), Ok(()));
    assert!(module[main].hidden);
    for piece in &module.functions {
        assert!(piece.size() < 4000);
        assert_eq!(ir::shown_name(&piece.name), "main");
    }
}
