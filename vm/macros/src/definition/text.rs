//! Text that is put together at compile time, and names as Lua spells them.

use std::ops::{Add, AddAssign};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// Literal text mixed with `&str` constants. As tokens it is a `definition::Text`.
#[derive(Clone, Default)]
pub struct Text(Vec<Piece>);

#[derive(Clone)]
enum Piece {
    Literal(String),
    Constant(TokenStream),
}

impl Text {
    pub fn constant(expression: TokenStream) -> Self {
        Text(vec![Piece::Constant(expression)])
    }

    pub fn join(texts: impl IntoIterator<Item = Text>, separator: &str) -> Self {
        let mut texts = texts.into_iter();
        let first = texts.next().unwrap_or_default();
        texts.fold(first, |all, text| all + separator + text)
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        // A NUL would end the fragment.
        Text(vec![Piece::Literal(text.replace('\0', "\\0"))])
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Text>> AddAssign<T> for Text {
    fn add_assign(&mut self, other: T) {
        for piece in other.into().0 {
            match (self.0.last_mut(), piece) {
                (Some(Piece::Literal(last)), Piece::Literal(next)) => last.push_str(&next),
                (_, piece) => self.0.push(piece),
            }
        }
    }
}

impl<T: Into<Text>> Add<T> for Text {
    type Output = Text;

    fn add(mut self, other: T) -> Text {
        self += other;
        self
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.to_token_stream().to_string() == other.to_token_stream().to_string()
    }
}

impl ToTokens for Text {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let pieces = self.0.iter().map(|piece| match piece {
            Piece::Literal(text) => quote!(#text),
            Piece::Constant(expression) => expression.clone(),
        });
        tokens.extend(quote!(&[#(#pieces),*]));
    }
}

/// Whether Lua's grammar takes this as a name.
pub fn is_name(name: &str) -> bool {
    const KEYWORDS: &str = "and break do else elseif end false for function goto if in local nil not \
                            or repeat return then true until while";
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && !KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// A string literal that every Lua reads.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_ascii_control() => format!("\\{:03}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// A table's key: `name`, or `["any text"]`.
pub fn key(name: &str) -> String {
    if is_name(name) {
        name.to_owned()
    } else {
        format!("[{}]", quoted(name))
    }
}
