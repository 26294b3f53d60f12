//! A function as Lua sees it: its Rust signature, corrected by the tags of its doc comment.

use syn::{Attribute, Error, FnArg, Lit, Pat, Result, ReturnType, Type};

use super::comment::Tag;
use super::text::is_name;
use super::{Comment, Direction, LuaType, Text, quoted};
use crate::options;

pub struct Signature {
    pub comment: Comment,
    pub parameters: Vec<Parameter>,
    pub results: Vec<LuaType>,
}

pub struct Parameter {
    name: String,
    pub kind: LuaType,
    /// What follows the type.
    note: String,
}

impl Signature {
    /// Call it while the parameters still have their attributes.
    pub fn read(
        attributes: &mut Vec<Attribute>,
        rust: &syn::Signature,
        owner: Option<&Type>,
    ) -> Self {
        let mut parameters = Vec::new();
        for input in &rust.inputs {
            let (pattern, kind, attributes) = match input {
                FnArg::Receiver(receiver) => (None, &receiver.ty, &receiver.attrs),
                FnArg::Typed(typed) => (Some(&*typed.pat), &typed.ty, &typed.attrs),
            };
            let find = |name| {
                attributes
                    .iter()
                    .find(|attribute| options::is_named(attribute, name))
            };
            if find("upvalue").is_some() {
                continue;
            }
            let default = find("default");
            let literal = default.and_then(|default| default.parse_args::<Lit>().ok());
            let note = literal.map_or(String::new(), |value| {
                format!(" {} by default", one_line(&value))
            });
            let kinds = LuaType::all(kind, Direction::Taken, owner);
            let own = match (pattern, kinds.len()) {
                (Some(Pat::Ident(name)), 1) => options::lua_name(&name.ident),
                _ => String::new(),
            };
            for kind in kinds {
                let name = match own.trim_start_matches('_') {
                    _ if kind.repeated => "...".to_owned(),
                    name if is_name(name) => name.to_owned(),
                    name if !name.is_empty() && is_name(&format!("{name}_")) => format!("{name}_"),
                    _ => format!("arg{}", parameters.len() + 1),
                };
                parameters.push(Parameter {
                    name,
                    kind: kind.or_nil(default.is_some()),
                    note: note.clone(),
                });
            }
        }
        // No argument is left for a parameter after one that takes all the rest.
        if let Some(last) = parameters.iter().position(|each| each.kind.repeated) {
            parameters.truncate(last + 1);
        }
        let results = match &rust.output {
            ReturnType::Type(_, output) => LuaType::all(output, Direction::Given, owner),
            ReturnType::Default => Vec::new(),
        };
        Signature {
            comment: Comment::extract(attributes),
            parameters,
            results,
        }
    }

    /// The annotations and stub of `table.name`, or of `table:name`, whose first parameter is `self`.
    pub fn function(mut self, table: &str, name: &str, is_method: bool) -> Result<Text> {
        if is_method && !self.parameters.is_empty() {
            self.parameters.remove(0);
        }
        let (names, parameters): (Vec<_>, Vec<_>) = self.merge_parameters()?.into_iter().unzip();
        let mut names = as_lua_list(&names);
        let stated = self.comment.take("return");
        let mut text = self.comment.prose() + self.comment.tags();
        for parameter in parameters {
            text += Text::from("---@param ") + parameter + "\n";
        }
        for result in self.results.iter().filter(|_| stated.is_empty()) {
            text += Text::from("---@return ")
                + result.text()
                + if result.repeated { " ...\n" } else { "\n" };
        }
        for result in &stated {
            text += format!("---@return {}\n", result.text);
        }
        Ok(text
            + if is_name(name) {
                let separator = if is_method { ':' } else { '.' };
                format!(
                    "function {table}{separator}{name}({}) end\n",
                    names.join(", ")
                )
            } else {
                if is_method {
                    names.insert(0, "self".to_owned());
                }
                format!(
                    "{table}[{}] = function({}) end\n",
                    quoted(name),
                    names.join(", ")
                )
            })
    }

    /// Each parameter's name, and what follows its `@param`.
    ///
    /// A tag replaces the parameter that it names. Other tags spell out a `...`, or, if there is one
    /// for each parameter, give them other names.
    fn merge_parameters(&mut self) -> Result<Vec<(String, Text)>> {
        let name = |tag: &Tag| tag.split().0.trim_end_matches('?').to_owned();
        let stated = |tag: &Tag| (name(tag), Text::from(tag.text.as_str()));
        let tags = self.comment.take("param");
        let is_fixed =
            |name: &str| name != "..." && self.parameters.iter().any(|known| known.name == name);
        let others: Vec<_> = tags.iter().filter(|tag| !is_fixed(&name(tag))).collect();
        if let Some(other) = others.first()
            && !self
                .parameters
                .iter()
                .any(|parameter| parameter.kind.repeated)
        {
            if tags.len() == self.parameters.len() {
                return Ok(tags.iter().map(stated).collect());
            }
            let known: Vec<_> = self
                .parameters
                .iter()
                .map(|known| format!("`{}`", known.name))
                .collect();
            let known = if known.is_empty() {
                "none".to_owned()
            } else {
                known.join(", ")
            };
            let message = format!(
                "Lua passes no parameter `{}`; it passes {known}",
                name(other)
            );
            return Err(Error::new(other.span, message));
        }
        let mut merged = Vec::new();
        for Parameter {
            name: own,
            kind,
            note,
        } in &self.parameters
        {
            if kind.repeated && !others.is_empty() {
                merged.extend(others.iter().copied().map(stated));
            } else if let Some(tag) = tags.iter().find(|tag| name(tag) == *own) {
                merged.push(stated(tag));
            } else {
                let mark = if kind.optional && !kind.repeated {
                    "?"
                } else {
                    ""
                };
                merged.push((
                    own.clone(),
                    Text::from(format!("{own}{mark} ")) + kind.required() + note.as_str(),
                ));
            }
        }
        Ok(merged)
    }
}

/// The parameters as Lua's grammar takes them, whatever the tags said: names, and then one `...`.
fn as_lua_list(stated: &[String]) -> Vec<String> {
    let fixed = (1..).zip(stated.iter().filter(|name| *name != "..."));
    let fixed = fixed.map(|(number, name)| match is_name(name) {
        true => name.clone(),
        false => format!("arg{number}"),
    });
    let rest = stated.iter().find(|name| *name == "...");
    fixed.chain(rest.cloned()).collect()
}

/// A literal for a comment, where a second line would be read as code.
fn one_line(literal: &Lit) -> String {
    match literal {
        Lit::Str(text) => quoted(&text.value()),
        Lit::ByteStr(bytes) => quoted(&String::from_utf8_lossy(&bytes.value())),
        other => quote::quote!(#other).to_string().replace('\n', " "),
    }
}
