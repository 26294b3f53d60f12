//! Perilune's macros. They are thin: each expands to calls that a person could write. Use them
//! through the `perilune` crate.

#![forbid(unsafe_code)]

mod alternatives;
mod chaining;
mod closure;
mod definition;
mod derive;
mod function;
mod generics;
mod methods;
mod module;
mod options;
mod parameters;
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

fn whole<I: syn::parse::Parse>(
    item: TokenStream,
    expand: fn(I) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let expanded = syn::parse(item).and_then(expand);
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
/// | a `use` | `#[export]` | exports functions and types from another file |
/// | a macro's call | `#[export(Point, origin)]` | exports those that the macro makes, which this attribute cannot see |
/// | a `fn(Table) -> Result<()>` | `#[init]` | gets the module's table last, each time that it is opened |
///
/// If an export waits, the module also has the table `async`. `#[module(async)]` asks for it where that
/// cannot be seen, as for a method of a type in another file that is not exported.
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
/// It may also return a userdata that it borrowed, as `&mut T` or `&T`, alone or in a `Result`, `OrNil`
/// or `Option`. Lua gets the same userdata back, so calls chain. Any other reference is an error.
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
/// For a generic type, mark an alias of each instance: `#[userdata] type Numbers = Queue<f64>;`. Each
/// is a type of its own in Lua.
///
/// | Option | Meaning |
/// |---|---|
/// | `name = "file"` | its name in messages, if not the type's; without quotes, backslashes or control characters |
/// | `closed = "attempt to use a closed file"` | the message for using a closed one |
/// | `hide_metatable` | `getmetatable` gives scripts `false`, so they cannot change or remove its members |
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
/// | `fn f(&mut self) -> &mut Self` | `value:f():g()` |
/// | `fn f(self)` | the same, and the userdata is closed afterwards |
/// | `#[get] fn x(&self)` | `value.x` |
/// | `#[set] fn set_x(&mut self, x: T)` | `value.x = ...` |
/// | `#[constructor] fn new() -> Self` | `module.Type.new()` |
/// | `fn __add(&self, other: &Self)`, and any other metamethod | the operator; leave out `self` if it can be either operand |
///
/// Parameters are those of [`macro@function`]. `#[method(name = "x")]`, and the same option of the
/// attributes above, give another name. `async` and `#[method(yields)]` are as for a function. Instead of `__gc`,
/// implement `Drop`.
///
/// A generic block lists its instances: `#[methods(Queue<f64>, Queue<String>)] impl<T> Queue<T>`. It needs
/// no bounds for the conversions.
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
    whole(item, derive::from_lua)
}

/// Makes a struct a table of its fields, or an enum without data a string. See [`FromLua`](derive@FromLua).
///
/// An enum with data names alternatives, at the cost of `OneOf3` and its kin. Lua gets the values that
/// the variant holds, and for one without data, its name. The enum may be generic, so that a variant can
/// hold a type that has no name. If it has the lifetime `'l`, that is the call's.
#[proc_macro_derive(IntoLua, attributes(lua))]
pub fn into_lua(item: TokenStream) -> TokenStream {
    whole(item, derive::into_lua)
}

/// Makes an enum a task's step. Each variant holds one step, as in `End(Close)`.
///
/// The enum may be generic, so that a variant can hold a type that has no name. If it has the lifetime
/// `'l`, that is the step's. It cannot implement `Drop`.
#[proc_macro_derive(Step)]
pub fn step(item: TokenStream) -> TokenStream {
    whole(item, alternatives::step)
}

/// Makes an enum the ways in which a function can end, like a `Flow` with names. Each variant holds one
/// thing to return, such as values, a `Yield`, a `Call` or a `Run`. For values alone, derive `IntoLua`.
#[proc_macro_derive(Return)]
pub fn returns(item: TokenStream) -> TokenStream {
    whole(item, alternatives::returns)
}

/// Lets a closure for `Closure::new` have the parameters of a [`macro@function`]: borrowed strings,
/// handles, `&T` and `Lua`. Its results may borrow from them, and from what it captured.
///
/// Write it as `borrowing!(move |table: Table, key: &str| ...)`, with each parameter's type and no
/// lifetimes. Rust alone cannot give a closure's handles one lifetime that is new for each call.
#[proc_macro]
pub fn borrowing(item: TokenStream) -> TokenStream {
    whole(item, closure::expand)
}
