//! Each file in `programs/` says in comments what it prints and how it fails. It must do so on
//! every engine, at every level, with and without collecting at each allocation.

#![allow(clippy::disallowed_methods, reason = "the programs are files")]

mod support;

use fourc_common::{Source, ir};
use fourc_engine::{Executable, Limits, Machine};

#[test]
fn every_program_behaves_as_its_comments_say() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/programs")).unwrap();
    let paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty());
    for path in paths {
        let text = std::fs::read_to_string(&path).unwrap();
        let says =
            |key: &str| text.lines().find_map(|line| line.strip_prefix("// ")?.strip_prefix(key));
        let module = ir::read(&Source::new("test.fir", &text)).unwrap();
        let mut fuel = Vec::new();
        for settings in support::every_setting() {
            for is_stressed in [false, says("unstressed").is_none()] {
                let mut machine =
                    Machine::new(&Executable::new(module.clone(), settings).unwrap(), vec![]);
                assert!(machine.set_limits(Limits::new().fuel(1_000_000).call_depth(20_000)));
                machine.set_gc_stress(is_stressed);
                let kind = machine.run().err().map(|error| support::describe(error).0);
                assert_eq!(kind, says("fails: "), "{path:?} {settings:?}");
                assert_eq!(
                    machine.take_output(),
                    says("prints: ").unwrap_or(""),
                    "{path:?} {settings:?}"
                );
                fuel.extend((kind != Some("stack-overflow")).then(|| machine.fuel_used()));
            }
        }
        assert!(fuel.windows(2).all(|pair| pair[0] == pair[1]), "{path:?} used {fuel:?}");
    }
}
