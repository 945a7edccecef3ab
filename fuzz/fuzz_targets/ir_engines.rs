//! Mutates valid IR, and runs whatever still verifies on both engines.

#![no_main]

#[path = "../../testkit/tests/mutated_ir/engines/mod.rs"]
mod engines;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    engines::check(bytes);
});
