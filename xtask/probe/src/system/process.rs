//! Arguments, input and output of an ordinary process.

pub(crate) use std::process::exit;

pub(crate) fn start() {}

pub(crate) fn arguments() -> Vec<String> {
    std::env::args().skip(1).collect()
}

pub(crate) fn read_input() -> String {
    std::io::read_to_string(std::io::stdin()).expect("the input is text")
}

pub(crate) fn print(line: &str) {
    println!("{line}");
}

pub(crate) fn report(line: &str) {
    eprintln!("{line}");
}
