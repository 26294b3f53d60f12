//! Enums whose variants carry values, steps or ways to return.

use crate::support::scripts;

#[perilune::module]
mod module {
    use perilune::task::{Add, Close, Done, Open, Run, Step, Task, Turn};
    use perilune::*;

    use crate::support::Token;

    #[userdata]
    pub struct Owned(#[allow(dead_code)] Token);

    #[methods]
    impl Owned {}

    /// More variants than the widest `OneOfN` has.
    #[derive(IntoLua)]
    enum Found<'l> {
        NotThere,
        #[lua(name = "n/a")]
        Unknown,
        Nothing(),
        Count(i64),
        Text(&'l str),
        Same(Table<'l>),
        Place(u32, Nil, u32),
        List(Vec<bool>),
        Long(String),
        Object(Owned),
    }

    #[function]
    fn find<'l>(place: u8, text: &'l str, table: Table<'l>) -> Found<'l> {
        match place {
            1 => Found::NotThere,
            2 => Found::Unknown,
            3 => Found::Nothing(),
            4 => Found::Count(4),
            5 => Found::Text(text),
            6 => Found::Same(table),
            7 => Found::Place(1, Nil, 2),
            8 => Found::List(vec![true]),
            9 => Found::Long(text.repeat(500)),
            _ => Found::Object(Owned(Token::new())),
        }
    }

    /// It borrows for less than the call, and holds a type that has no name.
    #[derive(IntoLua)]
    enum Shown<'a, L> {
        Whole(&'a str),
        Letters(L),
    }

    #[derive(IntoLua)]
    enum Only {
        Number(i64),
    }

    #[userdata]
    pub struct Word(String);

    #[methods]
    impl Word {
        #[constructor]
        fn new(text: String) -> Self {
            Word(text)
        }

        fn show<'l>(&self, is_spelled: bool) -> impl IntoLua<'l> {
            match is_spelled {
                true => Shown::Letters(Seq(self.0.chars())),
                false => Shown::Whole(&self.0),
            }
        }

        fn size(&self) -> Only {
            Only::Number(self.0.len() as i64)
        }
    }

    #[derive(Return)]
    enum Ending<'l, R> {
        Now((i64, i64)),
        Wait(Yield<&'static str>),
        Ask(Call<Callable<'l>, i64>),
        Refuse(Result<Nil, &'static str>),
        Build(R),
    }

    #[function(yields)]
    fn end_by<'l>(way: String, f: Callable<'l>) -> impl Return<'l> {
        match way.as_str() {
            "now" => Ending::Now((1, 2)),
            "wait" => Ending::Wait(Yield("waiting")),
            "ask" => Ending::Ask(Call(f, 20)),
            "refuse" => Ending::Refuse(Err("refused")),
            _ => Ending::Build(Run(Nest(way.into_bytes().into_iter()), f)),
        }
    }

    #[derive(Step)]
    enum Nesting<'l, S> {
        Start(S),
        Item(Add<Found<'l>>),
        Visit(Call<Callable<'l>, Owned>),
        End(Close),
        Over(Done<Value<'l>>),
    }

    struct Nest(std::vec::IntoIter<u8>);

    impl Task for Nest {
        type Locals<'l> = Callable<'l>;

        fn step<'l>(&'l mut self, turn: Turn<'l>, f: Callable<'l>) -> Result<impl Step<'l>> {
            Ok(match self.0.next() {
                Some(b'(') => Nesting::Start(Open(())),
                Some(b')') => Nesting::End(Close),
                Some(b'!') => Nesting::Visit(Call(f, Owned(Token::new()))),
                Some(digit) => Nesting::Item(Add(Found::Count((digit - b'0').into()))),
                None => Nesting::Over(Done(turn.reply().to()?)),
            })
        }
    }
}

scripts! { module;
    lua_gets_the_values_of_the_variant: r#"
        local t = {}
        local expected = {
          all("not_there"), all("n/a"), all(), all(4), all("ab"), all(t), all(1, nil, 2), all({ true }),
          all(("ab"):rep(500)),
        }
        for place, values in ipairs(expected) do same(all(m.find(place, "ab", t)), values) end
        assert(m.find(6, "", t) == t)
        assert(type(m.find(10, "", t)) == "userdata")
    "#
    a_variant_may_borrow_from_a_userdata_or_hold_an_iterator: r#"
        local word = m.Word.new("ab")
        same(all(word:show(false), word:show(true), word:size()), all("ab", { "a", "b" }, 2))
    "#
    each_variant_is_a_way_to_return: r#"
        local function double(n) return 2 * n end
        same(all(m.end_by("now", double)), all(1, 2))
        same(m.end_by("ask", double), 40)
        fails("refused", m.end_by, "refuse", double)
        local resume = coroutine.wrap(function() return "got " .. m.end_by("wait", double) end)
        same(resume(), "waiting")
        same(resume("it"), "got it")
    "#
    each_variant_is_a_step: r#"
        local visits = 0
        same(m.end_by("(1(2!3)!4)", function() visits = visits + 1 end), { 1, { 2, 3 }, 4 })
        same(visits, 2)
    "#
    a_step_that_raises_or_is_abandoned_drops_what_it_held: r#"
        and_collect(function() fails("stop", m.end_by, "(1!2)", function() error("stop") end) end)
        and_collect(function() coroutine.wrap(function() m.end_by("(!)", coroutine.yield) end)() end)
        same(alive(), 0)
    "#
}
