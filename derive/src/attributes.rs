//! Doc comments, and what `#[fourc(…)]` says.

use syn::ext::IdentExt;
use syn::{Attribute, DeriveInput, Error, Expr, ExprLit, Ident, Lit, LitStr, Meta, Result};

/// What the attributes of one item say.
#[derive(Default)]
pub(crate) struct Settings {
    /// What scripts call it.
    pub(crate) name: String,
    pub(crate) is_renamed: bool,
    pub(crate) doc: String,
    pub(crate) size: Option<Expr>,
    pub(crate) is_getter: bool,
    pub(crate) is_setter: bool,
    pub(crate) is_skipped: bool,
}

impl Settings {
    /// `allowed` are the keys that this kind of item can have.
    pub(crate) fn read(
        ident: &Ident,
        attributes: &[Attribute],
        allowed: &[&str],
    ) -> Result<Settings> {
        let mut settings = Settings {
            name: ident.unraw().to_string(),
            doc: doc(attributes),
            ..Settings::default()
        };
        for attribute in attributes.iter().filter(|it| is_ours(it)) {
            attribute.parse_nested_meta(|meta| {
                let key = meta.path.require_ident()?.to_string();
                match key.as_str() {
                    key if !allowed.contains(&key) => {
                        return Err(meta.error(format!("expected one of: {}", allowed.join(", "))));
                    }
                    "name" => {
                        settings.name = meta.value()?.parse::<LitStr>()?.value();
                        settings.is_renamed = true;
                    }
                    "size" => settings.size = Some(meta.value()?.parse()?),
                    "get" => settings.is_getter = true,
                    "set" => settings.is_setter = true,
                    _ => settings.is_skipped = true,
                }
                Ok(())
            })?;
        }
        Ok(settings)
    }
}

pub(crate) fn is_ours(attribute: &Attribute) -> bool {
    attribute.path().is_ident("fourc")
}

fn doc(attributes: &[Attribute]) -> String {
    let mut lines = Vec::new();
    for attribute in attributes {
        if let Meta::NameValue(pair) = &attribute.meta
            && pair.path.is_ident("doc")
            && let Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) = &pair.value
        {
            let line = text.value();
            lines.push(line.strip_prefix(' ').unwrap_or(&line).to_owned());
        }
    }
    lines.join("\n").trim().to_owned()
}

/// Scripts have one name for one type.
pub(crate) fn require_no_generics(input: &DeriveInput) -> Result<()> {
    if input.generics.params.is_empty() {
        return Ok(());
    }
    Err(Error::new_spanned(
        &input.generics,
        "a type that scripts know by name cannot be generic or borrow",
    ))
}
