//! Writing functions and calls, at a cost that is known to be small.

use super::builder::{Builder, Frame};
use super::model::{Function, Routine, SHORTEST_ARRAY, Signature, Style, Type, Variable};
use crate::tree::{Node, code};

/// The most that all runs of one call site may cost, at the top level and in a function.
const TOP_LEVEL_BUDGET: usize = 4000;
const FUNCTION_BUDGET: usize = 400;
/// What a call through a function value is taken to cost.
pub(super) const LEAF_COST: usize = 30;
const DEEPEST_RECURSION: usize = 4;

impl Builder {
    pub(super) fn signature(&mut self) -> Signature {
        // Now and then more parameters than a calling convention has registers.
        let most = if self.random.chance(8) { 10 } else { 3 };
        let parameters = (0..self.random.below(most + 1)).map(|_| self.any_type()).collect();
        let result = if self.random.chance(80) { Some(self.any_type()) } else { None };
        Signature { parameters, result }
    }

    pub(super) fn header(&mut self, signature: Signature, style: Style) -> Function {
        Function { name: self.fresh("f"), signature, style, cost: 0 }
    }

    /// Writes a function's body, and measures its cost.
    pub(super) fn routine(&mut self, mut function: Function) -> Routine {
        let mut given: Vec<Variable> = Vec::new();
        for ty in &function.signature.parameters {
            let writable = self.dialect.writable_parameters;
            given.push(Variable { writable, ..self.variable("p", ty) });
        }
        match function.style {
            Style::Recursive => given[0].writable = false,
            Style::Method => {
                given[0].name = "self".to_owned();
                given[0].writable = false;
            }
            _ => {}
        }
        let parameters: Vec<String> = given.iter().map(|given| given.name.clone()).collect();
        let frame = Frame {
            function: Some(function.clone()),
            repeats: 1,
            in_leaf: function.style == Style::Leaf,
            may_throw: function.style == Style::Throwing,
            ..Frame::default()
        };
        let outer = std::mem::replace(&mut self.frame, frame);
        let depth = std::mem::take(&mut self.expression_depth);
        let body = self.scope(given, |builder| builder.body(&function, &parameters));
        self.expression_depth = depth;
        let frame = std::mem::replace(&mut self.frame, outer);
        // A recursive function calls itself at most twice at each level.
        let calls = if function.style == Style::Recursive { 2 << DEEPEST_RECURSION } else { 1 };
        function.cost = frame.cost * calls;
        Routine { function, parameters, declarations: frame.declarations, body }
    }

    fn body(&mut self, function: &Function, parameters: &[String]) -> Node {
        let first_local = self.variables.len();
        let mut body = Vec::new();
        let recursive = function.style == Style::Recursive;
        if recursive {
            let at_bottom = self.infix(&parameters[0], "<=", 0);
            let leave = self.leave_function();
            body.push(self.when(at_bottom, leave));
        }
        body.extend(self.statements(match function.style {
            Style::Leaf | Style::Recursive => 2,
            _ => 6,
        }));
        let tail_call = recursive && function.signature.result.is_some() && self.random.chance(40);
        if recursive && (!tail_call || self.random.chance(50)) {
            let call = self.call_itself(function, &parameters[0]);
            body.push(self.keep(function.signature.result.as_ref(), call));
        }
        body.extend(self.show_variables(first_local));
        if tail_call {
            let call = self.call_itself(function, &parameters[0]);
            body.push(self.ended(code!("return §", call)));
        } else if function.signature.result.is_some() {
            body.push(self.leave_function());
        }
        Node::block(body)
    }

    fn call_itself(&mut self, function: &Function, counter: &str) -> Node {
        let mut arguments = vec![self.infix(counter, "-", 1)];
        arguments.extend(self.arguments(&function.signature.parameters[1..]));
        code!("§(§)", &function.name, Node::list(arguments))
    }

    /// A `return` that suits the current function.
    pub(super) fn leave_function(&mut self) -> Node {
        let result = self.frame.function.as_ref().and_then(|f| f.signature.result.clone());
        let statement = match result {
            Some(ty) => code!("return §", self.storable(&ty)),
            None => code!("return"),
        };
        self.ended(statement)
    }

    /// Declares a function, which later statements may then call.
    pub(super) fn define(&mut self, function: Function) -> Node {
        let routine = self.routine(function);
        self.functions.push(routine.function.clone());
        (self.dialect.function)(self, routine)
    }

    /// Makes a statement of a call, keeping its result, if any, in a new variable.
    pub(super) fn keep(&mut self, result: Option<&Type>, call: Node) -> Node {
        let Some(ty) = result else { return self.ended(call) };
        let variable = Variable { writable: true, ..self.variable("v", ty) };
        self.declare(variable, call)
    }

    /// Whether all runs of a call from here would stay within the budget.
    pub(super) fn affords(&self, cost: usize) -> bool {
        let budget = if self.frame.function.is_some() { FUNCTION_BUDGET } else { TOP_LEVEL_BUDGET };
        self.frame.repeats * cost <= budget
    }

    pub(super) fn may_call(&self, function: &Function) -> bool {
        let allowed = match function.style {
            Style::Leaf => true,
            Style::Throwing => self.frame.may_throw,
            _ => !self.frame.in_leaf,
        };
        allowed && self.affords(function.cost)
    }

    /// A function that passes the test and may be called from here.
    pub(super) fn callee(&mut self, test: impl Fn(&Function) -> bool) -> Option<Function> {
        let passing = self.functions.iter().filter(|f| test(f) && self.may_call(f));
        let candidates: Vec<Function> = passing.cloned().collect();
        self.random.choose(candidates)
    }

    pub(super) fn arguments(&mut self, types: &[Type]) -> Vec<Node> {
        types.iter().map(|ty| self.storable(ty)).collect()
    }

    pub(super) fn call(&mut self, function: &Function) -> Node {
        self.frame.cost += self.frame.repeats * function.cost;
        let mut types = function.signature.parameters.clone();
        let mut callee = Node::from(&function.name);
        let mut arguments = Vec::new();
        match function.style {
            Style::Recursive => {
                types.remove(0);
                arguments.push(self.random.below(DEEPEST_RECURSION + 1).into());
            }
            Style::Method => {
                callee = code!("§.§", self.expression(&types.remove(0)).tight(), callee);
            }
            Style::Default if self.random.chance(60) => {
                types.pop();
            }
            Style::Rest => {
                let element = types.pop().and_then(|array| array.content().cloned());
                let count = SHORTEST_ARRAY + self.random.below(2);
                types.extend(element.iter().cycle().take(count).cloned());
            }
            _ => {}
        }
        arguments.extend(self.arguments(&types));
        code!("§(§)", callee, Node::list(arguments))
    }
}
