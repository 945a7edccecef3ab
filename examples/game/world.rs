//! What the game shows its script, and one frame of it.

use fourc::{
    Callback, Compiler, Handle, HostState, HostType, Instance, Limits, Program, Progress, Task,
    Wait,
};

/// Someone who attacks the gate, which stands at (0, 0).
#[derive(HostType)]
pub(crate) struct Raider {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) health: i32,
}

#[fourc::api]
impl Raider {
    #[fourc(get)]
    fn x(&self) -> f64 {
        self.x
    }

    #[fourc(get)]
    fn y(&self) -> f64 {
        self.y
    }

    /// A raider without any has fallen.
    #[fourc(get)]
    fn health(&self) -> i32 {
        self.health
    }

    #[fourc(set)]
    fn set_health(&mut self, health: i32) {
        self.health = health;
    }

    /// Moves by so much.
    pub(crate) fn step(&mut self, dx: f64, dy: f64) {
        self.x += dx;
        self.y += dy;
    }
}

/// It is lent to each call, so it needs no lock.
#[derive(HostState, Default)]
pub(crate) struct World {
    pub(crate) damage_to_gate: i64,
    on_spawn: Option<Callback<(Handle<Raider>,)>>,
    on_hit: Option<Callback<(Handle<Raider>, i32)>>,
}

/// How many more frames a script sleeps.
struct Sleep(u32);

pub(crate) fn compiler() -> Compiler {
    Compiler::new()
        .expose_globals(true)
        .api::<Raider>()
        .function("strikeGate", |world: &mut World, damage: u8| {
            world.damage_to_gate += i64::from(damage)
        })
        .function("sleep", |frames: u32| Wait::<()>::new(Sleep(frames)))
        .doc("Goes on after so many frames.")
        .function("onSpawn", |world: &mut World, life: Callback<(Handle<Raider>,)>| {
            world.on_spawn = Some(life)
        })
        .doc("Sets what each raider does. It may sleep.")
        .function("onHit", |world: &mut World, hit: Callback<(Handle<Raider>, i32)>| {
            world.on_hit = Some(hit)
        })
        .doc("Sets what an arrow does to a raider.")
}

pub(crate) const ARCHERS_RANGE: f64 = 10.0;

pub(crate) struct Game {
    pub(crate) script: Instance,
    pub(crate) world: World,
    /// Each with its part of the script, once that has started.
    pub(crate) raiders: Vec<(Handle<Raider>, Option<Task>)>,
}

impl Game {
    pub(crate) fn new(program: &Program) -> fourc::Result<Game> {
        let mut game =
            Game { script: program.instance(), world: World::default(), raiders: Vec::new() };
        game.script.set_limits(Limits::new().fuel(100_000).memory(16 << 20))?;
        game.script.lend(&mut game.world).run()?;
        Ok(game)
    }

    pub(crate) fn spawn(&mut self, raider: Raider) {
        self.raiders.push((Handle::new(&mut self.script, raider), None));
    }

    pub(crate) fn frame(&mut self) -> fourc::Result<()> {
        let mut index = 0;
        while index < self.raiders.len() {
            if self.take_turn(index)? {
                self.shoot_at(index)?;
                index += 1;
            } else {
                self.raiders.swap_remove(index);
            }
        }
        Ok(())
    }

    /// Runs a raider's script up to its next sleep, and says whether it goes on.
    fn take_turn(&mut self, index: usize) -> fourc::Result<bool> {
        let (raider, life) = &mut self.raiders[index];
        let task = match (life.as_mut(), &self.world.on_spawn) {
            (Some(task), _) => task,
            (None, Some(on_spawn)) => life.insert(on_spawn.task((raider.clone(),))?),
            (None, None) => return Ok(true),
        };
        if let Some(Sleep(frames @ 2..)) = task.request() {
            *frames -= 1;
            return Ok(true);
        }
        // A raider may live for ever, but must sleep before its fuel runs out.
        task.renew_limits();
        Ok(task.resume(&mut self.script.lend(&mut self.world))? == Progress::Waiting)
    }

    fn shoot_at(&mut self, index: usize) -> fourc::Result<()> {
        let (raider, _) = &self.raiders[index];
        let Raider { x, y, health } = *raider.borrow(&mut self.script)?;
        let is_target = health > 0 && x * x + y * y < ARCHERS_RANGE * ARCHERS_RANGE;
        if is_target && let Some(on_hit) = self.world.on_hit.clone() {
            on_hit.call(&mut self.script.lend(&mut self.world), (raider.clone(), 1))?;
        }
        Ok(())
    }
}
