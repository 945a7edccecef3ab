//! Builds a module out of plain variables and jumps, so that no front end constructs SSA.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::module::UniqueNames;
use super::typing::{self, Gives};
use super::{
    Block, BlockId, ErrorKind, ExposedGlobal, FuncId, Function, Global, GlobalId, Import, ImportId,
    Inst, Module, Op, Style, Target, Type, TypeKind, Types, Value, Variable, Variables,
};
use crate::{Sources, Span};

/// Builds a [`Module`].
///
/// Declare a function, [`begin`](Self::begin) it, emit its instructions and [`end`](Self::end) it.
/// One function may be begun in the middle of another. What is emitted after a jump or a return
/// and before the next [`switch_to`](Self::switch_to) cannot be reached, and is dropped.
///
/// Misuse, such as an operand of the wrong type, is a bug in the caller, and either panics or
/// leaves a module that the verifier refuses.
///
/// ```
/// use fourc_common::ir::{Builder, Op, Type, verify};
///
/// let span = Default::default();
/// let mut b = Builder::new(Default::default());
/// let main = b.declare_function("main", &[], Type::UNIT);
/// b.begin(main, span);
/// let six = b.int(Type::I32, 6, span);
/// let square = b.op(Op::MulChecked, &[six, six], span);
/// b.effect(Op::Print, &[square], span);
/// b.end();
/// assert_eq!(verify(&b.finish(main)), Ok(()));
/// ```
#[derive(Debug)]
pub struct Builder {
    module: Module,
    open: Vec<OpenFunction>,
    function_names: UniqueNames,
    global_names: UniqueNames,
    /// Globals of a type without a zero value, which are stored as optionals.
    wrapped_globals: FxHashSet<GlobalId>,
    cells: FxHashMap<Type, Type>,
}

/// A function that was begun and is not yet ended.
#[derive(Debug)]
struct OpenFunction {
    id: FuncId,
    span: Span,
    /// The block that instructions go into.
    block: BlockId,
    variables: Variables,
    /// Where exceptions go.
    handler: Option<BlockId>,
    /// The loops around the current block, outermost first.
    loops: Vec<Loop>,
    /// The value of type `unit`, once it was asked for. It is defined at the end, if it is used.
    unit: Option<Value>,
}

/// Where `continue` and `break` go in one loop.
#[derive(Debug)]
pub(crate) struct Loop {
    pub(crate) next_pass: BlockId,
    pub(crate) exit: BlockId,
}

/// Declarations.
impl Builder {
    /// Starts a module whose spans point into `sources`.
    pub fn new(sources: Sources) -> Builder {
        Builder {
            module: Module::empty(sources),
            open: Vec::new(),
            function_names: UniqueNames::default(),
            global_names: UniqueNames::default(),
            wrapped_globals: FxHashSet::default(),
            cells: FxHashMap::default(),
        }
    }

    /// The module so far.
    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The types, for making new ones.
    pub fn types(&mut self) -> &mut Types {
        &mut self.module.types
    }

    /// How values are written.
    pub fn style(&mut self) -> &mut Style {
        &mut self.module.style
    }

    /// A struct whose one field, number 0, holds a variable that closures share.
    pub fn cell_type(&mut self, content: Type) -> Type {
        if let Some(&known) = self.cells.get(&content) {
            return known;
        }
        let cell = self.module.types.declare_struct("cell");
        self.module.types.add_field(cell, "value", content);
        self.cells.insert(content, cell);
        cell
    }

    /// A function, to be defined by [`begin`](Self::begin). Its name need not be unique.
    pub fn declare_function(&mut self, name: &str, params: &[Type], result: Type) -> FuncId {
        let name = self.function_names.claim(name);
        self.module.functions.push(Function::new(&name, params, result));
        FuncId::from_index(self.module.functions.len() - 1)
    }

    /// A function that call stacks [leave out](Function::hidden).
    pub fn declare_hidden(&mut self, name: &str, params: &[Type], result: Type) -> FuncId {
        let id = self.declare_function(name, params, result);
        self.module[id].hidden = true;
        id
    }

    /// A global of any type, for [`get_global`](Self::get_global) and
    /// [`set_global`](Self::set_global). It starts as the type's zero value; if there is none,
    /// reading it before it is set is `null-reference`.
    pub fn declare_global(&mut self, name: &str, mut ty: Type) -> GlobalId {
        let id = GlobalId::from_index(self.module.globals.len());
        if !self.module.types.has_zero(ty) {
            self.wrapped_globals.insert(id);
            ty = self.module.types.optional(ty);
        }
        self.module.globals.push(Global { name: self.global_names.claim(name), ty });
        id
    }

    /// The host function of that name; declaring it again gives the same id.
    pub fn declare_import(&mut self, name: &str, params: &[Type], result: Type) -> ImportId {
        let imports = &mut self.module.imports;
        if let Some(known) = imports.iter().position(|import| import.name == name) {
            return ImportId::from_index(known);
        }
        imports.push(Import {
            name: name.to_owned(),
            params: params.to_vec(),
            result,
            suspends: false,
        });
        ImportId::from_index(imports.len() - 1)
    }

    /// Lets the host call `function` as `name`.
    pub fn export(&mut self, name: &str, function: FuncId) {
        self.module.export(name, function);
    }

    /// Lets the host reach `global` as `name`.
    pub fn expose(&mut self, name: &str, global: GlobalId, is_constant: bool) {
        self.module.exposed.push(ExposedGlobal { name: name.to_owned(), global, is_constant });
    }

    /// Starts the body of a function and gives its parameters. `span` is that of its name.
    pub fn begin(&mut self, id: FuncId, span: Span) -> Vec<Value> {
        self.open.push(OpenFunction {
            id,
            span,
            block: BlockId::ENTRY,
            variables: Variables::default(),
            handler: None,
            loops: Vec::new(),
            unit: None,
        });
        self.module[id][BlockId::ENTRY].params.clone()
    }

    /// Ends the function begun last. If control reaches this point, a `unit` function returns
    /// and any other fails with `missing-return` at its name.
    pub fn end(&mut self) {
        let span = self.state().span;
        if self.function().result == Type::UNIT {
            self.ret(None, span);
        } else {
            let name = super::shown_name(&self.function().name);
            let message = format!("`{name}` reached its end without returning a value");
            self.fail(ErrorKind::MissingReturn, &message, span);
        }
        let open = self.open.pop().expect("a function was begun");
        let function = &mut self.module[open.id];
        open.variables.resolve(function);
        if let Some(unit) = open.unit
            && function.blocks.iter().any(|block| block.uses().any(|used| used == unit))
        {
            let constant = Inst::new(Some(unit), Op::Const(0), &[], span.into());
            function[BlockId::ENTRY].body.insert(0, constant);
        }
        function.renumber();
    }

    /// The finished module, which starts by calling `entry`.
    pub fn finish(mut self, entry: FuncId) -> Module {
        self.module.entry = entry;
        self.module
    }

    fn state(&mut self) -> &mut OpenFunction {
        self.open.last_mut().expect("a function was begun")
    }

    fn function(&mut self) -> &mut Function {
        let id = self.state().id;
        &mut self.module[id]
    }
}

/// Variables, constants and instructions.
impl Builder {
    /// The type of a value of the current function.
    pub fn type_of(&self, value: Value) -> Type {
        self.module[self.open.last().expect("a function was begun").id].type_of(value)
    }

    /// A variable of the current function. It must be set on every path to a [`get`](Self::get).
    pub fn variable(&mut self, ty: Type) -> Variable {
        self.state().variables.declare(ty)
    }

    pub(crate) fn type_of_variable(&mut self, variable: Variable) -> Type {
        self.state().variables.type_of(variable)
    }

    /// What a variable holds here.
    pub fn get(&mut self, variable: Variable) -> Value {
        let open = self.open.last_mut().expect("a function was begun");
        open.variables.get(&mut self.module[open.id], open.block, variable)
    }

    /// Assigns a variable.
    pub fn set(&mut self, variable: Variable, value: Value) {
        let open = self.state();
        open.variables.set(open.block, variable, value);
    }

    /// What a global holds.
    pub fn get_global(&mut self, global: GlobalId, span: Span) -> Value {
        let stored = self.op(Op::GlobalGet(global), &[], span);
        let is_wrapped = self.wrapped_globals.contains(&global);
        if is_wrapped { self.op(Op::Unwrap, &[stored], span) } else { stored }
    }

    /// Assigns a global.
    pub fn set_global(&mut self, global: GlobalId, value: Value, span: Span) {
        let is_wrapped = self.wrapped_globals.contains(&global);
        let stored = if is_wrapped { self.op(Op::Some, &[value], span) } else { value };
        self.effect(Op::GlobalSet(global), &[stored], span);
    }

    /// The one value of type `unit`.
    pub fn unit(&mut self) -> Value {
        if let Some(unit) = self.state().unit {
            return unit;
        }
        let unit = self.function().new_value(Type::UNIT);
        self.state().unit = Some(unit);
        unit
    }

    /// A `bool`.
    pub fn bool(&mut self, truth: bool, span: Span) -> Value {
        self.typed(Op::Const(truth.into()), Type::BOOL, &[], span)
    }

    /// An integer of any type, wrapped to fit; or a `char` or an enum member by its number.
    pub fn int(&mut self, ty: Type, number: i128, span: Span) -> Value {
        if ty == Type::BIG && i64::try_from(number).is_err() {
            return self.big(&number.to_string(), span);
        }
        let bits = ty.int().map_or(number as u64, |int| int.wrap(number));
        self.typed(Op::Const(bits), ty, &[], span)
    }

    /// A `big`, from ASCII digits with an optional `-`.
    pub fn big(&mut self, decimal: &str, span: Span) -> Value {
        let op = match decimal.parse::<i64>() {
            Ok(small) => Op::Const(small as u64),
            Err(_) => Op::Text(self.module.intern(decimal)),
        };
        self.typed(op, Type::BIG, &[], span)
    }

    /// An `f64`, or the nearest `f32`.
    pub fn float(&mut self, ty: Type, number: f64, span: Span) -> Value {
        self.typed(Op::Const(super::scalar::float_bits(ty, number)), ty, &[], span)
    }

    /// A `str`.
    pub fn string(&mut self, text: &str, span: Span) -> Value {
        let id = self.module.intern(text);
        self.typed(Op::Text(id), Type::STR, &[], span)
    }

    /// The [zero value](Types::has_zero) of a type, if it has one. An array or map is a new one.
    pub fn zero(&mut self, ty: Type, span: Span) -> Option<Value> {
        if !self.module.types.has_zero(ty) {
            return None;
        }
        if ty == Type::STR {
            return Some(self.string("", span));
        }
        let op = match self.module.types.kind(ty) {
            TypeKind::Array(_) => Op::ArrayNew,
            TypeKind::Map(..) => Op::MapNew,
            TypeKind::Optional(_) => Op::None,
            _ => Op::Const(0),
        };
        Some(self.typed(op, ty, &[], span))
    }

    /// Emits an operation whose result type follows from its operands. One that gives nothing,
    /// such as a call of a `unit` function, gives [`unit`](Self::unit) here.
    pub fn op(&mut self, op: Op, args: &[Value], span: Span) -> Value {
        let types: SmallVec<[Type; 8]> = args.iter().map(|&arg| self.type_of(arg)).collect();
        let gives = typing::rule(&self.module, op, &types, None)
            .unwrap_or_else(|problem| panic!("`{}` {problem}", op.name()));
        let ty = match gives {
            Gives::Nothing => None,
            Gives::Exactly(ty) => Some(ty),
            Gives::ArrayOf(element) => Some(self.module.types.array(element)),
            Gives::OptionalOf(content) => Some(self.module.types.optional(content)),
            Gives::ClosureOf(id, bound) => {
                let callee = &self.module.functions[id.index()];
                Some(self.module.types.closure(&callee.params[bound..], callee.result))
            }
        };
        let result = self.emit(op, ty, args, span);
        result.unwrap_or_else(|| self.unit())
    }

    /// Emits an operation for what it does, and drops its result if it has one.
    pub fn effect(&mut self, op: Op, args: &[Value], span: Span) {
        self.op(op, args, span);
    }

    /// Emits an operation that must be told its result type: `convert`, `parse`, `none`,
    /// `array.new`, `map.new`, `struct.new`, `str.bytes` or `str.code_points`.
    pub fn typed(&mut self, op: Op, ty: Type, args: &[Value], span: Span) -> Value {
        self.emit(op, Some(ty), args, span).expect("a type was given")
    }

    fn emit(&mut self, op: Op, ty: Option<Type>, args: &[Value], span: Span) -> Option<Value> {
        if op.is_call()
            && let Some(handler) = self.state().handler
        {
            let returned = self.end_with_call(op, args, handler, span);
            self.switch_to(returned);
            return Some(self.block_param(returned, ty?));
        }
        let block = self.state().block;
        let function = self.function();
        let result = ty.map(|ty| function.new_value(ty));
        function[block].body.push(Inst::new(result, op, args, span.into()));
        result
    }

    /// Ends the block with a call that catches, and gives the block that the call returns to.
    fn end_with_call(&mut self, op: Op, args: &[Value], handler: BlockId, span: Span) -> BlockId {
        // Nothing else may lead to a call's targets, so the handler is reached through `threw`.
        let returned = self.block();
        let threw = self.block();
        let exception = self.block_param(threw, Type::EXCEPTION);
        self.terminate(op, args, &[Target::new(returned, &[]), Target::new(threw, &[])], span);
        self.switch_to(threw);
        self.jump_with(handler, &[exception], span);
        returned
    }
}

/// Control flow.
impl Builder {
    /// A new block of the current function.
    pub fn block(&mut self) -> BlockId {
        self.function().add_block(Block::default())
    }

    /// Adds a parameter to a block, which [`jump_with`](Self::jump_with) must then supply.
    pub fn block_param(&mut self, block: BlockId, ty: Type) -> Value {
        let function = self.function();
        let param = function.new_value(ty);
        function[block].params.push(param);
        param
    }

    /// Emits into `block` from now on. The block that is left must be ended, now or later.
    pub fn switch_to(&mut self, block: BlockId) {
        self.state().block = block;
    }

    /// The block that instructions go into.
    pub fn current_block(&mut self) -> BlockId {
        self.state().block
    }

    /// Sends the exceptions of later calls and throws to `handler`, a block with one `exception`
    /// parameter, or with none to the function's caller. Gives the handler that it replaces.
    pub fn set_handler(&mut self, handler: Option<BlockId>) -> Option<BlockId> {
        std::mem::replace(&mut self.state().handler, handler)
    }

    /// How many loops of [`Emit`](crate::lowering::Emit) lie around this place in its function.
    #[doc(hidden)]
    pub fn loop_depth(&self) -> usize {
        self.open.last().map_or(0, |function| function.loops.len())
    }

    pub(crate) fn enter_loop(&mut self, next_pass: BlockId, exit: BlockId) {
        self.state().loops.push(Loop { next_pass, exit });
    }

    pub(crate) fn leave_loop(&mut self) {
        self.state().loops.pop();
    }

    pub(crate) fn innermost_loop(&mut self) -> &mut Loop {
        self.state().loops.last_mut().expect("a loop is being emitted")
    }

    /// Goes to `target`.
    pub fn jump(&mut self, target: BlockId, span: Span) {
        self.jump_with(target, &[], span);
    }

    /// Goes to `target` with values for its parameters.
    pub fn jump_with(&mut self, target: BlockId, args: &[Value], span: Span) {
        self.terminate(Op::Jump, &[], &[Target::new(target, args)], span);
    }

    /// Goes to `then` if `condition` is true, else to `otherwise`.
    pub fn branch(&mut self, condition: Value, then: BlockId, otherwise: BlockId, span: Span) {
        let targets = [Target::new(then, &[]), Target::new(otherwise, &[])];
        self.terminate(Op::Branch, &[condition], &targets, span);
    }

    /// Returns. A value of type `unit` is as good as none.
    pub fn ret(&mut self, value: Option<Value>, span: Span) {
        let value = value.filter(|&value| self.type_of(value) != Type::UNIT);
        self.terminate(Op::Return, value.as_slice(), &[], span);
    }

    /// Throws a value of type `exception` to the current handler.
    pub fn throw(&mut self, exception: Value, span: Span) {
        match self.state().handler {
            Some(handler) => self.jump_with(handler, &[exception], span),
            None => self.terminate(Op::Throw, &[exception], &[], span),
        }
    }

    /// Stops the program with a run-time error.
    pub fn fail(&mut self, kind: ErrorKind, message: &str, span: Span) {
        let message = self.string(message, span);
        self.fail_with(kind, message, span);
    }

    /// Stops the program with a run-time error whose message is a computed `str`.
    pub fn fail_with(&mut self, kind: ErrorKind, message: Value, span: Span) {
        self.terminate(Op::Fail(kind), &[message], &[], span);
    }

    /// Ends the program with an `i32` status.
    pub fn exit(&mut self, status: Value, span: Span) {
        self.terminate(Op::Exit, &[status], &[], span);
    }

    fn terminate(&mut self, op: Op, args: &[Value], targets: &[Target], span: Span) {
        let id = self.state().block;
        let block = &mut self.function()[id];
        block.end = Inst::new(None, op, args, span.into());
        block.targets = targets.into();
        // Whatever is emitted next goes into a block that nothing leads to, and is dropped.
        self.state().block = self.block();
    }
}
