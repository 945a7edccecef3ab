//! The macros of the `fourc` crate. Use them through it.

mod api;
mod attributes;
mod borrowed;
mod data;

use proc_macro::TokenStream;
use syn::{Error, parse_macro_input};

/// Makes a type an object that scripts hold by a handle; the trait of this name has an example.
///
/// `#[fourc(name = "…")]` gives scripts another name for it. `#[fourc(size = …)]` takes a function or
/// closure from `&Self` to the bytes that it owns.
#[proc_macro_derive(HostType, attributes(fourc))]
pub fn derive_host_type(input: TokenStream) -> TokenStream {
    borrowed::host_type(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Lets the host lend a type to a call; the trait of this name has an example.
#[proc_macro_derive(HostState)]
pub fn derive_host_state(input: TokenStream) -> TokenStream {
    borrowed::host_state(&parse_macro_input!(input))
        .unwrap_or_else(Error::into_compile_error)
        .into()
}

/// Lets a struct with named fields, or an enum without any, be copied to and from scripts. They know
/// it by its name, or by `#[fourc(name = "…")]`, which a field or a member can have too.
///
/// ```
/// use fourc::{Compiler, Data, Language, Script};
///
/// #[derive(Data)]
/// struct Size { width: f64, height: f64 }
///
/// let turn = |size: Size| Size { width: size.height, height: size.width };
/// let script = Script::new(Language::Carlos, "print(turn(Size(4.5, 2.5)).width);");
/// let mut instance = Compiler::new().function("turn", turn).compile(&script)?.instance();
/// instance.run()?;
/// assert_eq!(instance.take_output(), "2.5\n");
/// # Ok::<(), fourc::Error>(())
/// ```
///
/// A type cannot contain itself, even through another. Hand such a one to a call as `fourc::Serde`.
///
/// ```compile_fail,E0391
/// #[derive(fourc::Data)]
/// struct Folder { entries: Vec<Entry> }
///
/// #[derive(fourc::Data)]
/// struct Entry { folder: Option<Folder> }
/// ```
#[proc_macro_derive(Data, attributes(fourc))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    data::data(&parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}

/// Offers each `pub` function and constant of an `impl` block to scripts, with its doc comment, through
/// `Compiler::api`.
///
/// A function that takes `self` of a `HostType` becomes its method, or with `#[fourc(get)]` or
/// `#[fourc(set)]` its property; a setter's name drops `set_`. Any other becomes a plain function,
/// which gets `self` from the lent state. `#[fourc(name = "…")]` renames, and `#[fourc(skip)]` leaves out.
///
/// ```
/// use fourc::{Compiler, HostType, Language, Script};
///
/// #[derive(HostType)]
/// struct Lamp { watts: i64 }
///
/// #[fourc::api]
/// impl Lamp {
///     /// The most that any lamp takes.
///     pub const BRIGHTEST: i64 = 100;
///
///     /// A lamp that is off.
///     #[fourc(name = "lamp")]
///     pub fn new() -> Lamp { Lamp { watts: 0 } }
///
///     #[fourc(get)]
///     pub fn watts(&self) -> i64 { self.watts }
///
///     #[fourc(set)]
///     pub fn set_watts(&mut self, watts: i64) { self.watts = watts }
///
///     pub fn dim(&mut self) { self.watts /= 2 }
/// }
///
/// let source = "let l = lamp(); l.watts = BRIGHTEST; l.dim(); print(l.watts);";
/// let compiler = Compiler::new().api::<Lamp>();
/// let mut instance = compiler.compile(&Script::new(Language::Carlos, source))?.instance();
/// instance.run()?;
/// assert_eq!(instance.take_output(), "50\n");
/// # Ok::<(), fourc::Error>(())
/// ```
#[proc_macro_attribute]
pub fn api(arguments: TokenStream, input: TokenStream) -> TokenStream {
    parse_macro_input!(arguments as syn::parse::Nothing);
    api::api(parse_macro_input!(input)).unwrap_or_else(Error::into_compile_error).into()
}
