//! Derives for an enum whose variants carry values, steps or ways to return. Each expands to the
//! `match` that `OneOf3` and its kin have.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DeriveInput, Error, Fields, Ident, Lifetime, Result, Type, Variant, parse_quote};

use crate::{definition, derive, generics};

/// The most alternatives that one of the toolkit's enums has.
const WIDEST: usize = 8;

/// Whether this is an enum with data in a variant.
pub fn carries_data(item: &DeriveInput) -> bool {
    let has_data = |variant: &Variant| !matches!(variant.fields, Fields::Unit);
    matches!(&item.data, Data::Enum(choice) if choice.variants.iter().any(has_data))
}

fn variants(item: &DeriveInput) -> Result<Vec<&Variant>> {
    match &item.data {
        Data::Enum(choice) if !choice.variants.is_empty() => Ok(choice.variants.iter().collect()),
        _ => Err(Error::new_spanned(
            &item.ident,
            "derive this for an enum with at least one variant",
        )),
    }
}

/// The pattern of each variant and the name of its one field, which holds `what`.
fn sole_fields(item: &DeriveInput, what: &str) -> Result<Vec<(TokenStream, Ident)>> {
    let read = |variant: &Variant| match &variant.fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
            let (ident, span) = (&variant.ident, fields.unnamed.span());
            let held = Ident::new("held", Span::mixed_site().located_at(span));
            Ok((quote!(Self::#ident(#held)), held))
        }
        _ => Err(Error::new_spanned(
            variant,
            format!("each variant holds one {what}"),
        )),
    };
    variants(item)?.into_iter().map(read).collect()
}

/// `impl<...> path<'l> for Enum<...> where ...` without the first word, and the call's lifetime.
///
/// That is the enum's own `'l` if it has one. A field gets a bound if it depends on another parameter.
fn header(item: &DeriveInput, path: TokenStream) -> Result<(TokenStream, Lifetime)> {
    let call: Lifetime = parse_quote!('l);
    let mut all = item.generics.clone();
    let has_call = all.lifetimes().any(|own| own.lifetime == call);
    let types = generics::names(&all);
    let borrows = all.lifetimes().map(|own| own.lifetime.ident.clone());
    let borrows: Vec<_> = borrows.filter(|_| !has_call).collect();
    for field in variants(item)?.iter().flat_map(|variant| &variant.fields) {
        let kind = &field.ty;
        // Two bounds that differ only in the lifetime of a reference would be ambiguous.
        let is_reference = matches!(kind, Type::Reference(_));
        if generics::mentions(kind, &types) || !is_reference && generics::mentions(kind, &borrows) {
            let bounds = &mut all.make_where_clause().predicates;
            bounds.push(parse_quote!(#kind: #path<#call>));
        }
    }
    if !has_call {
        all.params.insert(0, parse_quote!(#call));
    }
    let (ident, arguments) = (&item.ident, item.generics.split_for_impl().1);
    let (parameters, _, bounds) = all.split_for_impl();
    let header = quote!(#parameters #path<#call> for #ident #arguments #bounds);
    Ok((header, call))
}

/// `value` as alternative `place` of `count`. Past the widest enum, its last variant holds the rest.
fn one_of(place: usize, count: usize, value: TokenStream) -> TokenStream {
    let choice = match count.min(WIDEST) {
        1 => return value,
        2 => format_ident!("Either"),
        width => format_ident!("OneOf{width}"),
    };
    let last = WIDEST - 1;
    let value = match place.checked_sub(last) {
        Some(further) => one_of(further, count - last, value),
        None => value,
    };
    let letter = format_ident!("{}", char::from(b'A' + place.min(last) as u8));
    quote!(::perilune::#choice::#letter(#value))
}

pub fn into_lua(item: DeriveInput) -> Result<TokenStream> {
    derive::refuse_enum_options(&item)?;
    let (all, mut arms) = (variants(&item)?, Vec::new());
    for (place, variant) in all.iter().enumerate() {
        let (ident, span) = (&variant.ident, variant.fields.span());
        let name = |(number, field): (usize, &syn::Field)| {
            let span = Span::mixed_site().located_at(field.ty.span());
            format_ident!("held{number}", span = span)
        };
        let held: Vec<_> = variant.fields.iter().enumerate().map(name).collect();
        let (pattern, values) = match (&variant.fields, &held[..]) {
            (Fields::Unit, _) => {
                let name = derive::literal(derive::variant_name(variant)?, ident.span())?;
                (quote!(), quote!(#name))
            }
            (Fields::Named(_), _) => {
                let message = "a variant holds its values in parentheses; for a table, hold a struct \
                               that derives `IntoLua`";
                return Err(Error::new_spanned(&variant.fields, message));
            }
            _ if variant.attrs.iter().any(|a| a.path().is_ident("lua")) => {
                let message =
                    "Lua gets only the values of a variant with data, so it takes no options";
                return Err(Error::new_spanned(ident, message));
            }
            (_, [only]) => (quote!((#only)), quote!(#only)),
            _ => (quote!((#(#held),*)), quote!((#(#held),*))),
        };
        let described = quote_spanned!(span=> ::perilune::IntoLua::into_lua(#values));
        let chosen = one_of(place, all.len(), described);
        arms.push(quote!(Self::#ident #pattern => #chosen));
    }
    let (header, call) = header(&item, quote!(::perilune::IntoLua))?;
    let (name, described) = definition::alternatives(&item, &all)?;
    Ok(quote! {
        #described
        impl #header {
            const LUA_TYPE: &'static str = #name;

            #[inline(always)]
            fn into_lua(self) -> impl ::perilune::Push<#call> {
                match self { #(#arms),* }
            }
        }
    })
}

pub fn step(item: DeriveInput) -> Result<TokenStream> {
    let (patterns, held): (Vec<_>, Vec<_>) = sole_fields(&item, "step, as in `End(Close)`")?
        .into_iter()
        .unzip();
    let (header, call) = header(&item, quote!(::perilune::task::Step))?;
    let (ident, (parameters, arguments, bounds)) = (&item.ident, item.generics.split_for_impl());
    let stage = Ident::new("stage", Span::mixed_site());
    Ok(quote! {
        // A step that is `Copy` could be taken out of an enum that has `Drop`, which this frame would
        // then still own. These two conflict for such an enum.
        const _: () = {
            #[allow(dead_code)]
            trait AStepCannotImplementDrop {}
            #[allow(drop_bounds)]
            impl<T: ::core::ops::Drop> AStepCannotImplementDrop for T {}
            impl #parameters AStepCannotImplementDrop for #ident #arguments #bounds {}
        };

        // SAFETY: only passes on one alternative.
        unsafe impl #header {
            #[inline(always)]
            unsafe fn stage(
                self,
                #stage: ::perilune::expansion::Stage<#call>,
            ) -> ::perilune::Result<::perilune::expansion::Staged> {
                // SAFETY: the caller's contract. The step is moved, so this frame owns nothing.
                unsafe {
                    match self { #(#patterns => ::perilune::task::Step::stage(#held, #stage)),* }
                }
            }
        }
    })
}

pub fn returns(item: DeriveInput) -> Result<TokenStream> {
    let fields = sole_fields(&item, "thing to return, as in `Wait(Yield<f64>)`")?;
    let arms = fields.iter().enumerate().map(|(place, (pattern, held))| {
        let mut chosen = quote!(#held);
        if place + 1 < fields.len() {
            chosen = quote!(::perilune::Flow::Return(#chosen));
        }
        let chosen = (0..place).fold(chosen, |inner, _| quote!(::perilune::Flow::Then(#inner)));
        quote!(#pattern => #chosen)
    });
    let (header, call) = header(&item, quote!(::perilune::Return))?;
    Ok(quote! {
        impl #header {
            #[inline(always)]
            fn into_exit(self) -> ::perilune::Result<::perilune::expansion::Exit<impl ::perilune::Push<#call>>> {
                ::perilune::Return::into_exit(match self { #(#arms),* })
            }
        }
    })
}
