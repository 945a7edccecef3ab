//! The host of examples/game, written again for mlua.

use std::cell::Cell;
use std::rc::Rc;

use mlua::{AnyUserData, Function, Lua, Result, Thread, UserData, UserDataFields, UserDataMethods};

use crate::world::{ARCHERS_RANGE, Raider};

impl UserData for Raider {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("x", |_, raider| Ok(raider.x));
        fields.add_field_method_get("y", |_, raider| Ok(raider.y));
        fields.add_field_method_get("health", |_, raider| Ok(raider.health));
        fields.add_field_method_set("health", |_, raider, health| {
            raider.health = health;
            Ok(())
        });
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method_mut("step", |_, raider, (dx, dy)| {
            raider.step(dx, dy);
            Ok(())
        });
    }
}

struct Life {
    raider: AnyUserData,
    thread: Thread,
    /// None until it has started.
    sleep: Option<u32>,
}

pub(super) struct Game {
    _lua: Lua,
    damage_to_gate: Rc<Cell<i64>>,
    on_hit: Function,
    lives: Vec<Life>,
}

impl Game {
    pub(super) fn new() -> Result<Game> {
        let lua = Lua::new();
        let damage_to_gate = Rc::new(Cell::new(0));
        let total = damage_to_gate.clone();
        let strike_gate = lua.create_function(move |_, damage: i64| {
            total.set(total.get() + damage);
            Ok(())
        })?;
        let (on_spawn, on_hit): (Function, Function) =
            lua.load(include_str!("../raid.lua")).call(strike_gate)?;
        let mut lives = Vec::new();
        for raider in super::raiders() {
            let thread = lua.create_thread(on_spawn.clone())?;
            lives.push(Life { raider: lua.create_userdata(raider)?, thread, sleep: None });
        }
        Ok(Game { _lua: lua, damage_to_gate, on_hit, lives })
    }

    pub(super) fn frame(&mut self) -> Result<i64> {
        for life in &mut self.lives {
            life.sleep = match life.sleep {
                None => life.thread.resume(&life.raider)?,
                Some(frames @ 2..) => Some(frames - 1),
                Some(_) => life.thread.resume(())?,
            };
            let Raider { x, y, health } = *life.raider.borrow::<Raider>()?;
            if health > 0 && x * x + y * y < ARCHERS_RANGE * ARCHERS_RANGE {
                self.on_hit.call::<()>((&life.raider, 1))?;
            }
        }
        Ok(self.damage_to_gate.get())
    }
}
