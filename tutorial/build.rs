//! Generates the parser.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    fourc_grammar::generate("src/grammar.lalrpop")
}
