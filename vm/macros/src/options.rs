//! Reading the macros' own attributes and options.

use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::parse::Parser;
use syn::{Attribute, Ident, LitStr, Meta, Result};

/// Whether this is `#[name]`, or `#[perilune::name]`.
pub fn is_named(attribute: &Attribute, name: &str) -> bool {
    let segments: Vec<_> = attribute
        .path()
        .segments
        .iter()
        .map(|segment| &segment.ident)
        .collect();
    match segments[..] {
        [only] => only == name,
        [first, second] => first == "perilune" && second == name,
        _ => false,
    }
}

/// Removes the attribute `name`, and returns it.
pub fn take(attributes: &mut Vec<Attribute>, name: &str) -> Option<Attribute> {
    let position = attributes
        .iter()
        .position(|attribute| is_named(attribute, name))?;
    Some(attributes.remove(position))
}

/// What stands between an attribute's parentheses.
pub fn arguments(attribute: &Attribute) -> Result<TokenStream> {
    match &attribute.meta {
        Meta::Path(_) => Ok(TokenStream::new()),
        other => Ok(other.require_list()?.tokens.clone()),
    }
}

/// The `#[cfg]` attributes, which whatever is generated for an item must repeat.
pub fn conditions(attributes: &[Attribute]) -> TokenStream {
    let conditions = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"));
    quote::quote!(#(#conditions)*)
}

/// Reads `name = "..."`, and offers any other option to `other`, which says whether it took it.
pub fn read(
    options: TokenStream,
    known: &str,
    mut other: impl FnMut(&ParseNestedMeta) -> Result<bool>,
) -> Result<Option<String>> {
    let mut name = None;
    let parser = syn::meta::parser(|option| {
        if option.path.is_ident("name") {
            name = Some(option.value()?.parse::<LitStr>()?.value());
        } else if !other(&option)? {
            return Err(option.error(format!("unknown option; use {known}")));
        }
        Ok(())
    });
    parser.parse2(options)?;
    Ok(name)
}

/// Reads `name = "..."`, and whether each of `flags` is there.
pub fn read_flags<const N: usize>(
    options: TokenStream,
    flags: [&str; N],
) -> Result<(Option<String>, [bool; N])> {
    let known = format!("`name = \"...\"` or `{}`", flags.join("` or `"));
    let mut given = [false; N];
    let name = read(options, &known, |option| {
        let place = flags.iter().position(|flag| option.path.is_ident(flag));
        Ok(place.inspect(|&place| given[place] = true).is_some())
    })?;
    Ok((name, given))
}

/// Reads options that can only be `name = "..."`.
pub fn read_name(options: TokenStream) -> Result<Option<String>> {
    read(options, "`name = \"...\"`", |_| Ok(false))
}

/// An identifier as Lua spells it: `r#type` is `type`.
pub fn lua_name(ident: &Ident) -> String {
    ident.unraw().to_string()
}
