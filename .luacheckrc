-- Every script runs on Lua 5.1 to 5.5 and LuaJIT.
std = "max"
max_line_length = 120
exclude_files = { "**/target/**", "**/*.d.lua" }
files["tests/hosts"] = { read_globals = { "core", "ngx", "vim" } }
