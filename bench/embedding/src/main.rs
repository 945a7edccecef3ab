//! What embedding fourc costs, beside Rhai, Roto and Lua in the same run.

mod contenders;
mod idle;
mod sandbox;
mod speed;
#[path = "../../../examples/game/world.rs"]
mod world;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [part, runs] if part == "speed" => speed::report(runs.parse().unwrap(), ""),
        [part, runs, word] if part == "speed" => speed::report(runs.parse().unwrap(), word),
        [part] if part == "sandbox" => sandbox::report(),
        [engine, scenario, threads] => sandbox::measure(engine, scenario, threads.parse().unwrap()),
        _ => eprintln!("usage: fourc-embedding-bench (speed RUNS [WORD] | sandbox)"),
    }
}
