//! Loads a program's files, each once.

use fourc_common::diagnostic::{codes, quote};
use fourc_common::{Compilation, Diagnostic, FileId, Span, recurse};
use rustc_hash::FxHashMap;

use crate::ast::{Program, StmtKind};

pub(crate) struct File {
    pub(crate) ast: Program,
    pub(crate) imports: Vec<Import>,
}

pub(crate) struct Import {
    /// The statement.
    pub(crate) span: Span,
    /// The position of its file in the list of all; none if it failed.
    pub(crate) file: Option<usize>,
}

#[derive(Clone, Copy)]
enum State {
    Loading,
    Loaded(Option<usize>),
}

struct Loading<'a, 'c> {
    compilation: &'a mut Compilation<'c>,
    states: FxHashMap<String, State>,
    files: Vec<File>,
}

/// Every file after those that it imports, so the main one is last. Empty if that one is
/// beyond repair.
pub(crate) fn load(compilation: &mut Compilation<'_>) -> Vec<File> {
    let path = normalize(compilation.source(FileId::MAIN).name());
    let mut loading = Loading { compilation, states: FxHashMap::default(), files: Vec::new() };
    loading.file(FileId::MAIN, &path, 0);
    loading.files
}

impl Loading<'_, '_> {
    fn file(&mut self, id: FileId, path: &str, depth: usize) -> Option<usize> {
        let ast = crate::parse_file(self.compilation, id)?;
        self.states.insert(path.to_owned(), State::Loading);
        let folder = path.rfind('/').map_or("", |slash| &path[..=slash]);
        let mut imports = Vec::new();
        for statement in ast.body.statements.iter().map(|&id| &ast.statements[id]) {
            let StmtKind::Import(written) = &statement.kind else { continue };
            let folder = if written.starts_with('/') { "" } else { folder };
            let target = normalize(&format!("{folder}{written}"));
            let span = statement.span;
            match recurse(|| self.import(&target, depth + 1)) {
                Ok(file) => imports.push(Import { span, file }),
                Err(problem) => {
                    let message = format!("{} cannot be imported: {problem}", quote(written));
                    self.compilation.report(Diagnostic::new(codes::BAD_IMPORT, span, message));
                    imports.push(Import { span, file: None });
                }
            }
        }
        self.files.push(File { ast, imports });
        Some(self.files.len() - 1)
    }

    /// Gives no file, and no problem, if that file's own errors have been reported.
    fn import(&mut self, path: &str, depth: usize) -> Result<Option<usize>, String> {
        let options = self.compilation.options();
        match self.states.get(path) {
            Some(&State::Loaded(file)) => return Ok(file),
            Some(State::Loading) => return Err("the imports form a cycle".to_owned()),
            None if !path.to_ascii_lowercase().ends_with(".c2p") => {
                return Err("its name does not end in `.c2p`".to_owned());
            }
            None if depth > options.max_nesting => {
                return Err(format!(
                    "imports nest past the limit of {} levels",
                    options.max_nesting
                ));
            }
            None => {}
        }
        let loader = options.loader.as_ref().ok_or("this host allows no imports")?;
        let bytes = loader.load(path)?;
        let file =
            self.compilation.add_file(path, &bytes).and_then(|id| self.file(id, path, depth));
        self.states.insert(path.to_owned(), State::Loaded(file));
        Ok(file)
    }
}

/// Removes `.` and `folder/..`, so that one file has one path.
fn normalize(path: &str) -> String {
    let mut parts: Vec<&str> = Vec::new();
    for part in path.split(['/', std::path::MAIN_SEPARATOR]) {
        // An empty first part is the root, which `..` cannot leave.
        let is_in_folder = parts.last().is_some_and(|&last| last != ".." && !last.is_empty());
        match part {
            "." => {}
            "" if !parts.is_empty() => {}
            ".." if is_in_folder => {
                parts.pop();
            }
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
