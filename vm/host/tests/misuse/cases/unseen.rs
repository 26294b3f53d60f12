#![deny(warnings)]
#![allow(dead_code)]

macro_rules! class {
    ($name:ident) => {
        #[perilune::userdata]
        pub struct $name;

        #[perilune::methods]
        impl $name {
            #[constructor]
            fn new() -> Self { $name }
        }
    };
}

#[perilune::module]
mod shapes {
    #[export(Listed)]
    class!(Listed);

    class!(Forgotten); //~ #[export(TypeName)]

    mod inner {
        #[allow(unused_imports)]
        use super::*;

        class!(Inner);
    }
}

class!(Outside);
