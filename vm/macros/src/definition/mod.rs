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
use syn::{DeriveInput, Ident, Type};

pub use comment::Comment;
pub use members::Members;
pub use signature::Signature;
pub use text::Text;
pub use types::{Direction, LuaType};

use self::text::{key, quoted};
use crate::derive::Shape;
use crate::options;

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
                let summary = Comment::read(part.attributes).summary();
                let separator = if summary.is_empty() { "" } else { " # " };
                text += format!("---| {}{separator}{summary}\n", quoted(&part.name));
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

/// The table of a userdata type's constructors.
pub fn constructors(owner: &Type) -> Text {
    LuaType::of(owner, Direction::Given, None).required() + ".Constructors"
}
