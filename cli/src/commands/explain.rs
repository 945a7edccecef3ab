//! `fourc explain`.

use std::fmt::Write;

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

impl Args {
    pub(crate) fn run(self, terminal: &Terminal) -> Outcome {
        let compiler = Compiler::new();
        let of_languages: Vec<(&str, Explanation<'_>)> = compiler
            .frontends()
            .flat_map(|frontend| {
                Explanation::read_all(frontend.explanations()).map(|it| (frontend.name(), it))
            })
            .collect();
        let own = of_languages
            .iter()
            .map(|&(_, explanation)| explanation)
            .filter(|it| !it.title.is_empty());
        let mut all: Vec<Explanation<'_>> = Explanation::shared().collect();
        all.extend(own);
        all.sort_by_key(|explanation| explanation.code);
        all.dedup();

        let Some(wanted) = &self.code else {
            let list: String =
                all.iter().map(|it| format!("{}  {}\n", it.code, it.title)).collect();
            return terminal.print(&list).map(|()| 0);
        };
        let is_wanted =
            |it: &&Explanation<'_>| it.code.eq_ignore_ascii_case(wanted) || it.title == wanted;
        let found = all.iter().find(is_wanted).ok_or_else(|| {
            Failure::Usage(format!("there is no code `{wanted}`; `fourc explain` lists them all"))
        })?;
        let examples = of_languages.iter().filter(|(_, it)| it.code == found.code);
        let examples = examples.filter_map(|&(language, it)| Some((language, it.example?)));
        let example =
            examples.min_by_key(|&(language, _)| Some(language) != self.lang.map(Language::name));
        terminal.print(&page(found, example)).map(|()| 0)
    }
}

fn page(explanation: &Explanation<'_>, example: Option<(&str, Example<'_>)>) -> String {
    let mut page = format!("{}: {}\n\n{}\n", explanation.code, explanation.title, explanation.text);
    if let Some((language, Example { wrong, right, .. })) = example {
        for (heading, program) in
            [(format!("Wrong ({language})"), wrong), ("Right".to_owned(), right)]
        {
            _ = writeln!(page, "\n{heading}:\n");
            program
                .lines()
                .for_each(|line| _ = writeln!(page, "{}", format!("    {line}").trim_end()));
        }
    }
    page
}
