//! The loop that the layer owns.

#[perilune::module]
mod loops {
    use perilune::task::*;
    use perilune::*;

    use crate::support::Token;

    /// Builds nested tables from text such as `(ab(c))`.
    struct Nest(usize);

    impl Task for Nest {
        type Locals<'l> = (Str<'l>, Str<'l>);
        const CACHES_NAMES: bool = true;

        fn step<'l>(
            &'l mut self,
            turn: Turn<'l>,
            (text, key): Self::Locals<'l>,
        ) -> Result<impl Step<'l>> {
            self.0 += 1;
            Ok(
                match (turn.reply().get(0), &text.as_bytes()[self.0 - 1..]) {
                    (Some(tree), _) => OneOf4::A(Done(tree)),
                    (_, [b'(', ..]) => OneOf4::B(Open((key, self.0))),
                    (_, [b')', ..]) => OneOf4::C(Close),
                    (_, rest) => OneOf4::D(Add(Name(&rest[..1]))),
                },
            )
        }
    }

    #[function]
    fn nest<'l>(text: Str<'l>) -> impl Return<'l> {
        Run(Nest(0), (text, "at"))
    }

    #[userdata(user_values(listener: Callable<'l>))]
    struct Queue {
        words: Vec<String>,
        next: usize,
        aborted: bool,
    }

    struct Drain;

    impl Task for Drain {
        type Locals<'l> = Obj<'l, Queue>;

        fn step<'l>(&'l mut self, turn: Turn<'l>, this: Obj<'l, Queue>) -> Result<impl Step<'l>> {
            let queue = turn.borrow_mut(this)?;
            queue.next += 1;
            Ok(match queue.words.get(queue.next - 1) {
                Some(word) => Either::A(Emit(this.listener()?, (this, word))),
                None => Either::B(Done(this)),
            })
        }

        fn abort<'l>(&mut self, this: Obj<'l, Queue>) {
            if let Ok(mut queue) = this.borrow_mut() {
                queue.aborted = true;
            }
        }
    }

    /// Borrows its first so many locals in each of two steps.
    struct Borrow(usize);

    impl Task for Borrow {
        type Locals<'l> = (Q<'l>, Q<'l>, Q<'l>, Q<'l>, Q<'l>);

        fn step<'l>(
            &'l mut self,
            turn: Turn<'l>,
            queues: Self::Locals<'l>,
        ) -> Result<impl Step<'l>> {
            for &queue in &<[Q; 5]>::from(queues)[..self.0] {
                turn.borrow_mut(queue)?;
            }
            Ok(match turn.is_first() {
                true => Either::A(Again),
                false => Either::B(Done(true)),
            })
        }
    }

    type Q<'l> = Obj<'l, Queue>;

    #[function]
    fn borrow<'l>(count: usize, queues: Varargs<'l>) -> impl Return<'l> {
        Run(Borrow(count), queues)
    }

    #[methods]
    impl Queue {
        #[constructor]
        fn new<'l>(words: Vec<String>, listener: Callable<'l>) -> WithValues<Self, Callable<'l>> {
            WithValues(
                Queue {
                    words,
                    next: 0,
                    aborted: false,
                },
                listener,
            )
        }

        fn drain<'l>(this: Obj<'l, Self>) -> impl Return<'l> {
            Run(Drain, this)
        }

        fn push(&mut self, word: String) {
            self.words.push(word);
        }

        #[get]
        fn aborted(&self) -> bool {
            self.aborted
        }
    }

    /// Appends the words that are not empty to a list, and panics at `"panic"`.
    struct Extend(Vec<String>, usize, #[allow(dead_code)] Token);

    impl Task for Extend {
        type Locals<'l> = Table<'l>;
        const CACHES_NAMES: bool = true;

        fn step<'l>(&'l mut self, turn: Turn<'l>, list: Table<'l>) -> Result<impl Step<'l>> {
            if turn.is_first() {
                return Ok(OneOf5::A(OpenWith(list)));
            }
            self.1 += 1;
            Ok(
                match (
                    turn.reply().get(0),
                    self.0.get(self.1 - 1).map(String::as_str),
                ) {
                    (Some(list), _) => OneOf5::B(Done(list)),
                    (_, None) => OneOf5::C(Close),
                    (_, Some("")) => OneOf5::D(Again),
                    (_, Some("panic")) => panic!("in a step"),
                    (_, Some(word)) => OneOf5::E(Add(Name(word))),
                },
            )
        }
    }

    #[function]
    fn extend<'l>(list: Value<'l>, words: Vec<String>) -> impl Return<'l> {
        Run(Extend(words, 0, Token::new()), list)
    }

    #[userdata]
    struct Owned(#[allow(dead_code)] Token);

    #[methods]
    impl Owned {}

    /// Notifies the handler under each key in a list, with the key's place in it.
    struct Tell {
        told: usize,
        owns: bool,
    }

    impl Task for Tell {
        type Locals<'l> = (Table<'l>, Table<'l>);

        fn step<'l>(
            &'l mut self,
            _: Turn<'l>,
            (table, keys): Self::Locals<'l>,
        ) -> Result<impl Step<'l>> {
            self.told += 1;
            let Some(key) = keys.raw_get(self.told)? else {
                return Ok(OneOf3::A(Done(self.told - 1)));
            };
            let handler = Handler {
                table,
                key,
                otherwise: substitute,
            };
            Ok(match self.owns {
                false => OneOf3::B(Notify(handler, (key, self.told))),
                true => OneOf3::C(Notify(handler, (key, self.told, Owned(Token::new())))),
            })
        }
    }

    fn substitute<'l>(
        table: Table<'l>,
        key: Value<'l>,
        found: Value<'l>,
    ) -> Result<Option<Value<'l>>> {
        match found.as_bytes() {
            Some(b"error") => Err(format!("no handler for {key:?}").into()),
            Some(b"panic") => panic!("in a substitute"),
            Some(alias) => {
                // More handles than any frame has room for at first.
                table.value().lua().pack(Spread(0..100))?;
                table.get(alias)
            }
            None => Ok(found.is_truthy().then_some(found)),
        }
    }

    #[function]
    fn tell<'l>(table: Table<'l>, keys: Table<'l>, owns: bool) -> impl Return<'l> {
        Run(Tell { told: 0, owns }, (table, keys))
    }

    #[function]
    fn times<'l>(count: u8, f: Callable<'l>) -> impl Return<'l> {
        for_each(f, 1..=count)
    }
}

crate::support::scripts! {
    loops;

    builds_tables_of_any_depth_and_width: r#"
        local t = m.nest("(ab(c)d)")
        assert(t.at == 1 and #t == 4 and t[2] == "b" and t[3][1] == "c" and t[3].at == 4 and t[4] == "d")
        local wide = m.nest("(" .. ("x(y)"):rep(150000) .. ")")
        assert(#wide == 300000 and wide[299999] == "x" and wide[300000][1] == "y" and wide.at == 1)
        local deep, depth = m.nest(("(a"):rep(120000) .. ("z)"):rep(120000)), 1
        while deep[3] do
          assert(deep.at == 2 * depth - 1 and deep[1] == "a" and deep[3] == "z")
          deep, depth = deep[2], depth + 1
        end
        assert(depth == 120000)
        assert(select(2, pcall(m.nest, ")")):find("no table is open"))
    "#

    a_callback_can_use_the_userdata_that_the_task_borrows: r#"
        local seen = ""
        local q = m.Queue.new({ "a", "b" }, function(q, word)
          seen = seen .. word
          if word == "a" then q:push("c") end
        end)
        assert(q:drain() == q and seen == "abc" and not q.aborted)
    "#

    an_error_in_a_callback_aborts_the_task_and_passes_unchanged: r#"
        local failure = {}
        for _, wrap in ipairs { function(f) return f end, coroutine.wrap } do
          local q = m.Queue.new({ "a" }, function() error(failure) end)
          local ok, got = wrap(function() return pcall(q.drain, q) end)()
          assert(not ok and got == failure and q.aborted)
        end
    "#

    a_callback_can_yield_where_lua_has_continuations: r#"
        local q = m.Queue.new({ "a", "b" }, function(_, word) coroutine.yield(word) end)
        local resume = coroutine.wrap(function() return q:drain() end)
        if HAS_CONTINUATIONS then
          assert(resume() == "a" and resume() == "b" and resume() == q)
        else
          assert(select(2, pcall(resume)):find("yield"))
        end
    "#

    cached_names_are_never_mistaken_for_each_other: r#"
        local words = {}
        -- Only a word that recurs is cached.
        local function add(word) for _ = 1, 5 do words[#words + 1] = word end end
        for length = 1, 70 do
          for at = 1, length do add(("a"):rep(at - 1) .. "b" .. ("a"):rep(length - at)) end
        end
        for length = 199, 202 do add(("a"):rep(length)) end
        for _ = 1, 2 do
          same(m.extend({}, words), words)
          collect()
        end
    "#

    a_task_appends_to_a_table_that_it_is_given: r#"
        local list = { "a", key = true }
        assert(m.extend(list, { "b", "", "c" }) == list)
        same(list, { "a", "b", "c", key = true })
    "#

    a_panic_or_a_wrong_local_ends_the_task_and_drops_it: r#"
        fails("panic in 'extend': in a step", m.extend, {}, { "a", "panic" })
        fails("table expected, got number", m.extend, 1, {})
        same(alive(), 0)
    "#

    tasks_that_overlap_keep_their_own_state: r#"
        local seen = ""
        m.times(2, function(i) m.times(2, function(j) seen = seen .. i .. j .. " " end) end)
        same(seen, "11 12 21 22 ")
        if not HAS_CONTINUATIONS then return end
        local a, b = coroutine.wrap(m.times), coroutine.wrap(m.times)
        same(all(a(3, coroutine.yield), a(), b(3, coroutine.yield), m.times(1, type), a(), b()), all(1, 2, 1, nil, 3, 2))
    "#

    a_handler_is_looked_up_for_each_call: r#"
        for _, owns in ipairs { false, true } do
          local seen, handlers = {}, { off = false, alias = "second", broken = "missing" }
          local function note(label) return function(key, at) seen[#seen + 1] = label .. key .. at end end
          handlers.second = note("2")
          handlers.object = setmetatable({}, { __call = function(_, ...) note("o")(...) end })
          function handlers.a(...)
            note("1")(...)
            handlers.a, handlers.late = handlers.second, handlers.second
            return "dropped"
          end
          local keys = { "late", "a", "a", "off", "late", "alias", "broken", "object", "a" }
          same(m.tell(handlers, keys, owns), #keys)
          same(seen, { "1a2", "2a3", "2late5", "2alias6", "oobject8", "2a9" })
          collect()
          same(alive(), 0)
        end
    "#

    a_handler_that_cannot_be_called_ends_the_task: r#"
        for _, owns in ipairs { false, true } do
          fails('no handler for "a"', m.tell, { a = "error" }, { "a" }, owns)
          fails("panic in 'tell': in a substitute", m.tell, { a = "panic" }, { "a" }, owns)
          fails("attempt to call a number", m.tell, { a = 1 }, { "a" }, owns)
          collect()
          same(alive(), 0)
        end
    "#

    a_handler_and_its_substitute_can_yield: r#"
        if not HAS_CONTINUATIONS then return end
        local resume = coroutine.wrap(m.tell)
        same(all(resume({ a = coroutine.yield, b = "a" }, { "b", "c", "a" })), all("b", 1))
        same(all(resume("ignored")), all("a", 3))
        same(resume(), 3)
    "#

    a_step_can_have_four_loans_and_all_of_them_end: r#"
        local function new() return m.Queue.new({}, print) end
        local a, b, c, d, e = new(), new(), new(), new(), new()
        fails("at most four", m.borrow, 5, a, b, c, d, e)
        fails("already in use", m.borrow, 3, a, b, b, d, e)
        for count = 0, 4 do assert(m.borrow(count, a, b, c, d, e)) end
    "#
}
