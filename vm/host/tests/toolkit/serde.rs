//! Any serde type, to and from Lua values.

#[perilune::module]
mod records {
    use std::cell::RefCell;
    use std::collections::BTreeMap;

    use perilune::*;
    use serde::{Deserialize, Serialize};

    #[derive(Serialize, Deserialize)]
    enum Shape {
        Point,
        Circle(f64),
        Line(i8, i8),
        Box { width: u32 },
    }

    #[derive(Serialize, Deserialize)]
    struct Id(u64);

    #[derive(Serialize, Deserialize)]
    #[serde(untagged)]
    enum Any {
        Flag(bool),
        Integer(i64),
        Float(f64),
        Text(String),
        List(Vec<Any>),
        Map(BTreeMap<String, Any>),
    }

    #[derive(Serialize, Deserialize)]
    struct Drawing {
        id: Id,
        title: Option<String>,
        shapes: Option<Vec<Shape>>,
        pair: Option<(Option<char>, Option<bool>)>,
        gaps: Option<Vec<Option<u8>>>,
        layers: Option<BTreeMap<i32, String>>,
        bytes: Option<std::ffi::CString>,
    }

    #[function]
    fn drawing(drawing: Serde<Drawing>) -> Serde<Drawing> {
        drawing
    }

    #[function]
    fn any(value: Serde<Any>) -> Serde<Any> {
        value
    }

    #[derive(Serialize)]
    struct Ring<'a>(RefCell<Option<&'a Ring<'a>>>);

    #[derive(Serialize)]
    struct Link<'a> {
        next: RefCell<Option<&'a Link<'a>>>,
    }

    #[function]
    fn cyclic<'l>(lua: Lua<'l>, through_tables: bool) -> Result<Value<'l>> {
        let (ring, link) = (Ring(None.into()), Link { next: None.into() });
        ring.0.replace(Some(&ring));
        link.next.replace(Some(&link));
        if through_tables {
            lua.make(Serde(&link))
        } else {
            lua.make(Serde(&ring))
        }
    }

    #[function]
    fn unserializable() -> Serde<RefCell<u8>> {
        let cell = RefCell::new(0);
        std::mem::forget(cell.borrow_mut());
        Serde(cell)
    }
}

crate::support::scripts! {
    records;

    every_shape_of_data_comes_back_as_it_went: r#"
        for _, drawing in ipairs {
          { id = 1 },
          { id = 2, title = "é", layers = { "first", [-3] = "below" }, bytes = "\255", shapes = {} },
          { id = 3, shapes = { "Point", { Circle = 0.5 }, { Line = { -1, 1 } }, { Box = { width = 2 } } } },
          { id = 4, pair = { "x", false }, gaps = { nil, 2, nil, 4 } },
          { id = 5, pair = { "x" } },
        } do
          same(m.drawing(drawing), drawing)
        end
        same(m.drawing { id = 6.0, unknown = _G }, { id = 6 })
    "#

    a_self_describing_type_tells_lists_from_maps: r#"
        local value = { list = { 1, 2.5, "3", false, {} }, map = { a = { b = true } } }
        same(m.any(value), value)
    "#

    an_error_gives_the_path_to_the_fault: r#"
        for message, drawing in pairs {
          ["struct Drawing expected, got string"] = "text",
          ["missing field 'id'"] = {},
          ["field 'id': u64 expected, got number 1.5"] = { id = 1.5 },
          ["field 'id': u64 expected, got number -1"] = { id = -1 },
          ["field 'title': a string expected, got function"] = { id = 1, title = print },
          ["field 'title': invalid UTF-8 at byte 1"] = { id = 1, title = "\255" },
          ["field 'shapes': item 2: unknown variant `Star`"] = { id = 1, shapes = { "Point", "Star" } },
          ["field 'shapes': item 1: field 'Box': field 'width': u32 expected, got boolean"] =
            { id = 1, shapes = { { Box = { width = true } } } },
          ["field 'shapes': item 1: a variant's name, or a table with it as the one key, expected"] =
            { id = 1, shapes = { { Circle = 1, Point = 2 } } },
          ["field 'shapes': list expected, got a table with the key \"x\""] = { id = 1, shapes = { "Point", x = 1 } },
          ["field 'pair': list of 2 items expected, got 3"] = { id = 1, pair = { "x", true, 3 } },
          ["field 'gaps': list expected, got a table that is mostly holes"] = { id = 1, gaps = { [1e9] = 1 } },
          ["field 'layers': key: i32 expected, got string"] = { id = 1, layers = { a = "" } },
        } do
          fails("bad argument #1 to 'drawing' (" .. message, m.drawing, drawing)
        end
    "#

    a_cycle_is_an_error_but_a_shared_table_is_not: r#"
        local shared = { 1 }
        same(m.any { shared, shared }, { { 1 }, { 1 } })
        shared[2] = { back = shared }
        fails("item 2: field 'back': table contains itself", m.any, shared)
        fails("cyclic, or nested more than 200 levels", m.cyclic, true)
        fails("cyclic, or nested more than 200 levels", m.cyclic, false)
    "#

    runaway_depth_is_an_error: r#"
        local function nest(depth)
          local t = { true }
          for _ = 2, depth do t = { t } end
          return t
        end
        assert(m.any(nest(150))[1][1])
        fails("nested more than 200 levels", m.any, nest(50000))
    "#

    a_table_can_be_larger_than_a_stack_frame: r#"
        local list, map = {}, {}
        for i = 1, 9000 do list[i], map["k" .. i] = "v", i end
        local got = m.any { list, map }
        assert(#got[1] == 9000 and got[2].k9000 == 9000)
    "#

    a_failure_to_serialize_is_raised: r#"
        fails("already mutably borrowed", m.unserializable)
    "#
}
