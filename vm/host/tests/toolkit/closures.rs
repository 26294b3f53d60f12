//! Rust closures, Lua upvalues and iterators.

#[perilune::module]
mod closures_under_test {
    use std::cell::Cell;
    use std::rc::Rc;

    use perilune::*;

    use crate::support::Token;

    #[function]
    fn counter(mut total: i64) -> Closure {
        let held = Token::new();
        Closure::new("count", move |by: Option<i64>| {
            let _ = &held;
            total += by.unwrap_or(1);
            total
        })
    }

    #[function]
    fn account() -> (Closure, Closure) {
        let balance = Rc::new((Cell::new(0), Token::new()));
        let shared = Rc::clone(&balance);
        (
            Closure::new("deposit", move |n: i64| shared.0.set(shared.0.get() + n)),
            Closure::new("balance", move || balance.0.get()),
        )
    }

    #[function]
    fn swap<'l>(#[upvalue] cell: Upvalue<'l>, new: Value<'l>) -> Result<Value<'l>> {
        let old = cell.get()?;
        cell.set(new)?;
        Ok(old)
    }

    #[function]
    fn swapper<'l>(upvalues: Varargs<'l>) -> impl IntoLua<'l> {
        bind::<swap>(upvalues)
    }

    #[function]
    fn wrap<'l>(f: Callable<'l>) -> Closure<Callable<'l>> {
        let held = Token::new();
        let wrapper = Closure::with_args("wrapper", move |mut args| {
            let _ = &held;
            let results: Varargs = args.take_upvalue::<Callable>()?.call(args.all())?;
            args.finish(results)
        });
        wrapper.upvalues(f)
    }

    #[userdata]
    struct Tally(i64);

    #[methods]
    impl Tally {}

    #[function]
    fn bump<'l>(#[upvalue] tally: Upvalue<'l>, replacement: Option<Value<'l>>) -> Result<i64> {
        replacement.map_or(Ok(()), |value| tally.set(value))?;
        let mut tally = tally.get::<RefMut<Tally>>()?;
        tally.0 += 1;
        Ok(tally.0)
    }

    #[function]
    fn bumper<'l>(lua: Lua<'l>) -> Result<impl IntoLua<'l>> {
        Ok(lua.create(Tally(0))?.bind::<bump>())
    }

    /// Its conversion calls the value, so that Lua runs while the closure does.
    struct Called;

    impl<'l> FromLua<'l> for Called {
        fn from_lua(value: Value<'l>) -> Result<Self> {
            value.call(()).map(|()| Called)
        }
    }

    #[function]
    fn exclusive() -> Closure {
        Closure::new("exclusive", |_: Called| true)
    }

    #[function]
    fn squares(last: i64) -> Iter {
        let held = Token::new();
        Iter::new((1..=last).map(move |n| match (n, &held) {
            (13, _) => Err("unlucky"),
            _ => Ok((n, (n * n).to_string())),
        }))
    }
}

crate::support::scripts! {
    closures_under_test;

    each_closure_has_its_own_state: r#"
        local a, b = m.counter(0), m.counter(100)
        same(all(type(a), a(), a(5), b(), a()), all("function", 1, 6, 101, 7))
        fails("bad argument #1 to 'count' (number expected, got table)", a, {})
    "#

    closures_can_share_state_until_the_last_is_collected: r#"
        and_collect(function()
          local deposit
          deposit, balance = m.account()
          deposit(2)
          deposit(3)
        end)
        assert(balance() == 5 and alive() == 1)
        balance = nil
        collect()
        same(alive(), 0)
    "#

    a_closure_is_dropped_when_collected_or_when_the_state_closes: r#"
        kept = m.counter(0)
        and_collect(function() for i = 1, 100 do m.counter(i) end end)
        same(alive(), 1)
    "#

    an_upvalue_is_kept_alive_and_can_be_replaced: r#"
        local a, b = m.swapper({ "first" }), m.swapper(nil)
        collect()
        same(all(a(1), b(2), a(nil), a(3), b(4)), all({ "first" }, nil, 1, nil, 2))
        fails("no such upvalue", m.swapper(), 1)
        fails("at most 255 upvalues", m.swapper, unpack_list({}, 1, 256))
    "#

    a_closure_that_is_bound_to_a_userdata_keeps_it_for_good: r#"
        local bump = m.bumper()
        collect()
        fails("cannot be replaced", bump, io.stdout)
        same(all(bump(), bump()), all(1, 2))
    "#

    a_cycle_through_an_upvalue_is_collected: r#"
        assert(is_freed(function()
          local t = {}
          t.swap, t.wrapper = m.swapper(t), m.wrap(function() return t end)
          return t
        end))
        same(alive(), 0)
    "#

    a_closure_over_args_can_be_entered_again: r#"
        local factorial
        factorial = m.wrap(function(n) return n < 2 and 1 or n * factorial(n - 1) end)
        same(factorial(10), 3628800)
    "#

    a_mutable_closure_refuses_to_be_entered_again: r#"
        local f = m.exclusive()
        fails("cannot be called while it runs", f, function() f(print) end)
        assert(f(function() end))
    "#

    a_resurrected_closure_is_a_clean_error: r#"
        and_collect(function()
          local count = m.counter(0)
          finalizer(function() revived = count end)
        end)
        fails("closure is closed", revived)
    "#

    an_iterator_is_dropped_at_its_end: r#"
        local seen = {}
        for n, square in m.squares(3) do seen[n] = square end
        same(seen, { "1", "4", "9" })
        same(alive(), 0)
    "#

    an_iterator_works_when_called_alone: r#"
        local next = m.squares(1)
        same({ all(next()), all(next()), all(next()) }, { all(1, "1"), all(nil), all(nil) })
    "#

    an_iterator_is_dropped_on_break_or_an_error: r#"
        collectgarbage("stop")
        coroutine.wrap(function()
          for _ in m.squares(10) do break end
          fails("unlucky", function() for _ in m.squares(20) do end end)
        end)()
        same(alive(), HAS_CLOSE and 0 or 2)
        collect()
        same(alive(), 0)
    "#
}
