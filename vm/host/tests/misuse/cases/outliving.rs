use std::cell::Cell;

use perilune::task::{Again, Step, Task, Turn};
use perilune::*;

thread_local!(static TEXT: Cell<&'static str> = Cell::new(""));
thread_local!(static TABLE: Cell<Option<Table<'static>>> = Cell::new(None));

#[function]
fn keeps_a_string(text: &str) {
    TEXT.set(text); //~
}

#[function]
fn keeps_a_handle(table: Table) {
    TABLE.set(Some(table)); //~
}

#[function]
fn asks_for_a_lasting_string(text: &'static str) {} //~

#[function]
fn asks_for_a_lasting_handle(table: Table<'static>) {} //~

#[userdata]
struct Holder(&'static str);

#[methods]
impl Holder {
    fn hold(&mut self, text: &str) {
        self.0 = text; //~
    }
}

fn captures_a_handle(table: Table) -> Closure {
    Closure::new("length", move || table.raw_len()) //~
}

fn iterates_over_a_string(text: &str) -> Iter {
    Iter::new(text.chars()) //~
}

fn leaves_a_scope(lua: Lua) {
    lua.scope((), |lua, ()| lua.table()); //~
}

fn mixes_scopes<'l>(lua: Lua<'l>, outer: Table<'l>) {
    lua.scope((), |lua, ()| lua.make::<bool>(outer)); //~
}

fn keeps_a_visited_key<'l>(table: Table<'l>, keys: &mut Vec<&'l [u8]>) {
    table.for_each((), |(), key, _| Ok(keys.push(key.to()?))); //~
}

struct Borrowing<'l>(&'l str);

impl<'l> FromLua<'l> for Borrowing<'l> {
    const SLOT: Slot<Self> = Slot::RELEASED; //~

    fn from_lua(value: Value<'l>) -> Result<Self> {
        value.to().map(Borrowing)
    }
}

struct Remembering(&'static str);

impl Task for Remembering {
    type Locals<'l> = ();

    fn step<'l>(&'l mut self, turn: Turn<'l>, (): ()) -> Result<impl Step<'l>> {
        self.0 = turn.reply().to()?; //~
        Ok(Again)
    }
}
