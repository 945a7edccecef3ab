//! Arguments, input and output of WebAssembly, which gets them from node.

use wasm_bindgen::prelude::wasm_bindgen;

const STDIN: u32 = 0;
const STDOUT: u32 = 1;
const STDERR: u32 = 2;

#[wasm_bindgen(module = "node:fs")]
extern "C" {
    #[wasm_bindgen(js_name = readFileSync)]
    fn read(descriptor: u32, encoding: &str) -> String;

    #[wasm_bindgen(js_name = writeSync)]
    fn write(descriptor: u32, text: &str);
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(thread_local_v2, js_namespace = process, js_name = argv)]
    static ARGV: Vec<String>;

    #[wasm_bindgen(js_namespace = process)]
    pub(crate) fn exit(status: i32);
}

/// Without this, a panic is a trap with no message.
pub(crate) fn start() {
    std::panic::set_hook(Box::new(|panic| report(&panic.to_string())));
}

pub(crate) fn arguments() -> Vec<String> {
    // The first two are node itself and the script.
    ARGV.with(|words| words[2..].to_vec())
}

pub(crate) fn read_input() -> String {
    read(STDIN, "utf8")
}

pub(crate) fn print(line: &str) {
    write(STDOUT, &format!("{line}\n"));
}

pub(crate) fn report(line: &str) {
    write(STDERR, &format!("{line}\n"));
}
