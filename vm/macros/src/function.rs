//! `#[function]`, and the `Native` implementation that methods share with it.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, FnArg, GenericParam, Ident, ItemFn, Result, ReturnType, Signature, Type};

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

/// How a parameter gets its value from what was read.
#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Converted,
    Borrowed,
    BorrowedMutably,
    Consumed,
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
    let (mut reads, mut borrows, mut passed) = (Vec::new(), Vec::new(), Vec::new());
    let (mut borrowed_arguments, mut anchors) = (0, Vec::new());
    for (number, input) in signature.inputs.iter_mut().enumerate() {
        let value = format_ident!(
            "value{number}",
            span = Span::mixed_site().located_at(input.span())
        );
        let position = format_ident!("position{number}", span = Span::mixed_site());
        let (span, passing, upvalue, default) = match input {
            FnArg::Receiver(receiver) => {
                let passing = passing(&receiver.ty).unwrap_or(Passing::Consumed);
                (receiver.span(), passing, false, None)
            }
            FnArg::Typed(parameter) => (
                parameter.ty.span(),
                passing(&parameter.ty).unwrap_or(Passing::Converted),
                options::take(&mut parameter.attrs, "upvalue").is_some(),
                options::take(&mut parameter.attrs, "default"),
            ),
        };
        let take = if upvalue {
            quote_spanned!(span=> take_upvalue)
        } else {
            quote_spanned!(span=> take)
        };
        let is_cell = matches!(input, FnArg::Typed(parameter) if is_type(&parameter.ty, "Upvalue"));
        reads.push(match default {
            Some(default) if passing != Passing::Converted => {
                return Err(Error::new_spanned(default, "a userdata cannot have a default; take an `Option<Ref<T>>`"));
            }
            Some(default) => {
                let mut fallback = options::arguments(&default)?;
                if fallback.is_empty() {
                    fallback = quote_spanned!(default.span()=> ::core::default::Default::default());
                }
                quote_spanned!(span=> let #value = match #args.#take()? {
                    ::core::option::Option::Some(#value) => #value,
                    ::core::option::Option::None => #fallback,
                };)
            }
            None if upvalue && is_cell => quote!(let #value = #args.upvalue();),
            None if passing == Passing::Converted => quote_spanned!(span=> let #value = #args.#take()?;),
            None => {
                let position_read = (!upvalue).then(|| quote!(let #position = #args.position();));
                quote_spanned!(span=> let #value: ::perilune::Obj<_> = #args.#take()?; #position_read)
            }
        });
        // Borrows come last, since a conversion can run Lua code that uses the same userdata.
        let blame = (!upvalue).then(|| quote!(.map_err(|error| error.at(#position))));
        borrowed_arguments += usize::from(passing != Passing::Converted && !upvalue);
        let (borrow, pass) = match passing {
            Passing::Converted => (quote!(), quote!(#value)),
            Passing::Consumed if manner.waits() => {
                (quote!(let #value = #value.take()#blame?;), quote!(#value))
            }
            Passing::Borrowed | Passing::BorrowedMutably if manner.waits() => {
                anchors.push(quote!(#value.value()));
                let (lent, pass) = match passing {
                    Passing::Borrowed => (quote!(Lent), quote_spanned!(span=> &*#value)),
                    _ => (quote!(LentMut), quote_spanned!(span=> &mut *#value)),
                };
                // SAFETY: only the future below gets the loan, and its userdata is among the anchors.
                (
                    quote!(let mut #value = unsafe { ::perilune::wait::#lent::new(#value) }#blame?;),
                    pass,
                )
            }
            Passing::Borrowed => (
                quote!(let #value = #value.borrow()#blame?;),
                quote_spanned!(span=> &*#value),
            ),
            Passing::BorrowedMutably => (
                quote!(let mut #value = #value.borrow_mut()#blame?;),
                quote_spanned!(span=> &mut *#value),
            ),
            Passing::Consumed => (quote!(), quote!(#value.take()#blame?)),
        };
        borrows.push(borrow);
        passed.push(pass);
    }

    let span = match &signature.output {
        ReturnType::Type(_, output) => output.span(),
        ReturnType::Default => signature.ident.span(),
    };
    let call = quote_spanned!(span=> #callee(#(#passed),*));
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
            #[allow(unused_mut, clippy::unit_arg)]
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
                FnArg::Typed(parameter) if passing(&parameter.ty).is_none() => {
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

/// How a reference to a userdata is borrowed. Strings and paths are converted like other types.
fn passing(parameter: &Type) -> Option<Passing> {
    match parameter {
        Type::Group(group) => passing(&group.elem),
        Type::Reference(reference) if reference.mutability.is_some() => {
            Some(Passing::BorrowedMutably)
        }
        Type::Reference(reference) => {
            let is_string = matches!(*reference.elem, Type::Slice(_))
                || ["str", "Path", "OsStr"]
                    .iter()
                    .any(|name| is_type(&reference.elem, name));
            (!is_string).then_some(Passing::Borrowed)
        }
        _ => None,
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
