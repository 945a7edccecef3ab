#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fourc_fuzz::ir_reader(
    bytes,
    fourc::ir::Module::to_json
));
