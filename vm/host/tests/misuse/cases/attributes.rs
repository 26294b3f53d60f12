#[perilune::function]
fn generic<T>(value: T) {} //~ generic over lifetimes only

#[perilune::function(nmae = "x")] //~ name =
fn misspelled() {}

#[perilune::userdata]
struct Borrows<'a>(&'a str); //~ cannot be generic or borrow

struct Finalized;

#[perilune::methods]
impl Finalized {
    fn __gc(&mut self) {} //~ implement `Drop`
}

struct Operators;

#[perilune::methods]
impl Operators {
    fn __len(&self) {}

    fn __plus(&self) {} //~ no such metamethod
}

struct Helped;

#[perilune::methods]
impl Helped {
    fn helper() {} //~ mark this `#[constructor]`
}

#[derive(perilune::FromLua)]
enum Data {
    Plain,
    Full(i64), //~ only variants without data
}

#[perilune::module(name = "not a name")] //~ a module's name
mod badly_named {}

#[perilune::userdata(name = "a \"quoted\" name")] //~ a type's name
struct BadlyNamed;
