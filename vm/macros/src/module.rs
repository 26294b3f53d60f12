//! `#[module]`.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, FnArg, Ident, ImplItem, Item, ItemImpl, ItemMod, Result};
use syn::{Token, Type, UseTree, parse_quote};

use crate::definition::{self, Comment, Direction, LuaType, Text};
use crate::{function, options, waiting};

pub fn expand(tokens: TokenStream, mut item: ItemMod) -> Result<TokenStream> {
    let (mut written, mut asks_async) = (None, false);
    let known = "`name = \"...\"`, `definitions = \"...\"` or `async`";
    let name = options::read(tokens.clone(), known, |option| {
        if option.path.is_ident("definitions") {
            let text: syn::Expr = option.value()?.parse()?;
            written = Some(quote!(&["\n", #text]));
        }
        asks_async |= option.path.is_ident("async");
        Ok(option.path.is_ident("definitions") || option.path.is_ident("async"))
    })?;
    let name = name.unwrap_or_else(|| options::lua_name(&item.ident));
    let is_word = |part: &str| {
        !part.is_empty() && part.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
    };
    if !name.split('.').all(is_word) {
        let message = "a module's name is ASCII letters, digits and `_`, in parts joined by `.`";
        return Err(if tokens.is_empty() {
            Error::new_spanned(&item.ident, message)
        } else {
            Error::new_spanned(tokens, message)
        });
    }
    let Some((_, items)) = &mut item.content else {
        return Err(Error::new_spanned(
            item,
            "`#[module]` needs an inline `mod name { ... }`",
        ));
    };
    let mut exports = Exports {
        table: Ident::new("table", Span::mixed_site()),
        names: Vec::new(),
        sets: Vec::new(),
        inits: Vec::new(),
        fields: Vec::new(),
        stubs: Vec::new(),
        waits: Vec::new(),
    };
    for item in items.iter_mut() {
        exports.visit(item)?;
    }
    let Exports {
        table,
        names,
        sets,
        inits,
        mut fields,
        mut stubs,
        waits,
    } = exports;
    items.push(Item::Verbatim(quote! {
        /// Whether the module has the table `async`.
        const __PERILUNE_WAITS: bool = {
            #[allow(unused_mut)]
            let mut waits = #asks_async;
            #(#waits)*
            waits
        };
    }));
    let if_waits = |text: String| quote!(if __PERILUNE_WAITS { &[#text] } else { &[] });
    fields.push(if_waits(format!("---@field async {name}.Async\n")));
    stubs.push(if_waits(waiting::definition(&name)));
    let comment = Comment::extract(&mut item.attrs);
    let head = comment.prose() + format!("---@class {name}\n") + comment.tags();
    let texts = [
        vec![quote!(#head)],
        fields,
        vec![quote!(&["local M = {}\n"])],
        stubs,
        Vec::from_iter(written),
    ];
    items.push(Item::Verbatim(definition::fragment(
        "module",
        name.as_str().into(),
        &item.ident,
        &texts.concat(),
    )));
    items.push(Item::Verbatim(refuse_repeats(&names)));
    // An `#[init]` may export anything.
    if inits.is_empty() && items.iter().any(|item| matches!(item, Item::Macro(_))) {
        let names = names
            .iter()
            .map(|(conditions, name, _)| quote!(#conditions #name));
        items.push(Item::Verbatim(quote! {
            #[allow(dead_code)]
            const __PERILUNE_EXPORTS: ::perilune::expansion::Exports = (::core::module_path!(), &[#(#names),*]);
        }));
    }
    let symbol = format_ident!("luaopen_{}", name.replace('.', "_"));
    items.push(Item::Verbatim(quote! {
        /// This module, for `Lua::preload`.
        #[allow(dead_code)]
        pub const MODULE: ::perilune::Module = {
            struct Open;

            impl ::perilune::Native for Open {
                const NAME: &'static str = #name;

                fn call<'l>(args: ::perilune::Args<'l>) -> ::perilune::Result<impl ::perilune::Return<'l>> {
                    let #table = args.lua().table()?;
                    if __PERILUNE_WAITS {
                        #table.raw_set("async", ::perilune::wait::table(args.lua())?)?;
                    }
                    #(#sets)*
                    #(#inits)*
                    ::core::result::Result::Ok(#table)
                }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C-unwind" fn #symbol(state: ::perilune::raw::State) -> ::core::ffi::c_int {
                // SAFETY: no Rust code can name this function, so only Lua calls it.
                unsafe { ::perilune::raw::open_module::<Open>(state) }
            }

            ::perilune::Module::new::<Open>()
        };
    }));
    Ok(quote!(#item))
}

/// A warning, if the type `owner` stands in a module that does not export it: a macro made it there.
/// The module's list, if it has one, hides the empty one.
pub fn warn_if_unseen(owner: &Type) -> TokenStream {
    let check = Ident::new("check", Span::call_site().located_at(owner.span()));
    quote! {
        const _: () = {
            #[allow(dead_code)]
            const __PERILUNE_EXPORTS: ::perilune::expansion::Exports = ("", &[]);
            const __PERILUNE_NAME: &str = <#owner as ::perilune::UserData>::NAME;
            ::perilune::expansion::Unseen::<{
                #[allow(unused_imports)]
                use self::*;
                ::perilune::expansion::is_left_out(__PERILUNE_EXPORTS, ::core::module_path!(), __PERILUNE_NAME)
            }>::#check()
        };
    }
}

/// Constants that fail where an export would replace an earlier one. Only the compiler knows the
/// names of those from other files.
fn refuse_repeats(names: &[(TokenStream, TokenStream, Span)]) -> TokenStream {
    let (mut listed, mut checks) = (Vec::new(), Vec::new());
    for (place, (conditions, name, span)) in names.iter().enumerate() {
        listed.push(quote!(#conditions (#place, #name)));
        checks.push(quote_spanned! {*span=>
            const _: () = ::core::assert!(
                !REPEATS[#place],
                "this module already has an export of the same name in Lua"
            );
        });
    }
    let count = names.len();
    quote! {
        const _: () = {
            #[allow(dead_code, long_running_const_eval)]
            const REPEATS: &[bool; #count] = &::perilune::raw::repeats(&[#(#listed),*]);
            #(#checks)*
        };
    }
}

/// The statements that fill the module's table, and the texts of its definition.
struct Exports {
    table: Ident,
    /// Each export's `#[cfg]`s, and the constant that is its name in Lua.
    names: Vec<(TokenStream, TokenStream, Span)>,
    sets: Vec<TokenStream>,
    inits: Vec<TokenStream>,
    fields: Vec<TokenStream>,
    stubs: Vec<TokenStream>,
    /// For each export, the statement that adds to `waits`.
    waits: Vec<TokenStream>,
}

impl Exports {
    fn set(&mut self, attributes: &[Attribute], span: Span, name: TokenStream, value: TokenStream) {
        let (table, conditions) = (&self.table, options::conditions(attributes));
        self.sets
            .push(quote_spanned!(span=> #conditions #table.raw_set(#name, #value)?;));
        self.names.push((conditions, name, span));
    }

    /// Exports the function or the type that `ident` names. Only the compiler can tell which it is.
    fn set_named(&mut self, attributes: &[Attribute], ident: &Ident) {
        let part = |part: TokenStream| {
            quote_spanned!(ident.span()=> {
                #[allow(unused_imports)]
                use ::perilune::expansion::ExportedType as _;
                ::perilune::expansion::Exported::<self::#ident>::#part
            })
        };
        let at = ident.span();
        let (waits, definition) = (
            part(quote_spanned!(at=> WAITS)),
            part(quote_spanned!(at=> DEFINITION)),
        );
        let conditions = options::conditions(attributes);
        self.waits.push(quote!(#conditions { waits |= #waits; }));
        self.stubs.push(quote!(#conditions &["\n"]));
        self.stubs.push(quote!(#conditions #definition));
        self.set(
            attributes,
            at,
            part(quote_spanned!(at=> NAME)),
            part(quote_spanned!(at=> value())),
        );
    }

    /// Exports a type whose `#[methods]` block is in the module.
    fn set_class(&mut self, block: &ItemImpl, owner: &Type) {
        let is_constructor = |entry: &ImplItem| matches!(entry, ImplItem::Fn(f) if f.attrs.iter().any(|a| options::is_named(a, "constructor")));
        let conditions = options::conditions(&block.attrs);
        self.waits
            .push(quote!(#conditions { waits |= <#owner as ::perilune::Methods>::WAITS; }));
        if block.items.iter().any(is_constructor) {
            let name = quote!(<#owner as ::perilune::UserData>::NAME);
            let stub = Text::from("\n---@type ")
                + definition::constructors(owner)
                + "\nM[\""
                + Text::constant(name.clone())
                + "\"] = nil\n";
            self.stubs.push(quote!(#conditions #stub));
            self.set(
                &block.attrs,
                owner.span(),
                name,
                quote!(::perilune::class::<#owner>()),
            );
        }
    }

    fn visit(&mut self, item: &mut Item) -> Result<()> {
        match item {
            Item::Fn(function) => {
                let ident = &function.sig.ident;
                if options::take(&mut function.attrs, "init").is_some() {
                    let (table, conditions) = (&self.table, options::conditions(&function.attrs));
                    self.inits
                        .push(quote_spanned!(ident.span()=> #conditions self::#ident(#table)?;));
                } else if let Some(arguments) = qualify(&mut function.attrs, "function")? {
                    let has_upvalues = function.sig.inputs.iter().any(|input| {
                        matches!(input, FnArg::Typed(p) if p.attrs.iter().any(|a| options::is_named(a, "upvalue")))
                    });
                    if !has_upvalues && !function::Options::read(arguments)?.hidden {
                        self.set_named(&function.attrs, ident);
                    }
                }
            }
            Item::Struct(syn::ItemStruct { attrs, .. })
            | Item::Enum(syn::ItemEnum { attrs, .. })
            | Item::Type(syn::ItemType { attrs, .. }) => {
                qualify(attrs, "userdata")?;
            }
            Item::Impl(block) => {
                let Some(arguments) = qualify(&mut block.attrs, "methods")? else {
                    return Ok(());
                };
                if block.generics.params.is_empty() {
                    self.set_class(block, &block.self_ty);
                } else {
                    for instance in
                        Punctuated::<Type, Token![,]>::parse_terminated.parse2(arguments)?
                    {
                        self.set_class(block, &instance);
                    }
                }
            }
            Item::Macro(call) => {
                if let Some(export) = options::take(&mut call.attrs, "export") {
                    let names = Punctuated::<Ident, Token![,]>::parse_terminated
                        .parse2(options::arguments(&export)?)?;
                    if names.is_empty() {
                        let message = "name the types and functions that the macro makes: `#[export(Point, origin)]`";
                        return Err(Error::new_spanned(export, message));
                    }
                    for name in &names {
                        self.set_named(&call.attrs, name);
                    }
                }
            }
            Item::Const(constant) => {
                if let Some(attribute) = options::take(&mut constant.attrs, "constant") {
                    let ident = &constant.ident;
                    let name = options::read_name(options::arguments(&attribute)?)?;
                    let name = name.unwrap_or_else(|| options::lua_name(ident));
                    let kind = LuaType::of(&constant.ty, Direction::Given, None);
                    let field =
                        definition::field(&name, kind, Comment::extract(&mut constant.attrs));
                    let conditions = options::conditions(&constant.attrs);
                    self.fields.push(quote!(#conditions #field));
                    self.set(
                        &constant.attrs,
                        ident.span(),
                        quote!(#name),
                        quote!(self::#ident),
                    );
                }
            }
            Item::Use(import) => {
                let exported = options::take(&mut import.attrs, "export").is_some();
                if exported {
                    self.visit_import(&import.attrs, &import.tree)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_import(&mut self, attributes: &[Attribute], tree: &UseTree) -> Result<()> {
        match tree {
            UseTree::Path(path) => return self.visit_import(attributes, &path.tree),
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .try_for_each(|tree| self.visit_import(attributes, tree));
            }
            UseTree::Name(name) => self.set_named(attributes, &name.ident),
            UseTree::Rename(rename) => self.set_named(attributes, &rename.rename),
            UseTree::Glob(glob) => {
                return Err(Error::new_spanned(
                    glob,
                    "name each function or type to export",
                ));
            }
        }
        Ok(())
    }
}

/// Gives the attribute `name` its full path, so that it needs no import, and returns its options.
fn qualify(attributes: &mut [Attribute], name: &str) -> Result<Option<TokenStream>> {
    let Some(attribute) = attributes
        .iter_mut()
        .find(|attribute| options::is_named(attribute, name))
    else {
        return Ok(None);
    };
    let arguments = options::arguments(attribute)?;
    let last = attribute
        .path()
        .segments
        .last()
        .map(|segment| segment.ident.clone());
    attribute.meta = parse_quote!(::perilune::#last(#arguments));
    Ok(Some(arguments))
}
