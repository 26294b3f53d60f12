//! `#[methods]`.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Error, FnArg, ImplItem, ImplItemFn, ItemImpl, Result, Token, Type};

use crate::generics::Arguments;
use crate::waiting::Manner;
use crate::{definition, function, module, options};

/// The metamethods of any Lua version. One that a version lacks is never called there.
const METAMETHODS: &[&str] = &[
    "__add",
    "__band",
    "__bnot",
    "__bor",
    "__bxor",
    "__call",
    "__close",
    "__concat",
    "__div",
    "__eq",
    "__idiv",
    "__index",
    "__ipairs",
    "__le",
    "__len",
    "__lt",
    "__mod",
    "__mul",
    "__newindex",
    "__pairs",
    "__pow",
    "__shl",
    "__shr",
    "__sub",
    "__tostring",
    "__unm",
];

pub fn expand(tokens: TokenStream, mut item: ItemImpl) -> Result<TokenStream> {
    if let Some((_, path, _)) = &item.trait_ {
        return Err(Error::new_spanned(
            path,
            "`#[methods]` goes on a plain `impl Type` block",
        ));
    }
    let instances = Punctuated::<Type, Token![,]>::parse_terminated.parse2(tokens)?;
    match (item.generics.params.is_empty(), instances.is_empty()) {
        (true, true) => {
            let owner = (*item.self_ty).clone();
            let members = members(&mut item.items, &owner)?;
            return Ok(quote!(#item #members));
        }
        (true, false) => {
            let message = "`#[methods]` takes no options, but for the types of a generic block";
            return Err(Error::new_spanned(instances, message));
        }
        (false, true) => {
            let message = "a userdata type cannot be generic; list its instances, as in \
                           `#[methods(Queue<f64>, Queue<String>)]`";
            return Err(Error::new_spanned(&item.generics, message));
        }
        (false, false) => {}
    }
    // Each instance is described as if its block had been written out, so the block needs no bounds.
    let mut all = TokenStream::new();
    for instance in &instances {
        let arguments = Arguments::of(&item, instance)?;
        let entries = item.items.iter().filter_map(|entry| match entry {
            ImplItem::Fn(ImplItemFn { attrs, sig, .. }) => {
                Some(syn::parse2(arguments.apply(quote!(#(#attrs)* #sig {}))))
            }
            _ => None,
        });
        all.extend(members(
            &mut entries.collect::<Result<Vec<_>>>()?,
            instance,
        )?);
    }
    // This strips the attributes that are ours.
    members(&mut item.items, &item.self_ty)?;
    Ok(quote!(#item #all))
}

/// Implements `Methods` for `owner` with these functions, and strips their attributes.
fn members(entries: &mut [ImplItem], owner: &Type) -> Result<TokenStream> {
    let (mut natives, mut members, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    let (mut waits, mut unseen) = (None, None);
    let mut described = definition::Members::default();
    for entry in entries {
        let ImplItem::Fn(method) = entry else {
            continue;
        };
        let (role, name, manner) = classify(method)?;
        let (ident, conditions) = (method.sig.ident.clone(), options::conditions(&method.attrs));
        // Methods and getters share one set of keys.
        let key = (if role == "getter" { "method" } else { role }, name.clone());
        if conditions.is_empty() && seen.contains(&key) {
            return Err(Error::new_spanned(
                ident,
                format!("this type already has a member named `{name}`"),
            ));
        }
        seen.push(key);
        let signature = definition::Signature::read(&mut method.attrs, &method.sig, Some(owner));
        described.add(role, &name, &conditions, signature)?;
        let marker = format_ident!("Member{}", members.len());
        let native = function::native(
            &marker,
            &name,
            quote!(<#owner>::#ident),
            &mut method.sig,
            Some(owner),
            manner,
            TokenStream::new(),
        )?;
        natives.push(quote!(#conditions struct #marker; #conditions #native));
        if manner.needs_table(&method.sig) {
            waits = Some(quote!(
                const WAITS: bool = true;
            ));
        }
        if role == "constructor" {
            unseen = Some(module::warn_if_unseen(owner));
        }
        let role = format_ident!("{role}");
        members.push(quote!(#conditions ::perilune::Member::#role::<#marker>()));
    }
    let described = described.finish(owner);
    Ok(quote! {
        #described
        #unseen
        const _: () = {
            #(#natives)*
            impl ::perilune::Methods for #owner {
                const MEMBERS: &'static [::perilune::Member<Self>] = &[#(#members),*];
                #waits
            }
        };
    })
}

/// The function of `Member` that fits, the name in Lua, and how it ends. Strips the attribute
/// that says so.
fn classify(method: &mut ImplItemFn) -> Result<(&'static str, String, Manner)> {
    let own_name = options::lua_name(&method.sig.ident);
    let (mut role, mut name, mut yields) = ("method", None, false);
    for (attribute, marked) in [
        ("method", "method"),
        ("get", "getter"),
        ("set", "setter"),
        ("constructor", "constructor"),
    ] {
        if let Some(attribute) = options::take(&mut method.attrs, attribute) {
            role = marked;
            (name, [yields]) = options::read_flags(options::arguments(&attribute)?, ["yields"])?;
        }
    }
    let name = name.unwrap_or_else(|| match role {
        "setter" => own_name
            .strip_prefix("set_")
            .unwrap_or(&own_name)
            .to_owned(),
        _ => own_name,
    });
    let manner = Manner::of(&method.sig, yields, false)?;
    let fail = |message: &str| Err(Error::new_spanned(&method.sig.ident, message));
    let takes_userdata = method.sig.inputs.iter().any(|input| match input {
        FnArg::Receiver(_) => true,
        FnArg::Typed(parameter) => ["Obj", "Ref", "RefMut"]
            .iter()
            .any(|name| function::is_type(&parameter.ty, name)),
    });
    let is_called =
        matches!(role, "method" | "constructor") && (name == "__call" || !name.starts_with("__"));
    match role {
        _ if manner != Manner::Plain && !is_called => {
            fail("Lua 5.1 lets no field or operator yield or wait; use a method")
        }
        "method" if name == "__gc" => {
            fail("implement `Drop` instead of `__gc`: it runs exactly once")
        }
        "method" if METAMETHODS.contains(&name.as_str()) => Ok(("metamethod", name, manner)),
        "method" if name.starts_with("__") => fail(&format!(
            "Lua has no such metamethod; it has {}",
            METAMETHODS.join(", ")
        )),
        "constructor" if method.sig.receiver().is_some() => fail("a constructor takes no `self`"),
        "constructor" => Ok((role, name, manner)),
        _ if takes_userdata => Ok((role, name, manner)),
        _ => fail(
            "take `self` or an `Obj<Self>`, mark this `#[constructor]`, or move it to another `impl` block",
        ),
    }
}
