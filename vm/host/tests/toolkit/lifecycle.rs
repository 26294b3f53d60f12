//! A userdata's value is dropped once, whatever happens to it.

#[perilune::module]
mod resources {
    use perilune::*;

    use crate::support::Token;

    #[userdata(closed = "attempt to use a closed resource")]
    struct Resource {
        _held: Token,
        panics_when_dropped: bool,
    }

    impl Drop for Resource {
        fn drop(&mut self) {
            assert!(!self.panics_when_dropped, "bad drop");
        }
    }

    #[methods]
    impl Resource {
        fn close(this: Obj<Self>) {
            this.close();
        }

        fn visit(&mut self, f: Callable) -> Result<usize> {
            f.call::<()>(())?;
            Ok(Token::alive())
        }

        fn panic(&mut self) {
            panic!("bad method");
        }
    }

    #[function]
    fn open(panics_when_dropped: bool) -> Resource {
        Resource {
            _held: Token::new(),
            panics_when_dropped,
        }
    }

    #[userdata]
    struct Plain(#[allow(dead_code)] i64);

    #[methods]
    impl Plain {}

    #[function]
    fn plain() -> Plain {
        Plain(1)
    }
}

crate::support::scripts! {
    resources;

    closing_twice_and_then_collecting_drops_once: r#"
        and_collect(function()
          local r = m.open()
          r:close()
          same(alive(), 0)
          r:close()
          fails("attempt to use a closed resource", r.visit, r, print)
        end)
    "#

    the_collector_or_the_end_of_the_state_drops_what_was_not_closed: r#"
        kept = m.open()
        and_collect(function() m.open() end)
        same(alive(), 1)
    "#

    a_close_variable_drops_it_even_on_an_error: r#"
        if not HAS_CLOSE then return end
        fails("left", load [[ local r <close> = m.open(); kept = r; error("left") ]])
        same(alive(), 0)
        load [[ local r <close> = m.open(); r:close() ]] ()
    "#

    closing_a_borrowed_value_waits_for_the_borrow: r#"
        local r = m.open()
        local during = r:visit(function()
          r:close()
          getmetatable(r).__gc(r)
          fails("closed resource", r.visit, r, print)
        end)
        same(all(during, alive()), all(1, 0))
    "#

    a_finalizer_called_by_hand_with_anything_does_no_harm: r#"
        local r = m.open()
        local metatable = getmetatable(r)
        for _, finalize in ipairs { metatable.__gc, metatable.__close } do
          finalize()
          for _, other in ipairs { 1, {}, io.stdout, m.plain() } do finalize(other) end
        end
        same(alive(), 1)
        metatable.__gc(r)
        same(alive(), 0)
    "#

    a_resurrected_value_is_a_clean_error: r#"
        and_collect(function()
          local r = m.open()
          finalizer(function() revived = r end)
        end)
        same(alive(), 0)
        fails("closed resource", revived.visit, revived, print)
        revived:close()
    "#

    a_panic_in_a_method_ends_the_borrow_and_drops_once: r#"
        and_collect(function()
          local r = m.open()
          fails("panic in 'panic': bad method", r.panic, r)
          same(r:visit(function() end), 1)
        end)
        same(alive(), 0)
    "#

    a_panic_in_drop_is_an_error_and_still_one_drop: r#"
        local r = m.open(true)
        fails("bad drop", r.close, r)
        r:close()
        r = m.open(true)
        fails("bad drop", r.visit, r, function() r:close() end)
        coroutine.wrap(function() m.open(true) end)()
        for _ = 1, 3 do pcall(collectgarbage) end
        same(alive(), 0)
        kept_to_the_end = m.open(true)
    "#

    a_type_with_nothing_to_drop_has_no_finalizer: r#"
        assert(getmetatable(m.plain()).__gc == nil and getmetatable(m.open()).__gc)
    "#
}
