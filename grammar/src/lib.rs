//! The build step that turns a lalrpop grammar into a recovering fourc parser.
//!
//! Call [`generate`] from `build.rs`, and include the result with `lalrpop_util::lalrpop_mod!`.
//!
//! Error recovery in `fourc-common` tries out repairs on the parser's LR tables, so a grammar
//! needs no error productions. lalrpop keeps those tables private, so this step adds an
//! implementation of `fourc_common::syntax::Tables` beside them.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

const PARSER: &str = "pub struct ProgramParser {";
const TABLES: &str = include_str!("tables.rs.in");

/// Generates a parser from a file such as `src/grammar.lalrpop`.
///
/// The grammar must have one `pub` rule, called `Program`, over a token type called `Token`. The
/// output has the file's path below `src`, with the extension `rs`, in `OUT_DIR`.
pub fn generate(grammar: impl AsRef<Path>) -> Result<(), Box<dyn Error>> {
    let grammar = grammar.as_ref();
    let output = Path::new(&env::var("OUT_DIR")?).join(grammar.strip_prefix("src")?);
    let output = output.with_extension("rs");
    lalrpop::Configuration::new()
        .set_out_dir(output.parent().ok_or("the grammar's path has no folder")?)
        .force_build(true)
        .emit_rerun_directives(true)
        .process_file(grammar)?;

    let code = fs::read_to_string(&output)?;
    if !code.contains(PARSER) {
        return Err(format!("{} needs a `pub` rule called `Program`", grammar.display()).into());
    }
    fs::write(output, code.replacen(PARSER, &format!("{TABLES}\n{PARSER}"), 1))?;
    Ok(())
}
