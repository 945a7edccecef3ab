//! The flags of `fourc test` that choose cases and give them their points.

use std::collections::BTreeSet;
use std::path::PathBuf;

use fourc::Language;
use fourc_testkit::cases::{self, Case, Grader};
use fourc_testkit::{Feature, Stage};

use crate::input::language_parser;
use crate::terminal::{Failure, Outcome};

/// Every case is in one of these, by the error that it expects. They can be named like features.
const GROUPS: [&str; 4] = ["valid", "syntax", "semantic", "runtime"];

#[derive(clap::Args)]
pub(super) struct Assignment {
    /// Case files, programs or folders; with none, the built-in suite of --lang
    #[arg(value_name = "PATH", required_unless_present_any = ["lang", "hidden"])]
    paths: Vec<PathBuf>,
    /// Run only this language's cases
    #[arg(long, value_name = "LANGUAGE", value_parser = language_parser(false))]
    lang: Option<Language>,
    /// Run the built-in suite of --lang as well as the paths
    #[arg(long, requires = "lang")]
    built_in: bool,
    /// Also run the cases at this path, and tell only how many of them pass
    #[arg(long, value_name = "PATH")]
    hidden: Vec<PathBuf>,
    /// Run only the cases whose name holds this text
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Run only the cases that need one of these features; --list shows them
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    only: Vec<String>,
    /// Leave out the cases that need one of these features
    #[arg(long, value_name = "FEATURES", value_delimiter = ',')]
    without: Vec<String>,
    /// Multiply the points of a feature's cases, or of valid, syntax, semantic or runtime ones
    #[arg(long, value_name = "FEATURE=FACTOR", value_delimiter = ',', value_parser = parse_weight)]
    weight: Vec<Weight>,
    /// Scale the points so that they come to this many
    #[arg(long, value_name = "POINTS", value_parser = parse_amount)]
    total: Option<f64>,
}

#[derive(Clone)]
struct Weight {
    feature: String,
    factor: f64,
}

fn parse_weight(text: &str) -> Result<Weight, &'static str> {
    let (feature, factor) = text.split_once('=').ok_or("expected a form such as valid=2")?;
    Ok(Weight { feature: feature.to_owned(), factor: parse_amount(factor)? })
}

fn parse_amount(text: &str) -> Result<f64, &'static str> {
    let amount = text.parse().ok().filter(|amount| (0.0..=1e6).contains(amount));
    amount.ok_or("expected a number from 0 to 1000000")
}

pub(super) fn group_of(case: &Case) -> &'static str {
    match case.expected.error.as_ref().map(|error| error.stage) {
        None => "valid",
        Some(Stage::Syntax) => "syntax",
        Some(Stage::Semantic) => "semantic",
        Some(_) => "runtime",
    }
}

impl Assignment {
    /// The cases that the grader is to run, with their final points.
    pub(super) fn cases(&self, grader: &Grader) -> Outcome<Vec<Case>> {
        let mut cases = self.read()?;
        if !(self.only.is_empty() && self.without.is_empty() && self.weight.is_empty()) {
            cases = self.choose_and_weigh(cases)?;
        }
        cases.retain(|case| grader.takes(case));
        if let Some(total) = self.total {
            let sum: f64 = cases.iter().filter_map(|case| grader.points_for(case)).sum();
            for case in &mut cases {
                case.weigh(if sum > 0.0 { total / sum } else { 0.0 });
            }
        }
        // This comes last, so that a case which is run alone keeps its points.
        if let Some(text) = &self.filter {
            cases.retain(|case| case.name.contains(text));
        }
        Ok(cases)
    }

    fn read(&self) -> Outcome<Vec<Case>> {
        let find = |path: &PathBuf| {
            cases::find(path, self.lang).map_err(|error| Failure::Usage(error.to_string()))
        };
        let mut cases = match self.lang {
            Some(language) if self.paths.is_empty() || self.built_in => cases::suite(language),
            _ => Vec::new(),
        };
        for path in &self.paths {
            cases.extend(find(path)?);
        }
        for path in &self.hidden {
            // The hidden folder may lie inside another that was named, and must not show there.
            let inside = path.canonicalize().unwrap_or_else(|_| path.clone());
            let lies_inside = |case: &Case| {
                std::fs::canonicalize(&case.suite).is_ok_and(|file| file.starts_with(&inside))
            };
            cases.retain(|case| !lies_inside(case));
            for mut case in find(path)? {
                case.hide();
                cases.push(case);
            }
        }
        Ok(cases)
    }

    fn choose_and_weigh(&self, cases: Vec<Case>) -> Outcome<Vec<Case>> {
        let mut known = BTreeSet::from(GROUPS.map(str::to_owned));
        let mut chosen = Vec::new();
        for mut case in cases {
            let mut features = case.features();
            features.insert(group_of(&case).to_owned());
            let has_one_of = |names: &[String]| names.iter().any(|name| features.contains(name));
            if (self.only.is_empty() || has_one_of(&self.only)) && !has_one_of(&self.without) {
                for weight in self.weight.iter().filter(|it| features.contains(&it.feature)) {
                    case.weigh(weight.factor);
                }
                chosen.push(case);
            }
            known.extend(features);
        }
        let weighed = self.weight.iter().map(|weight| &weight.feature);
        for name in self.only.iter().chain(&self.without).chain(weighed) {
            if !known.contains(name) && Feature::named(name).is_none() {
                let known = Vec::from_iter(known).join(", ");
                return Err(Failure::Usage(format!(
                    "there is no feature `{name}`; these cases have {known}"
                )));
            }
        }
        Ok(chosen)
    }
}
