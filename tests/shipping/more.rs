
// Added to a new crate: a submodule, and a module that needs a second name for the library.

#[perilune::module(name = "greeter.errors")]
mod errors {
    use perilune::{Callable, Result};

    #[function]
    fn call(f: Callable<'_>) -> Result<String> {
        f.call("argument".to_owned())
    }

    #[function]
    fn panic() {
        panic!("on purpose")
    }
}

#[perilune::module]
mod other {
    #[function]
    fn takes(_counter: &crate::module::Counter) -> bool {
        true
    }
}
