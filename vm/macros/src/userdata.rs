//! `#[userdata]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, Field, Ident, LitStr, Result, Token, Visibility};
use syn::{Item, ItemEnum, ItemStruct, ItemType, ItemUnion};

use crate::definition::{self, Comment};
use crate::options;

pub fn expand(tokens: TokenStream, mut item: Item) -> Result<TokenStream> {
    let (Item::Struct(ItemStruct {
        attrs,
        vis,
        ident,
        generics,
        ..
    })
    | Item::Enum(ItemEnum {
        attrs,
        vis,
        ident,
        generics,
        ..
    })
    | Item::Union(ItemUnion {
        attrs,
        vis,
        ident,
        generics,
        ..
    })
    | Item::Type(ItemType {
        attrs,
        vis,
        ident,
        generics,
        ..
    })) = &mut item
    else {
        let message = "`#[userdata]` goes on a struct, an enum, or an alias of a generic one";
        return Err(Error::new_spanned(item, message));
    };
    if !generics.params.is_empty() {
        let message = "a userdata type cannot be generic or borrow; mark an alias for each instance, as in \
                       `#[userdata] type Numbers = Queue<f64>;`, and keep Lua values in `user_values`";
        return Err(Error::new_spanned(generics, message));
    }
    let (ident, visibility) = (&ident.clone(), vis.clone());
    let mut hides = None;
    let (mut closed, mut values) = (None, Vec::new());
    let known =
        "`name = \"...\"`, `closed = \"...\"`, `hide_metatable` or `user_values(name: Type, ...)`";
    let name = options::read(tokens.clone(), known, |option| {
        if option.path.is_ident("closed") {
            closed = Some(option.value()?.parse::<LitStr>()?);
        } else if option.path.is_ident("hide_metatable") {
            hides = Some(quote!(
                const HIDES_METATABLE: bool = true;
            ));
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
    let mut comment = Comment::extract(attrs);
    let class = definition::type_name(&mut comment, ident, name.as_deref());
    let head = comment.prose() + format!("---@class {class}: userdata\n") + comment.tags();
    let described = definition::fragment("class", class.as_str().into(), ident, &[quote!(#head)]);
    let name = name.unwrap_or_else(|| options::lua_name(ident));
    let count = u8::try_from(values.len())
        .map_err(|_| Error::new_spanned(ident, "at most 255 user values"))?;
    let closed = closed.map(|message| quote!(const CLOSED: ::core::option::Option<&'static str> = ::core::option::Option::Some(#message);));
    let accessors = (count > 0).then(|| accessors(ident, &visibility, &values));
    Ok(quote_spanned! {ident.span()=>
        #item
        impl ::perilune::UserData for #ident {
            const NAME: &'static str = #name;
            const USER_VALUES: u8 = #count;
            const LUA_TYPE: &'static str = #class;
            #closed
            #hides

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
fn accessors(owner: &Ident, visibility: &Visibility, values: &[Field]) -> TokenStream {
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
