-- What the rockspec runs, in the Lua that the rock is for: `lua rock.lua PACKAGE [LIBRARY [FROM TO]...]`.
-- It has cargo build the package, copies the library to LIBRARY, and each further file FROM to TO.

local WINDOWS = package.config:sub(1, 1) == "\\"

---@param message string
local function fail(message)
  io.stderr:write("rock.lua: ", message, "\n")
  os.exit(1)
end

---@param command string
---@return string
local function output_of(command)
  local pipe = assert(io.popen(command))
  local output = pipe:read("*a")
  pipe:close()
  return output
end

---Builds for cargo's target, which is this machine unless CARGO_BUILD_TARGET names another.
---@param name string
---@return string path
local function build(name)
  local host = output_of("cargo -vV"):match("host: (%S+)")
  if not host then fail("cargo was not found; install Rust from https://rustup.rs, or use a binary rock") end
  local version = rawget(_G, "jit") and "jit" or _VERSION:sub(5)
  local command = (WINDOWS and "set PERILUNE_LUA=%s&& " or "PERILUNE_LUA=%s "):format(version)
    .. "cargo rustc --release --lib --crate-type cdylib --message-format json-render-diagnostics --package " .. name
  if (os.getenv("CARGO_BUILD_TARGET") or host):find("-apple-", 1, true) then
    command = command .. " -- -Clink-arg=-undefined -Clink-arg=dynamic_lookup"
  end
  -- The package itself comes last, and its library first among its files.
  local files = output_of(command):match('.*"filenames":%["(.*)"build%-finished","success":true')
  if not files then fail("cargo could not build " .. name .. "; its message is above") end
  return (files:gsub("\\(.)", { ["\\"] = "\\", ['"'] = "\1" }):match('^[^"]*'):gsub("\1", '"'))
end

---@param from string
---@param to string
local function copy(from, to)
  local folder = to:match("^(.*)[/\\]")
  if WINDOWS then
    os.execute('mkdir "' .. folder:gsub("/", "\\") .. '" 2>NUL')
  else
    os.execute("mkdir -p '" .. folder:gsub("'", [['\'']]) .. "'")
  end
  local source, failure = io.open(from, "rb")
  if not source then fail("cannot read " .. failure) end
  local target, refusal = io.open(to, "wb")
  if not target then fail("cannot write " .. refusal) end
  if not (target:write(source:read("*a")) and target:close()) then fail("cannot write all of " .. to) end
  source:close()
end

local library = build(arg[1])
if WINDOWS and not io.open(library) then
  -- Cargo gives paths in UTF-8, and Lua takes them in the system's code page.
  library = library:match(".*\\(target\\.*)") or library
end
if arg[2] then copy(library, arg[2]) end
for i = 3, #arg, 2 do copy(arg[i], arg[i + 1]) end
