//! The engines, each behind the same interface and used the quickest way that it offers.
//!
//! Each has the same scripts in its own language, whose functions take and give an `i64`, and the
//! same host: the functions `increment` and `label`, and a [`Counter`].

mod fourc;
mod lua;
mod lua_game;
mod rhai;
mod roto;

use std::hint::black_box;

pub(crate) use self::fourc::Fourc;
pub(crate) use self::lua::{IS_LUAJIT, Lua};
pub(crate) use self::rhai::Rhai;
pub(crate) use self::roto::Roto;

/// An object of the host, with the method `add` and the property `count`.
#[derive(Clone, Default, PartialEq, ::fourc::HostType)]
struct Counter(i64);

fn label(n: i64) -> String {
    ["north-east", "south-west"][n as usize % 2].to_owned()
}

/// Where the game's raiders start. None of them falls, so every frame has as much to do.
fn raiders() -> impl Iterator<Item = crate::world::Raider> {
    let raider = |number| crate::world::Raider {
        x: f64::from(number % 40) - 20.0,
        y: f64::from(20 + number / 40),
        health: i32::MAX,
    };
    (0..1000).map(raider)
}

/// Does some work this many times, and gives the sum of the answers.
pub(crate) type Repeat<'a> = Box<dyn FnMut(i64) -> i64 + 'a>;

pub(crate) trait Contender {
    fn name(&self) -> &'static str;

    /// Calls a function of the scripts, if the language can express it.
    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>>;

    /// Makes fresh globals for the compiled scripts, runs their top level and calls `successor`.
    /// The engine and the code are shared.
    fn instantiating(&mut self) -> Option<Repeat<'_>>;

    /// Calls a closure that the function `adder` has handed over.
    fn calling_back(&mut self) -> Option<Repeat<'_>> {
        None
    }

    /// Resumes `ticker`, which pauses again at once with a number.
    fn resuming(&mut self) -> Option<Repeat<'_>> {
        None
    }

    /// Runs a frame of examples/game, and gives the damage to the gate so far.
    fn playing(&mut self) -> Option<Repeat<'_>> {
        None
    }

    /// Makes a whole new engine, and compiles the scripts again.
    fn anew(&self) -> Box<dyn Contender>;
}

/// The loop is compiled for each contender's own closure, so no dynamic call is timed.
pub(crate) fn repeating<'a>(mut work: impl FnMut() -> i64 + 'a) -> Option<Repeat<'a>> {
    Some(Box::new(move |times| (0..times).map(|_| black_box(work())).sum()))
}
