//! Lua through mlua.

use std::hint::black_box;

use mlua::{UserData, UserDataFields, UserDataMethods};

use super::lua_game::Game;
use super::{Contender, Counter, Repeat, label, repeating};

impl UserData for Counter {
    fn add_fields<F: UserDataFields<Self>>(fields: &mut F) {
        fields.add_field_method_get("count", |_, counter| Ok(counter.0));
    }

    fn add_methods<M: UserDataMethods<Self>>(methods: &mut M) {
        methods.add_method_mut("add", |_, counter, n: i64| {
            counter.0 += n;
            Ok(())
        });
    }
}

pub(crate) const IS_LUAJIT: bool = cfg!(feature = "luajit");

/// Lua 5.4 or LuaJIT, whichever mlua was built with.
pub(crate) struct Lua(mlua::Lua);

impl Lua {
    const SCRIPTS: &str = include_str!("../scripts.lua");

    pub(crate) fn new() -> Lua {
        let lua = mlua::Lua::new();
        let increment = lua.create_function(|_, n: i64| Ok(n + 1)).unwrap();
        lua.globals().set("increment", increment).unwrap();
        let label = lua.create_function(|_, n: i64| Ok(label(n))).unwrap();
        lua.globals().set("label", label).unwrap();
        let counter = lua.create_function(|_, ()| Ok(Counter::default())).unwrap();
        lua.globals().set("counter", counter).unwrap();
        lua.load(Lua::SCRIPTS).exec().unwrap();
        Lua(lua)
    }
}

impl Contender for Lua {
    fn name(&self) -> &'static str {
        if IS_LUAJIT { "LuaJIT" } else { "Lua 5.4" }
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        let function: mlua::Function = self.0.globals().get(function).unwrap();
        repeating(move || function.call(black_box(argument)).unwrap())
    }

    /// The scripts are compiled once, into a function that runs them with a new table of globals.
    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        let new_globals =
            if IS_LUAJIT { "local setfenv = ... setfenv(1, {})" } else { "local _ENV = {}" };
        let source = format!("{new_globals}\n{}\nreturn successor(1)", Lua::SCRIPTS);
        let instantiate = self.0.load(source).into_function().unwrap();
        // The function loses sight of the old globals, so it is handed what it needs of them.
        let setfenv: mlua::Value = self.0.globals().get("setfenv").unwrap();
        repeating(move || instantiate.call(&setfenv).unwrap())
    }

    fn calling_back(&mut self) -> Option<Repeat<'_>> {
        let adder: mlua::Function = self.0.globals().get("adder").unwrap();
        let add: mlua::Function = adder.call(2).unwrap();
        repeating(move || add.call(black_box(1)).unwrap())
    }

    fn resuming(&mut self) -> Option<Repeat<'_>> {
        let ticker = self.0.create_thread(self.0.globals().get("ticker").unwrap()).unwrap();
        repeating(move || ticker.resume(()).unwrap())
    }

    fn playing(&mut self) -> Option<Repeat<'_>> {
        let mut game = Game::new().unwrap();
        repeating(move || game.frame().unwrap())
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Lua::new())
    }
}
