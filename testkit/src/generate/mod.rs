//! Random programs that are well typed, end by themselves and print all that they computed.
//!
//! Random text is almost never a valid program, so the generator works from the top down, by
//! type (grammar-based, type-directed generation). To make an expression of some type, it draws
//! one of the *rules* for expressions. A rule that cannot give that type declines, and another is
//! drawn; one that can asks for its operands in the same way:
//!
//! ```text
//! bool  →  "comparison": int < int  →  "addition": (int + int) < int  →  (v1 + 7) < f2(v3)
//! ```
//!
//! Three more things make a program a fair test. Every loop and recursion counts to a known end,
//! and calls have a known cost. Every integer has a known bound, so nothing overflows by accident.
//! And each block ends by printing its variables, so that a wrong value shows.
//!
//! One [`builder::Builder`] serves every language. It tracks scopes, costs and bounds; a
//! [`dialect::Dialect`] gives it the spellings, and tables of rules to draw from.
//!
//! Users keep seeds in bug reports, and a seed names a program only as long as every random draw
//! stays in its place. That is why some rules draw first and decline afterwards.
//!
//! Two steps may follow, on the finished text: `avoid` takes out the constructs that are not
//! wanted, and `mistakes` plants a static error.

mod avoid;
mod builder;
mod dialect;
mod dialects;
mod feature;
mod functions;
mod mistakes;
mod model;
mod numbers;
mod places;
mod rules;
mod show;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fourc::Language;

use self::builder::Builder;
use self::dialect::Dialect;
use self::dialect::StatementRule;
pub use self::feature::Feature;
pub use self::mistakes::Mistake;
use self::model::{Signature, Style};
use crate::Job;
use crate::outline::{OPEN_OUTPUT, Outline, root_of};
use crate::program::{Origin, Program};
use crate::random::Random;
use crate::tree::{Node, code};
use crate::vocabulary::{Vocabulary, lists};

/// Makes the programs of one language; each seed names one, the same on every machine. Another
/// release may give another program for it.
///
/// ```
/// use fourc_testkit::{Feature, Generator, Language};
///
/// let generator = Generator::new(Language::Chimera).size(10).without(Feature::Arrays);
/// assert!(!generator.program(7).source().contains("list of"));
/// ```
#[derive(Clone)]
pub struct Generator {
    language: Language,
    dialect: &'static Dialect,
    /// Where this or the next is not set, a fuzzer may choose.
    pub(crate) size: Option<usize>,
    pub(crate) prints_only_defined: Option<bool>,
    without: BTreeSet<Feature>,
    with: BTreeSet<Feature>,
    avoided: BTreeSet<String>,
    pub(crate) is_invalid: bool,
}

impl Generator {
    /// The size unless another is set: it gives programs of about a hundred lines.
    pub const DEFAULT_SIZE: usize = 40;

    /// A generator that may use the whole language, but for input and imports.
    ///
    /// # Panics
    /// If the language is not one of [`Language::ALL`].
    pub fn new(language: Language) -> Generator {
        let dialect = dialects::of(language).expect("a language that people write programs in");
        Generator {
            language,
            dialect,
            size: None,
            prints_only_defined: None,
            without: BTreeSet::new(),
            with: BTreeSet::new(),
            avoided: BTreeSet::new(),
            is_invalid: false,
        }
    }

    /// Sets roughly how many statements a program has, besides those that print its variables.
    pub fn size(self, size: usize) -> Generator {
        Generator { size: Some(size), ..self }
    }

    /// Keeps a feature out of every program.
    pub fn without(mut self, feature: Feature) -> Generator {
        self.without.insert(feature);
        self
    }

    /// Asks for a feature that is off by default: [`Feature::Input`] or [`Feature::Imports`]. A
    /// program's [`job`](Program::job) then holds more than its source.
    pub fn with(mut self, feature: Feature) -> Generator {
        self.with.insert(feature);
        self
    }

    /// Keeps something out of every program, by its name: one of the [`features`](Self::features),
    /// [`operators`](Self::operators), [`built_ins`](Self::built_ins),
    /// [`constructs`](Self::constructs) or [`mistakes`](Self::mistakes), or what a finding needs.
    /// A name that means nothing in the language changes nothing.
    ///
    /// ```
    /// use fourc_testkit::{Generator, Language};
    ///
    /// let generator = Generator::new(Language::Chimera).avoiding("rem").avoiding("CatStr");
    /// assert!(!generator.program(7).source().contains(" rem "));
    /// ```
    pub fn avoiding(mut self, name: &str) -> Generator {
        self.without.extend(Feature::named(name));
        self.avoided.insert(name.to_owned());
        self
    }

    /// Sets whether programs print only what the language's own definition fixes, and not, say, a
    /// whole array. That is off by default, but a [`Fuzzer`](crate::fuzz::Fuzzer) that tests
    /// another compiler turns it on unless it was set here.
    pub fn only_defined_output(self, only_defined: bool) -> Generator {
        Generator { prints_only_defined: Some(only_defined), ..self }
    }

    /// Plants exactly one static error in each program. Consecutive seeds take the
    /// [`mistakes`](Self::mistakes) in turn; if there is none, the program stays valid.
    pub fn invalid(self) -> Generator {
        // A checker that misses the error must not be saved by one at run time.
        Generator { is_invalid: true, ..self }.without(Feature::Errors)
    }

    /// The language of the programs.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The features of the language that are not switched off.
    pub fn features(&self) -> BTreeSet<Feature> {
        let mut features = BTreeSet::from([Feature::Errors]);
        features.extend(self.dialect.literal_features);
        for (_, needs) in self.dialect.constructs() {
            features.extend(needs);
        }
        features.retain(|&feature| self.is_on(feature));
        features
    }

    fn is_on(&self, feature: Feature) -> bool {
        !self.without.contains(&feature)
            && (!feature.is_on_request() || self.with.contains(&feature))
    }

    /// The language's operators, as it spells them.
    pub fn operators(&self) -> Vec<&'static str> {
        Vocabulary::of(self.language).operators.split(' ').collect()
    }

    /// The language's built-in functions and constants.
    pub fn built_ins(&self) -> Vec<&'static str> {
        Vocabulary::of(self.language).built_ins.split(' ').collect()
    }

    /// The static errors that [`invalid`](Self::invalid) can plant with what is not switched off.
    pub fn mistakes(&self) -> Vec<Mistake> {
        self.plantings().into_iter().map(|planting| planting.mistake).collect()
    }

    /// The names of all the constructs that its programs can hold.
    pub fn constructs(&self) -> BTreeSet<&'static str> {
        let allowed = |needs: &[Feature]| needs.iter().all(|&need| self.is_on(need));
        let constructs = self.dialect.constructs().into_iter();
        let names = constructs.filter(|(_, needs)| allowed(needs)).map(|(name, _)| name);
        names.filter(|&name| !self.avoided.contains(name)).collect()
    }

    /// The program of that seed.
    pub fn program(&self, seed: u64) -> Program {
        let (job, constructs) = self.build(seed);
        let avoided = self.all_avoided();
        let job = avoid::remove(job, &avoided);
        let planted = if self.is_invalid { self.plant(&job, seed) } else { None };
        let (job, mistake) = planted.map_or((job, None), |(job, mistake)| (job, Some(mistake)));
        Program::new(job, Origin { seed, constructs, avoided, mistake })
    }

    fn build(&self, seed: u64) -> (Job, BTreeSet<&'static str>) {
        let mut random = Random::new(seed);
        // Leaving features out at random lets those that remain meet more often.
        let mut features = self.features();
        features.retain(|feature| match feature {
            _ if feature.is_on_request() => true,
            Feature::Errors => random.chance(10),
            Feature::Garbage => random.chance(30),
            Feature::Loops | Feature::Functions => random.chance(92),
            _ => random.chance(72),
        });
        let size = self.size.unwrap_or(Generator::DEFAULT_SIZE);
        let mut builder = Builder::new(self.dialect, random, features, size);
        builder.avoided.clone_from(&self.avoided);
        builder.prints_only_defined = self.prints_only_defined == Some(true);
        builder.prints_floats = Vocabulary::of(self.language).fixes_floats;
        let source = builder.whole_program(seed).text() + "\n";
        let job =
            Job { stdin: builder.input, files: builder.files, ..Job::new(self.language, source) };
        (job, builder.constructs)
    }

    fn all_avoided(&self) -> BTreeSet<String> {
        let mut avoided = self.avoided.clone();
        if self.prints_only_defined == Some(true) {
            avoided.insert(OPEN_OUTPUT.to_owned());
        }
        avoided
    }

    /// The same language with all its features, and nothing else set.
    fn whole(&self) -> Generator {
        Generator::new(self.language).with(Feature::Input).with(Feature::Imports)
    }

    /// How often each construct's root stands in a sample of the language's programs.
    pub(crate) fn census(&self) -> BTreeMap<String, usize> {
        const SAMPLE: u64 = 100;
        let whole = self.whole().size(Generator::DEFAULT_SIZE / 2);
        let mut census = BTreeMap::new();
        for seed in 0..SAMPLE {
            let outline = Outline::of(&whole.build(seed).0);
            for construct in (0..outline.parts.len()).flat_map(|id| outline.constructs_of(id)) {
                *census.entry(root_of(&construct).to_owned()).or_default() += 1;
            }
        }
        census
    }

    /// The name of a rule of this language, as text that lasts.
    pub(crate) fn construct_named(&self, name: &str) -> Option<&'static str> {
        self.whole().constructs().get(name).copied()
    }

    /// Whether a name means something to [`avoiding`](Self::avoiding). Only for our own crates.
    #[doc(hidden)]
    pub fn knows(&self, name: &str) -> bool {
        let vocabulary = Vocabulary::of(self.language);
        let root = root_of(name);
        Feature::named(name).is_some()
            || lists("error open-output no-return", root)
            || lists(vocabulary.operators, root)
            || lists(vocabulary.built_ins, root)
            || self.construct_named(name).is_some()
            || self.whole().mistakes().iter().any(|mistake| mistake.rule() == name)
            || self.census().contains_key(root)
    }

    /// The arguments of `fourc gen` that set what is set here, each after a space.
    pub(crate) fn flags(&self) -> String {
        let mut flags = String::new();
        if let Some(size) = self.size {
            flags += &format!(" --size {size}");
        }
        if let Some(only_defined) = self.prints_only_defined {
            flags += if only_defined { " --prints defined" } else { " --prints all" };
        }
        let mut without = BTreeSet::from_iter(self.without.iter().map(|feature| feature.name()));
        if self.is_invalid {
            flags += " --invalid";
            without.remove(Feature::Errors.name());
        }
        without.extend(self.avoided.iter().map(String::as_str));
        let with = BTreeSet::from_iter(self.with.iter().map(|feature| feature.name()));
        for (flag, names) in [("with", with), ("without", without)] {
            if !names.is_empty() {
                let list = Vec::from_iter(names).join(",");
                flags += &format!(" --{flag} {}", shlex::try_quote(&list).unwrap_or_default());
            }
        }
        flags
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Generator(--lang {}{})", self.language, self.flags())
    }
}

impl Builder {
    fn whole_program(&mut self, seed: u64) -> Node {
        let has_room_for_workout = self.statements_left >= Generator::DEFAULT_SIZE;
        let mut statements = Vec::new();
        if self.has(Feature::Imports) {
            statements.push(self.imported_file(seed));
        }
        self.choose_types();
        statements.extend((0..3).filter_map(|_| rules::declaration(self)));
        while self.statements_left > 0 {
            statements.push(self.statement());
        }
        statements.extend(self.show_variables(0));
        if has_room_for_workout {
            statements.extend(self.workout(seed, self.dialect.workouts));
            statements.extend(self.workout(seed.rotate_left(32) ^ 1, self.dialect.loop_workouts));
        }
        if self.has(Feature::Errors) {
            statements.extend(self.failure());
            statements.extend(rules::print(self));
        }
        (self.dialect.program)(self, Node::block(statements))
    }

    /// It has random numbers of its own, so that every other draw stays in its place.
    fn workout(&mut self, seed: u64, tables: &[&'static [StatementRule]]) -> Option<Node> {
        let others = std::mem::replace(&mut self.random, Random::new(!seed));
        let mut workout = None;
        if self.random.chance(70) {
            workout = self.apply(tables, |builder, build| build(builder));
        }
        self.random = others;
        workout
    }

    /// Writes a file of variables and functions, which the rest of the program then uses.
    fn imported_file(&mut self, seed: u64) -> Node {
        let mut statements = Vec::from_iter(rules::declaration(self));
        if self.has(Feature::Functions) {
            // A function takes its statements out of what is left, and the main file needs those.
            let left = std::mem::replace(&mut self.statements_left, 4);
            statements.extend(rules::top_level(self, Style::Plain));
            self.statements_left = left;
        }
        statements.extend(rules::print(self));
        // The seed keeps apart the files of findings that are saved in one folder.
        let name = format!("module{seed}.c2p");
        self.files.insert(name.clone(), Node::block(statements).text() + "\n");
        code!("import \"§\"", name)
    }

    fn choose_types(&mut self) {
        for rule in self.dialect.types {
            // A type rule's weight is the most types that it may add.
            let count = if self.allows(rule) { self.random.between(1, rule.weight) } else { 0 };
            for _ in 0..count {
                if let Some(ty) = (rule.build)(self)
                    && !self.types.contains(&ty)
                {
                    self.types.push(ty);
                    self.constructs.insert(rule.name);
                }
            }
        }
    }

    /// A statement that stops the program, at times from inside a call.
    fn failure(&mut self) -> Option<Node> {
        let fail = |builder: &mut Builder| builder.apply(builder.dialect.failures, |b, f| f(b));
        if !self.has(Feature::Functions) || self.random.chance(50) {
            return fail(self);
        }
        let function = self.header(Signature { parameters: vec![], result: None }, Style::Plain);
        let outer = std::mem::take(&mut self.frame.declarations);
        let body = Node::block(self.scope(Vec::new(), fail));
        let declarations = std::mem::replace(&mut self.frame.declarations, outer);
        let call = self.call(&function);
        let routine = model::Routine { function, parameters: Vec::new(), declarations, body };
        Some(Node::block([(self.dialect.function)(self, routine), self.ended(call)]))
    }
}
