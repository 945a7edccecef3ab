//! Which of a host's types each language can take as a function's result.

use fourc::diagnostic::codes;
use fourc::{Analysis, Compiler, Goal, Language, Shape};
use fourc_common::Options;
use fourc_common::frontend::HostFunction;

/// The type that a call of `host` has if it returns `shape`, or `-` if the language refuses it.
fn result_type(language: Language, shape: &Shape) -> String {
    let source = match language {
        Language::Chimera => "program WrInt(host()); end;",
        _ => "print(host());",
    };
    let mut options = Options::default();
    options.host_functions.push(HostFunction::new("host", Vec::new(), shape.clone()));
    let compiler = Compiler::new();
    let frontend = compiler.frontends().find(|it| it.name() == language.name()).unwrap();
    let analysis = Analysis::new(frontend, "a", source.as_bytes(), &options, Goal::Everything);
    if analysis.diagnostics().iter().any(|it| it.diagnostic().code() == codes::HOST_FUNCTION) {
        return "-".to_owned();
    }
    let nodes = analysis.typed_tree().unwrap().nodes();
    let call = nodes.iter().find(|node| node.span.range().len() == "host()".len()).unwrap();
    call.ty.clone().unwrap()
}

#[test]
fn each_shape_gets_the_nearest_type_or_is_refused() {
    let byte = || Shape::Int { bits: 8, signed: false };
    let optional = |content| Shape::Optional(Box::new(content));
    let array = |element| Shape::Array(Box::new(element));
    let map = |key, value| Shape::Map(Box::new(key), Box::new(value));
    let languages =
        [Language::Carlos, Language::CarlosClassic, Language::Chimera, Language::CSquared];
    let rows = [
        (byte(), ["int", "int", "integer", "uint8"]),
        (Shape::Char, ["string", "char", "string", "string"]),
        (Shape::Float { bits: 32 }, ["float", "real", "-", "float32"]),
        (optional(byte()), ["int?", "-", "-", "uint8?"]),
        (optional(Shape::String), ["string?", "string", "-", "string?"]),
        (optional(optional(Shape::String)), ["string??", "-", "-", "-"]),
        (array(Shape::Bool), ["[boolean]", "boolean[]", "list of boolean", "[bool]"]),
        (array(array(byte())), ["[[int]]", "int[][]", "-", "[[uint8]]"]),
        (array(Shape::Unit), ["[void]", "-", "-", "-"]),
        (map(Shape::String, byte()), ["-", "-", "-", "{string, uint8}"]),
        (map(Shape::Float { bits: 64 }, byte()), ["-", "-", "-", "-"]),
    ];
    for (shape, expected) in rows {
        assert_eq!(languages.map(|language| result_type(language, &shape)), expected, "{shape:?}");
    }
}
