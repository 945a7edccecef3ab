//! Three compute-heavy scripts, calls in both directions, and new instances.

use std::hint::black_box;
use std::time::Instant;

use fourc::{Compiler, Language, Script};

const CALLS: i64 = 1_000_000;

/// The fastest of three runs of each contender, taking turns. All must give the same answer.
fn race(name: &str, per: i64, mut contenders: [&mut dyn FnMut() -> i64; 3]) -> [f64; 3] {
    let mut best = [f64::INFINITY; 3];
    let mut answers = Vec::new();
    for _ in 0..3 {
        for (best, contender) in best.iter_mut().zip(&mut contenders) {
            let start = Instant::now();
            answers.push(contender());
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    assert!(answers.iter().all(|answer| *answer == answers[0]), "{name}: {answers:?}");
    let [ours, rhai, lua] = best;
    let time = if per == 1 {
        format!("{:.2} ms", ours * 1e3)
    } else {
        format!("{:.0} ns", ours * 1e9 / per as f64)
    };
    println!("| {name} | {time} | {:.1}× | {:.1}× |", rhai / ours, lua / ours);
    best
}

pub(crate) fn report() {
    // The library's defaults, so the code is metered.
    let compiler = Compiler::new().function("increment", |n: i64| n + 1);
    let program =
        compiler.compile(&Script::new(Language::CSquared, include_str!("scripts.c2p"))).unwrap();
    let mut instance = program.instance();

    let mut rhai = rhai::Engine::new();
    rhai.set_max_expr_depths(0, 0).register_fn("increment", |n: i64| n + 1);
    let ast = rhai.compile(include_str!("scripts.rhai")).unwrap();
    let mut scope = rhai::Scope::new();
    let mut call_rhai = |name: &str, n: i64| -> i64 {
        let options = rhai::CallFnOptions::new().eval_ast(false);
        rhai.call_fn_with_options(options, &mut scope, &ast, name, (n,)).unwrap()
    };

    let lua = mlua::Lua::new();
    lua.globals().set("increment", lua.create_function(|_, n: i64| Ok(n + 1)).unwrap()).unwrap();
    lua.load(include_str!("scripts.lua")).exec().unwrap();

    println!("| Work | fourc | Rhai takes | Lua 5.4 takes |\n|---|---|---|---|");
    let mut compare = |title: &str, name: &str, n: i64, calls: i64, per: i64| {
        let ours = program.function::<(i64,), i64>(name).unwrap();
        let theirs: mlua::Function = lua.globals().get(name).unwrap();
        race(
            title,
            per,
            [
                &mut || {
                    (0..calls).map(|_| ours.call(&mut instance, (black_box(n),)).unwrap()).sum()
                },
                &mut || (0..calls).map(|_| call_rhai(name, n)).sum(),
                &mut || (0..calls).map(|_| theirs.call::<i64>(n).unwrap()).sum(),
            ],
        )
    };
    let scripts = [("fib", 30), ("primes", 2_000_000), ("mandelbrot", 400)];
    let times = scripts.map(|(name, n)| compare(&format!("{name}({n})"), name, n, 1, 1));
    let mean = |peer: usize| times.iter().map(|it| it[peer] / it[0]).product::<f64>().cbrt();
    println!("| geometric mean of those | | {:.1}× | {:.1}× |", mean(1), mean(2));
    compare("a call from Rust", "successor", 1, CALLS, CALLS);
    compare("a call into Rust", "relay", CALLS, 1, CALLS);
    race(
        "a new instance, run once",
        1000,
        [
            &mut || (0..1000).map(|_| i64::from(program.instance().run().unwrap())).sum(),
            &mut || (0..1000).map(|_| black_box(rhai::Engine::new())).map(|_| 0).sum(),
            &mut || (0..1000).map(|_| black_box(mlua::Lua::new())).map(|_| 0).sum(),
        ],
    );
}
