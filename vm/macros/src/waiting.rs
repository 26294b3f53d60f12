//! What is different for an `async fn` and for `#[function(blocking)]`.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::{Error, Result, ReturnType, Signature, Type};

/// How a function gets to its results.
#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    Plain,
    /// Plain, with the option `yields`.
    Yields,
    Async,
    Blocking,
}

impl Manner {
    pub fn of(signature: &Signature, yields: bool, blocking: bool) -> Result<Self> {
        Ok(match signature.asyncness {
            Some(word) if blocking => {
                let message = "`blocking` is for a plain `fn`; in an `async fn`, use `perilune::wait::unblock`";
                return Err(Error::new_spanned(word, message));
            }
            Some(_) => Manner::Async,
            None if blocking => Manner::Blocking,
            None if yields => Manner::Yields,
            None => Manner::Plain,
        })
    }

    pub fn waits(self) -> bool {
        matches!(self, Manner::Async | Manner::Blocking)
    }

    /// Whether a module with this function needs the table `async`.
    pub fn needs_table(self, signature: &Signature) -> bool {
        let is_ours =
            |word: &String| ["AsyncCallback", "AsyncClosure", "AsyncIter"].contains(&word.as_str());
        self.waits() || words(signature).iter().any(is_ours)
    }

    /// The constants of `Native` that differ from their defaults.
    pub fn constants(self, signature: &Signature) -> TokenStream {
        let yields = (self != Manner::Plain).then(|| {
            quote!(
                const YIELDS: bool = true;
            )
        });
        let waits = self.needs_table(signature).then(|| {
            quote!(
                const WAITS: bool = true;
            )
        });
        quote!(#yields #waits)
    }
}

/// Refuses a parameter that ends with the call, and names what to take instead.
pub fn check_parameter(kind: &Type) -> Result<()> {
    let words = words(kind);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    let is_borrowed = has(&["&", "'"]) && !has(&["static"]);
    let owned = match () {
        // What it holds is no handle, whatever its name.
        () if has(&["Serde", "TypedRoot"]) && !is_borrowed => return Ok(()),
        () if is_borrowed && has(&["str"]) => "`String`",
        () if is_borrowed && has(&["Path"]) => "`PathBuf`",
        () if is_borrowed && has(&["OsStr"]) => "`OsString`",
        () if is_borrowed && has(&["u8"]) || has(&["Str"]) => "`Bytes`",
        () if has(&["Callable", "Function"]) => "`perilune::wait::AsyncCallback`",
        () if has(&["Varargs"]) => "`Rest<T>`",
        () if has(&["Obj", "Ref", "RefMut"]) => "`&T` or `&mut T`, or a `Root`",
        () if has(&["Table"]) => {
            "a `Vec`, a map or a type that derives `FromLua`, or else a `Root`"
        }
        () if has(&["Value", "TypedValue", "Thread", "Upvalue"]) => {
            "a `Root`, or an owned type such as `String`"
        }
        () if has(&["Lua"]) => "an `AsyncCallback` for what must be done in Lua",
        () if is_borrowed => {
            "a type with no lifetime, whose fields are `String`, `Bytes` or `Root`"
        }
        () => return Ok(()),
    };
    let message = format!("this cannot live while the function waits; take {owned}");
    Err(Error::new_spanned(kind, message))
}

/// Refuses results that borrow: the function's borrows end before Lua gets them.
pub fn check_results(results: &ReturnType) -> Result<()> {
    let words = words(results);
    let has = |name: &str| words.iter().any(|word| word == name);
    if (has("&") || has("'")) && !has("static") && !has("for") {
        let message = "a function that waits must return owned values, such as `String` or `Bytes`";
        return Err(Error::new_spanned(results, message));
    }
    Ok(())
}

/// The identifiers and punctuation, however deep. An identifier after the path of a crate other than
/// ours and `std` is left out: `serde_json::Value` is no handle.
fn words(syntax: &impl ToTokens) -> Vec<String> {
    fn collect(tokens: TokenStream, words: &mut Vec<String>) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => collect(group.stream(), words),
                TokenTree::Ident(ident) => {
                    let is_foreign = matches!(&words[..], [.., path, one, two]
                        if one == ":" && two == ":" && !["perilune", "wait", "std", "path", "ffi"].contains(&path.as_str()));
                    words.push(if is_foreign {
                        String::new()
                    } else {
                        ident.to_string()
                    });
                }
                other => words.push(other.to_string()),
            }
        }
    }
    let mut words = Vec::new();
    collect(syntax.to_token_stream(), &mut words);
    words
}

/// The definition of the table `async` of the module `name`.
pub fn definition(name: &str) -> String {
    format!("\n{}", include_str!("async.d.lua").replace("MODULE", name))
}
