//! Stack slots in long loops, and the scopes that give them back.

#[perilune::module]
mod scopes_under_test {
    use perilune::*;

    #[function]
    fn hoard<'l>(f: Callable<'l>, rounds: usize, with_text: bool) -> Result<()> {
        for round in 0..rounds {
            let _: Value = if with_text {
                f.call("text")?
            } else {
                f.call(round)?
            };
        }
        Ok(())
    }

    #[function]
    fn total<'l>(lua: Lua<'l>, f: Callable<'l>, rounds: usize) -> Result<usize> {
        let mut total = 0;
        for round in 0..rounds {
            total += lua.try_scope(f, |_, f| Ok(f.call::<Table>(round)?.raw_len()))?;
        }
        Ok(total)
    }

    /// Makes 100 handles for each one that it keeps.
    #[function]
    fn keep_last<'l>(lua: Lua<'l>, f: Callable<'l>, count: usize) -> Result<Vec<Table<'l>>> {
        let keep = |round| {
            lua.scope_keeping(f, |_, f| {
                for _ in 0..100 {
                    f.call::<Value>(0)?;
                }
                f.call(round)
            })
        };
        (0..count).map(keep).collect()
    }

    /// Keeps the first two results of each call, and returns those of the last.
    #[function]
    fn keep_two<'l>(
        lua: Lua<'l>,
        f: Callable<'l>,
        rounds: usize,
    ) -> Result<(Option<Table<'l>>, Option<Table<'l>>)> {
        let mut kept = (None, None);
        for _ in 0..rounds {
            kept = lua.scope_keeping(f, |_, f| f.call(()))?;
        }
        Ok(kept)
    }

    #[function]
    fn swap<'l>(
        lua: Lua<'l>,
        outer: Table<'l>,
    ) -> Result<(Str<'l>, Option<Table<'l>>, Table<'l>, Varargs<'l>)> {
        let kept = lua.scope_keeping(outer, |lua, outer| {
            let rest = lua.pack((1, Nil, "three"))?;
            Ok((lua.make("made last")?, None, outer, rest))
        })?;
        lua.collect()?;
        lua.pack(Spread(0..50))?;
        Ok(kept)
    }
}

crate::support::scripts! {
    scopes_under_test;

    a_loop_that_runs_out_of_slots_is_told_of_scopes: r#"
        for _, with_text in ipairs { false, true } do
          fails("inside `Lua::scope`", m.hoard, type, HAS_CONTINUATIONS and 1100000 or 20000, with_text)
        end
    "#

    a_scope_passes_on_results_and_errors: r#"
        same(m.total(function(round) return { round } end, 20000), 20000)
        fails("table expected", m.total, type, 1)
    "#

    a_scope_keeps_the_handle_that_it_returns_and_no_other: r#"
        local kept = m.keep_last(function(round) return { round } end, 200)
        for round = 1, 200 do same(kept[round], { round - 1 }) end
        fails("table expected", m.keep_last, type, 1)
    "#

    a_scope_keeps_no_slot_for_nils_at_the_end: r#"
        same(all(m.keep_two(function() end, HAS_CONTINUATIONS and 510000 or 5000)), all(nil, nil))
        same(all(m.keep_two(function() return { 1 } end, 2)), all({ 1 }, nil))
        same(all(m.keep_two(function() return nil, { 2 } end, 2)), all(nil, { 2 }))
    "#

    a_scope_keeps_several_handles_in_any_order: r#"
        same(all(m.swap { "outer" }), all("made last", nil, { "outer" }, 1, nil, "three"))
    "#
}
