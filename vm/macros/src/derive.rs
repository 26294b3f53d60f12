//! `#[derive(FromLua)]` and `#[derive(IntoLua)]`.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{
    Attribute, Data, DeriveInput, Error, Expr, Fields, GenericParam, Ident, Lifetime, Result,
    Token, Variant,
};

use crate::definition::{self, Direction};
use crate::{alternatives, options};

/// A field or a variant.
pub struct Part<'a> {
    ident: &'a Ident,
    pub name: String,
    pub attributes: &'a [Attribute],
    /// A variant has none.
    pub kind: Option<&'a syn::Type>,
    span: Span,
    pub default: Option<TokenStream>,
}

pub enum Shape<'a> {
    Record {
        fields: Vec<Part<'a>>,
        deny_unknown: bool,
    },
    Choice(Vec<Part<'a>>),
}

/// The options of all `#[lua(...)]` attributes, as one list.
fn lua_options(attributes: &[Attribute]) -> Result<TokenStream> {
    let own = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("lua"));
    let lists = own.map(options::arguments).collect::<Result<Vec<_>>>()?;
    Ok(quote!(#(#lists),*))
}

fn shape(item: &DeriveInput) -> Result<Shape<'_>> {
    match &item.data {
        Data::Struct(syn::DataStruct {
            fields: Fields::Named(named),
            ..
        }) => {
            let mut deny_unknown = false;
            let name = options::read(lua_options(&item.attrs)?, "`deny_unknown`", |option| {
                deny_unknown |= option.path.is_ident("deny_unknown");
                Ok(option.path.is_ident("deny_unknown"))
            })?;
            if name.is_some() {
                let message =
                    "a table has no name; `@class name` in the doc comment names its definition";
                return Err(Error::new_spanned(lua_options(&item.attrs)?, message));
            }
            let fields = named
                .named
                .iter()
                .filter_map(|field| Some(part(field, field.ident.as_ref()?)));
            Ok(Shape::Record {
                fields: fields.collect::<Result<_>>()?,
                deny_unknown,
            })
        }
        Data::Enum(choice) => {
            refuse_enum_options(item)?;
            let variants = choice.variants.iter().map(|variant| {
                if !matches!(variant.fields, Fields::Unit) {
                    return Err(Error::new_spanned(
                        &variant.fields,
                        "only variants without data convert to strings",
                    ));
                }
                let name = variant_name(variant)?;
                Ok(Part {
                    ident: &variant.ident,
                    name,
                    attributes: &variant.attrs,
                    kind: None,
                    span: variant.span(),
                    default: None,
                })
            });
            variants.collect::<Result<_>>().map(Shape::Choice)
        }
        _ => Err(Error::new_spanned(
            &item.ident,
            "derive this for a struct with named fields, or an enum without data",
        )),
    }
}

pub fn refuse_enum_options(item: &DeriveInput) -> Result<()> {
    let own = lua_options(&item.attrs)?;
    if own.is_empty() {
        return Ok(());
    }
    let message = "an enum takes no options; `#[lua(name = \"...\")]` goes on a variant";
    Err(Error::new_spanned(own, message))
}

/// The string that a variant without data is in Lua.
pub fn variant_name(variant: &Variant) -> Result<String> {
    let name = options::read_name(lua_options(&variant.attrs)?)?;
    Ok(name.unwrap_or_else(|| snake_case(&options::lua_name(&variant.ident))))
}

/// A variant's name as the kind of literal that Lua takes fastest.
pub fn literal(name: String, span: Span) -> Result<syn::LitCStr> {
    let name = std::ffi::CString::new(name)
        .map_err(|_| Error::new(span, "a variant's name cannot hold a NUL"))?;
    Ok(syn::LitCStr::new(&name, span))
}

fn part<'a>(field: &'a syn::Field, ident: &'a Ident) -> Result<Part<'a>> {
    let mut default = None;
    let name = options::read(
        lua_options(&field.attrs)?,
        "`name = \"...\"`, `default` or `default = value`",
        |option| {
            if !option.path.is_ident("default") {
                return Ok(false);
            }
            default = Some(if option.input.peek(Token![=]) {
                let value: Expr = option.value()?.parse()?;
                quote!(#value)
            } else {
                quote_spanned!(field.ty.span()=> ::core::default::Default::default())
            });
            Ok(true)
        },
    )?;
    Ok(Part {
        ident,
        name: name.unwrap_or_else(|| options::lua_name(ident)),
        attributes: &field.attrs,
        kind: Some(&field.ty),
        span: field.ty.span(),
        default,
    })
}

/// `ReadOnly` is `read_only`, and `HTTPError` is `http_error`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let before_lower = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
        if at > 0 && letter.is_uppercase() && (!letters[at - 1].is_uppercase() || before_lower) {
            snake.push('_');
        }
        snake.extend(letter.to_lowercase());
    }
    snake
}

/// The call's lifetime, which is the type's own if it has one.
fn call_lifetime(item: &DeriveInput) -> Result<Lifetime> {
    match item.generics.params.iter().collect::<Vec<_>>()[..] {
        [] => Ok(syn::parse_quote!('l)),
        [GenericParam::Lifetime(only)] => Ok(only.lifetime.clone()),
        _ => Err(Error::new_spanned(
            &item.generics,
            "the type can have one lifetime, and no other parameter",
        )),
    }
}

pub fn from_lua(item: DeriveInput) -> Result<TokenStream> {
    let value = Ident::new("value", Span::mixed_site());
    let shape = shape(&item)?;
    let (name, described) = definition::derived(&item, &shape, Direction::Taken);
    let body = match shape {
        Shape::Record {
            fields,
            deny_unknown,
        } => {
            let names = fields.iter().map(|field| &field.name);
            let check = deny_unknown.then(|| quote!(#value.deny_unknown(&[#(#names),*])?;));
            let reads = fields.iter().map(
                |Part {
                     ident,
                     name,
                     span,
                     default,
                     ..
                 }| match default {
                    Some(default) => quote_spanned!(*span=> #ident: match #value.field(#name)? {
                        ::core::option::Option::Some(#value) => #value,
                        ::core::option::Option::None => #default,
                    }),
                    None => quote_spanned!(*span=> #ident: #value.field(#name)?),
                },
            );
            quote! {
                let #value: ::perilune::Table = #value.to()?;
                #check
                ::core::result::Result::Ok(Self { #(#reads),* })
            }
        }
        Shape::Choice(variants) => {
            let names: Vec<_> = variants.iter().map(|variant| &variant.name).collect();
            let known = names
                .iter()
                .map(|name| format!("'{name}'"))
                .collect::<Vec<_>>()
                .join(", ");
            let idents = variants.iter().map(|variant| variant.ident);
            quote!(match #value.to::<&str>()? {
                #(#names => ::core::result::Result::Ok(Self::#idents),)*
                other => ::core::result::Result::Err(::perilune::Error::conversion(
                    ::std::format!("invalid option '{}'; use {}", other.escape_debug(), #known),
                )),
            })
        }
    };
    let (ident, generics) = (&item.ident, item.generics.split_for_impl().1);
    let call = call_lifetime(&item)?;
    let slot = item.generics.params.is_empty().then(|| {
        quote!(
            const SLOT: ::perilune::Slot<Self> = ::perilune::Slot::RELEASED;
        )
    });
    Ok(quote! {
        #described
        impl<#call> ::perilune::FromLua<#call> for #ident #generics {
            const LUA_TYPE: &'static str = #name;
            #slot
            fn from_lua(#value: ::perilune::Value<#call>) -> ::perilune::Result<Self> { #body }
        }
    })
}

pub fn into_lua(item: DeriveInput) -> Result<TokenStream> {
    if alternatives::carries_data(&item) {
        return alternatives::into_lua(item);
    }
    let this = quote!(self);
    let shape = shape(&item)?;
    let (name, described) = definition::derived(&item, &shape, Direction::Given);
    let description = match shape {
        Shape::Record { fields, .. } => {
            let sets = fields.iter().map(
                |Part {
                     ident, name, span, ..
                 }| quote_spanned!(*span=> .field(#name, #this.#ident)),
            );
            quote!(::perilune::NewTable::new() #(#sets)*)
        }
        Shape::Choice(variants) => {
            let mut arms = Vec::new();
            for Part {
                ident, name, span, ..
            } in variants
            {
                let name = literal(name, span)?;
                arms.push(quote!(Self::#ident => #name));
            }
            quote!(match #this { #(#arms),* })
        }
    };
    let (ident, generics) = (&item.ident, item.generics.split_for_impl().1);
    let call = call_lifetime(&item)?;
    Ok(quote! {
        #described
        impl<#call> ::perilune::IntoLua<#call> for #ident #generics {
            const LUA_TYPE: &'static str = #name;
            fn into_lua(#this) -> impl ::perilune::Push<#call> {
                ::perilune::IntoLua::into_lua(#description)
            }
        }
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_option_on_an_enum_is_refused_and_not_ignored() {
        for derive in [super::from_lua, super::into_lua] {
            let item = syn::parse_quote! {
                #[lua(rename_all = "kebab-case")]
                enum Mode { ReadOnly }
            };
            let message = derive(item).unwrap_err().to_string();
            assert!(message.starts_with("an enum takes no options"), "{message}");
        }
    }
}
