//! Plants one static error in a valid program, to test a checker.
//!
//! Each language has a file here with an entry for each rule that its checker knows:
//!
//! ```text
//! == assign-to-constant E0106 constants
//! const xa = INT;
//! xa = INT;
//! ```
//!
//! The heading has the rule's name, our code for it, and the features that the lines use. In the
//! lines, `«a b»` stands for one of its words, and `INT`, `BOOL` and `TEXT` for a variable of the
//! program or a literal. A line that starts like `var: ` goes into that section of the program.
//!
//! The lines are put before a random statement. Nothing here knows where they may stand: a place
//! will do if our checker then reports exactly one error, of that code.

use std::fmt;

use super::{Feature, Generator};
use crate::Job;
use crate::outline::{Outline, Role, Splice, is_among};
use crate::random::Random;
use crate::vocabulary::{Sort, Vocabulary, lists};

/// How many places are tried in a program, before a trivial program is taken instead.
const MOST_TRIES: usize = 24;

/// A rule of a language's checker, which a program breaks on purpose.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mistake {
    rule: &'static str,
    code: &'static str,
}

impl Mistake {
    /// Its name, such as `break-outside-loop`.
    pub fn rule(self) -> &'static str {
        self.rule
    }

    /// The code of the error that fourc reports, such as `E0107`.
    pub fn code(self) -> &'static str {
        self.code
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} ({})", self.rule, self.code)
    }
}

/// One entry of a language's file.
pub(super) struct Planting {
    pub(super) mistake: Mistake,
    needs: Vec<Feature>,
    lines: &'static str,
}

fn read_plantings(file: &'static str) -> Vec<Planting> {
    let mut plantings = Vec::new();
    let entries = file.strip_prefix("== ").unwrap_or(file).split("\n== ");
    for (heading, lines) in entries.filter_map(|entry| entry.split_once('\n')) {
        let mut words = heading.split_whitespace();
        let (Some(rule), Some(code)) = (words.next(), words.next()) else { continue };
        let needs = words.map(|name| Feature::named(name).expect("a feature's name")).collect();
        plantings.push(Planting { mistake: Mistake { rule, code }, needs, lines });
    }
    plantings
}

impl Generator {
    /// The entries that use nothing which is switched off.
    pub(super) fn plantings(&self) -> Vec<Planting> {
        let mut plantings = read_plantings(self.dialect.mistakes);
        plantings.retain(|planting| {
            // A wrong `import` needs no second file, so it need not be asked for.
            planting.needs.iter().all(|need| !self.without.contains(need))
                && !self.avoided.contains(planting.mistake.rule)
        });
        if !self.avoided.is_empty() {
            plantings.retain(|planting| self.plant_in_trivial(planting, 0).is_some());
        }
        plantings
    }

    pub(super) fn plant(&self, job: &Job, seed: u64) -> Option<(Job, Mistake)> {
        let plantings = self.plantings();
        let planting = &plantings[seed.checked_rem(plantings.len() as u64)? as usize];
        let planted = self
            .plant_in(job, planting, seed)
            .or_else(|| self.plant_in_trivial(planting, seed))
            .or_else(|| self.plant_in_trivial(planting, 0))?;
        Some((planted, planting.mistake))
    }

    fn plant_in_trivial(&self, planting: &Planting, seed: u64) -> Option<Job> {
        let vocabulary = Vocabulary::of(self.language);
        let mut hosts =
            vocabulary.trivial.iter().map(|it| Job::new(self.language, vocabulary.program(it)));
        hosts.find_map(|host| self.plant_in(&host, planting, seed))
    }

    fn plant_in(&self, job: &Job, planting: &Planting, seed: u64) -> Option<Job> {
        let mut random = Random::new(!seed.rotate_left(17));
        let outline = Outline::of(job);
        let places = Vec::from_iter(outline.all(Role::Statement));
        for _ in 0..MOST_TRIES {
            let place = outline.parts[random.choose(places.iter().copied())?].range.start;
            let lines = filled(planting.lines, &outline, place, &mut random);
            // A compiler that misses the error should then run to the end, to show that it did.
            let never_runs = random.chance(50);
            let splices = insertions(&outline, &lines, place, never_runs);
            let planted = job.with_source(outline.spliced(splices));

            let checked = Outline::of(&planted);
            if matches!(&checked.errors[..], [only] if only.code == planting.mistake.code)
                && !checked.constructs().iter().any(|it| is_among(it, &self.avoided))
            {
                return Some(planted);
            }
        }
        None
    }
}

/// An entry's lines, with a choice made for each placeholder.
fn filled(lines: &str, outline: &Outline, place: usize, random: &mut Random) -> String {
    let mut text = lines.trim_end().to_owned();
    while let Some((before, rest)) = text.split_once('«')
        && let Some((choices, after)) = rest.split_once('»')
    {
        text = [before, random.choose(choices.split(' ')).unwrap_or_default(), after].concat();
    }
    let sorts: [(&str, Sort, &[&str]); 3] = [
        ("INT", Sort::Integer, &["0", "1", "7", "42"]),
        ("BOOL", Sort::Boolean, &outline.vocabulary.truths),
        ("TEXT", Sort::Text, &["\"a\"", "\"hello\""]),
    ];
    for (placeholder, sort, literals) in sorts {
        while text.contains(placeholder) {
            let variable =
                if random.chance(40) { latest_variable(outline, place, sort) } else { None };
            text = text.replacen(placeholder, variable.unwrap_or(random.pick(literals)), 1);
        }
    }
    text
}

/// The last variable of a sort that is used before a place, and so is likely in scope there.
fn latest_variable(outline: &Outline, place: usize, sort: Sort) -> Option<&str> {
    let names = outline.parts.iter().filter(|part| part.kind == "name" && part.range.end <= place);
    // A sized integer would bring rules of its own.
    let is_plain = |ty: &str| !ty.ends_with(|c: char| c.is_ascii_digit()) && ty != "uint";
    let name = names.rev().find(|name| Sort::of(&name.ty) == sort && is_plain(&name.ty))?;
    Some(&name.label)
}

fn insertions(outline: &Outline, lines: &str, place: usize, never_runs: bool) -> Vec<Splice> {
    const SECTIONS: &str = "const var procedure #VAR#";
    let mut splices = Vec::new();
    let mut statements = Vec::new();
    let mut declarations: Vec<(&str, String)> = Vec::new();
    for line in lines.lines() {
        match line.split_once(": ").filter(|(section, _)| lists(SECTIONS, section)) {
            None => statements.push(line),
            Some((section, text)) => match declarations.last_mut() {
                Some((last, earlier)) if *last == section => *earlier += &format!(" {text}"),
                _ => declarations.push((section, text.to_owned())),
            },
        }
    }
    for (section, text) in declarations {
        splices.extend(outline.declare(section, &text));
    }
    if !statements.is_empty() {
        let mut text = statements.join("\n");
        if never_runs {
            text = outline
                .vocabulary
                .never
                .replace('§', &format!("    {}", statements.join("\n    ")));
        }
        let new_line = format!("\n{}", outline.indentation(place));
        splices.push(Splice::new(place..place, text.replace('\n', &new_line) + &new_line));
    }
    splices
}
