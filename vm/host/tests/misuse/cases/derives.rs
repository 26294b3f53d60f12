use perilune::task::{Close, Step};
use perilune::{IntoLua, Return};

#[derive(Step)] //~ AStepCannotImplementDrop
enum Dropping {
    End(Close),
}

impl Drop for Dropping {
    fn drop(&mut self) {}
}

#[derive(Step)]
enum Bare {
    End, //~ holds one step
}

#[derive(Return)]
struct NoEnum(i64); //~ for an enum

#[derive(IntoLua)]
enum Record {
    Point { x: i64 }, //~ in parentheses
}

struct Queue<T>(T);

#[perilune::methods]
impl<T> Queue<T> {} //~ list its instances

type Numbers = Queue<f64>;

#[perilune::methods(Numbers)] //~ what `T` is
impl<T> Queue<T> {}

#[perilune::module]
mod unnamed {
    #[export] //~ name the types
    thread_local!();
}

fn untyped() {
    perilune::borrowing!(|text| ()); //~ this parameter's type
}
