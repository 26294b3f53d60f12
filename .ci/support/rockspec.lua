-- Usage: lua rockspec.lua ROCKSPEC FOLDER
-- Runs a rockspec's commands as LuaRocks does on Windows. There it needs tools of its own, which Debian does not have.
local rockspec, folder = {}, arg[2]:gsub("/", "\\")
assert(loadfile(arg[1], "t", rockspec))()
local build = rockspec.build.platforms and rockspec.build.platforms.windows or rockspec.build
local variables = {
  LUA = arg[-1], LIB_EXTENSION = "dll", PREFIX = folder, LIBDIR = folder .. "/lib", LUADIR = folder .. "/lua",
}
for _, command in ipairs { build.build_command, build.install_command } do
  assert(os.execute("SET CC=cl & " .. command:gsub("%$%(([%u_]+)%)", variables)))
end
