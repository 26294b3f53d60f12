//! The Lua types that a Rust type stands for.
//!
//! Containers and the toolkit's own types are known by their names. Any other type is asked through
//! its `LUA_TYPE`, so that the compiler resolves imports and aliases.

use quote::quote;
use syn::{GenericArgument, PathArguments, Type, TypeParamBound};

use super::Text;
use crate::generics;

/// Which way a value goes, as Rust sees it.
#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Taken,
    Given,
}

/// The type of one Lua value.
#[derive(Clone, Default)]
pub struct LuaType {
    choices: Vec<Text>,
    pub optional: bool,
    /// It stands for any number of values.
    pub repeated: bool,
}

impl LuaType {
    pub fn named(name: impl Into<Text>) -> Self {
        LuaType {
            choices: vec![name.into()],
            ..Self::default()
        }
    }

    fn nil() -> Self {
        Self::default().or_nil(true)
    }

    /// The first of [`Self::all`], or nil. `owner` is what `Self` means.
    pub fn of(rust: &Type, direction: Direction, owner: Option<&Type>) -> Self {
        Reader { direction, owner }.one(rust)
    }

    /// The type of each value that `rust` stands for.
    pub fn all(rust: &Type, direction: Direction, owner: Option<&Type>) -> Vec<Self> {
        Reader { direction, owner }.all(rust)
    }

    pub fn or_nil(mut self, optional: bool) -> Self {
        self.optional |= optional;
        self
    }

    fn repeat(mut self) -> Self {
        self.repeated = true;
        self
    }

    /// The type, leaving out that it may be nil.
    pub fn required(&self) -> Text {
        match self.choices[..] {
            [] => "nil".into(),
            _ => Text::join(self.choices.clone(), "|"),
        }
    }

    pub fn text(&self) -> Text {
        match self.choices.len() {
            1 if self.optional && self.required() != "any".into() => self.required() + "?",
            2.. if self.optional => self.required() + "|nil",
            _ => self.required(),
        }
    }

    fn array(self) -> Self {
        Self::named(if self.choices.len() > 1 || self.optional {
            Text::from("(") + self.text() + ")[]"
        } else {
            self.text() + "[]"
        })
    }
}

/// The values of either list, position by position.
fn either(first: Vec<LuaType>, second: Vec<LuaType>) -> Vec<LuaType> {
    let at = |list: &[LuaType], position: usize| {
        let found = list
            .get(position)
            .or(list.last().filter(|last| last.repeated));
        found.cloned().unwrap_or_else(LuaType::nil)
    };
    let count = first.len().max(second.len());
    let merge = |position| {
        let (mut merged, other) = (at(&first, position), at(&second, position));
        for choice in other.choices {
            if !merged.choices.contains(&choice) {
                merged.choices.push(choice);
            }
        }
        merged.repeated = (merged.repeated || other.repeated) && position + 1 == count;
        merged.or_nil(other.optional)
    };
    (0..count).map(merge).collect()
}

fn anything() -> Vec<LuaType> {
    vec![LuaType::named("any").repeat()]
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    direction: Direction,
    owner: Option<&'a Type>,
}

impl Reader<'_> {
    fn one(self, rust: &Type) -> LuaType {
        let first = self
            .all(rust)
            .into_iter()
            .next()
            .unwrap_or_else(LuaType::nil);
        LuaType {
            repeated: false,
            ..first
        }
    }

    fn all(self, rust: &Type) -> Vec<LuaType> {
        match rust {
            Type::Group(group) => self.all(&group.elem),
            Type::Paren(group) => self.all(&group.elem),
            Type::Reference(reference) => match &*reference.elem {
                Type::Array(syn::TypeArray { elem, .. })
                | Type::Slice(syn::TypeSlice { elem, .. })
                    if crate::function::is_type(elem, "u8") =>
                {
                    vec![LuaType::named("string")]
                }
                other => self.referent(other),
            },
            Type::Array(_) | Type::Slice(_) => vec![self.item(rust).array()],
            Type::Tuple(tuple) => tuple.elems.iter().flat_map(|part| self.all(part)).collect(),
            Type::Never(_) => Vec::new(),
            Type::Path(path) if path.qself.is_none() => self.path(&path.path),
            _ => self.unknown(),
        }
    }

    /// What has no description. As a parameter it is one value, since more may follow it.
    fn unknown(self) -> Vec<LuaType> {
        match self.direction {
            Direction::Taken => vec![LuaType::named("any")],
            Direction::Given => anything(),
        }
    }

    /// What a reference or an `Obj` is of. As a parameter, that is one value.
    fn referent(self, rust: &Type) -> Vec<LuaType> {
        match self.direction {
            Direction::Taken => vec![self.given().one(rust)],
            Direction::Given => self.all(rust),
        }
    }

    /// A userdata has its name by way of `IntoLua`, whichever way it goes.
    fn given(self) -> Self {
        Reader {
            direction: Direction::Given,
            ..self
        }
    }

    fn path(self, path: &syn::Path) -> Vec<LuaType> {
        let Some(last) = path.segments.last() else {
            return anything();
        };
        let (name, inner) = (last.ident.to_string(), type_arguments(&last.arguments));
        let named = |name: &str| vec![LuaType::named(name)];
        match (name.as_str(), &inner[..]) {
            ("Self", []) => self.owner.map_or_else(anything, |owner| self.all(owner)),
            ("Lua", []) => Vec::new(),
            ("Nil", []) => vec![LuaType::nil()],
            ("bool", []) => named("boolean"),
            ("f32" | "f64", []) => named("number"),
            ("i8" | "i16" | "i32" | "i64" | "i128" | "isize", []) => named("integer"),
            ("u8" | "u16" | "u32" | "u64" | "u128" | "usize", []) => named("integer"),
            ("str" | "String" | "char" | "Str" | "Bytes" | "CStr" | "CString", []) => {
                named("string")
            }
            ("Path" | "PathBuf" | "OsStr" | "OsString", []) => named("string"),
            ("Table" | "NewTable", _) => named("table"),
            ("Function" | "Callable" | "Closure" | "Deferred", _) => named("function"),
            ("Thread", []) => named("thread"),
            ("Iter", []) => named("fun(): ..."),
            ("Varargs" | "Finished" | "Dyn", []) => anything(),
            ("Rest", [each]) => vec![self.one(each).repeat()],
            ("Spread", [items]) => vec![self.item(items).repeat()],
            ("Seq", [items]) => vec![self.item(items).array()],
            ("Vec", [each]) => vec![self.one(each).array()],
            ("Map", [_]) => named("table"),
            ("HashMap" | "BTreeMap", [key, value, ..]) => {
                let (key, value) = (self.one(key).text(), self.one(value).text());
                vec![LuaType::named(
                    Text::from("table<") + key + ", " + value + ">",
                )]
            }
            ("Obj" | "Ref" | "RefMut" | "WithValues", [userdata, ..]) => self.referent(userdata),
            ("Serde" | "Lossless", [_]) => named("any"),
            ("Result" | "Box" | "Cow" | "TypedRoot", [value, ..]) => self.all(value),
            ("Option", [value]) => either(self.all(value), Vec::new()),
            ("OrNil", [value, ..]) => {
                let errno = LuaType::named("integer").or_nil(true);
                either(
                    self.all(value),
                    vec![LuaType::nil(), LuaType::named("string"), errno],
                )
            }
            (_, [first, rest @ ..])
                if name == "Either" || name == "Flow" || name.starts_with("OneOf") =>
            {
                rest.iter()
                    .fold(self.all(first), |all, next| either(all, self.all(next)))
            }
            ("Call" | "Yield" | "Run", [_, ..]) => anything(),
            (_, []) => vec![self.ask(path)],
            // An instance of a generic type, if it can be named outside the signature.
            _ if !generics::mentions(path, &["impl", "Self", "'", "_"]) => vec![self.ask(path)],
            _ => self.unknown(),
        }
    }

    /// The items of something to iterate over.
    fn item(self, items: &Type) -> LuaType {
        let each = match items {
            Type::Reference(reference) => return self.item(&reference.elem),
            Type::Array(array) => Some(&*array.elem),
            Type::Slice(slice) => Some(&*slice.elem),
            Type::Path(path) => {
                let last = path.path.segments.last().filter(|last| last.ident == "Vec");
                last.and_then(|last| type_arguments(&last.arguments).pop())
            }
            Type::ImplTrait(opaque) => opaque.bounds.iter().find_map(|bound| match bound {
                TypeParamBound::Trait(bound) => {
                    type_arguments(&bound.path.segments.last()?.arguments).pop()
                }
                _ => None,
            }),
            _ => None,
        };
        each.map_or_else(|| LuaType::named("any"), |each| self.one(each))
    }

    /// The type's own `LUA_TYPE`. Its lifetimes are left to inference.
    fn ask(self, path: &syn::Path) -> LuaType {
        let mut path = path.clone();
        if path.segments[0].ident == "Self" {
            return LuaType::named("any");
        }
        if let Some(last) = path.segments.last_mut()
            && let PathArguments::AngleBracketed(list) = &mut last.arguments
        {
            for argument in &mut list.args {
                if let GenericArgument::Lifetime(lifetime) = argument {
                    *lifetime = syn::parse_quote!('_);
                }
            }
        }
        let probe = match self.direction {
            Direction::Taken => quote!(Taken),
            Direction::Given => quote!(Given),
        };
        LuaType::named(Text::constant(quote!({
            #[allow(unused_imports)]
            use ::perilune::definition::Unknown as _;
            ::perilune::definition::#probe::<#path>::TYPE
        })))
    }
}

/// The types between the angle brackets, with that of an `Item = ...`.
fn type_arguments(arguments: &PathArguments) -> Vec<&Type> {
    let PathArguments::AngleBracketed(list) = arguments else {
        return Vec::new();
    };
    let types = list.args.iter().filter_map(|argument| match argument {
        GenericArgument::Type(inner) => Some(inner),
        GenericArgument::AssocType(item) => Some(&item.ty),
        _ => None,
    });
    types.collect()
}
