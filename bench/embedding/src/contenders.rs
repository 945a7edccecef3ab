//! The engines, each behind the same interface and used the quickest way that it offers.
//!
//! Each has the same scripts in its own language, whose functions take and give an `i64`, and a
//! host function `increment`.

use std::hint::black_box;

use fourc::{Compiler, Engine, Language, Program, Script};

/// Does some work this many times, and gives the sum of the answers.
pub(crate) type Repeat<'a> = Box<dyn FnMut(i64) -> i64 + 'a>;

pub(crate) trait Contender {
    fn name(&self) -> &'static str;

    /// Calls a function of the scripts, if the language can express it.
    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>>;

    /// Makes fresh globals for the compiled scripts, runs their top level and calls `successor`.
    /// The engine and the code are shared.
    fn instantiating(&mut self) -> Option<Repeat<'_>>;

    /// Makes a whole new engine, and compiles the scripts again.
    fn anew(&self) -> Box<dyn Contender>;
}

/// The loop is compiled for each contender's own closure, so no dynamic call is timed.
pub(crate) fn repeating<'a>(mut work: impl FnMut() -> i64 + 'a) -> Option<Repeat<'a>> {
    Some(Box::new(move |times| (0..times).map(|_| black_box(work())).sum()))
}

/// With the library's defaults, so the code is metered.
pub(crate) struct Fourc {
    engine: Engine,
    program: Program,
}

impl Fourc {
    pub(crate) fn new(engine: Engine) -> Fourc {
        let compiler = Compiler::new().engine(engine).function("increment", |n: i64| n + 1);
        let script = Script::new(Language::CSquared, include_str!("scripts.c2p"));
        Fourc { engine, program: compiler.compile(&script).unwrap() }
    }
}

impl Contender for Fourc {
    fn name(&self) -> &'static str {
        if self.engine == Engine::Interpreter { "fourc's interpreter" } else { "fourc" }
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        let function = self.program.function::<(i64,), i64>(function).unwrap();
        let mut instance = self.program.instance();
        repeating(move || function.call(&mut instance, (black_box(argument),)).unwrap())
    }

    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        let successor = self.program.function::<(i64,), i64>("successor").unwrap();
        repeating(move || successor.call(&mut self.program.instance(), (1,)).unwrap())
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Fourc::new(self.engine))
    }
}

pub(crate) struct Rhai {
    engine: rhai::Engine,
    ast: rhai::AST,
}

impl Rhai {
    pub(crate) fn new() -> Rhai {
        let mut engine = rhai::Engine::new();
        engine.set_max_expr_depths(0, 0).register_fn("increment", |n: i64| n + 1);
        let ast = engine.compile(include_str!("scripts.rhai")).unwrap();
        Rhai { engine, ast }
    }
}

impl Contender for Rhai {
    fn name(&self) -> &'static str {
        "Rhai"
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        let mut scope = rhai::Scope::new();
        repeating(move || {
            let options = rhai::CallFnOptions::new().eval_ast(false);
            let arguments = (black_box(argument),);
            self.engine
                .call_fn_with_options(options, &mut scope, &self.ast, function, arguments)
                .unwrap()
        })
    }

    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        repeating(|| {
            self.engine.call_fn(&mut rhai::Scope::new(), &self.ast, "successor", (1_i64,)).unwrap()
        })
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Rhai::new())
    }
}

pub(crate) struct Roto(roto::Package<roto::NoCtx>);

impl Roto {
    pub(crate) fn new() -> Roto {
        let library = roto::library! {
            fn increment(n: i64) -> i64 {
                n + 1
            }
        };
        let runtime = roto::Runtime::from_lib(library).unwrap();
        let files = roto::FileTree::test_file("scripts.roto", include_str!("scripts.roto"), 0);
        Roto(files.compile(&runtime).unwrap_or_else(|report| panic!("{report}")))
    }
}

impl Contender for Roto {
    fn name(&self) -> &'static str {
        "Roto"
    }

    fn calling(&mut self, function: &'static str, argument: i64) -> Option<Repeat<'_>> {
        if function == "primes" {
            return None;
        }
        let function = self.0.get_function::<fn(i64) -> i64>(function).unwrap();
        repeating(move || function.call(black_box(argument)))
    }

    /// A script has no variables that outlive a call, so there is no instance to make.
    fn instantiating(&mut self) -> Option<Repeat<'_>> {
        None
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Roto::new())
    }
}

pub(crate) const IS_LUAJIT: bool = cfg!(feature = "luajit");

/// Lua 5.4 or LuaJIT, whichever mlua was built with.
pub(crate) struct Lua(mlua::Lua);

impl Lua {
    const SCRIPTS: &str = include_str!("scripts.lua");

    pub(crate) fn new() -> Lua {
        let lua = mlua::Lua::new();
        let increment = lua.create_function(|_, n: i64| Ok(n + 1)).unwrap();
        lua.globals().set("increment", increment).unwrap();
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

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Lua::new())
    }
}
