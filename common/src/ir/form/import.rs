//! From a document to a verified module: every name becomes an index.
//!
//! A name may be used above its definition, so all names of one kind are numbered first, and the
//! things that use them are read afterwards. Types are left to the verifier.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::document::{self as doc, At, Document};
use super::scanner::{Scanner, TypeNames};
use super::{Read, ReadError, constant, position};
use crate::ir::{
    Args, Block, BlockId, ErrorKind, Export, FuncId, Function, Global, GlobalId, Import, ImportId,
    InlinedCall, Inst, Module, Op, Origin, Target, Type, Value, VerifyError, verify,
};
use crate::{FileId, Source, Sources, Span};

/// The bytes of the text that something was read from.
type Place = Range<usize>;

/// The index of each name of one kind.
struct Names<'a> {
    what: &'static str,
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn new(what: &'static str) -> Self {
        Names { what, indices: FxHashMap::default() }
    }

    /// Gives a name the next index.
    fn add(&mut self, name: &'a str, place: &Place) -> Read<()> {
        if self.indices.insert(name, self.indices.len()).is_some() {
            let message = format!("{} `{name}` is defined twice", self.what);
            return Err(ReadError::meaning(place, message));
        }
        Ok(())
    }

    fn find(&self, name: &str) -> Result<usize, String> {
        self.indices.get(name).copied().ok_or_else(|| format!("there is no {} `{name}`", self.what))
    }
}

/// The names inside one function.
struct Locals<'a> {
    values: Names<'a>,
    blocks: Names<'a>,
}

impl Locals<'_> {
    fn value(&self, name: &str) -> Result<Value, String> {
        self.values.find(name).map(Value::from_index)
    }

    fn operands(&self, names: &[String]) -> Result<Args, String> {
        names.iter().map(|name| self.value(name)).collect()
    }
}

/// A block's parameter or an instruction's result.
struct Definition<'a> {
    name: &'a str,
    ty: Option<&'a str>,
    place: &'a Place,
}

/// In the order in which values are numbered.
fn definitions(function: &doc::Function) -> Vec<Definition<'_>> {
    let mut all = Vec::new();
    for block in &function.blocks {
        for param in &block.params {
            all.push(Definition { name: &param.name, ty: Some(&param.ty), place: &block.range });
        }
        for inst in &block.instructions {
            if let Some(name) = &inst.dest {
                all.push(Definition { name, ty: inst.ty.as_deref(), place: &inst.range });
            }
        }
    }
    all
}

struct Importer<'a> {
    module: Module,
    /// The text that is being read.
    own_source: &'a Source,
    /// Its id among the module's sources, once an instruction without a position has needed it.
    own_file: Option<FileId>,
    type_names: TypeNames<'a>,
    /// The types that have been read, by their spelling.
    known_types: FxHashMap<&'a str, Type>,
    functions: Names<'a>,
    globals: Names<'a>,
    imports: Names<'a>,
}

pub(super) fn module(document: Document, source: &Source) -> Read<Module> {
    let mut sources = Sources::default();
    for file in &document.sources {
        sources.add(Source::verbatim(file.name.clone(), file.lines.join("\n")));
    }
    let mut importer = Importer {
        module: Module::empty(sources),
        own_source: source,
        own_file: None,
        type_names: TypeNames::default(),
        known_types: FxHashMap::default(),
        functions: Names::new("function"),
        globals: Names::new("global"),
        imports: Names::new("import"),
    };
    importer.module.style = document.style.clone();
    importer.number_names(&document)?;
    importer.named_types(&document)?;
    importer.globals_and_imports(&document)?;
    importer.exports_and_entry(&document)?;
    for function in &document.functions {
        let function = importer.function(function)?;
        importer.module.functions.push(function);
    }
    verify(&importer.module).map_err(|error| locate(&error, &document))?;
    Ok(importer.module)
}

/// Puts a fault that the verifier found into the document's own names and places.
fn locate(error: &VerifyError, document: &Document) -> ReadError {
    let Some(id) = error.function() else {
        return ReadError::meaning(&(0..0), error.to_string());
    };
    let function = &document.functions[id.index()];
    let values = definitions(function);
    let message = error.describe(
        |block| function.blocks[block.index()].name.clone(),
        |value| values.get(value.index()).map_or("?", |definition| definition.name).to_owned(),
    );
    let place = match error.instruction() {
        Some((block, index)) => &function.blocks[block.index()].instructions[index].range,
        None => &function.range,
    };
    ReadError::meaning(place, message)
}

/// What stands outside functions.
impl<'a> Importer<'a> {
    fn number_names(&mut self, document: &'a Document) -> Read<()> {
        for function in &document.functions {
            self.functions.add(&function.name, &function.range)?;
        }
        for global in &document.globals {
            self.globals.add(&global.name, &global.range)?;
        }
        for import in &document.imports {
            self.imports.add(&import.name, &import.range)?;
        }
        Ok(())
    }

    fn named_types(&mut self, document: &'a Document) -> Read<()> {
        let types = &mut self.module.types;
        let mut distinct = Names::new("type");
        for def in &document.structs {
            distinct.add(&def.name, &def.range)?;
            self.type_names.insert(&def.name, types.declare_struct(&def.name));
        }
        for def in &document.enums {
            distinct.add(&def.name, &def.range)?;
            let ty = types.declare_enum(&def.name);
            self.type_names.insert(&def.name, ty);
            for member in &def.members {
                types.add_member(ty, member);
            }
        }
        // Fields come last, since they may name any of these types.
        for def in &document.structs {
            let owner = self.type_names[&*def.name];
            if def.opaque {
                self.module.types.make_opaque(owner);
            }
            for field in &def.fields {
                let ty = self.ty(&field.ty, &def.range)?;
                self.module.types.add_field(owner, &field.name, ty);
            }
        }
        Ok(())
    }

    fn globals_and_imports(&mut self, document: &'a Document) -> Read<()> {
        for global in &document.globals {
            let ty = self.ty(&global.ty, &global.range)?;
            self.module.globals.push(Global { name: global.name.clone(), ty });
        }
        for import in &document.imports {
            let mut params = Vec::new();
            for param in &import.params {
                params.push(self.ty(param, &import.range)?);
            }
            let result = self.ty(&import.result, &import.range)?;
            self.module.imports.push(Import {
                name: import.name.clone(),
                params,
                result,
                suspends: false,
            });
        }
        Ok(())
    }

    fn exports_and_entry(&mut self, document: &Document) -> Read<()> {
        for export in &document.exports {
            let function = self.function_named(&export.function, &export.range)?;
            self.module.exports.push(Export { name: export.name.clone(), function });
        }
        self.module.entry = match &document.entry {
            Some(entry) => self.function_named(entry, &entry.range)?,
            None => self.function_named("main", &(0..0))?,
        };
        Ok(())
    }

    fn function_named(&self, name: &str, place: &Place) -> Read<FuncId> {
        match self.functions.find(name) {
            Ok(index) => Ok(FuncId::from_index(index)),
            Err(problem) => Err(ReadError::meaning(place, problem)),
        }
    }

    fn ty(&mut self, spelling: &'a str, place: &Place) -> Read<Type> {
        if let Some(&known) = self.known_types.get(spelling) {
            return Ok(known);
        }
        // The scanner sees only the spelling, so its own places would be wrong.
        let relocate = |error: ReadError| ReadError::meaning(place, format!("in a type: {error}"));
        let mut scanner = Scanner::new(spelling);
        let ty = scanner.ty(&mut self.module.types, Some(&self.type_names)).map_err(relocate)?;
        scanner.finish().map_err(relocate)?;
        self.known_types.insert(spelling, ty);
        Ok(ty)
    }
}

/// Functions.
impl<'a> Importer<'a> {
    fn function(&mut self, from: &'a At<doc::Function>) -> Read<Function> {
        let name = &from.name;
        let mut function = Function {
            name: name.as_str().into(),
            params: Vec::new(),
            result: self.ty(&from.result, &from.range)?,
            hidden: from.hidden,
            blocks: Vec::new(),
            inlined: Vec::new(),
            value_types: Vec::new(),
        };
        let in_function = |error: ReadError| error.within(format_args!("in function `{name}`"));
        let locals = self.locals(from, &mut function).map_err(in_function)?;
        function.inlined = self.inlined_calls(from).map_err(in_function)?;
        for block in &from.blocks {
            let block = self.block(block, &function, &locals)?;
            function.blocks.push(block);
        }
        if let Some(entry) = function.blocks.first() {
            function.params = entry.params.iter().map(|&param| function.type_of(param)).collect();
        }
        Ok(function)
    }

    /// Numbers the function's values and blocks, and gives each value its type.
    fn locals(&mut self, from: &'a doc::Function, function: &mut Function) -> Read<Locals<'a>> {
        let mut locals = Locals { values: Names::new("value"), blocks: Names::new("block") };
        let definitions = definitions(from);
        for definition in &definitions {
            locals.values.add(definition.name, definition.place)?;
        }
        for block in &from.blocks {
            locals.blocks.add(&block.name, &block.range)?;
        }
        for Definition { name, ty, place } in definitions {
            let Some(spelling) = ty else {
                return Err(ReadError::meaning(place, format!("`{name}` needs a type")));
            };
            function.new_value(self.ty(spelling, place)?);
        }
        Ok(locals)
    }

    fn inlined_calls(&self, from: &doc::Function) -> Read<Vec<InlinedCall>> {
        let mut calls = Vec::new();
        for inlined in &from.inlined {
            let call = self
                .position(&inlined.at)
                .map_err(|problem| ReadError::meaning(&inlined.range, problem))?;
            calls.push(InlinedCall::new(inlined.callee.as_deref().map(Into::into), call));
        }
        Ok(calls)
    }

    fn block(
        &mut self,
        from: &At<doc::Block>,
        function: &Function,
        locals: &Locals<'_>,
    ) -> Read<Block> {
        let context = format_args!("in function `{}`, block `{}`", function.name, from.name);
        let mut block = Block::default();
        for param in &from.params {
            block.params.push(Value::from_index(locals.values.indices[&*param.name]));
        }
        for (index, inst) in from.instructions.iter().enumerate() {
            let number = index + 1;
            let locate = |problem: String| {
                let message = format!("{context}, instruction {number} (`{}`): {problem}", inst.op);
                ReadError::meaning(&inst.range, message)
            };
            block.body.push(self.instruction(inst, function, locals).map_err(locate)?);
            if number < from.instructions.len() && !inst.targets.is_empty() {
                return Err(locate("only the last instruction of a block has targets".into()));
            }
            for target in &inst.targets {
                let to = BlockId::from_index(locals.blocks.find(&target.block).map_err(locate)?);
                let args = locals.operands(&target.args).map_err(locate)?;
                block.targets.push(Target::new(to, &args));
            }
        }
        let Some(last) = block.body.pop() else {
            return Err(ReadError::meaning(&from.range, "it is empty").within(context));
        };
        block.end = last;
        Ok(block)
    }

    fn instruction(
        &mut self,
        from: &At<doc::Instruction>,
        function: &Function,
        locals: &Locals<'_>,
    ) -> Result<Inst, String> {
        let result = match &from.dest {
            Some(name) => Some(locals.value(name)?),
            None => None,
        };
        let args = locals.operands(&from.args)?;
        let result_type = result.map(|value| function.type_of(value));
        let first_type = args.first().map(|&value| function.type_of(value));
        let op = self.operation(from, result_type, first_type)?;
        let origin = match &from.at {
            Some(position) => self.position(position)?,
            None => self.own_place(&from.range),
        };
        Ok(Inst::new(result, op, &args, origin))
    }

    /// The operation with its constant, or with whatever it names. A constant is read by the type
    /// of the result, and a field's name by that of the first operand.
    fn operation(
        &mut self,
        from: &doc::Instruction,
        result_type: Option<Type>,
        first_type: Option<Type>,
    ) -> Result<Op, String> {
        let name = || from.name.as_deref().ok_or("it needs a name");
        let value = || from.value.as_ref().ok_or("it needs a value");
        let callee = || self.functions.find(name()?).map(FuncId::from_index);
        let global = || self.globals.find(name()?).map(GlobalId::from_index);
        let field = || self.field_number(first_type.ok_or("it needs a struct")?, name()?);
        Ok(match Op::named(&from.op).ok_or("there is no such operation")? {
            Op::Const(_) => {
                let ty = result_type.ok_or("it needs a result")?;
                match constant::read(ty, value()?) {
                    Some(bits) => Op::Const(bits),
                    None => {
                        return Err(format!("its value is no `{}`", self.module.types.spell(ty)));
                    }
                }
            }
            Op::Text(_) => {
                let text = value()?.as_str().ok_or("it needs a string")?;
                Op::Text(self.module.intern(text))
            }
            Op::Fuel(_) => {
                let amount = value()?.as_u64().and_then(|amount| amount.try_into().ok());
                Op::Fuel(amount.ok_or("it needs an amount below 2^32")?)
            }
            Op::FieldGet(_) => Op::FieldGet(field()?),
            Op::FieldSet(_) => Op::FieldSet(field()?),
            Op::GlobalGet(_) => Op::GlobalGet(global()?),
            Op::GlobalSet(_) => Op::GlobalSet(global()?),
            Op::Function(_) => Op::Function(callee()?),
            Op::ClosureNew(_) => Op::ClosureNew(callee()?),
            Op::ClosureAdapt(_) => Op::ClosureAdapt(callee()?),
            Op::Call(_) => Op::Call(callee()?),
            Op::CallImport(_) => Op::CallImport(ImportId::from_index(self.imports.find(name()?)?)),
            Op::Fail(_) => Op::Fail(ErrorKind::from_name(name()?).ok_or("there is no such kind")?),
            plain => plain,
        })
    }

    fn field_number(&self, owner: Type, name: &str) -> Result<u32, String> {
        let fields = self.module.types.fields(owner).unwrap_or_default();
        match fields.iter().position(|field| field.name == name) {
            Some(number) => Ok(number as u32),
            None => Err(format!("`{}` has no field `{name}`", self.module.types.spell(owner))),
        }
    }

    fn position(&self, text: &str) -> Result<Origin, String> {
        position::read(text, &self.module.sources)
            .ok_or_else(|| format!("`{text}` is no position in a source"))
    }

    /// An origin in the text that is being read.
    fn own_place(&mut self, place: &Place) -> Origin {
        let sources = &mut self.module.sources;
        let file = *self.own_file.get_or_insert_with(|| sources.add(self.own_source.clone()));
        Span::new(file, place.start, place.end).into()
    }
}
