//! `#[function]`, and the `Native` implementation that methods share with it.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, FnArg, GenericParam, Ident, ItemFn, Result, ReturnType, Signature, Type};

use crate::parameters::{Parameters, is_userdata};
use crate::waiting::{self, Manner};
use crate::{definition, options};

/// The options of `#[function]`.
pub struct Options {
    pub name: Option<String>,
    pub hidden: bool,
    pub yields: bool,
    pub blocking: bool,
}

impl Options {
    pub fn read(tokens: TokenStream) -> Result<Self> {
        let (name, [hidden, yields, blocking]) =
            options::read_flags(tokens, ["hidden", "yields", "blocking"])?;
        Ok(Options {
            name,
            hidden,
            yields,
            blocking,
        })
    }
}

pub fn expand(tokens: TokenStream, mut item: ItemFn) -> Result<TokenStream> {
    if let Some(receiver) = item.sig.receiver() {
        return Err(Error::new_spanned(
            receiver,
            "a method belongs in a `#[methods]` block",
        ));
    }
    let (ident, visibility) = (item.sig.ident.clone(), item.vis.clone());
    let options = Options::read(tokens)?;
    let name = options.name.unwrap_or_else(|| options::lua_name(&ident));
    let text = definition::Signature::read(&mut item.attrs, &item.sig, None)
        .function("M", &name, false)?;
    let manner = Manner::of(&item.sig, options.yields, options.blocking)?;
    let definition = quote!(const DEFINITION: ::perilune::definition::Text = #text;);
    let native = native(
        &ident,
        &name,
        ident.to_token_stream(),
        &mut item.sig,
        None,
        manner,
        definition,
    )?;
    Ok(quote! {
        #item
        #[doc(hidden)]
        #[allow(non_camel_case_types, missing_debug_implementations)]
        #visibility struct #ident {}
        #native
    })
}

/// Implements `Native` for `marker` by calling `callee`, and strips the parameters' attributes.
pub fn native(
    marker: &Ident,
    name: &str,
    callee: TokenStream,
    signature: &mut Signature,
    owner: Option<&Type>,
    manner: Manner,
    definition: TokenStream,
) -> Result<TokenStream> {
    check(signature, manner)?;
    let constants = manner.constants(signature);
    let args = Ident::new("args", Span::mixed_site());
    let mut parameters = Parameters::read(&mut signature.inputs, &args, manner)?;

    let span = match &signature.output {
        ReturnType::Type(_, output) => output.span(),
        ReturnType::Default => signature.ident.span(),
    };
    let passed = std::mem::take(&mut parameters.passed);
    let call = quote_spanned!(span=> #callee(#(#passed),*));
    let call = parameters.chain(&signature.output, owner, call);
    let Parameters {
        reads,
        mut borrows,
        anchors,
        borrowed_arguments,
        ..
    } = parameters;
    let has_guards = borrows.iter().any(|borrow| !borrow.is_empty());
    let result = if manner.waits() {
        let list = Ident::new("anchors", Span::mixed_site());
        borrows.insert(0, quote!(let #list = [#(#anchors),*];));
        let future = match manner {
            Manner::Blocking => quote_spanned!(span=> ::perilune::wait::unblock(move || #call)),
            _ => quote_spanned!(span=> async move { #call.await }),
        };
        quote_spanned!(span=> ::perilune::wait::begin(#args.lua(), #name, &#list, #future))
    } else if has_guards {
        // The results may borrow from a guard, so they are handed over while it lives.
        quote_spanned!(span=> #args.finish(#call))
    } else {
        quote_spanned!(span=> #args.returning(#call))
    };
    // `==` between different types is false, not an error.
    let mismatch = owner
        .filter(|_| name == "__eq" && borrowed_arguments == 2 && has_guards)
        .map(|owner| {
            quote!(if #args.all().iter().take(2).any(|value| value.as_obj::<#owner>().is_none()) {
                return #args.finish(false);
            })
        });
    Ok(quote! {
        impl ::perilune::Native for #marker {
            const NAME: &'static str = #name;
            #definition
            #constants

            #[inline(always)]
            #[allow(unused_mut, clippy::unit_arg, clippy::redundant_closure)]
            fn call<'l>(mut #args: ::perilune::Args<'l>) -> ::perilune::Result<impl ::perilune::Return<'l>> {
                #mismatch
                #(#reads)*
                #(#borrows)*
                #result
            }
        }
    })
}

fn check(signature: &Signature, manner: Manner) -> Result<()> {
    if manner.waits() {
        waiting::check_results(&signature.output)?;
        for input in &signature.inputs {
            match input {
                FnArg::Typed(parameter) if !is_userdata(&parameter.ty) => {
                    waiting::check_parameter(&parameter.ty)?
                }
                _ if manner == Manner::Blocking => {
                    let message = "a worker thread cannot borrow a userdata; write an `async fn`, and move a clone \
                                   of what the thread needs into `perilune::wait::unblock`";
                    return Err(Error::new_spanned(input, message));
                }
                _ => {}
            }
        }
    }
    let generic = signature
        .generics
        .params
        .iter()
        .find(|p| !matches!(p, GenericParam::Lifetime(_)));
    if let Some(generic) = generic {
        Err(Error::new_spanned(
            generic,
            "a function for Lua can be generic over lifetimes only",
        ))
    } else if let Some(word) = signature.unsafety {
        Err(Error::new_spanned(
            word,
            "a function for Lua cannot be unsafe: any script can call it",
        ))
    } else {
        Ok(())
    }
}

/// Whether the type's path ends in `name`.
pub fn is_type(candidate: &Type, name: &str) -> bool {
    match candidate {
        Type::Group(group) => is_type(&group.elem, name),
        Type::Path(path) => path
            .path
            .segments
            .last()
            .is_some_and(|last| last.ident == name),
        _ => false,
    }
}
