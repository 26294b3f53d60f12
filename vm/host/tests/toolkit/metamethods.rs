//! Every metamethod that the Lua version has.

#[perilune::module]
mod operators {
    use perilune::*;

    /// Its operators say what they were given.
    #[userdata(user_values(extras: Table<'l>))]
    struct Probe(i64);

    type Operand<'l> = Either<Ref<'l, Probe>, i64>;

    fn describe(operator: &str, operands: [Operand; 2]) -> String {
        let [a, b] = operands.map(|operand| match operand {
            Either::A(probe) => format!("p{}", probe.0),
            Either::B(number) => number.to_string(),
        });
        format!("{a} {operator} {b}")
    }

    macro_rules! probe {
        ($($binary:ident $operator:literal)*) => {
            #[perilune::methods]
            impl Probe {
                $(fn $binary<'l>(a: Operand<'l>, b: Operand<'l>) -> String {
                    describe($operator, [a, b])
                })*

                fn __unm(&self) -> i64 { -self.0 }
                fn __bnot(&self) -> i64 { !self.0 }
                fn __len(&self) -> i64 { self.0 }
                fn __eq(&self, other: &Self) -> bool { self.0 == other.0 }
                fn __lt(&self, other: &Self) -> bool { self.0 < other.0 }
                fn __le(&self, other: &Self) -> bool { self.0 <= other.0 }
                fn __tostring(&self) -> String { format!("probe {}", self.0) }
                fn __call<'l>(&self, args: Varargs<'l>) -> (i64, Varargs<'l>) { (self.0, args) }
                fn __pairs(&self) -> Iter { Iter::new([("key", self.0)]) }
                fn __ipairs(&self) -> Iter { Iter::new([(1, self.0)]) }

                fn __index<'l>(this: Obj<'l, Self>, key: Value<'l>) -> Result<Value<'l>> {
                    this.extras()?.get(key)
                }

                fn __newindex<'l>(this: Obj<'l, Self>, key: Value<'l>, value: Value<'l>) -> Result<()> {
                    this.extras()?.set(key, value)
                }

                fn __close<'l>(this: Obj<'l, Self>, error: Value<'l>) -> Result<()> {
                    this.extras()?.set("closed_by", error)
                }

                fn method(&self) -> i64 { self.0 }

                #[get]
                fn number(&self) -> i64 { self.0 }

                #[set]
                fn set_number(&mut self, number: i64) { self.0 = number; }
            }
        };
    }
    probe! {
        __add "+" __sub "-" __mul "*" __div "/" __mod "%" __pow "^" __concat ".."
        __idiv "//" __band "&" __bor "|" __bxor "~" __shl "<<" __shr ">>"
    }

    #[function]
    fn probe(number: i64) -> WithValues<Probe, NewTable> {
        WithValues(Probe(number), NewTable::new())
    }
}

crate::support::scripts! {
    operators;

    a_binary_operator_takes_the_userdata_on_either_side: r#"
        p1, p2 = m.probe(1), m.probe(2)
        for operator in ("+ - * / % ^ .." .. (HAS_INTEGERS and " // & | ~ << >>" or "")):gmatch("%S+") do
          for _, form in ipairs { "p1 %s p2", "p1 %s p1", "p1 %s 3", "3 %s p2" } do
            local expression = form:format(operator)
            same(compile("return " .. expression)(), expression)
          end
        end
        fails("bad argument #2 to '__add' (Probe or number expected, got table)", function() return p1 + {} end)
    "#

    unary_operators_calls_and_tostring_work: r#"
        p = m.probe(3)
        same(all(-p, #p, tostring(p), p(nil, "x")), all(-3, 3, "probe 3", 3, nil, "x"))
        if HAS_INTEGERS then same(compile("return ~p")(), -4) end
    "#

    comparisons_work_and_another_type_is_just_unequal: r#"
        local a, b = m.probe(1), m.probe(2)
        assert(a < b and a <= b and not (b <= a) and a ~= b and a == m.probe(1))
        assert(a ~= io.stdout and io.stdout ~= a and a ~= 1)
    "#

    index_and_newindex_get_the_keys_that_no_member_has: r#"
        local p = m.probe(1)
        p.number, p.other, p[1] = 2, "other", "first"
        same(all(p:method(), p.number, p.other, p[1], p.missing), all(2, 2, "other", "first", nil))
    "#

    pairs_and_ipairs_work_where_lua_asks_for_them: r#"
        local seen = {}
        if not HAS_CONTINUATIONS then return end
        for key, value in pairs(m.probe(5)) do seen[key] = value end
        same(seen, { key = 5 })
        if _VERSION == "Lua 5.2" then same(all(ipairs(m.probe(6))()), all(1, 6)) end
    "#

    a_types_own_close_replaces_the_default: r#"
        if not HAS_CLOSE then return end
        p = m.probe(1)
        fails("why", load [[ local guard <close> = p; error("why", 0) ]])
        same(all(p.closed_by, p.number), all("why", 1))
    "#
}
