//! An `impl` block as part of a host's API.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Attribute, Error, ImplItem, ImplItemConst, ImplItemFn, ItemImpl, Result, Visibility};

use crate::attributes::{Settings, is_ours};

pub(crate) fn api(mut block: ItemImpl) -> Result<TokenStream> {
    let mut additions = Vec::new();
    for item in &mut block.items {
        let (addition, attributes) = match item {
            ImplItem::Fn(item) => (function(item)?, &mut item.attrs),
            ImplItem::Const(item) => (constant(item)?, &mut item.attrs),
            _ => continue,
        };
        // Rust knows `#[fourc]` only under a derive.
        attributes.retain(|attribute| !is_ours(attribute));
        if let Some(addition) = addition {
            let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
            additions.push(quote!(#(#conditions)* let compiler = compiler #addition;));
        }
    }
    let ty = &block.self_ty;
    let (generics, _, bounds) = block.generics.split_for_impl();
    Ok(quote! {
        #block

        impl #generics ::fourc::Api for #ty #bounds {
            fn add_to(compiler: ::fourc::Compiler) -> ::fourc::Compiler {
                #(#additions)*
                compiler
            }
        }
    })
}

/// The calls of the compiler's methods that add it, if it is offered.
fn function(item: &ImplItemFn) -> Result<Option<TokenStream>> {
    let ident = &item.sig.ident;
    let settings = Settings::read(ident, &item.attrs, &["name", "get", "set", "skip"])?;
    if !is_offered(&item.vis, &item.attrs, &settings) {
        return Ok(None);
    }
    let mut name = settings.name.as_str();
    let adder = match item.sig.receiver() {
        Some(receiver) if item.sig.asyncness.is_some() => {
            let message = "a future cannot borrow `self`; copy what it needs, and return `fourc::Wait::future`";
            return Err(Error::new_spanned(receiver, message));
        }
        None if item.sig.asyncness.is_some() => quote!(async_function),
        _ if settings.is_getter => quote!(property),
        _ if settings.is_setter => {
            if !settings.is_renamed {
                name = name.strip_prefix("set_").unwrap_or(name);
            }
            quote!(setter)
        }
        Some(receiver) => {
            let owner = &receiver.ty;
            quote!(function_of::<#owner, _>)
        }
        None => quote!(function),
    };
    let doc = &settings.doc;
    // An unsupported signature is then reported at the function's name.
    Ok(Some(quote_spanned!(ident.span() => .#adder(#name, Self::#ident).doc(#doc))))
}

fn constant(item: &ImplItemConst) -> Result<Option<TokenStream>> {
    let ident = &item.ident;
    let settings = Settings::read(ident, &item.attrs, &["name", "skip"])?;
    if !is_offered(&item.vis, &item.attrs, &settings) {
        return Ok(None);
    }
    let Settings { name, doc, .. } = settings;
    Ok(Some(quote_spanned!(ident.span() => .constant(#name, Self::#ident).doc(#doc))))
}

/// What is private is offered only if it has one of our attributes.
fn is_offered(visibility: &Visibility, attributes: &[Attribute], settings: &Settings) -> bool {
    let is_private = matches!(visibility, Visibility::Inherited);
    !settings.is_skipped && (!is_private || attributes.iter().any(is_ours))
}
