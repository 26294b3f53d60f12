//! Methods, fields, constructors, user values, alignment and borrows.

#[perilune::module]
mod objects {
    use perilune::*;

    use crate::support::Token;

    #[userdata(user_values(owner: Option<Table<'l>>, label: Option<&'l str>, on_change: Option<Callable<'l>>))]
    struct Account {
        balance: i64,
        name: String,
        _held: Token,
    }

    #[methods]
    impl Account {
        #[constructor]
        fn new(name: String, #[default] balance: i64) -> Self {
            Account {
                balance,
                name,
                _held: Token::new(),
            }
        }

        #[constructor]
        fn owned<'l>(owner: Table<'l>) -> WithValues<Self, (Table<'l>, &'static str)> {
            WithValues(Self::new(String::new(), 0), (owner, "owned"))
        }

        #[constructor]
        fn overfull() -> WithValues<Self, (Nil, Nil, Nil, Nil)> {
            WithValues(Self::new(String::new(), 0), (Nil, Nil, Nil, Nil))
        }

        fn deposit(&mut self, amount: i64) -> i64 {
            self.balance += amount;
            self.balance
        }

        #[get]
        fn balance(&self) -> i64 {
            self.balance
        }

        #[get]
        fn name(&self) -> &str {
            &self.name
        }

        #[set]
        fn set_name(&mut self, name: String) {
            self.name = name;
        }

        fn take_all(&mut self, from: &mut Account) {
            self.balance += std::mem::take(&mut from.balance);
        }

        fn copy_from(&mut self, from: &Account) {
            self.balance = from.balance;
        }

        fn total(&self, other: &Account) -> i64 {
            self.balance + other.balance
        }

        fn settle(self) -> i64 {
            self.balance
        }

        fn while_reading(&self, f: Callable) -> Result<()> {
            f.call(())
        }

        fn while_writing(&mut self, f: Callable) -> Result<()> {
            f.call(())
        }

        fn values<'l>(this: Obj<'l, Self>) -> Result<impl IntoLua<'l>> {
            Ok((this.owner()?, this.label()?, this.on_change()?))
        }

        fn set_values<'l>(
            this: Obj<'l, Self>,
            owner: Option<Table<'l>>,
            label: Option<&'l str>,
            on_change: Option<Callable<'l>>,
        ) -> Result<()> {
            this.set_owner(owner)?;
            this.set_label(label)?;
            this.set_on_change(on_change)
        }

        fn value<'l>(this: Obj<'l, Self>, number: u8) -> Result<Value<'l>> {
            this.user_value(number)
        }
    }

    #[function]
    fn richest(accounts: Vec<Ref<Account>>) -> Option<i64> {
        accounts.iter().map(|account| account.balance).max()
    }

    macro_rules! aligned {
        ($($name:ident $alignment:literal),*) => {
            $(
                #[perilune::userdata]
                #[repr(align($alignment))]
                struct $name([u8; $alignment]);

                #[perilune::methods]
                impl $name {
                    fn is_whole(&self) -> bool {
                        std::ptr::from_ref(self).addr().is_multiple_of($alignment) && self.0 == [7; $alignment]
                    }
                }
            )*

            fn make_aligned<'l>() -> impl IntoLua<'l> {
                ($($name([7; $alignment]),)*)
            }
        };
    }
    aligned!(By1 1, By8 8, By16 16, By64 64, By4096 4096);

    #[function]
    fn aligned<'l>() -> impl IntoLua<'l> {
        make_aligned()
    }

    #[userdata]
    #[derive(Default)]
    struct Empty;

    #[methods]
    impl Empty {}

    #[function]
    fn shared(lua: Lua<'_>) -> Result<Obj<'_, Empty>> {
        lua.shared()
    }
}

crate::support::scripts! {
    objects;

    a_constructor_makes_an_object_with_methods_and_fields: r#"
        local account = m.Account.new("first", 5)
        same(all(type(account), account:deposit(2), account.balance, account.name), all("userdata", 7, 7, "first"))
        account.name = ("long"):rep(1000)
        same(all(account.name, account.missing, account[1], account.new), all(("long"):rep(1000), nil, nil, nil))
    "#

    a_field_without_a_setter_cannot_be_written: r#"
        local account = m.Account.new("")
        fails("script:3: Account has no writable field 'balance'", function() account.balance = 1 end)
        fails("no writable field '?'", function() account[{}] = 1 end)
        fails("'name' (string expected, got table)", function() account.name = {} end)
    "#

    argument_errors_count_as_the_caller_wrote_the_call: r#"
        local account = m.Account.new("")
        fails("bad argument #1 to 'deposit' (number expected, got Account)", function() account:deposit(account) end)
        fails("bad argument #2 to 'deposit' (number expected", function() account.deposit(account, {}) end)
        local other = { deposit = account.deposit }
        fails("calling 'deposit' on bad self (Account expected, got table)", function() other:deposit(1) end)
    "#

    no_other_value_passes_for_the_type: r#"
        local account = m.Account.new("")
        local imposters = all(nil, 1, "", io.stdout, m.shared(), setmetatable({}, getmetatable(account)))
        for i = 1, imposters.n do
          fails("bad argument #1 to 'deposit' (Account expected, got ", account.deposit, imposters[i], 1)
          fails("bad argument #2 to 'total' (Account expected, got ", account.total, account, imposters[i])
          fails("item 2: Account expected", m.richest, { account, imposters[i] or false })
        end
    "#

    other_userdata_are_borrowed_as_arguments: r#"
        local a, b = m.Account.new("", 1), m.Account.new("", 2)
        a:take_all(b)
        same(all(a.balance, b.balance, a:total(a), m.richest { a, b, a }), all(3, 0, 6, 3))
    "#

    the_same_userdata_twice_is_an_error_if_one_borrow_is_mutable: r#"
        local a = m.Account.new("", 1)
        fails("bad argument #2 to 'take_all' (Account is already in use)", a.take_all, a, a)
        fails("bad argument #2 to 'copy_from' (Account is already in use)", a.copy_from, a, a)
        same(a:deposit(1), 2)
    "#

    a_callback_can_only_share_a_borrow_that_is_shared: r#"
        local a = m.Account.new("", 1)
        a:while_reading(function()
          same(a.balance, 1)
          fails("already in use", a.deposit, a, 1)
          fails("already in use", a.settle, a)
        end)
        fails("already in use", a.while_writing, a, function() return a.balance end)
        same(a:deposit(1), 2)
    "#

    a_method_can_consume_its_value: r#"
        local a = m.Account.new("", 4)
        same(all(a:settle(), alive()), all(4, 0))
        fails("Account is closed", a.settle, a)
        fails("Account is closed", function() return a.balance end)
    "#

    each_userdata_has_its_own_user_values: r#"
        local a, b = m.Account.new(""), m.Account.owned({ "owner" })
        same(all(a:values()), all(nil, nil, nil))
        a:set_values({ 1 }, nil, print)
        collect()
        same({ all(a:values()), all(b:values()) }, { all({ 1 }, nil, print), all({ "owner" }, "owned", nil) })
        fails("Account has no user value 0", a.value, a, 0)
        fails("Account has no user value 4", a.value, a, 4)
        fails("Account has 3 user values, not 4", m.Account.overfull)
    "#

    user_values_never_reach_the_callers_environment: r#"
        local a = m.Account.new("")
        a:set_values({}, "label", print)
        assert(_G[1] == nil and _G[2] == nil and _G[3] == nil)
        _G[1] = {}
        same(all(m.Account.new(""):values()), all(nil, nil, nil))
    "#

    a_cycle_through_a_user_value_is_collected: r#"
        and_collect(function()
          local owner = {}
          owner.account = m.Account.owned(owner)
        end)
        same(alive(), 0)
    "#

    a_value_has_the_alignment_of_its_type: r#"
        for _ = 1, 50 do
          local objects = { m.aligned() }
          same(#objects, 5)
          for _, object in ipairs(objects) do assert(object:is_whole()) end
        end
    "#

    a_state_has_one_shared_value_of_a_type: r#"
        assert(not is_freed(m.shared) and rawequal(m.shared(), m.shared()))
    "#
}
