#[perilune::function(name = "open")]
pub fn open_file() {}

#[perilune::module]
mod repeats {
    #[function]
    fn open() {}

    #[function]
    fn opener() {}

    #[function]
    fn ope() {}

    #[cfg(any())]
    #[function(name = "close")]
    fn close_elsewhere() {}

    #[function]
    fn close() {}

    #[cfg(any())]
    #[function(name = "close")]
    fn close_nowhere() {}

    #[export]
    use crate::open_file; //~ already has an export

    #[constant(name = "close")]
    const CLOSE: i64 = 1; //~ already has an export

    #[userdata(name = "ope")]
    pub struct Class;

    #[methods]
    impl Class { //~ already has an export
        #[constructor]
        fn new() -> Class { Class }
    }
}
