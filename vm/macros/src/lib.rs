//! Perilune's macros. They are thin: each expands to calls that a person could write. Use them
//! through the `perilune` crate.

#![forbid(unsafe_code)]

mod definition;
mod derive;
mod function;
mod methods;
mod module;
mod options;
mod userdata;
mod waiting;

use proc_macro::TokenStream;

fn attribute<I: syn::parse::Parse>(
    options: TokenStream,
    item: TokenStream,
    expand: fn(proc_macro2::TokenStream, I) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let expanded = syn::parse(item).and_then(|item| expand(options.into(), item));
    expanded.map_or_else(|error| error.into_compile_error().into(), TokenStream::from)
}

/// Makes an inline `mod` a Lua module, which `require` finds under its name.
///
/// `#[module(name = "a.b")]` gives another name. A library can hold several modules. Inside:
///
/// | On | Attribute | Effect |
/// |---|---|---|
/// | a function | [`macro@function`] | exported, unless it has `#[upvalue]` parameters or is `#[function(hidden)]` |
/// | a type, its `impl` | [`macro@userdata`], [`macro@methods`] | its constructors are exported in a table with the type's name |
/// | a `const` | `#[constant]`, `#[constant(name = "_VERSION")]` | exported |
/// | a `use` | `#[export]` | exports functions from another file |
/// | a `fn(Table) -> Result<()>` | `#[init]` | gets the module's table last, each time that it is opened |
///
/// If an export waits, the module also has the table `async`. `#[module(async)]` asks for it where that
/// cannot be seen, as for a method of a type in another file.
///
/// It adds the `luaopen_` function, and a constant `MODULE` for `Lua::preload`. Two exports with one
/// name in Lua do not compile.
///
/// # Definitions
///
/// `perilune build` writes definitions for lua-language-server, from signatures and doc comments.
/// Where a Rust type says too little, put that server's tags in the doc comment. An indented line
/// continues a tag.
///
/// | Tag | On | Effect |
/// |---|---|---|
/// | `@param name type note` | a function | replaces that parameter; other names spell out its `Varargs` |
/// | `@return type name note` | a function | replaces all its results |
/// | `@type type` | a field, getter, setter or constant | replaces its type |
/// | `@class name`, `@alias name` | a type | names it, instead of `crate.Type` |
/// | any other, such as `@overload` or `@field` | a function, type or module | is copied |
///
/// `#[module(definitions = include_str!("types.lua"))]` adds text of your own.
#[proc_macro_attribute]
pub fn module(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute(options, item, module::expand)
}

/// Makes a function callable from Lua. It stays a plain Rust function too.
///
/// | Parameter | Receives |
/// |---|---|
/// | any `FromLua` type | the next argument; nil if it is missing |
/// | `&T`, `&mut T` | a userdata, borrowed for the call |
/// | `#[default(1)] by: i64`, `#[default] options: Options` | the argument, or the default if it is nil |
/// | `Varargs`, `Rest<T>` | all the rest |
/// | `Lua` | the state; it takes no argument |
/// | `#[upvalue] x: T` | the closure's next upvalue, see `bind`; as an `Upvalue`, it can be written |
///
/// It returns any `Return` type. `#[function(name = "x")]` gives it another name in Lua. A type with
/// the function's name implements `Native`, for `native::<f>()` and `bind::<f>(upvalues)`.
///
/// An `async fn`, or one that `#[function(blocking)]` runs on a worker thread, waits: see `perilune::wait`.
/// Its arguments and results are owned, but for the userdata that an `async fn` borrows until it ends.
/// With `#[function(yields)]`, the task or the `Call` that it returns may also yield in Lua 5.1 and LuaJIT.
#[proc_macro_attribute]
pub fn function(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute(options, item, function::expand)
}

/// Makes a struct or enum a userdata type. It also needs a [`macro@methods`] block.
///
/// | Option | Meaning |
/// |---|---|
/// | `name = "file"` | its name in messages, if not the type's; without quotes, backslashes or control characters |
/// | `closed = "attempt to use a closed file"` | the message for using a closed one |
/// | `user_values(callbacks: Table<'l>, label: Option<String>)` | typed Lua values that each one holds |
///
/// User values get `callbacks()` and `set_callbacks(value)` on the type's `Obj`, through a trait
/// named after the type, such as `FileValues`. They start as nil, or as `WithValues` gives them.
#[proc_macro_attribute]
pub fn userdata(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute(options, item, userdata::expand)
}

/// Gives Lua every function of an `impl` block. Keep helpers in another block.
///
/// | Function | In Lua |
/// |---|---|
/// | `fn f(&self)`, `fn f(&mut self)`, `fn f(this: Obj<Self>)` | `value:f()` |
/// | `fn f(self)` | the same, and the userdata is closed afterwards |
/// | `#[get] fn x(&self)` | `value.x` |
/// | `#[set] fn set_x(&mut self, x: T)` | `value.x = ...` |
/// | `#[constructor] fn new() -> Self` | `module.Type.new()` |
/// | `fn __add(&self, other: &Self)`, and any other metamethod | the operator; leave out `self` if it can be either operand |
///
/// Parameters are those of [`macro@function`]. `#[method(name = "x")]`, and the same option of the
/// attributes above, give another name. `async` and `#[method(yields)]` are as for a function. Instead of `__gc`,
/// implement `Drop`.
#[proc_macro_attribute]
pub fn methods(options: TokenStream, item: TokenStream) -> TokenStream {
    attribute(options, item, methods::expand)
}

/// Reads a struct from a table's fields, or an enum without data from a string.
///
/// An error names the field. Variants are spelled in `snake_case`. A struct may have one lifetime,
/// for handles and borrowed strings.
///
/// | Attribute | On | Meaning |
/// |---|---|---|
/// | `#[lua(name = "x")]` | a field or variant | its name in Lua |
/// | `#[lua(default)]`, `#[lua(default = 10)]` | a field | its value if the table has none |
/// | `#[lua(deny_unknown)]` | the struct | any other key is an error |
#[proc_macro_derive(FromLua, attributes(lua))]
pub fn from_lua(item: TokenStream) -> TokenStream {
    syn::parse(item)
        .and_then(derive::from_lua)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}

/// Makes a struct a table of its fields, or an enum without data a string. See [`FromLua`](derive@FromLua).
#[proc_macro_derive(IntoLua, attributes(lua))]
pub fn into_lua(item: TokenStream) -> TokenStream {
    syn::parse(item)
        .and_then(derive::into_lua)
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
