//! What the tools that edit source text must know of each language, beyond its syntax tree.

use fourc::Language;

/// In each template, `§` stands for what is put in.
pub(crate) struct Vocabulary {
    /// Separated by spaces, as are the other lists of words.
    pub(crate) operators: &'static str,
    pub(crate) built_ins: &'static str,
    /// The built-ins that turn a value into text.
    pub(crate) writers: &'static str,
    /// The built-ins that read a line.
    pub(crate) readers: &'static str,
    /// The keywords that may not stand without a declaration after them.
    pub(crate) sections: &'static str,
    /// Whether the language's definition says how a float is printed.
    pub(crate) fixes_floats: bool,
    /// A whole program, around its statements.
    pub(crate) frame: &'static str,
    /// A block that never runs.
    pub(crate) never: &'static str,
    pub(crate) truths: [&'static str; 2],
    /// Statements of which any compiler that works at all gets one right.
    pub(crate) trivial: &'static [&'static str],
    /// The statement that prints a value of a sort.
    pub(crate) printer: fn(Sort) -> Option<&'static str>,
}

/// The types of all languages, in broad groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Integer,
    Float,
    Boolean,
    Text,
    Char,
    /// Any other, with a word for it.
    Other(&'static str),
}

impl Sort {
    /// The sort of a type, as a checked tree spells it.
    pub(crate) fn of(ty: &str) -> Sort {
        match ty.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "int" | "uint" | "integer" => Sort::Integer,
            "float" | "real" | "dec" => Sort::Float,
            "boolean" | "bool" => Sort::Boolean,
            "string" | "text" => Sort::Text,
            "char" => Sort::Char,
            _ if ty.starts_with('(') => Sort::Other("function"),
            _ if ty.ends_with('?') || ty.starts_with("optional ") => Sort::Other("optional"),
            _ if ty.starts_with('[') || ty.ends_with(']') => Sort::Other("array"),
            _ if ty.starts_with("list ") => Sort::Other("list"),
            _ if ty.starts_with('{') => Sort::Other("map"),
            _ => Sort::Other("other"),
        }
    }
}

/// Whether a list of words holds one.
pub(crate) fn lists(words: &str, word: &str) -> bool {
    words.split(' ').any(|listed| listed == word) && !word.is_empty()
}

impl Vocabulary {
    pub(crate) fn of(language: Language) -> &'static Vocabulary {
        match language {
            Language::CarlosClassic => &CARLOS_CLASSIC,
            Language::Chimera => &CHIMERA,
            Language::Carthage => &CARTHAGE,
            Language::CSquared => &CSQUARED,
            _ => &CARLOS,
        }
    }

    /// A program of one statement.
    pub(crate) fn program(&self, statement: &str) -> String {
        self.frame.replace('§', statement)
    }

    /// The statement that prints an expression of a type.
    pub(crate) fn print(&self, ty: &str, expression: &str) -> Option<String> {
        Some((self.printer)(Sort::of(ty))?.replace('§', expression))
    }

    /// Whether the language's definition says how a value of this type is printed.
    pub(crate) fn fixes_printing_of(&self, ty: &str) -> bool {
        match Sort::of(ty) {
            Sort::Float => self.fixes_floats,
            Sort::Other(_) => false,
            _ => true,
        }
    }

    /// A few literals of a type, the simplest first.
    pub(crate) fn simple_literals(&self, ty: &str) -> Vec<String> {
        let texts: &[&str] = match Sort::of(ty) {
            Sort::Integer => &["0", "1", "2"],
            Sort::Float => &["0.0", "1.0", "0.5"],
            Sort::Boolean => &[self.truths[1], self.truths[0]],
            Sort::Text => &["\"\"", "\"a\""],
            Sort::Char => &["'a'"],
            Sort::Other(_) => &[],
        };
        texts.iter().map(|&text| text.to_owned()).collect()
    }
}

fn unless_composite(sort: Sort, template: &'static str) -> Option<&'static str> {
    if matches!(sort, Sort::Other(_)) { None } else { Some(template) }
}

static CARLOS: Vocabulary = Vocabulary {
    operators: "?? || && | ^ & == != < <= > >= << >> + - * / % ** ! # some random ++ --",
    built_ins: "print π sqrt sin cos exp ln hypot bytes codepoints",
    writers: "print",
    readers: "",
    sections: "",
    fixes_floats: false,
    frame: "§\n",
    never: "if false {\n§\n}",
    truths: ["true", "false"],
    trivial: &["let v1 = 0;", "print(0);"],
    printer: |sort| unless_composite(sort, "print(§);"),
};

static CARLOS_CLASSIC: Vocabulary = Vocabulary {
    operators: "|| && | ^ & == != < <= > >= << >> + - * / % ! ~ length int char string ++ --",
    built_ins: "print getString substring sqrt sin cos ln pi atan",
    writers: "print",
    readers: "getString",
    fixes_floats: true,
    never: "if (false) {\n§\n}",
    trivial: &["int v1;", "print 0;"],
    printer: |sort| unless_composite(sort, "print §;"),
    ..CARLOS
};

static CHIMERA: Vocabulary = Vocabulary {
    operators: "and or xor = <> < <= > >= + - * div rem not",
    built_ins: "WrInt WrStr WrBool WrLn RdInt RdStr LenStr AtStr CatStr CmpStr LenLstInt LenLstStr \
                LenLstBool NewLstInt NewLstStr NewLstBool IntToStr StrToInt",
    writers: "WrInt WrStr WrBool WrLn",
    readers: "RdInt RdStr",
    sections: "const var",
    frame: "program\n    §\nend;\n",
    never: "if false then\n§\nend;",
    trivial: &["", "WrInt(0);"],
    printer: |sort| match sort {
        Sort::Integer => Some("WrInt(§);"),
        Sort::Boolean => Some("WrBool(§);"),
        Sort::Text => Some("WrStr(§);"),
        _ => None,
    },
    ..CARLOS
};

static CARTHAGE: Vocabulary = Vocabulary {
    operators: "| & N = ~ < <= > >= + - * / % ** ++ --",
    built_ins: "output input",
    writers: "output yield",
    readers: "#input#",
    frame: "#prime# {\n#VAR#\n#RUN#\n    §\n#YIELD#\n}\n",
    never: "#IF#(0 = 1) { #TRUE#\n§\n#STOP# }",
    truths: ["0 = 0", "0 = 1"],
    trivial: &["", "#output#(0);"],
    printer: |sort| match sort {
        Sort::Boolean => Some("#IF#(§) { #TRUE# #output#(1); #STOP# }"),
        _ => unless_composite(sort, "#output#(§);"),
    },
    ..CARLOS
};

static CSQUARED: Vocabulary = Vocabulary {
    operators: "or and == != < <= > >= .. | & + - * / % ^ ! # ++ -- += -= *= /=",
    built_ins: "puts print gets push pop has remove sqrt exit string",
    writers: "puts print string",
    readers: "gets",
    trivial: &["let v1 = 0", "puts(0)"],
    printer: |sort| unless_composite(sort, "puts(§)"),
    ..CARLOS
};
