use std::cell::Cell;

use perilune::task::{Done, Step, Task, Turn};
use perilune::*;

thread_local!(static VALUE: Cell<Option<TypedValue<'static>>> = Cell::new(None));

fn a_closure_keeps_a_string(mut kept: Vec<&'static str>) -> Closure {
    Closure::new("keep", borrowing!(move |text: &str| kept.push(text))) //~
}

fn a_closure_keeps_a_handle(mut kept: Option<Table<'static>>) -> Closure {
    Closure::new("keep", borrowing!(move |table: Table| { kept.replace(table); })) //~
}

fn a_closure_asks_for_a_lasting_string() -> Closure {
    Closure::new("keep", borrowing!(|text: &'static str| text.len())) //~
}

fn a_closure_captures_a_handle(outer: Table) -> Closure {
    Closure::new("length", borrowing!(move |_: &str| outer.raw_len())) //~
}

#[function]
fn keeps_a_typed_value(value: Value) {
    VALUE.set(Some(value.typed())); //~
}

fn a_typed_root_gives_a_lasting_handle(lua: Lua, root: TypedRoot<Table<'static>>) -> Table<'static> {
    root.get(lua).unwrap() //~
}

fn a_named_value_lasts(lua: Lua) -> &'static str {
    lua.named("text").unwrap() //~
}

#[derive(IntoLua)]
enum Held<'a> {
    Table(Table<'a>),
    Count(i64),
}

fn a_variant_takes_a_handle_into_a_scope<'l>(lua: Lua<'l>, outer: Table<'l>) {
    lua.scope((), |lua, ()| lua.make::<bool>(Held::Table(outer))); //~
}

#[derive(Step)]
enum Ending<V> {
    Over(Done<V>),
}

struct Smuggling(Table<'static>);

impl Task for Smuggling {
    type Locals<'l> = ();

    fn step<'l>(&'l mut self, _: Turn<'l>, (): ()) -> Result<impl Step<'l>> {
        Ok(Ending::Over(Done(self.0))) //~
    }
}
