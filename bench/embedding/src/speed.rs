//! Three compute-heavy scripts, calls in both directions, pauses, a game, new instances and new engines.

use std::time::Instant;

use fourc::Engine;

use crate::contenders::{Contender, Fourc, IS_LUAJIT, Lua, Repeat, Rhai, Roto, repeating};

const CALLS: i64 = 1_000_000;
const FRAMES: i64 = 500;
const INSTANCES: i64 = 10_000;
const ENGINES: i64 = 50;

struct Work {
    title: &'static str,
    prepare: fn(&mut dyn Contender) -> Option<Repeat<'_>>,
    repeats: i64,
    /// What a run's time is divided by.
    units: i64,
}

const WORKS: [Work; 13] = [
    Work { title: "fib(30)", prepare: |it| it.calling("fib", 30), repeats: 1, units: 1 },
    Work {
        title: "primes(2000000)",
        prepare: |it| it.calling("primes", 2_000_000),
        repeats: 1,
        units: 1,
    },
    Work {
        title: "mandelbrot(400)",
        prepare: |it| it.calling("mandelbrot", 400),
        repeats: 1,
        units: 1,
    },
    Work {
        title: "a call from Rust",
        prepare: |it| it.calling("successor", 1),
        repeats: CALLS,
        units: CALLS,
    },
    Work {
        title: "a call into Rust",
        prepare: |it| it.calling("relay", CALLS),
        repeats: 1,
        units: CALLS,
    },
    Work {
        title: "a method",
        prepare: |it| it.calling("methods", CALLS),
        repeats: 1,
        units: CALLS,
    },
    Work {
        title: "a property",
        prepare: |it| it.calling("properties", CALLS),
        repeats: 1,
        units: CALLS,
    },
    Work {
        title: "a string result",
        prepare: |it| it.calling("labels", CALLS),
        repeats: 1,
        units: CALLS,
    },
    Work { title: "a callback", prepare: |it| it.calling_back(), repeats: CALLS, units: CALLS },
    Work {
        title: "a pause and its resume",
        prepare: |it| it.resuming(),
        repeats: CALLS,
        units: CALLS,
    },
    Work {
        title: "a frame of the game, with 1,000 raiders",
        prepare: |it| it.playing(),
        repeats: FRAMES,
        units: FRAMES,
    },
    Work {
        title: "a new instance, and one call",
        prepare: |it| it.instantiating(),
        repeats: INSTANCES,
        units: INSTANCES,
    },
    Work {
        title: "a new engine, compiling, and one call",
        prepare: |it| repeating(move || it.anew().calling("successor", 1).unwrap()(1)),
        repeats: ENGINES,
        units: ENGINES,
    },
];

/// Measures each work whose title has the `word`.
pub(crate) fn report(runs: usize, word: &str) {
    let mut contenders: Vec<Box<dyn Contender>> = vec![Box::new(Fourc::new(Engine::Native))];
    // The build with LuaJIT is the second, and need not time the others again.
    if !IS_LUAJIT {
        contenders.push(Box::new(Fourc::new(Engine::Interpreter)));
        contenders.push(Box::new(Rhai::new()));
        contenders.push(Box::new(Roto::new()));
    }
    contenders.push(Box::new(Lua::new()));

    let others: Vec<String> =
        contenders[1..].iter().map(|it| format!("{} takes", it.name())).collect();
    println!("\n| Work | fourc | {} |", others.join(" | "));
    println!("|---|{}", "--:|".repeat(contenders.len()));
    for work in WORKS.iter().filter(|work| work.title.contains(word)) {
        let times = race(work, &mut contenders, runs);
        let ours = times[0].expect("fourc does all the work");
        let mut cells = vec![in_units(ours / work.units as f64)];
        for time in &times[1..] {
            cells.push(time.map_or("–".to_owned(), |time| multiple(time / ours)));
        }
        println!("| {} | {} |", work.title, cells.join(" | "));
    }
}

/// Each contender's median time, if it can do the work. They take turns, and must all give the
/// same answer.
fn race(work: &Work, contenders: &mut [Box<dyn Contender>], runs: usize) -> Vec<Option<f64>> {
    let mut prepared: Vec<_> = contenders.iter_mut().map(|it| (work.prepare)(&mut **it)).collect();
    let mut times = vec![Vec::new(); prepared.len()];
    for _ in 0..runs {
        let mut answers = Vec::new();
        for (times, repeat) in times.iter_mut().zip(&mut prepared) {
            let Some(repeat) = repeat else { continue };
            let start = Instant::now();
            answers.push(repeat(work.repeats));
            times.push(start.elapsed().as_secs_f64());
        }
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{}: {answers:?}", work.title);
    }
    times.into_iter().map(median).collect()
}

fn median(mut times: Vec<f64>) -> Option<f64> {
    times.sort_by(f64::total_cmp);
    times.get(times.len() / 2).copied()
}

fn in_units(seconds: f64) -> String {
    match seconds {
        1e-3.. => format!("{:.2} ms", seconds * 1e3),
        1e-6.. => format!("{:.1} µs", seconds * 1e6),
        _ => format!("{:.0} ns", seconds * 1e9),
    }
}

fn multiple(ratio: f64) -> String {
    let decimals = if ratio < 10.0 { 2 } else { 0 };
    format!("{ratio:.decimals$}×")
}
