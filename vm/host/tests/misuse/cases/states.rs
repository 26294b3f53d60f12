use perilune_host::State;

fn returns_a_handle(state: &mut State) {
    state.enter(|lua| lua.table()); //~
}

fn keeps_a_string<'a>(state: &'a mut State, kept: &mut Vec<&'a str>) {
    state.enter(|lua| Ok(kept.push(lua.make("text")?))); //~
}

fn crosses_to_another_state(one: &mut State, other: &mut State) {
    one.enter(|a| other.enter(|b| a.globals()?.set("x", b.table()?))); //~
}

fn enters_twice(state: &mut State) {
    state.enter(|_| state.enter(|_| Ok(()))); //~
}

fn copies_to_another_state(one: &mut State, other: &mut State) {
    one.enter(|a| other.enter(|b| a.globals()?.set("x", b.make::<String>("text")?)));
}
