//! A function that returns a reference to a userdata that it borrowed gives Lua that userdata.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{GenericArgument, Ident, PathArguments, Type};

use crate::function::is_type;

/// The userdata that a function borrows: each one's type, and the variable that is its `Obj`.
pub struct Borrowed<'a> {
    pub objects: &'a [(Type, Ident)],
    /// What `Self` means.
    pub owner: Option<&'a Type>,
}

impl Borrowed<'_> {
    /// `value`, which is of the type `kind`, with an `Obj` in place of its reference, if it has one.
    pub fn chain(&self, kind: &Type, value: &TokenStream) -> Option<TokenStream> {
        let last = match kind {
            Type::Group(group) => return self.chain(&group.elem, value),
            Type::Reference(reference) => return self.find(&reference.elem, value),
            Type::Path(path) => path.path.segments.last()?,
            _ => return None,
        };
        let PathArguments::AngleBracketed(list) = &last.arguments else {
            return None;
        };
        let GenericArgument::Type(inner) = list.args.first()? else {
            return None;
        };
        let held = Ident::new("held", Span::mixed_site());
        let chained = self.chain(inner, &quote!(#held))?;
        let result = |value| {
            quote!(match #value {
                ::core::result::Result::Ok(#held) => ::core::result::Result::Ok(#chained),
                ::core::result::Result::Err(#held) => ::core::result::Result::Err(#held),
            })
        };
        match last.ident.to_string().as_str() {
            "Result" => Some(result(quote!(#value))),
            "OrNil" => {
                let result = result(quote!(#value.0));
                Some(quote!(::perilune::OrNil(#result)))
            }
            "Option" => Some(quote!(match #value {
                ::core::option::Option::Some(#held) => ::core::option::Option::Some(#chained),
                ::core::option::Option::None => ::core::option::Option::None,
            })),
            _ => None,
        }
    }

    fn find(&self, target: &Type, value: &TokenStream) -> Option<TokenStream> {
        let spelled = |kind: &Type| {
            let owner = self.owner.filter(|_| is_type(kind, "Self"));
            owner.unwrap_or(kind).to_token_stream().to_string()
        };
        let objects = self.objects.iter();
        let objects = objects.filter(|(kind, _)| spelled(kind) == spelled(target));
        let objects: Vec<_> = objects.map(|(_, object)| object).collect();
        (!objects.is_empty()).then(|| {
            quote!({
                #[allow(unused_imports)]
                use ::perilune::expansion::Chain as _;
                ::perilune::expansion::Returned(#value, [#(#objects),*]).chain()?
            })
        })
    }
}
