//! Rhai, whose scripts cannot pause.

use std::hint::black_box;

use super::{Contender, Counter, Repeat, label, repeating};

pub(crate) struct Rhai {
    engine: rhai::Engine,
    ast: rhai::AST,
}

impl Rhai {
    pub(crate) fn new() -> Rhai {
        let mut engine = rhai::Engine::new();
        engine
            .set_max_expr_depths(0, 0)
            .register_fn("increment", |n: i64| n + 1)
            .register_fn("label", label)
            .register_fn("counter", Counter::default)
            .register_fn("add", |counter: &mut Counter, n: i64| counter.0 += n)
            .register_get("count", |counter: &mut Counter| counter.0);
        let ast = engine.compile(include_str!("../scripts.rhai")).unwrap();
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

    fn calling_back(&mut self) -> Option<Repeat<'_>> {
        let add: rhai::FnPtr =
            self.engine.call_fn(&mut rhai::Scope::new(), &self.ast, "adder", (2_i64,)).unwrap();
        repeating(move || add.call(&self.engine, &self.ast, (black_box(1_i64),)).unwrap())
    }

    fn anew(&self) -> Box<dyn Contender> {
        Box::new(Rhai::new())
    }
}
