//! Definitions for lua-language-server, which the macros leave in the library for `perilune build`.
//!
//! `perilune::definition` describes the format.

mod comment;
mod members;
mod signature;
mod text;
mod types;

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Attribute, DeriveInput, Fields, Ident, Result, Type, Variant};

pub use comment::Comment;
pub use members::Members;
pub use signature::Signature;
pub use text::Text;
pub use types::{Direction, LuaType};

use self::text::{key, quoted};
use crate::derive::{Shape, variant_name};
use crate::{generics, options};

/// A fragment in the library. Each of `texts` is an expression that gives a `definition::Text`.
pub fn fragment(kind: &str, name: Text, item: &Ident, texts: &[TokenStream]) -> TokenStream {
    let path = Text::constant(quote!(::core::module_path!()));
    let head = Text::from(format!("{kind}\n")) + name + "\n" + path + format!("::{item}\n");
    quote! {
        const _: () = {
            const TEXTS: &[::perilune::definition::Text] = &[#head, #(#texts),*];
            #[used]
            static FRAGMENT: [u8; ::perilune::definition::size(TEXTS)] = ::perilune::definition::fragment(TEXTS);
        };
    }
}

/// The name of a type in the definitions, which all libraries share: so by default it has the crate's.
pub fn type_name(comment: &mut Comment, ident: &Ident, own: Option<&str>) -> String {
    let is_name = |name: &&str| {
        name.chars()
            .all(|c| c.is_alphanumeric() || "_.".contains(c))
    };
    let own = own
        .filter(is_name)
        .map_or_else(|| options::lua_name(ident), str::to_owned);
    let stated = comment
        .take("class")
        .into_iter()
        .chain(comment.take("alias"))
        .last();
    match (stated, std::env::var("CARGO_CRATE_NAME")) {
        (Some(tag), _) => tag.split().0.to_owned(),
        (None, Ok(library)) if !own.contains('.') => format!("{library}.{own}"),
        _ => own,
    }
}

/// `---@field`, with the type that the comment states, or else `inferred`.
pub fn field(name: &str, inferred: LuaType, mut comment: Comment) -> Text {
    let stated = comment.take("type").pop();
    let kind = stated.map_or_else(|| inferred.required(), |tag| tag.text.into());
    let name = key(name) + if inferred.optional { "?" } else { "" };
    comment.prose() + format!("---@field {name} ") + kind + "\n"
}

/// The name and the fragment of a type whose conversion is derived.
pub fn derived(item: &DeriveInput, shape: &Shape, direction: Direction) -> (String, TokenStream) {
    let mut comment = Comment::read(&item.attrs);
    let name = type_name(&mut comment, &item.ident, None);
    let mut text = comment.prose();
    match shape {
        Shape::Record { fields, .. } => {
            text += Text::from(format!("---@class {name}\n")) + comment.tags();
            let ident = &item.ident;
            let owner: Type = syn::parse_quote!(#ident);
            for (part, kind) in fields.iter().filter_map(|part| Some((part, part.kind?))) {
                let has_default = direction == Direction::Taken && part.default.is_some();
                let kind = LuaType::of(kind, direction, Some(&owner)).or_nil(has_default);
                text += field(&part.name, kind, Comment::read(part.attributes));
            }
        }
        Shape::Choice(variants) => {
            text += format!("---@alias {name}\n");
            for part in variants {
                text += choice(quoted(&part.name).into(), part.attributes);
            }
        }
    }
    let kind = if direction == Direction::Taken {
        "taken"
    } else {
        "given"
    };
    let fragment = fragment(kind, name.as_str().into(), &item.ident, &[quote!(#text)]);
    (name, fragment)
}

/// The name and the fragment of an enum whose variants hold values. A type in Lua stands for one
/// value, so an enum that may give several, or that is generic, is `any`.
pub fn alternatives(item: &DeriveInput, variants: &[&Variant]) -> Result<(String, TokenStream)> {
    let any = || Ok(("any".to_owned(), TokenStream::new()));
    if !generics::names(&item.generics).is_empty() {
        return any();
    }
    let mut comment = Comment::read(&item.attrs);
    let name = type_name(&mut comment, &item.ident, None);
    let mut text = comment.prose() + format!("---@alias {name}\n");
    for variant in variants {
        let kinds = variant.fields.iter();
        let kinds = kinds.flat_map(|field| LuaType::all(&field.ty, Direction::Given, None));
        let kind = match &kinds.collect::<Vec<_>>()[..] {
            [] if matches!(variant.fields, Fields::Unit) => quoted(&variant_name(variant)?).into(),
            [] => "nil".into(),
            [only] if !only.repeated => only.text(),
            _ => return any(),
        };
        text += choice(kind, &variant.attrs);
    }
    let fragment = fragment("given", name.as_str().into(), &item.ident, &[quote!(#text)]);
    Ok((name, fragment))
}

/// One line of an alias.
fn choice(kind: Text, attributes: &[Attribute]) -> Text {
    let summary = Comment::read(attributes).summary();
    let separator = if summary.is_empty() { "" } else { " # " };
    Text::from("---| ") + kind + separator + summary + "\n"
}

/// The table of a userdata type's constructors.
pub fn constructors(owner: &Type) -> Text {
    LuaType::of(owner, Direction::Given, None).required() + ".Constructors"
}
