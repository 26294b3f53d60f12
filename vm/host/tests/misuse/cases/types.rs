struct Plain;

#[perilune::module]
mod module {
    use super::Plain;

    #[function]
    fn takes(
        fine: i64,
        plain: Plain, //~ cannot become
    ) {
    }

    #[function] fn gives() -> Plain { Plain } //~ cannot be returned to Lua

    #[function]
    fn defaults(
        fine: i64,
        #[default("text")] number: i64, //~
    ) {
    }

    #[derive(perilune::FromLua)]
    struct Options {
        fine: i64,
        plain: Plain, //~ cannot become
    }

    #[userdata]
    struct Bare; //~ has no `#[methods]` block
}
