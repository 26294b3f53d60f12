//! Types that a module exports: generic ones, and those from another file or from a macro.

use crate::support::scripts;

mod elsewhere {
    #[perilune::userdata]
    pub struct Far(i64);

    #[perilune::methods]
    impl Far {
        #[constructor]
        fn new(distance: i64) -> Self {
            Far(distance)
        }

        async fn distance(&self) -> i64 {
            self.0
        }
    }

    #[perilune::userdata]
    pub struct Unmade;

    #[perilune::methods]
    impl Unmade {}

    #[perilune::function]
    pub fn unmade() -> Unmade {
        Unmade
    }
}

#[perilune::module(name = "exports")]
#[deny(deprecated)]
mod module {
    use std::collections::VecDeque;

    use perilune::Obj;

    #[export]
    use super::elsewhere::{Far, Unmade, unmade};

    macro_rules! unit {
        ($name:ident, $function:ident, $factor:literal) => {
            #[perilune::userdata]
            pub struct $name(f64);

            #[perilune::methods]
            impl $name {
                #[constructor]
                fn new(count: f64) -> Self {
                    $name(count)
                }
            }

            #[perilune::function]
            fn $function(length: &$name) -> f64 {
                length.0 * $factor
            }
        };
    }

    #[export(Miles, from_miles)]
    unit!(Miles, from_miles, 1609.0);

    pub struct Queue<T, const MOST: usize>(VecDeque<T>);

    #[userdata]
    pub type Numbers = Queue<i64, 2>;

    #[userdata(name = "Words", user_values(label: Option<String>))]
    pub type Strings = Queue<String, 3>;

    #[methods(Queue<i64, 2>, Queue<String, 3>)]
    impl<T: Default, const MOST: usize> Queue<T, MOST> {
        #[constructor]
        fn new(#[default] items: Vec<T>) -> Self {
            Queue(items.into())
        }

        fn push(&mut self, #[default(T::default())] item: T) -> Result<&mut Self, &'static str> {
            if self.0.len() == MOST {
                return Err("the queue is full");
            }
            self.0.push_back(item);
            Ok(self)
        }

        fn pop(&mut self) -> Option<T> {
            self.0.pop_front()
        }

        fn absorb(&mut self, other: &mut Queue<T, MOST>) {
            self.0.append(&mut other.0);
        }

        fn __len(&self) -> usize {
            self.0.len()
        }
    }

    #[function]
    fn relabel(words: Obj<Strings>, label: String) -> perilune::Result<Option<String>> {
        let old = words.label()?;
        words.set_label(Some(label)).map(|()| old)
    }

    #[function]
    fn single(number: i64) -> Queue<i64, 2> {
        Queue([number].into())
    }
}

scripts! { module;
    a_type_from_another_file_gives_its_constructors_and_its_need_of_async: r#"
        same(m.Far.new(3):distance(), 3)
        same(type(m.async), "table")
    "#
    a_type_without_constructors_has_no_table: r#"
        same(all(m.Unmade, type(m.unmade())), all(nil, "userdata"))
    "#
    what_a_macro_makes_is_exported_by_name: r#"
        assert(m.from_miles(m.Miles.new(2)) == 3218)
    "#
    each_instance_converts_by_its_own_arguments: r#"
        local numbers, words = m.Numbers.new():push("7"):push(), m.Words.new { 7 }:push():push("c")
        fails("the queue is full", numbers.push, numbers, 1)
        same(all(#numbers, numbers:pop(), numbers:pop(), numbers:pop()), all(2, 7, 0, nil))
        same(all(#words, words:pop(), words:pop()), all(3, "7", ""))
        fails("number expected, got string", numbers.push, numbers, "x")
        same(all(m.relabel(words, "a"), m.relabel(words, "b")), all(nil, "a"))
    "#
    one_instance_is_never_taken_for_another: r#"
        local numbers, words = m.Numbers.new(), m.Words.new()
        fails("Numbers expected, got Words", numbers.pop, words)
        fails("Words expected, got Numbers", words.absorb, words, numbers)
        numbers:absorb(m.single(5))
        same(numbers:pop(), 5)
    "#
}
