//! The checks that `cargo xtask platforms` runs on each platform.
//!
//! `fourc-probe record` runs generated programs on the host, and writes what came of them.
//! `fourc-probe`, built for another platform, reads that on its standard input and runs every
//! check. It names each trial on standard output as it starts, so that a crash can be placed, and
//! reports on standard error.

#[cfg(not(target_family = "wasm"))]
mod commands;
mod conformance;
mod edges;
mod generated;
mod hosting;
#[cfg_attr(target_family = "wasm", path = "system/node.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "system/process.rs")]
mod system;
mod tally;

use tally::Tally;

fn main() {
    system::start();
    let mut tally = Tally::default();
    let arguments = system::arguments();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match arguments[..] {
        [] => {
            let record = system::read_input();
            edges::check(&mut tally);
            hosting::check(&mut tally);
            conformance::check(&mut tally);
            generated::check(&record, &mut tally);
        }
        ["record"] => system::print(&generated::record()),
        ["edges"] => edges::check(&mut tally),
        #[cfg(not(target_family = "wasm"))]
        ["commands"] => commands::check(&mut tally),
        #[cfg(not(target_family = "wasm"))]
        ["act", role, file] => commands::act(role, file),
        _ => panic!("unknown arguments: {arguments:?}"),
    }
    system::exit(if tally.all_passed() { 0 } else { 1 });
}
