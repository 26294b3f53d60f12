//! `borrowing!`.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, ExprClosure, FnArg, Ident, Pat, Result};

use crate::parameters::Parameters;
use crate::waiting::Manner;

pub fn expand(closure: ExprClosure) -> Result<TokenStream> {
    if let Some(word) = closure.asyncness {
        let message = "what a closure borrows cannot live while it waits; use `AsyncClosure`";
        return Err(Error::new_spanned(word, message));
    }
    if let Some(binder) = closure.lifetimes {
        let message = "leave the lifetimes out: all the parameters have that of the call";
        return Err(Error::new_spanned(binder, message));
    }
    let typed = |input: Pat| match input {
        Pat::Type(typed) => Ok(FnArg::Typed(typed)),
        other => Err(Error::new_spanned(other, "write this parameter's type")),
    };
    let inputs = closure.inputs.into_iter().map(typed);
    let mut inputs = inputs.collect::<Result<Vec<_>>>()?;
    let args = Ident::new("args", Span::mixed_site());
    let parameters = Parameters::read(&mut inputs, &args, Manner::Plain)?;
    let (capture, output, body) = (closure.capture, closure.output, closure.body);
    let passed = &parameters.passed;
    // The body is a closure of its own, for the sake of `return` and `?`.
    let call = quote_spanned!(body.span()=> ::perilune::expansion::once(|| #output #body));
    let results = parameters.chain(&output, None, call);
    let Parameters { reads, borrows, .. } = &parameters;
    let finish = quote_spanned!(body.span()=> #args.finish(#results));
    Ok(quote! {
        ::perilune::expansion::borrowing(#capture |#[allow(unused_mut)] mut #args| {
            #(#reads)*
            #(#borrows)*
            #(let #inputs = #passed;)*
            #[allow(clippy::unit_arg)]
            #finish
        })
    })
}
