//! The definition of a `#[methods]` block: fields, operators, methods and constructors.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::{Result, Type};

use super::{Direction, LuaType, Signature, Text, constructors, field, fragment};

/// The metamethods that `---@operator` knows, by how many operands follow `self`.
const UNARY: &[&str] = &["bnot", "call", "len", "unm"];
const BINARY: &[&str] = &[
    "add", "band", "bor", "bxor", "concat", "div", "idiv", "mod", "mul", "pow", "shl", "shr", "sub",
];

#[derive(Default)]
pub struct Members {
    /// Each with its name, and whether a getter gave it.
    fields: Vec<(String, bool, TokenStream)>,
    operators: Vec<TokenStream>,
    methods: Vec<TokenStream>,
    constructors: Vec<TokenStream>,
}

impl Members {
    /// `role` is a function of `Member`, and `conditions` are the function's `#[cfg]` attributes.
    pub fn add(
        &mut self,
        role: &str,
        name: &str,
        conditions: &TokenStream,
        signature: Signature,
    ) -> Result<()> {
        let entry = |text: Text| quote!(#conditions #text);
        let operand = signature
            .parameters
            .get(1)
            .map(|parameter| parameter.kind.clone());
        let result = signature.results.first().cloned();
        match role {
            "getter" | "setter" => {
                let kind = if role == "getter" { result } else { operand };
                let text = field(name, kind.unwrap_or_default(), signature.comment);
                self.fields
                    .push((name.to_owned(), role == "getter", entry(text)));
            }
            "metamethod" => self
                .operators
                .extend(operator(&name[2..], operand, result).map(entry)),
            "constructor" => self.constructors.push(entry(
                Text::from("\n") + signature.function("C", name, false)?,
            )),
            _ => self.methods.push(entry(
                Text::from("\n") + signature.function("T", name, true)?,
            )),
        }
        Ok(())
    }

    /// The fragment, which goes on from the `---@class` line in that of `#[userdata]`.
    pub fn finish(self, owner: &Type) -> TokenStream {
        let has_getter = |name: &str| self.fields.iter().any(|field| field.1 && field.0 == name);
        let fields = self
            .fields
            .iter()
            .filter(|(name, is_getter, _)| *is_getter || !has_getter(name));
        let mut texts: Vec<_> = fields.map(|field| field.2.clone()).collect();
        texts.extend(self.operators);
        if !self.methods.is_empty() {
            texts.push(quote!(&["local T = {}\n"]));
            texts.extend(self.methods);
        }
        if !self.constructors.is_empty() {
            let head = Text::from("\n---@class ") + constructors(owner) + "\nlocal C = {}\n";
            texts.push(quote!(#head));
            texts.extend(self.constructors);
        }
        let name = LuaType::of(owner, Direction::Given, None).required();
        fragment("members", name, &format_ident!("methods"), &texts)
    }
}

fn operator(name: &str, operand: Option<LuaType>, result: Option<LuaType>) -> Option<Text> {
    let result = result?.text() + "\n";
    if name == "index" {
        Some(Text::from("---@field [") + operand?.required() + "] " + result)
    } else if UNARY.contains(&name) {
        Some(Text::from(format!("---@operator {name}: ")) + result)
    } else if BINARY.contains(&name) {
        Some(Text::from(format!("---@operator {name}(")) + operand?.text() + "): " + result)
    } else {
        None
    }
}
