//! What a host tells a front end: limits, where imports come from, and its own functions.

use std::fmt;
use std::sync::Arc;

use super::{HostApi, HostConstant, HostFunction, HostMember, Shape};

/// Fetches the files that a program imports.
pub trait Loader: Send + Sync {
    /// The bytes of the file at `path`, or a few words on why there are none.
    ///
    /// The path is already joined to the folder of the importing file's name.
    fn load(&self, path: &str) -> Result<Vec<u8>, String>;
}

impl<F: Fn(&str) -> Result<Vec<u8>, String> + Send + Sync> Loader for F {
    fn load(&self, path: &str) -> Result<Vec<u8>, String> {
        self(path)
    }
}

/// The settings of a front end.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The most bytes that one file may have: 64 MB by default, and never more than 1 GB.
    pub max_source_size: usize,
    /// How deeply brackets, blocks, prefix operators, types and imports may nest: 1,000 by default.
    pub max_nesting: usize,
    /// Where imported files come from. By default nothing can be imported.
    pub loader: Option<Arc<dyn Loader>>,
    /// The host's functions.
    pub host_functions: Vec<HostFunction>,
    /// The host's objects, structs and enums, each after those that it mentions.
    pub host_types: Vec<Shape>,
    /// The methods and properties of the host's objects.
    pub host_members: Vec<HostMember>,
    /// The host's constants.
    pub host_constants: Vec<HostConstant>,
    /// Whether every variable at the top of a program is to be [exposed](crate::ir::Builder::expose).
    pub exposes_globals: bool,
}

impl Options {
    /// Replaces all that is known of the host.
    pub fn set_host(&mut self, api: HostApi) {
        self.host_functions = api.functions;
        self.host_types = api.types;
        self.host_members = api.members;
        self.host_constants = api.constants;
    }
}

impl Default for Options {
    fn default() -> Options {
        Options {
            max_source_size: 64 << 20,
            max_nesting: 1000,
            loader: None,
            host_functions: Vec::new(),
            host_types: Vec::new(),
            host_members: Vec::new(),
            host_constants: Vec::new(),
            exposes_globals: false,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("max_source_size", &self.max_source_size)
            .field("max_nesting", &self.max_nesting)
            .field("host_functions", &self.host_functions)
            .finish_non_exhaustive()
    }
}
