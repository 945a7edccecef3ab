//! A game whose raiders are driven by a script: objects, event callbacks, scripts that sleep, and a
//! reload in the middle. `--describe` prints the API for `fourc check --host`.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods, reason = "a host does its own I/O")]

mod world;

use fourc::{Program, Reloaded, Script};

use crate::world::{Game, Raider};

const SCRIPT: &str = include_str!("raid.c2p");

fn compile(source: &str) -> fourc::Result<Program> {
    world::compiler().compile(&Script::file("raid.c2p", source))
}

/// The raiders and the score stay, and each raider starts the new script from where it stands.
fn reload(game: &mut Game, source: &str) -> fourc::Result<Reloaded> {
    let reloaded = game.script.lend(&mut game.world).reload(&compile(source)?)?;
    for (_, life) in &mut game.raiders {
        *life = None;
    }
    Ok(reloaded)
}

fn play(game: &mut Game, frames: u32) -> fourc::Result<String> {
    for _ in 0..frames {
        game.frame()?;
    }
    let score: i32 = game.script.global("score")?;
    let damage = game.world.damage_to_gate;
    Ok(format!("{} raiders, score {score}, damage {damage}", game.raiders.len()))
}

fn story() -> fourc::Result<Vec<String>> {
    let mut game = Game::new(&compile(SCRIPT)?)?;
    for number in 0..1000 {
        game.spawn(Raider { x: f64::from(number % 40) - 20.0, y: 30.0, health: 20 + number % 50 });
    }
    let mut log = vec![play(&mut game, 100)?];

    if let Err(error) = reload(&mut game, &SCRIPT.replace("raider.health -=", "raider.helth -=")) {
        log.push(error.to_string());
    }
    let reloaded = reload(&mut game, &SCRIPT.replace("score += 10", "score += 1000"))?;
    log.push(format!("reloaded, and kept {:?}", reloaded.kept));
    log.push(play(&mut game, 400)?);
    Ok(log)
}

fn main() -> fourc::Result<()> {
    if std::env::args().any(|argument| argument == "--describe") {
        println!("{}", world::compiler().describe()?.to_json());
    } else {
        println!("{}", story()?.join("\n"));
    }
    Ok(())
}

#[test]
fn the_score_outlasts_a_reload_and_a_broken_one_changes_nothing() {
    let log = story().unwrap();
    // In the first part 255 raiders fall, for 10 points each; the other 745 are worth 1,000.
    assert_eq!(log[0], "760 raiders, score 2550, damage 1960");
    assert!(log[1].ends_with("`Raider` has no method or property called `helth`"), "{}", log[1]);
    assert_eq!(
        log[2..],
        [r#"reloaded, and kept ["score"]"#, "0 raiders, score 747550, damage 3165"]
    );
}

#[test]
fn a_raider_that_never_sleeps_is_stopped() {
    let mut game =
        Game::new(&compile("onSpawn(func(r: Raider) { while { r.step(0.0, 0.0) } })").unwrap())
            .unwrap();
    game.spawn(Raider { x: 0.0, y: 0.0, health: 1 });
    assert_eq!(game.frame().unwrap_err().kind(), Some(fourc::ErrorKind::OutOfFuel));
}
