//! A script's globals: reading them, writing them, and carrying them into its next version.

use crate::fit::may_fit;
use crate::instance::TopLevel;
use crate::ir::ExposedGlobal;
use crate::{
    AsCaller, Caller, Error, FromScript, Instance, IntoScript, Loss, Program, Result, Shape,
};

/// What became of the variables of a script that was [reloaded](Instance::reload).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reloaded {
    /// Those that have kept their values.
    pub kept: Vec<String>,
    /// The others, each with the reason.
    pub lost: Vec<(String, Loss)>,
}

/// Globals, of a program that was compiled with [`expose_globals`](crate::Compiler::expose_globals).
impl Instance {
    /// A copy of a variable or constant at the top of the script. Like [`call`](Self::call), this runs
    /// the top level first if that has not been done.
    pub fn global<T: FromScript>(&mut self, name: &str) -> Result<T> {
        self.as_caller().global(name)
    }

    /// Changes a variable at the top of the script.
    pub fn set_global(&mut self, name: &str, value: impl IntoScript) -> Result<()> {
        self.as_caller().set_global(name, value)
    }

    /// Becomes an instance of another version of its script.
    ///
    /// The new top level runs first; if it fails, the instance keeps its program and its globals. Then
    /// each variable whose name and type still fit gets its old value back, while constants keep their
    /// new ones. Limits, streams and [`Handle`](crate::Handle)s stay. Callbacks and tasks of the old
    /// version end, and each `function_with_state` gets a new state.
    ///
    /// ```
    /// use fourc::{Compiler, Language, Loss, Script};
    ///
    /// let compiler = Compiler::new().expose_globals(true);
    /// let compile = |source| compiler.compile(&Script::new(Language::Carlos, source));
    /// let mut instance = compile("let score = 0; let speed = 1;")?.instance();
    /// instance.set_global("score", 42)?;
    /// let reloaded = instance.reload(&compile("let score = 0; let speed = 1.5;")?)?;
    /// assert_eq!(reloaded.lost, [("speed".to_owned(), Loss::TypeChanged)]);
    /// assert_eq!(instance.global::<i64>("score")?, 42);
    /// # Ok::<(), fourc::Error>(())
    /// ```
    pub fn reload(&mut self, program: &Program) -> Result<Reloaded> {
        self.as_caller().reload(program)
    }
}

impl<State: ?Sized> Caller<'_, State> {
    /// Like [`Instance::global`].
    pub fn global<T: FromScript>(&mut self, name: &str) -> Result<T> {
        let id = find(self.program(), name, T::shape())?.global;
        self.as_caller().initialize()?;
        T::from_script(self.instance.machine.global(id)?)
    }

    /// Like [`Instance::set_global`].
    pub fn set_global<T: IntoScript>(&mut self, name: &str, value: T) -> Result<()> {
        let &ExposedGlobal { global, is_constant, .. } = find(self.program(), name, T::shape())?;
        if is_constant {
            return Err(Error::Mismatch(format!("the script's `{name}` is a constant")));
        }
        self.as_caller().initialize()?;
        Ok(self.instance.machine.set_global(global, &value.into_script()?)?)
    }

    /// Like [`Instance::reload`]. Inside a host function it is [`Error::Busy`].
    pub fn reload(&mut self, program: &Program) -> Result<Reloaded> {
        require_exposed(self.program())?;
        require_exposed(program)?;
        let mut caller = self.as_caller();
        caller.require_outermost()?;
        let (instance, state) = caller.split();
        let has_values = matches!(instance.top_level, TopLevel::Done);

        let fates = instance.machine.reload(program.machine(), has_values, |machine| {
            let mut next = Instance::new(program.clone(), machine);
            let outcome = Caller::join(&mut next, state.map(|it| &mut *it)).initialize();
            (next.machine, outcome)
        })?;
        instance.program = program.clone();
        instance.top_level = TopLevel::Done;

        let mut reloaded = Reloaded::default();
        for (name, loss) in fates {
            match loss {
                None => reloaded.kept.push(name),
                Some(loss) => reloaded.lost.push((name, loss)),
            }
        }
        Ok(reloaded)
    }
}

fn require_exposed(program: &Program) -> Result<()> {
    if program.exposes_globals() {
        return Ok(());
    }
    Err(Error::Unsupported(
        "to reach a script's globals, compile it with `Compiler::expose_globals`".into(),
    ))
}

fn find<'a>(program: &'a Program, name: &str, shape: Option<Shape>) -> Result<&'a ExposedGlobal> {
    require_exposed(program)?;
    let module = program.ir();
    let Some(exposed) = module.exposed.iter().find(|it| it.name == name) else {
        let names = module.exposed.iter().map(|it| &*it.name);
        return Err(Error::UnknownGlobal(crate::program::lacks("global", name, names)));
    };
    match may_fit(shape.as_ref(), module[exposed.global].ty, &module.types) {
        Ok(()) => Ok(exposed),
        Err(why) => {
            Err(Error::Mismatch(format!("the Rust type does not fit the global `{name}`: {why}")))
        }
    }
}
