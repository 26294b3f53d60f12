rockspec_format = "3.0"
package = "perilune-dir"
version = "0.1.0-1"
-- `luarocks make` builds the checkout, from its root or from this folder.
source = { url = "." }
description = { summary = "Iterators that list and walk folders", license = "MIT" }
supported_platforms = { "unix" }
dependencies = { "lua >= 5.1, < 5.6" }

local target = [["${CARGO_TARGET_DIR:-target}"]]
local compile = [[PERILUNE_LUA=`"$(LUA)" -e 'io.write(jit and "jit" or _VERSION:sub(5))'` ]]
  .. "cargo rustc --release --package perilune-dir --lib --crate-type cdylib --target-dir " .. target
local install = [[mkdir -p "$(LIBDIR)" && cp %s/release/libdir.%s "$(LIBDIR)/dir.so" && ]]
  .. [[if [ -d dir ]; then cd dir; fi && cp -R definitions "$(PREFIX)"]]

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
