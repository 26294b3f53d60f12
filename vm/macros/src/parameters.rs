//! The statements that give a function's parameters their values.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Error, FnArg, Ident, Result, ReturnType, Type};

use crate::chaining::Borrowed;
use crate::function::is_type;
use crate::options;
use crate::waiting::Manner;

/// How a parameter gets its value from what was read.
#[derive(Clone, Copy, PartialEq)]
enum Passing {
    Converted,
    Borrowed,
    BorrowedMutably,
    Consumed,
}

pub struct Parameters {
    /// The statements that convert the arguments.
    pub reads: Vec<TokenStream>,
    /// For each parameter, the statement that borrows its userdata, or nothing.
    pub borrows: Vec<TokenStream>,
    /// For each parameter, its value.
    pub passed: Vec<TokenStream>,
    /// The userdata that a function borrows while it waits.
    pub anchors: Vec<TokenStream>,
    pub borrowed_arguments: usize,
    /// Those that it borrows only for the call: each one's type, and its `Obj`.
    objects: Vec<(Type, Ident)>,
}

impl Parameters {
    /// Reads from the variable `args`, and strips the attributes of `inputs`.
    pub fn read<'a>(
        inputs: impl IntoIterator<Item = &'a mut FnArg>,
        args: &Ident,
        manner: Manner,
    ) -> Result<Self> {
        let (mut reads, mut borrows, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        let (mut borrowed_arguments, mut anchors) = (0, Vec::new());
        let mut objects = Vec::new();
        for (number, input) in inputs.into_iter().enumerate() {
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
            let is_cell =
                matches!(input, FnArg::Typed(parameter) if is_type(&parameter.ty, "Upvalue"));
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
            if let Some(kind) =
                referent(input).filter(|_| !manner.waits() && passing != Passing::Converted)
            {
                let object = format_ident!("object{number}", span = Span::mixed_site());
                reads.push(quote!(#[allow(unused_variables)] let #object = #value;));
                objects.push((kind.clone(), object));
            }
            borrows.push(borrow);
            passed.push(pass);
        }
        Ok(Parameters {
            reads,
            borrows,
            passed,
            anchors,
            borrowed_arguments,
            objects,
        })
    }

    /// The results of `call`, with the userdata in place of a reference to one that was borrowed.
    pub fn chain(
        &self,
        output: &ReturnType,
        owner: Option<&Type>,
        call: TokenStream,
    ) -> TokenStream {
        let borrowed = Borrowed {
            objects: &self.objects,
            owner,
        };
        match output {
            ReturnType::Type(_, kind) => borrowed.chain(kind, &call).unwrap_or(call),
            ReturnType::Default => call,
        }
    }
}

/// What a parameter refers to, if it is a reference.
fn referent(input: &FnArg) -> Option<&Type> {
    let mut kind = match input {
        FnArg::Receiver(receiver) => &*receiver.ty,
        FnArg::Typed(parameter) => &*parameter.ty,
    };
    while let Type::Group(group) = kind {
        kind = &group.elem;
    }
    match kind {
        Type::Reference(reference) => Some(&reference.elem),
        _ => None,
    }
}

/// Whether a parameter of this type borrows a userdata.
pub fn is_userdata(parameter: &Type) -> bool {
    passing(parameter).is_some()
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
