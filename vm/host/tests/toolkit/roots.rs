//! References that hold a Lua value from outside any call.

use perilune::{Function, Root, Value};
use perilune_host::State;

#[perilune::module]
mod holders {
    use perilune::*;

    #[userdata]
    struct Holder(Root);

    #[methods]
    impl Holder {
        fn get(&self) -> &Root {
            &self.0
        }

        fn into_value(self) -> Root {
            self.0
        }

        fn drop_on_another_thread(self) {
            std::thread::spawn(move || drop(self.0)).join().unwrap();
        }
    }

    #[function]
    fn hold(value: Root) -> Holder {
        Holder(value)
    }
}

crate::support::scripts! {
    holders;

    a_root_keeps_any_value_alive: r#"
        local holders = { m.hold({ "kept" }), m.hold(nil), m.hold(false), m.hold("text") }
        collect()
        same(all(holders[1]:get(), holders[2]:get(), holders[3]:get(), holders[4]:into_value()),
          all({ "kept" }, nil, false, "text"))
    "#

    a_root_releases_its_value_when_dropped: r#"
        for _, release in ipairs {
          function() end,
          function(holder) holder:into_value() end,
          function(holder) holder:drop_on_another_thread() end,
        } do
          assert(is_freed(function()
            local value = {}
            release(m.hold(value))
            return value
          end))
        end
    "#

    released_places_are_used_again_without_mixing_values: r#"
        local holders = {}
        local function churn()
          for i = 1, 2000 do
            local place = i * 7 % 50
            if holders[place] then same(holders[place]:into_value(), place) end
            holders[place] = m.hold(place)
          end
          collect()
          return collectgarbage("count")
        end
        if jit then jit.off() end
        local before = churn()
        assert(churn() - before < 4)
    "#

    a_root_made_in_a_coroutine_outlives_it: r#"
        local holder
        and_collect(function() holder = m.hold({ "kept" }) end)
        same(holder:get(), { "kept" })
    "#

    a_root_can_be_made_or_used_while_the_state_closes: r#"
        last = finalizer(function() pcall(m.hold, {}); pcall(holder.get, holder) end)
        holder = m.hold({})
    "#
}

#[test]
fn a_root_lasts_from_one_entry_to_the_next() {
    let mut state = State::new().unwrap();
    let double: Root = state
        .run("chunk", "return function(n) return 2 * n end")
        .unwrap();
    let result = state.enter(|lua| {
        lua.collect()?;
        double.get::<Function>(lua)?.call::<i64>(21)
    });
    assert_eq!(result.unwrap(), 42);
}

#[test]
fn a_root_is_refused_by_another_state_and_may_outlive_its_own() {
    let root: Root = State::new().unwrap().run("chunk", "return {}").unwrap();
    let mut other = State::new().unwrap();
    let _own: Root = other.run("chunk", "return {}").unwrap();
    for attempt in [
        other.enter(|lua| root.get::<Value>(lua).map(drop)),
        other.enter(|lua| lua.globals()?.set("x", &root)),
    ] {
        assert!(
            attempt
                .unwrap_err()
                .to_string()
                .contains("another Lua state")
        );
    }
}
