//! Generates the parsers of both editions.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    fourc_grammar::generate("src/grammar.lalrpop")?;
    fourc_grammar::generate("src/classic/grammar.lalrpop")
}
