//! Conversions of single values and collections, in both directions.

#[perilune::module]
mod values_under_test {
    use std::collections::{BTreeMap, HashMap};
    use std::path::PathBuf;

    use perilune::*;

    struct Percent(u8);

    impl<'l> FromLua<'l> for Percent {
        const SLOT: Slot<Self> = Slot::RELEASED;

        fn from_lua(value: Value<'l>) -> Result<Self> {
            let digits = value.to::<&str>()?.strip_suffix('%');
            let number = digits.and_then(|digits| digits.parse().ok());
            number
                .map(Percent)
                .ok_or_else(|| Error::conversion("percentage expected"))
        }
    }

    impl<'l> IntoLua<'l> for Percent {
        fn into_lua(self) -> impl Push<'l> {
            (f64::from(self.0) / 100.0).into_lua()
        }
    }

    #[derive(FromLua)]
    struct Tree {
        children: Vec<Tree>,
    }

    impl<'l> IntoLua<'l> for Tree {
        fn into_lua(self) -> impl Push<'l> {
            Dyn::new(NewTable::new().field("children", self.children))
        }
    }

    #[function]
    fn tower(height: usize) -> Tree {
        (1..height).fold(Tree { children: vec![] }, |child, _| Tree {
            children: vec![child],
        })
    }

    #[function]
    fn largest() -> (i64, u64) {
        (i64::MAX, u64::MAX)
    }

    /// Exports, for each type, a function that converts its argument to it and back.
    #[init]
    fn identities(module: Table) -> Result<()> {
        macro_rules! export {
            ($($name:literal: $type:ty),*) => {$(
                module.set($name, Closure::with_args($name, |mut args| {
                    let value: $type = args.take()?;
                    args.finish(value)
                }))?;
            )*};
        }
        export! {
            "bool": bool, "i8": i8, "u8": u8, "i32": i32, "u32": u32, "i64": i64, "u64": u64,
            "f32": f32, "f64": f64, "char": char, "slice": &[u8], "bytes": Bytes, "handle": Str,
            "str": &str, "string": String, "path": PathBuf, "option": Option<i64>,
            "either": Either<i64, Vec<i64>>, "list": Vec<String>, "lists": Vec<Vec<u8>>,
            "holes": Vec<Option<i64>>, "borrowed": Vec<&str>, "hash": HashMap<String, i64>, "ordered": BTreeMap<i64, bool>,
            "percent": Percent, "tree": Tree
        }
        Ok(())
    }
}

crate::support::scripts! {
    values_under_test;

    a_value_comes_back_as_it_went: r#"
        local every_byte = ""
        for byte = 0, 255 do every_byte = every_byte .. string.char(byte) end
        -- Only on Unix can a path be any bytes.
        local odd_name = package.config:sub(1, 1) == "/" and "\255" or "é"
        for name, samples in pairs {
          bool = { true, false }, i8 = { -128, 127 }, u8 = { 0, 255 }, i32 = { -2147483648, 2147483647 },
          u32 = { 4294967295 }, i64 = { -9007199254740992, 9007199254740992 }, f32 = { 0.5 },
          f64 = { 0.1, 1 / 0, -1e308 }, char = { "a", "é" }, option = { 1 }, either = { 1, { 1 } },
          slice = { "", every_byte }, bytes = { "", every_byte:rep(9) }, handle = { every_byte },
          str = { "", "a\0é" }, string = { "é" }, path = { "/a b/" .. odd_name },
          list = { {}, { "a", "b" } }, lists = { { {}, { 1, 2 } } }, borrowed = { { "a", "b" } },
          hash = { {}, { a = 1, b = 2 } }, ordered = { { [-1] = false, [7] = true } },
          tree = { { children = { { children = {} } } } },
        } do
          for _, sample in ipairs(samples) do same(m[name](sample), sample) end
        end
        same(all(m.option(nil)), all(nil))
    "#

    a_length_that_the_table_does_not_pay_for_is_refused: r#"
        if not HAS_CONTINUATIONS then return end
        local function claiming(length, index)
          return setmetatable({ 1 }, { __len = function() return length end, __index = index })
        end
        same(m.holes(claiming(60000)), { 1 })
        fails("mostly holes", m.holes, claiming(2 ^ 22))
        -- On a 32-bit machine it is not even a length.
        local _, refusal = pcall(m.holes, claiming(2 ^ 60, function() return 1 end))
        assert(refusal:find("does not fit in memory") or refusal:find("length: value out of range"), refusal)
        same(#m.holes(claiming(150000, function(_, i) return i <= 75000 and i or nil end)), 75000)
    "#

    values_are_coerced_as_luas_library_does_it: r#"
        same(all(m.i64("0x10"), m.i64(3.0), m.f64(" 1.5 "), m.str(12), m.bool(0), m.bool(nil), m.bool()),
          all(16, 3, 1.5, "12", true, false, false))
        same(m.hash({ 5, 6 }), { ["1"] = 5, ["2"] = 6 })
    "#

    a_value_that_does_not_fit_is_refused_with_the_reason: r#"
        for _, case in ipairs {
          { "u8", 256, "value out of range: 256 is not between 0 and 255" },
          { "i8", -129, "value out of range: -129 is not between -128 and 127" },
          { "u64", -1, "value out of range: -1 is not between 0 and 18446744073709551615" },
          { "i64", 1.5, "number has no integer representation" },
          { "i64", 2 ^ 63, "number has no integer representation" },
          { "i64", 0 / 0, "number has no integer representation" },
          { "i64", "1x", "number expected, got string" },
          { "f64", false, "number expected, got boolean" },
          { "str", "ab\255", "invalid UTF-8 at byte 3" },
          { "slice", {}, "string expected, got table" },
          { "char", "ab", "one character expected" },
          { "path", "a\0b", "path contains a NUL byte" },
          { "option", false, "number expected, got boolean" },
          { "either", true, "number or table expected, got boolean" },
          { "either", { "x" }, "item 1: number expected, got string" },
          { "lists", { {}, { 1, 300 } }, "item 2: item 2: value out of range: 300 is not between 0 and 255" },
          { "hash", { a = {} }, "field 'a': number expected, got table" },
          { "ordered", { a = true }, "key: number expected, got string" },
          { "percent", "12", "percentage expected" },
        } do
          fails(("bad argument #1 to '%s' (%s)"):format(case[1], case[3]), m[case[1]], case[2])
        end
    "#

    an_integer_that_lua_cannot_hold_becomes_the_nearest_float: r#"
        local signed, unsigned = m.largest()
        assert(signed == (math.maxinteger or 2 ^ 63) and unsigned == 2 ^ 64)
        if HAS_INTEGERS then assert(m.i64(math.mininteger) == math.mininteger and math.type(m.u8(1.0)) == "integer") end
    "#

    a_type_can_have_its_own_conversions: r#"
        same(m.percent("25%"), 0.25)
    "#

    collections_of_owned_values_can_be_larger_than_a_stack_frame: r#"
        local list, map = {}, {}
        for i = 1, 10000 do list[i], map["k" .. i] = i, i end
        assert(m.list(list)[10000] == "10000" and m.hash(map).k10000 == 10000)
    "#

    cycles_and_runaway_depth_are_errors: r#"
        local cyclic = { children = {} }
        cyclic.children[1] = cyclic
        fails("cyclic, or nested more than 200 levels", m.tree, cyclic)
        assert(m.tower(200).children[1])
        fails("nested more than 200 levels", m.tower, 201)
    "#
}
