//! The structs and enums that are copied across.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Data, DataEnum, DeriveInput, Error, Fields, FieldsNamed, Ident, Result};

use crate::attributes::{Settings, require_no_generics};

/// The bodies of the items that the three traits need.
struct Bodies {
    shape: TokenStream,
    depth: TokenStream,
    into_script: TokenStream,
    from_script: TokenStream,
}

pub(crate) fn data(input: &DeriveInput) -> Result<TokenStream> {
    require_no_generics(input)?;
    let ty = &input.ident;
    let settings = Settings::read(ty, &input.attrs, &["name"])?;
    let bodies = match &input.data {
        Data::Struct(data) if let Fields::Named(fields) = &data.fields => {
            of_struct(ty, &settings, fields)?
        }
        Data::Enum(data) if !data.variants.is_empty() => of_enum(&settings, data)?,
        _ => {
            let message = "`Data` is for a struct with named fields, or an enum whose members have none; \
                any other type can be a `HostType`";
            return Err(Error::new_spanned(ty, message));
        }
    };
    let Bodies { shape, depth, into_script, from_script } = bodies;
    Ok(quote! {
        impl ::fourc::ScriptType for #ty {
            fn shape() -> ::core::option::Option<::fourc::Shape> {
                #shape
            }

            const DEPTH: usize = #depth;
        }

        const _: usize = <#ty as ::fourc::ScriptType>::DEPTH;

        impl ::fourc::IntoScript for #ty {
            fn into_script(self) -> ::fourc::Result<::fourc::Value> {
                ::fourc::Result::Ok(#into_script)
            }
        }

        impl ::fourc::FromScript for #ty {
            fn from_script(value: ::fourc::Value) -> ::fourc::Result<Self> {
                ::fourc::Result::Ok({ #from_script })
            }
        }
    })
}

fn of_struct(owner: &Ident, settings: &Settings, fields: &FieldsNamed) -> Result<Bodies> {
    let mut shapes = Vec::new();
    let mut depths = Vec::new();
    let mut gives = Vec::new();
    let mut takes = Vec::new();
    for field in &fields.named {
        let ident = field.ident.as_ref().expect("the fields are named");
        let ty = &field.ty;
        if mentions(ty.to_token_stream(), owner) {
            let message =
                "a `Data` type cannot contain itself; use `fourc::Serde`, or make it a `HostType`";
            return Err(Error::new_spanned(ty, message));
        }
        let Settings { name, doc, .. } = Settings::read(ident, &field.attrs, &["name"])?;
        shapes.push(quote!((#name, #doc, <#ty as ::fourc::ScriptType>::shape())));
        depths.push(quote!(<#ty as ::fourc::ScriptType>::DEPTH));
        gives.push(quote!((::fourc::Value::String(#name.into()), <#ty as ::fourc::IntoScript>::into_script(self.#ident)?)));
        takes.push(quote!(#ident: fields.take::<#ty>(#name)?));
    }
    let Settings { name, doc, .. } = settings;
    Ok(Bodies {
        shape: quote!(::fourc::__derived::struct_shape(#name, #doc, ::std::vec![#(#shapes),*])),
        depth: quote!(1 #(+ #depths)*),
        into_script: quote!(::fourc::Value::Map(::std::vec![#(#gives),*])),
        from_script: quote! {
            let mut fields = ::fourc::__derived::Fields::of(#name, value)?;
            Self { #(#takes),* }
        },
    })
}

fn of_enum(settings: &Settings, data: &DataEnum) -> Result<Bodies> {
    let mut idents = Vec::new();
    let mut names = Vec::new();
    let mut docs = Vec::new();
    for variant in &data.variants {
        if !matches!(variant.fields, Fields::Unit) {
            let message =
                "the languages' enums carry no data; use a struct, or make this a `HostType`";
            return Err(Error::new_spanned(&variant.fields, message));
        }
        let Settings { name, doc, .. } = Settings::read(&variant.ident, &variant.attrs, &["name"])?;
        idents.push(&variant.ident);
        names.push(name);
        docs.push(doc);
    }
    let Settings { name, doc, .. } = settings;
    let numbers = 0..idents.len();
    Ok(Bodies {
        shape: quote!(::fourc::__derived::enum_shape(#name, #doc, &[#((#names, #docs)),*])),
        depth: quote!(0),
        into_script: quote!(::fourc::Value::String(match self { #(Self::#idents => #names),* }.into())),
        from_script: quote! {
            match ::fourc::__derived::member_number(#name, &[#(#names),*], value)? {
                #(#numbers => Self::#idents,)*
                _ => ::core::unreachable!("it is the number of a member"),
            }
        },
    })
}

/// Whether a type names `Self` or the owner, other than at the end of a path into another module.
fn mentions(tokens: TokenStream, owner: &Ident) -> bool {
    let mut is_in_path = false;
    for token in tokens {
        match &token {
            TokenTree::Ident(ident) if !is_in_path && (ident == owner || ident == "Self") => {
                return true;
            }
            TokenTree::Group(group) if mentions(group.stream(), owner) => return true,
            _ => {}
        }
        is_in_path = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':');
    }
    false
}
