//! Generic parameters: where they occur, and putting arguments in their place.

use proc_macro2::{Group, Spacing, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, GenericArgument, Generics, Ident, ItemImpl, PathArguments, Result, Type};

/// The parameters that are not lifetimes.
pub fn names(generics: &Generics) -> Vec<Ident> {
    let types = generics.type_params().map(|each| each.ident.clone());
    let constants = generics.const_params().map(|each| each.ident.clone());
    types.chain(constants).collect()
}

/// Whether one of `words` occurs, however deep.
pub fn mentions(syntax: &impl ToTokens, words: &[impl ToString]) -> bool {
    let is_listed = |token: &TokenTree| words.iter().any(|w| w.to_string() == token.to_string());
    let mut tokens = syntax.to_token_stream().into_iter();
    tokens.any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), words),
        other => is_listed(&other),
    })
}

/// What each parameter of an `impl` block is, in one instance of its type.
pub struct Arguments(Vec<(Ident, GenericArgument)>);

impl Arguments {
    pub fn of(block: &ItemImpl, instance: &Type) -> Result<Self> {
        let find = |name: Ident| {
            let mut pairs = written(&block.self_ty).into_iter().zip(written(instance));
            match pairs.find(|(own, _)| name == own.to_token_stream().to_string()) {
                Some((_, argument)) => Ok((name, argument.clone())),
                None => Err(Error::new_spanned(
                    instance,
                    format!("spell the type out, with what `{name}` is between its `<` and `>`"),
                )),
            }
        };
        let found = names(&block.generics).into_iter().map(find);
        found.collect::<Result<_>>().map(Arguments)
    }

    /// `tokens`, with each parameter replaced.
    pub fn apply(&self, tokens: TokenStream) -> TokenStream {
        let tokens: Vec<_> = tokens.into_iter().collect();
        let starts_path = |at: usize| {
            matches!(tokens.get(at..), Some([TokenTree::Punct(one), TokenTree::Punct(two), ..])
                if one.as_char() == ':' && one.spacing() == Spacing::Joint && two.as_char() == ':')
        };
        let replace = |(at, token): (usize, &TokenTree)| match token {
            TokenTree::Group(group) => {
                let mut replaced = Group::new(group.delimiter(), self.apply(group.stream()));
                replaced.set_span(group.span());
                replaced.into_token_stream()
            }
            TokenTree::Ident(ident) if !at.checked_sub(2).is_some_and(starts_path) => {
                match self.0.iter().find(|(name, _)| name == ident) {
                    Some((_, argument)) if starts_path(at + 1) => quote!(<#argument>),
                    Some((_, argument)) => quote!(#argument),
                    None => quote!(#token),
                }
            }
            _ => quote!(#token),
        };
        tokens.iter().enumerate().map(replace).collect()
    }
}

/// What stands between a type's angle brackets.
fn written(kind: &Type) -> Vec<&GenericArgument> {
    match kind {
        Type::Group(group) => written(&group.elem),
        Type::Path(path) => match path.path.segments.last().map(|last| &last.arguments) {
            Some(PathArguments::AngleBracketed(list)) => list.args.iter().collect(),
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}
