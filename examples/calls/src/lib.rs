//! Six everyday kinds of call. The benchmark times them beside the same module in C and in mlua.

#![forbid(unsafe_code)]

/// Six everyday kinds of call.
#[perilune::module]
pub mod calls {
    use perilune::{Callable, IntoLua, Return, Seq, for_each};

    /// The sum of two integers.
    #[function]
    fn add(a: i64, b: i64) -> i64 {
        a.wrapping_add(b)
    }

    /// The first four bytes of a string.
    #[function]
    fn head(s: &[u8]) -> &[u8] {
        &s[..s.len().min(4)]
    }

    /// The list `{1, ..., n}`.
    #[function]
    fn range<'l>(n: i64) -> impl IntoLua<'l> {
        Seq(1..=n)
    }

    /// Calls `f(i, "tick")` for each `i` from 1 to `n`.
    #[function]
    fn each<'l>(n: i64, f: Callable<'l>) -> impl Return<'l> {
        for_each(f, (1..=n).map(|i| (i, "tick")))
    }

    /// A running total.
    #[userdata]
    pub struct Counter {
        total: i64,
    }

    #[methods]
    impl Counter {
        /// Adds to the total, and returns it.
        fn bump(&mut self, by: i64) -> i64 {
            self.total = self.total.wrapping_add(by);
            self.total
        }
    }

    /// Makes a counter.
    #[function]
    fn counter(start: i64) -> Counter {
        Counter { total: start }
    }
}
