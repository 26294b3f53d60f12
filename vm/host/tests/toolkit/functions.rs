//! Arguments and results, as Lua's own functions treat them.

#[perilune::module]
mod functions_under_test {
    use perilune::*;

    #[function]
    fn pair(a: Option<i64>, b: Option<i64>) -> (Option<i64>, Option<i64>) {
        (a, b)
    }

    #[function]
    fn add(a: i64, b: i64) -> i64 {
        a + b
    }

    #[function]
    fn repeat(text: &str, #[default(2)] times: usize, #[default] separator: &str) -> String {
        vec![text; times].join(separator)
    }

    #[function]
    fn tail<'l>(_head: Value<'l>, rest: Varargs<'l>) -> Varargs<'l> {
        rest
    }

    #[function]
    fn reversed<'l>(values: Varargs<'l>) -> impl IntoLua<'l> {
        Spread(values.iter().rev())
    }

    #[function]
    fn doubled<'l>(numbers: Rest<Option<i64>>) -> impl IntoLua<'l> {
        Spread(numbers.0.into_iter().map(|n| Some(2 * n?)))
    }

    #[function]
    fn count<'l>(to: u32) -> impl IntoLua<'l> {
        Spread(1..=to)
    }

    #[function]
    fn nothing() {}

    #[function(name = "end")]
    fn many_strings<'l>(size: usize) -> impl IntoLua<'l> {
        let text = |letter: &str| letter.repeat(size);
        (text("a"), text("b"), Nil, text("c"))
    }

    #[derive(FromLua, IntoLua, Default)]
    enum Border {
        #[default]
        Plain,
        DoubleLine,
    }

    #[derive(FromLua, IntoLua)]
    struct Size {
        width: u16,
        #[lua(default = 24)]
        height: u16,
    }

    #[derive(FromLua, IntoLua)]
    #[lua(deny_unknown)]
    struct Window<'l> {
        title: &'l str,
        size: Option<Size>,
        #[lua(default, name = "type")]
        border: Border,
        on_close: Option<Callable<'l>>,
    }

    #[function]
    fn window<'l>(options: Window<'l>) -> Window<'l> {
        options
    }

    #[function]
    fn apply<'l>(f: Callable<'l>, args: Varargs<'l>) -> Result<Varargs<'l>> {
        f.call(args)
    }

    #[function]
    fn sum_of_results(f: Callable, n: i64) -> Result<i64> {
        (1..=n).map(|i| f.call::<i64>(i)).sum()
    }

    #[function]
    fn send<'l>(object: Value<'l>, name: &str, args: Varargs<'l>) -> Result<Varargs<'l>> {
        object.call_method(name, args)
    }

    #[function]
    fn forward<'l>(f: Callable<'l>, args: Varargs<'l>) -> impl Return<'l> {
        Call(f, args)
    }

    #[constant(name = "_VERSION")]
    const RELEASE: &str = "1.0";

    #[init]
    fn finish(module: Table) -> Result<()> {
        module.set("plus", module.get::<Value>("add")?)
    }
}

crate::support::scripts! {
    functions_under_test;

    missing_arguments_are_nil_and_extra_ones_are_dropped: r#"
        same(all(m.pair()), all(nil, nil))
        same(all(m.pair(1)), all(1, nil))
        same(all(m.pair(nil, 2, {}, "extra")), all(nil, 2))
        fails("bad argument #2 to 'add' (number expected, got no value)", m.add, 1)
        fails("bad argument #2 to 'add' (number expected, got nil)", m.add, 1, nil)
    "#

    a_default_stands_for_a_nil_or_missing_argument: r#"
        same(m["repeat"]("ab"), "abab")
        same(m["repeat"]("ab", nil, "-"), "ab-ab")
        same(m["repeat"]("ab", 3), "ababab")
        fails("bad argument #2 to 'repeat' (number expected, got boolean)", m["repeat"], "ab", false)
    "#

    varargs_keep_their_nils: r#"
        same(all(m.tail(1, nil, 3, nil)), all(nil, 3, nil))
        same(all(m.tail()), all())
        same(all(m.reversed(nil, nil, "x")), all("x", nil, nil))
        same(all(m.doubled(1, nil, 3, nil)), all(2, nil, 6, nil))
        fails("bad argument #3 to 'doubled' (number expected, got table)", m.doubled, 1, 2, {})
    "#

    a_function_gives_any_number_of_results: r#"
        same(all(m.nothing()), all())
        for _, n in ipairs { 0, 1, 19, 20, 21, 300, 3000 } do
          local results = all(m.tail(0, m.count(n)))
          assert(results.n == n and (n == 0 or results[n] == n))
        end
        fails("too many values", m.count, 2000000)
    "#

    owned_results_arrive_whatever_their_size: r#"
        for _, size in ipairs { 0, 1, 85, 86, 256, 100000 } do
          same(all(m["end"](size)), all(("a"):rep(size), ("b"):rep(size), nil, ("c"):rep(size)))
        end
    "#

    named_arguments_fill_a_struct: r#"
        same(m.window { title = "a" }, { title = "a", type = "plain" })
        same(m.window { title = "a", size = { width = 80 }, type = "double_line", on_close = print },
          { title = "a", size = { width = 80, height = 24 }, type = "double_line", on_close = print })
    "#

    a_bad_named_argument_is_named: r#"
        for message, options in pairs {
          ["(table expected, got string)"] = "a",
          ["(field 'title': string expected, got nil)"] = {},
          ["(field 'size': field 'width': value out of range"] = { title = "a", size = { width = -1 } },
          ["(field 'type': invalid option 'x'; use 'plain', 'double_line')"] = { title = "a", type = "x" },
          ["(field 'on_close': function expected, got table)"] = { title = "a", on_close = {} },
          ['(unknown field "titel"; known are title, size, type, on_close)'] = { titel = "a" },
        } do
          fails("bad argument #1 to 'window' " .. message, m.window, options)
        end
    "#

    anything_callable_is_a_callback: r#"
        local callable = setmetatable({}, { __call = function(_, ...) return ... end, __metatable = false })
        for _, call in ipairs { m.apply, m.forward } do
          same(all(call(callable, 1, nil)), all(1, nil))
          same(all(call(function(...) return select('#', ...) end, nil, nil)), all(2))
          same(all(call(m.add, 1, 2)), all(3))
          fails("(function expected, got table)", call, setmetatable({}, {}))
          fails("(function expected, got no value)", call)
        end
    "#

    calls_in_a_loop_do_not_fill_the_stack: r#"
        same(m.sum_of_results(function() return 1, 2 end, 20000), 20000)
    "#

    a_bad_result_of_a_callback_is_not_blamed_on_an_argument: r#"
        same(all(pcall(m.sum_of_results, function() return {} end, 1)),
          all(false, "bad result #1: number expected, got table"))
    "#

    a_method_of_any_value_can_be_called: r#"
        same(all(m.send("abc", "byte", 1, 2)), all(97, 98))
        fails("attempt to call", m.send, {}, "missing")
        fails("attempt to index", m.send, nil, "missing")
    "#

    an_error_names_the_function_and_argument_after_a_tail_call: r#"
        local renamed, object = m.add, {}
        function object:method() return renamed(1, {}) end
        local message = "bad argument #2 to 'add' (number expected, got table)"
        fails(message, function() return renamed(1, {}) end)
        fails(message, function() object:method() end)
        fails(message, m.forward, renamed, 1, {})
    "#

    a_module_has_constants_and_a_last_step: r#"
        assert(m._VERSION == "1.0" and m.plus == m.add and m.finish == nil)
    "#
}
