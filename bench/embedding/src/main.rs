//! What embedding fourc costs, beside Rhai and Lua 5.4 in the same run.

mod sandbox;
mod speed;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [] => {
            speed::report();
            sandbox::report();
        }
        [part] if part == "speed" => speed::report(),
        [part] if part == "sandbox" => sandbox::report(),
        [engine, scenario, threads] => sandbox::measure(engine, scenario, threads.parse().unwrap()),
        _ => eprintln!("usage: fourc-embedding-bench [speed | sandbox]"),
    }
}
