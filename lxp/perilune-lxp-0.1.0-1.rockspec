rockspec_format = "3.0"
package = "perilune-lxp"
version = "0.1.0-1"
-- `luarocks make` builds the checkout, from its root or from this folder.
source = { url = "." }
description = { summary = "A fast, conformant XML parser that replaces LuaExpat", license = "MIT" }
supported_platforms = { "unix" }
dependencies = { "lua >= 5.1, < 5.6" }

local target = [["${CARGO_TARGET_DIR:-target}"]]
local compile = [[PERILUNE_LUA=`"$(LUA)" -e 'io.write(jit and "jit" or _VERSION:sub(5))'` ]]
  .. "cargo rustc --release --package perilune-lxp --lib --crate-type cdylib --target-dir " .. target
local install = [[mkdir -p "$(LIBDIR)" "$(LUADIR)/lxp" && cp %s/release/liblxp.%s "$(LIBDIR)/lxp.so" && ]]
  .. [[if [ -d lxp ]; then cd lxp; fi && cp -R definitions "$(PREFIX)" && ]]
  .. [[for file in definitions/lxp.*.d.lua; do name=`basename "$file" .d.lua | cut -d . -f 2` && ]]
  .. [[cp ../src/build/submodule.lua "$(LUADIR)/lxp/$name.lua" || exit; done]]

build = {
  type = "command",
  build_command = compile,
  install_command = install:format(target, "so"),
  platforms = {
    macosx = {
      build_command = compile .. " -- -Clink-arg=-undefined -Clink-arg=dynamic_lookup",
      install_command = install:format(target, "dylib"),
    },
  },
}
