//! The types that host functions borrow: objects, and the state that is lent.
//!
//! `&T` and `&mut T` become parameters here, type by type, because Rust would refuse a rule for all
//! references beside the rule for all types that are copied.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{DeriveInput, Error, Result};

use crate::attributes::{Settings, require_no_generics};

pub(crate) fn host_type(input: &DeriveInput) -> Result<TokenStream> {
    require_no_generics(input)?;
    let ty = &input.ident;
    let Settings { name, doc, size, .. } = Settings::read(ty, &input.attrs, &["name", "size"])?;
    let owned_bytes = size.map(|size| {
        quote! {
            const OWNED_BYTES: ::core::option::Option<fn(&Self) -> usize> = ::core::option::Option::Some(#size);
        }
    });
    let role = quote!(::fourc::__derived::Role::Object(<#ty as ::fourc::ScriptType>::shape()));
    let shared = Borrow { guard: quote!(Ref), hold: quote!(lent_object(args, lent)) };
    let unique = Borrow { guard: quote!(RefMut), hold: quote!(lent_object_mut(args, lent)) };
    let shared = parameter(input, quote!(), &role, &shared);
    let unique = parameter(input, quote!(mut), &role, &unique);
    Ok(quote! {
        impl ::fourc::HostType for #ty {
            const NAME: &'static str = #name;
            #owned_bytes
        }

        impl ::fourc::ScriptType for #ty {
            fn shape() -> ::core::option::Option<::fourc::Shape> {
                ::fourc::__derived::object_shape::<Self>(#doc)
            }
        }

        impl ::fourc::IntoScript for #ty {
            fn into_script(self) -> ::fourc::Result<::fourc::Value> {
                ::fourc::Result::Ok(::fourc::Value::Object(::fourc::__derived::new_object(self)))
            }
        }

        #shared
        #unique
    })
}

pub(crate) fn host_state(input: &DeriveInput) -> Result<TokenStream> {
    if let Some(lifetime) = input.generics.lifetimes().next() {
        let message =
            "the state is lent by reference, but its type cannot have a lifetime of its own";
        return Err(Error::new_spanned(lifetime, message));
    }
    let role = quote!(::fourc::__derived::Role::State);
    let borrow = Borrow { guard: quote!(RefMut), hold: quote!(lent_state(lent)) };
    let shared = parameter(input, quote!(), &role, &borrow);
    let unique = parameter(input, quote!(mut), &role, &borrow);
    let (generics, ty, bounds) = header(input);
    Ok(quote! {
        impl #generics ::fourc::HostState for #ty #bounds {}
        #shared
        #unique
    })
}

/// How a reference is got: the guard of `core::cell`, and the call that gives it.
struct Borrow {
    guard: TokenStream,
    hold: TokenStream,
}

fn parameter(
    input: &DeriveInput,
    mutability: TokenStream,
    role: &TokenStream,
    borrow: &Borrow,
) -> TokenStream {
    let (generics, ty, bounds) = header(input);
    let Borrow { guard, hold } = borrow;
    quote! {
        impl #generics ::fourc::Parameter for &#mutability #ty #bounds {
            type Held<'a> = ::core::cell::#guard<'a, #ty>;
            type Given<'a> = &'a #mutability #ty;

            fn role() -> ::fourc::__derived::Role {
                #role
            }

            #[inline(always)]
            fn hold<'a>(
                args: &mut ::core::slice::IterMut<'_, ::fourc::Value>,
                lent: &'a ::fourc::__derived::Lent<'_>,
            ) -> ::core::result::Result<Self::Held<'a>, ::fourc::HostError> {
                ::fourc::__derived::#hold
            }

            #[inline(always)]
            fn give<'a>(held: &'a mut Self::Held<'_>) -> Self::Given<'a> {
                held
            }
        }
    }
}

/// The three parts of `impl<…> … for Type<…> where …`, with each type parameter `'static`.
fn header(input: &DeriveInput) -> (TokenStream, TokenStream, TokenStream) {
    let mut generics = input.generics.clone();
    for parameter in generics.type_params_mut() {
        parameter.bounds.push(syn::parse_quote!('static));
    }
    let (declared, used, bounds) = generics.split_for_impl();
    let name = &input.ident;
    (quote!(#declared), quote!(#name #used), quote!(#bounds))
}
