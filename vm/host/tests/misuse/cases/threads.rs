use perilune::*;

#[userdata]
struct Thing;

#[methods]
impl Thing {}

fn send<T: Send>() {}
fn share<T: Sync>() {}

fn cross() {
    send::<Lua>(); //~
    send::<Value>(); //~
    send::<Table>(); //~
    send::<Str>(); //~
    send::<Callable>(); //~
    send::<Varargs>(); //~
    send::<Upvalue>(); //~
    send::<Obj<Thing>>(); //~
    send::<Ref<Thing>>(); //~
    share::<Lua>(); //~
    share::<Table>(); //~
    share::<Obj<Thing>>(); //~

    send::<Root>();
    share::<Error>();
}
