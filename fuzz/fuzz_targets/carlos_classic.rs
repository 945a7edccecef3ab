#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fourc_fuzz::front_end(
    fourc::Language::CarlosClassic,
    bytes
));
