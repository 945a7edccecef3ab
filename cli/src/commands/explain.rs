//! `fourc explain`.

use fourc::diagnostic::{Example, Explanation};
use fourc::{Compiler, Language};

use crate::input::language_parser;
use crate::terminal::{Failure, Outcome, Terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  fourc explain E0101
  fourc explain E0103 --lang chimera
  fourc explain division-by-zero
  fourc explain")]
pub(crate) struct Args {
    /// A diagnostic's code, or the kind of a run-time error; with none, every code is listed
    code: Option<String>,
    /// Show the example in this language, if it has one
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(true))]
    lang: Option<Language>,
}

/// What one language says about one code. For a shared code that is only an example.
struct Entry<'a> {
    language: &'a str,
    explanation: Explanation<'a>,
}

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let compiler = Compiler::new();
        let mut entries = Vec::new();
        for frontend in compiler.frontends() {
            for explanation in Explanation::read_all(frontend.explanations()) {
                entries.push(Entry { language: frontend.name(), explanation });
            }
        }
        let all = all_codes(&entries);
        let text = match &self.code {
            None => all.iter().map(|it| format!("{}  {}\n", it.code, it.title)).collect(),
            Some(wanted) => {
                let found = find(&all, wanted)?;
                // The text has the line ends of the checkout that this was built from.
                let why = found.text.replace("\r\n", "\n");
                let page = format!("{}: {}\n\n{why}\n", found.code, found.title);
                page + &self.example(&entries, found.code).unwrap_or_default()
            }
        };
        terminal.print(&text)?;
        Ok(0)
    }

    /// The example in the language that was asked for, or else the first that there is.
    fn example(&self, entries: &[Entry<'_>], code: &str) -> Option<String> {
        let has_example = |entry: &&Entry<'_>| {
            entry.explanation.code == code && entry.explanation.example.is_some()
        };
        let candidates: Vec<&Entry<'_>> = entries.iter().filter(has_example).collect();
        let wanted = self.lang.map(Language::name);
        let in_wanted = candidates.iter().find(|entry| Some(entry.language) == wanted);
        let Entry { language, explanation } = in_wanted.or(candidates.first())?;
        let Example { wrong, right, .. } = explanation.example?;
        Some(format!("\nWrong ({language}):\n\n{}\nRight:\n\n{}", indented(wrong), indented(right)))
    }
}

/// The shared codes and the languages' own, in order.
fn all_codes<'a>(entries: &[Entry<'a>]) -> Vec<Explanation<'a>> {
    let mut all: Vec<Explanation<'a>> = Explanation::shared().collect();
    for entry in entries {
        if !entry.explanation.title.is_empty() {
            all.push(entry.explanation);
        }
    }
    all.sort_by_key(|explanation| explanation.code);
    // Two front ends may share their explanations.
    all.dedup();
    all
}

/// The title of a run-time error is its kind.
fn find<'a>(all: &[Explanation<'a>], wanted: &str) -> Outcome<Explanation<'a>> {
    match all.iter().find(|it| it.code.eq_ignore_ascii_case(wanted) || it.title == wanted) {
        Some(&found) => Ok(found),
        None => {
            let message = format!("there is no code `{wanted}`; `fourc explain` lists them all");
            Err(Failure::Usage(message))
        }
    }
}

fn indented(program: &str) -> String {
    let mut text = String::new();
    for line in program.lines() {
        text += format!("    {line}").trim_end();
        text.push('\n');
    }
    text
}
