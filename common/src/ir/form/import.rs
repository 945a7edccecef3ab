//! From a document to a verified module: every name becomes an index.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::document::{self as doc, At, Document};
use super::scanner::{Scanner, TypeNames};
use super::{ReadError, constant};
use crate::ir::{
    Args, Block, BlockId, ErrorKind, Export, FuncId, Function, Global, GlobalId, Import, ImportId,
    InlinedCall, Inst, Module, Op, Origin, Target, Type, Value, VerifyError, verify,
};
use crate::{FileId, Position, Source, Sources, Span};

type Read<T> = Result<T, ReadError>;
type Place = Range<usize>;

/// The index of each name of one kind.
struct Names<'a> {
    what: &'static str,
    indices: FxHashMap<&'a str, usize>,
}

impl<'a> Names<'a> {
    fn new(what: &'static str, names: impl Iterator<Item = (&'a str, &'a Place)>) -> Read<Self> {
        let mut indices = FxHashMap::default();
        for (index, (name, place)) in names.enumerate() {
            if indices.insert(name, index).is_some() {
                return Err(ReadError::meaning(place, format!("{what} `{name}` is defined twice")));
            }
        }
        Ok(Names { what, indices })
    }

    fn find(&self, name: &str) -> Result<usize, String> {
        self.indices.get(name).copied().ok_or_else(|| format!("there is no {} `{name}`", self.what))
    }
}

struct Importer<'a> {
    module: Module,
    /// The text that is being read, and its id once a position has pointed into it.
    own_source: (&'a Source, Option<FileId>),
    type_names: TypeNames<'a>,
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
        own_source: (source, None),
        type_names: TypeNames::default(),
        known_types: FxHashMap::default(),
        functions: Names::new("function", document.functions.iter().map(|f| (&*f.name, &f.range)))?,
        globals: Names::new("global", document.globals.iter().map(|g| (&*g.name, &g.range)))?,
        imports: Names::new("import", document.imports.iter().map(|i| (&*i.name, &i.range)))?,
    };
    importer.declarations(&document)?;
    for function in &document.functions {
        let function = importer.function(function)?;
        importer.module.functions.push(function);
    }
    verify(&importer.module).map_err(|error| locate(&error, &document))?;
    Ok(importer.module)
}

/// Puts a fault that the verifier found into the document's own names and places.
fn locate(error: &VerifyError, document: &Document) -> ReadError {
    let Some(function) = error.function().map(|id| &document.functions[id.index()]) else {
        return ReadError::meaning(&(0..0), error.to_string());
    };
    let message = error.describe(
        |block| function.blocks[block.index()].name.clone(),
        |value| definitions(function).nth(value.index()).map_or("?", |it| it.0).to_owned(),
    );
    let inst =
        error.instruction().map(|(b, index)| &function.blocks[b.index()].instructions[index]);
    ReadError::meaning(inst.map_or(&function.range, |inst| &inst.range), message)
}

/// The name, type and place of each value, in the order in which values are numbered.
fn definitions(function: &doc::Function) -> impl Iterator<Item = (&str, Option<&str>, &Place)> {
    function.blocks.iter().flat_map(|block| {
        let params = block.params.iter().map(|it| (&*it.name, Some(&*it.ty), &block.range));
        let results = block.instructions.iter();
        params.chain(
            results.filter_map(|it| Some((it.dest.as_deref()?, it.ty.as_deref(), &it.range))),
        )
    })
}

impl<'a> Importer<'a> {
    fn declarations(&mut self, document: &'a Document) -> Read<()> {
        self.module.style = document.style.clone();
        let structs = document.structs.iter().map(|def| (&*def.name, &def.range));
        Names::new("type", structs.chain(document.enums.iter().map(|e| (&*e.name, &e.range))))?;
        let types = &mut self.module.types;
        for def in &document.structs {
            self.type_names.insert(&def.name, types.declare_struct(&def.name));
        }
        for def in &document.enums {
            let ty = types.declare_enum(&def.name);
            self.type_names.insert(&def.name, ty);
            for member in &def.members {
                types.add_member(ty, member);
            }
        }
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
        for global in &document.globals {
            let ty = self.ty(&global.ty, &global.range)?;
            self.module.globals.push(Global { name: global.name.clone(), ty });
        }
        for import in &document.imports {
            let params = import.params.iter().map(|param| self.ty(param, &import.range));
            let params = params.collect::<Read<_>>()?;
            let result = self.ty(&import.result, &import.range)?;
            self.module.imports.push(Import { name: import.name.clone(), params, result });
        }
        let find = |name: &str, place: &Place| {
            let found = self.functions.find(name).map(FuncId::from_index);
            found.map_err(|problem| ReadError::meaning(place, problem))
        };
        for export in &document.exports {
            let function = find(&export.function, &export.range)?;
            self.module.exports.push(Export { name: export.name.clone(), function });
        }
        self.module.entry = match &document.entry {
            Some(entry) => find(entry, &entry.range)?,
            None => find("main", &(0..0))?,
        };
        Ok(())
    }

    fn ty(&mut self, spelling: &'a str, place: &Place) -> Read<Type> {
        if let Some(&known) = self.known_types.get(spelling) {
            return Ok(known);
        }
        let mut scanner = Scanner::new(spelling);
        let ty = scanner.ty(&mut self.module.types, Some(&self.type_names));
        let ty = ty.and_then(|ty| scanner.finish().map(|()| ty));
        let ty = ty.map_err(|error| ReadError::meaning(place, format!("in a type: {error}")))?;
        self.known_types.insert(spelling, ty);
        Ok(ty)
    }

    fn function(&mut self, from: &'a At<doc::Function>) -> Read<Function> {
        let mut function = Function {
            name: from.name.as_str().into(),
            params: Vec::new(),
            result: self.ty(&from.result, &from.range)?,
            hidden: from.hidden,
            blocks: Vec::new(),
            inlined: Vec::new(),
            value_types: Vec::new(),
        };
        let within = |mut error: ReadError| {
            error.message = format!("in function `{}`: {}", from.name, error.message);
            error
        };
        let values =
            Names::new("value", definitions(from).map(|it| (it.0, it.2))).map_err(within)?;
        let labels = from.blocks.iter().map(|block| (&*block.name, &block.range));
        let labels = Names::new("block", labels).map_err(within)?;
        for (name, ty, place) in definitions(from) {
            let untyped = || within(ReadError::meaning(place, format!("`{name}` needs a type")));
            function.new_value(self.ty(ty.ok_or_else(untyped)?, place).map_err(within)?);
        }
        for inlined in &from.inlined {
            let call = self.origin(Some(&inlined.at), &inlined.range);
            let call =
                call.map_err(|problem| within(ReadError::meaning(&inlined.range, problem)))?;
            function
                .inlined
                .push(InlinedCall::new(inlined.callee.as_deref().map(Into::into), call));
        }
        for source in &from.blocks {
            let within = format_args!("in function `{}`, block `{}`", from.name, source.name);
            let mut block = Block::default();
            let params = source.params.iter().map(|param| values.indices[&*param.name]);
            block.params = params.map(Value::from_index).collect();
            for (index, inst) in source.instructions.iter().enumerate() {
                let is_last = index + 1 == source.instructions.len();
                let read = self.instruction(inst, &function, &values).and_then(|read| {
                    if !is_last && !inst.targets.is_empty() {
                        return Err("only the last instruction of a block has targets".into());
                    }
                    for target in &inst.targets {
                        let to = BlockId::from_index(labels.find(&target.block)?);
                        block.targets.push(Target::new(to, &operands(&target.args, &values)?));
                    }
                    Ok(read)
                });
                block.body.push(read.map_err(|problem| {
                    let (number, op) = (index + 1, &inst.op);
                    let message = format!("{within}, instruction {number} (`{op}`): {problem}");
                    ReadError::meaning(&inst.range, message)
                })?);
            }
            let empty = || ReadError::meaning(&source.range, format!("{within}: it is empty"));
            block.end = block.body.pop().ok_or_else(empty)?;
            function.blocks.push(block);
        }
        let params = function.blocks.first().map_or(&[][..], |entry| &entry.params);
        function.params = params.iter().map(|&param| function.type_of(param)).collect();
        Ok(function)
    }

    fn instruction(
        &mut self,
        from: &At<doc::Instruction>,
        function: &Function,
        values: &Names<'_>,
    ) -> Result<Inst, String> {
        let result = from.dest.as_deref().map(|dest| Value::from_index(values.indices[dest]));
        let args = operands(&from.args, values)?;
        let name = || from.name.as_deref().ok_or("it needs a name");
        let value = || from.value.as_ref().ok_or("it needs a value");
        let callee = || self.functions.find(name()?).map(FuncId::from_index);
        let global = || self.globals.find(name()?).map(GlobalId::from_index);
        let field = || -> Result<u32, String> {
            let owner = function.type_of(*args.first().ok_or("it needs a struct")?);
            let (types, name) = (&self.module.types, name()?);
            let number =
                types.fields(owner).and_then(|all| all.iter().position(|f| f.name == name));
            let missing = || format!("`{}` has no field `{name}`", types.spell(owner));
            number.map(|number| number as u32).ok_or_else(missing)
        };
        let op = match Op::named(&from.op).ok_or("there is no such operation")? {
            Op::Const(_) => {
                let ty = function.type_of(result.ok_or("it needs a result")?);
                let wrong = || format!("its value is no `{}`", self.module.types.spell(ty));
                Op::Const(constant::read(ty, value()?).ok_or_else(wrong)?)
            }
            Op::Text(_) => {
                Op::Text(self.module.intern(value()?.as_str().ok_or("it needs a string")?))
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
        };
        Ok(Inst::new(result, op, &args, self.origin(from.at.as_deref(), &from.range)?))
    }

    fn origin(&mut self, position: Option<&str>, place: &Place) -> Result<Origin, String> {
        let sources = &mut self.module.sources;
        let Some(text) = position else {
            let (source, id) = &mut self.own_source;
            let file = *id.get_or_insert_with(|| sources.add((*source).clone()));
            return Ok(Span::new(file, place.start, place.end).into());
        };
        parse_position(text, sources).ok_or_else(|| format!("`{text}` is no position in a source"))
    }
}

fn operands(names: &[String], values: &Names<'_>) -> Result<Args, String> {
    names.iter().map(|name| values.find(name).map(Value::from_index)).collect()
}

fn parse_position(text: &str, sources: &Sources) -> Option<Origin> {
    let (file, text) = text.split_once('/').unwrap_or(("0", text));
    let (text, inlined) = match text.split_once('^') {
        Some((text, inlined)) => (text, Some(inlined.parse().ok()?)),
        None => (text, None),
    };
    let file = FileId(file.parse().ok()?);
    let offset = |text: &str| {
        let (line, column) = text.split_once(':')?;
        sources
            .get(file)?
            .offset(Position { line: line.parse().ok()?, column: column.parse().ok()? })
    };
    let (start, end) = text.split_once('-')?;
    Some(Origin { span: Span { file, start: offset(start)?, end: offset(end)? }, inlined })
}
