//! Null, light userdata, metatables of new tables, and the mark of arrays.

#[perilune::module]
mod marks {
    use perilune::data::{ArrayMark, LightUserData, Null};
    use perilune::*;

    #[constant(name = "null")]
    const NULL: Null = Null;

    #[constant(name = "mark")]
    const MARK: ArrayMark = ArrayMark;

    #[function]
    fn pointer(address: usize) -> LightUserData {
        LightUserData(std::ptr::without_provenance_mut(address))
    }

    #[function]
    fn address(LightUserData(pointer): LightUserData) -> usize {
        pointer.addr()
    }

    #[function]
    fn nullable(value: Either<Null, i64>) -> Either<Null, i64> {
        value
    }

    #[function]
    fn is_marked(table: Table<'_>) -> Result<bool> {
        ArrayMark::is_on(table)
    }

    #[function]
    fn marked<'l>(count: i64) -> impl IntoLua<'l> {
        Seq(1..=count).metatable(ArrayMark)
    }

    #[function]
    fn object<'l>(metatable: Value<'l>) -> impl IntoLua<'l> {
        let table = NewTable::new().field("before", 1).metatable(metatable);
        table.field("after", 2)
    }

    #[function]
    fn with_default<'l>(default: String) -> impl IntoLua<'l> {
        let defaults = NewTable::new().field("name", default);
        NewTable::new().metatable(NewTable::new().field("__index", defaults))
    }
}

crate::support::scripts! {
    marks;

    a_light_userdata_keeps_its_address: r#"
        assert(type(m.pointer(4096)) == "userdata" and m.pointer(4096) == m.pointer(4096))
        assert(m.pointer(4096) ~= m.pointer(8) and m.address(m.pointer(4096)) == 4096)
        fails("bad argument #1 to 'address' (light userdata expected, got ", m.address, io.stdout)
        fails("light userdata expected, got number", m.address, 0)
    "#

    null_is_the_light_userdata_of_address_0: r#"
        assert(m.null == m.pointer(0) and m.nullable(m.null) == m.null and m.nullable(3) == 3)
        fails("got nil", m.nullable, nil)
        fails("got userdata", m.nullable, m.pointer(8))
    "#

    a_state_has_one_mark: r#"
        same(m.marked(2), { 1, 2 })
        collect()
        assert(getmetatable(m.marked(0)) == m.mark and next(m.mark) == nil)
        assert(m.is_marked(m.marked(0)) and not m.is_marked {} and not m.is_marked(setmetatable({}, {})))
    "#

    a_new_table_gets_its_metatable_and_is_filled_raw: r#"
        local metatable = { __newindex = error }
        local object = m.object(metatable)
        same(object, { before = 1, after = 2 })
        assert(getmetatable(object) == metatable and getmetatable(m.object(nil)) == nil)
        assert(m.with_default("none").name == "none")
        fails("a metatable must be a table or nil, got string", m.object, "text")
    "#
}
