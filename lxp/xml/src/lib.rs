//! An XML push parser. It knows nothing of Lua.
