//! `#[userdata]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{DeriveInput, Error, Field, LitStr, Result, Token};

use crate::definition::{self, Comment};
use crate::options;

pub fn expand(tokens: TokenStream, mut item: DeriveInput) -> Result<TokenStream> {
    if !item.generics.params.is_empty() {
        let message =
            "a userdata type cannot be generic or borrow; keep Lua values in `user_values`";
        return Err(Error::new_spanned(&item.generics, message));
    }
    let (mut closed, mut values) = (None, Vec::new());
    let known = "`name = \"...\"`, `closed = \"...\"` or `user_values(name: Type, ...)`";
    let name = options::read(tokens.clone(), known, |option| {
        if option.path.is_ident("closed") {
            closed = Some(option.value()?.parse::<LitStr>()?);
        } else if option.path.is_ident("user_values") {
            let list;
            syn::parenthesized!(list in option.input);
            values.extend(list.parse_terminated(Field::parse_named, Token![,])?);
        } else {
            return Ok(false);
        }
        Ok(true)
    })?;
    // Messages and the definitions show the name as it is, the latter inside a string.
    let needs_escape = |c: char| c.is_control() || c == '"' || c == '\\';
    if name
        .as_ref()
        .is_some_and(|name| name.is_empty() || name.contains(needs_escape))
    {
        let message = "a type's name cannot be empty, or have `\"`, `\\` or a control character";
        return Err(Error::new_spanned(tokens, message));
    }
    let mut comment = Comment::extract(&mut item.attrs);
    let ident = &item.ident;
    let class = definition::type_name(&mut comment, ident, name.as_deref());
    let head = comment.prose() + format!("---@class {class}: userdata\n") + comment.tags();
    let described = definition::fragment("class", class.as_str().into(), ident, &[quote!(#head)]);
    let name = name.unwrap_or_else(|| options::lua_name(ident));
    let count = u8::try_from(values.len())
        .map_err(|_| Error::new_spanned(ident, "at most 255 user values"))?;
    let closed = closed.map(|message| quote!(const CLOSED: ::core::option::Option<&'static str> = ::core::option::Option::Some(#message);));
    let accessors = (count > 0).then(|| accessors(&item, &values));
    Ok(quote_spanned! {ident.span()=>
        #item
        impl ::perilune::UserData for #ident {
            const NAME: &'static str = #name;
            const USER_VALUES: u8 = #count;
            const LUA_TYPE: &'static str = #class;
            #closed

            #[inline(always)]
            fn key() -> &'static ::perilune::TypeKey<Self> {
                static KEY: ::perilune::TypeKey<#ident> = ::perilune::TypeKey::new();
                &KEY
            }
        }
        #accessors
        #described
    })
}

/// A trait on the type's `Obj`, with a getter and a setter for each user value.
fn accessors(item: &DeriveInput, values: &[Field]) -> TokenStream {
    let (owner, visibility) = (&item.ident, &item.vis);
    let name = format_ident!("{owner}Values");
    let summary = format!("The user values of a [`{owner}`].");
    let (this, value) = (quote!(self), quote!(value));
    let (mut declared, mut defined) = (Vec::new(), Vec::new());
    for (
        number,
        Field {
            attrs, ident, ty, ..
        },
    ) in (1..=u8::MAX).zip(values)
    {
        let Some(getter) = ident else { continue };
        let setter = format_ident!("set_{getter}");
        let get = quote!(fn #getter(self) -> ::perilune::Result<#ty>);
        let set = quote!(fn #setter(self, value: #ty) -> ::perilune::Result<()>);
        declared.push(quote!(#(#attrs)* #get; #set;));
        defined.push(quote_spanned! {ty.span()=>
            #[inline] #get { #this.user_value(#number) }
            #[inline] #set { #this.set_user_value(#number, #value) }
        });
    }
    quote! {
        #[doc = #summary]
        #[allow(dead_code, missing_docs)]
        #visibility trait #name<'l> { #(#declared)* }
        impl<'l> #name<'l> for ::perilune::Obj<'l, #owner> { #(#defined)* }
    }
}
