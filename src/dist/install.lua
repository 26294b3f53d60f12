-- Installs a native Lua module from its release, with no compiler. Written by `perilune dist`.
-- Run it with the Lua that is to load the module. In Neovim: `:luafile install.lua`.

local USAGE = [[
usage: lua install.lua [--from URL_OR_FOLDER] [--into FOLDER] [--lua VERSION] [--target TRIPLE]
  --from     where the archives are; by default beside this file, or else where they were released
  --into     where to put the module; by default the current folder, and in Neovim `lua` beside this file
  --lua      5.1 to 5.5 or jit, for another Lua than this one
  --target   for another platform than this one]]

---@class Release
---@field name string
---@field version string
---@field repository string?
---@field url string? where the archives are served
---@field sums table<string, string> the SHA-256 of each archive, by its name

---@type Release
local release = {}

local is_windows = package.config:sub(1, 1) == "\\"
local is_neovim = rawget(_G, "vim") and rawget(_G, "vim").api ~= nil
local jit = package.loaded.jit
local script = debug.getinfo(1, "S").source:match("^@(.*)")
local beside = script and script:match(is_windows and "^(.*)[/\\]" or "^(.*)/") or "."

---@param message string
---@param ... string
local function fail(message, ...)
  error(message:format(...), 0)
end

--- Runs a program, whose arguments reach it as they are.
---@param program string
---@param ... string
---@return boolean succeeded
---@return string output with its messages
local function run(program, ...)
  local words = { program }
  for i, word in ipairs { ... } do
    if is_windows then
      if word:find('["%c]') then fail("Windows cannot pass on %s", word) end
      -- Only outside the quotes can a `%` be escaped. Backslashes before a quote count half.
      words[i + 1] = '"' .. word:gsub("(\\*)%%", '%1%1"^%%"'):gsub("\\+$", "%0%0") .. '"'
    else
      words[i + 1] = "'" .. word:gsub("'", [['\'']]) .. "'"
    end
  end
  -- Lua 5.1 and LuaJIT give no exit status of a pipe.
  local pipe = assert(io.popen(table.concat(words, " ") .. " 2>&1 && echo :succeeded"))
  local output, successes = (pipe:read("*a") or ""):gsub(":succeeded%s*$", "")
  pipe:close()
  return successes == 1, (output:gsub("%s+$", ""))
end

--- Runs the first of these commands whose program is installed.
---@param commands string[][]
---@return boolean succeeded
---@return string output
local function run_any(commands)
  local programs = {}
  for i, command in ipairs(commands) do
    programs[i] = command[1]
    -- Git for Windows has programs of the same names, which take `C:` for a host.
    if is_windows then command[1] = "%SystemRoot%\\System32\\" .. command[1] .. ".exe" end
    if is_windows or run("command", "-v", command[1]) then
      return run((table.unpack or unpack)(command))
    end
  end
  fail("this needs the program %s; install it", table.concat(programs, " or "))
end

--- The path in a form that no program takes for an option or a host.
---@param path string
---@return string
local function plain(path)
  if is_windows then path = path:gsub("/", "\\") end
  local is_absolute = path:find(is_windows and "^%a:" or "^/") or is_windows and path:find("^\\")
  return (is_absolute or path:find("^%.%.?[/\\]") or path == ".") and path or plain("./" .. path)
end

---@param path string
---@param count integer?
---@return string? bytes all, or the first `count`
local function read(path, count)
  local file = io.open(path, "rb")
  if not file then return nil end
  local bytes = file:read(count or "*a")
  file:close()
  return bytes
end

---@param path string
local function make_folder(path)
  path = plain(path)
  local made, why
  if is_windows then
    made, why = run("dir", path .. "\\")
    if not made then made, why = run("mkdir", path) end
  else
    made, why = run("mkdir", "-p", path)
  end
  if not made then fail("cannot write in %s: %s; choose another folder with --into", path:match("^(.*)[/\\]"), why) end
end

--- The platform of this very process, which may be a 32-bit Lua on a 64-bit system.
---@return string[] triples those that it can load, the best first
local function own_triples()
  if is_windows then
    local processors = { AMD64 = "x86_64", ARM64 = "aarch64", x86 = "i686" }
    local start = (processors[os.getenv("PROCESSOR_ARCHITECTURE")] or "unknown") .. "-pc-windows-"
    return { start .. "msvc", start .. "gnu" }
  end
  local known, words = run("uname", "-sm")
  if not known then fail("cannot tell what system this is: %s; name it with --target", words) end
  local system, processor = words:match("(%S+)%s+(%S+)$")
  if system == "Darwin" then
    processor = jit and jit.arch or processor
    return { (({ arm64 = "aarch64", x64 = "x86_64" })[processor] or processor) .. "-apple-darwin" }
  elseif system ~= "Linux" then
    return { processor .. "-unknown-" .. system:lower() }
  end

  -- An ELF header has the processor at offset 18, and on ARM the flag for hardware floats at 37.
  local header = read("/proc/self/exe", 40)
  local machines = { [3] = "i686", [40] = "armv7", [62] = "x86_64", [183] = "aarch64" }
  if not processor:find("^armv[56]") then
    processor = header and machines[header:byte(19)] or processor:gsub("^i%d86$", "i686"):gsub("^armv[78]l$", "armv7")
  end
  local floats = ""
  if processor:find("^arm") then floats = header and header:byte(38) % 8 < 4 and "eabi" or "eabihf" end
  local loaded = read("/proc/self/maps") or select(2, run("ldd", "--version"))
  if loaded:find("/bionic/", 1, true) then return { processor .. "-linux-android" } end
  local is_musl = loaded:find("/ld%-musl%-") or loaded:find("/libc%.so\n") or loaded:find("^musl libc")
  return { processor .. "-unknown-linux-" .. (is_musl and "musl" or "gnu") .. floats }
end

---@param lua string
---@param triples string[]
---@return string archive
local function choose(lua, triples)
  local start = ("%s-%s-lua"):format(release.name, release.version)
  -- Lua 5.1 and LuaJIT load each other's modules.
  for _, version in ipairs { lua, ({ jit = "5.1", ["5.1"] = "jit" })[lua] } do
    for _, triple in ipairs(triples) do
      local name = start .. version .. "-" .. triple .. (triple:find("-windows-", 1, true) and ".zip" or ".tar.gz")
      if release.sums[name] then return name end
    end
  end
  fail("there is no binary for Lua %s on %s. To build it from source, install Rust from https://rustup.rs, "
    .. "and in %s run `luarocks make`, or `perilune build --lua %s`",
    lua, triples[#triples], release.repository and "a clone of " .. release.repository or "the module's source", lua)
end

--- Brings the archive to `path`. The sum is taken of this copy, which nobody else changes meanwhile.
---@param source string a URL or a folder
---@param archive string
---@param path string
local function fetch(source, archive, path)
  if source:find("^https?://") then
    local url = (source:gsub("/*$", "", 1) .. "/" .. archive):gsub("%%%x?%x?", function(escape)
      return #escape == 3 and escape or "%25" .. escape:sub(2)
    end):gsub("[^A-Za-z0-9%%%-._~:/@!$&'()*+,;=%[%]]", function(byte) return ("%%%02X"):format(byte:byte()) end)
    local fetched, why = run_any {
      { "curl", "-fsSLg", "--connect-timeout", "30", "--speed-limit", "1", "--speed-time", "60", "-o", path, url },
      { "wget", "-q", "-T", "60", "-t", "1", "-O", path, url },
    }
    if not fetched then fail("cannot download %s: %s", url, why ~= "" and why or "it is not there, or was cut") end
  else
    local bytes = read(source .. "/" .. archive)
    if not bytes then fail("cannot read %s in %s; name its folder or URL with --from", archive, source) end
    local file, why = io.open(path, "wb")
    if not (file and file:write(bytes) and file:close()) then fail("cannot write %s", why or path) end
  end

  local summed, output = run_any(is_windows and { { "certutil", "-hashfile", path, "SHA256" } } or {
    { "sha256sum", path }, { "shasum", "-a", "256", path }, { "openssl", "dgst", "-sha256", "-r", path },
  })
  if not summed then fail("cannot take the sum of %s: %s", archive, output) end
  local sum = ("\n" .. output):match("\n\\?(" .. ("%x"):rep(64) .. ")") or output
  if sum:lower() ~= release.sums[archive] then
    fail("%s is cut, damaged or of another release: its SHA-256 is %s, not %s", archive, sum, release.sums[archive])
  end
end

---@param archive string
---@param folder string
---@return string[] files
local function unpack_archive(archive, folder)
  make_folder(folder)
  local listed, output = run_any { { "tar", "-tzf", archive } }
  if not listed then fail("cannot read the archive: %s", output) end
  -- GNU tar would read escapes in the folder of `-C`.
  local unpacked, why = run_any {
    is_windows and { "tar", "-xmf", archive, "-C", folder }
      or { "sh", "-c", '{ cd "$1" && tar -xmozf -; } <"$2"', "sh", folder, archive },
  }
  if not unpacked then fail("cannot unpack the archive: %s", why) end
  local files = {}
  for line in output:gmatch("[^\r\n]+") do
    -- A line may also be a warning.
    if read(folder .. "/" .. line, 0) then files[#files + 1] = line end
  end
  return files
end

--- Renames each file into its place, or else leaves all as they were. Writing into an old library would
--- crash a program that has it loaded.
---@param files string[]
---@param staging string
---@param into string
local function put_in_place(files, staging, into)
  for _, file in ipairs(files) do
    if file:find("/") then make_folder(into .. "/" .. file:match("^(.*)/")) end
  end
  for i, file in ipairs(files) do
    local path, old = into .. "/" .. file, staging .. "/old" .. i
    if is_windows then
      os.rename(path, old)
    elseif not run("ln", path, old) then
      run("cp", "-p", path, old)
    end
    local moved, why = os.rename(staging .. "/new/" .. file, path)
    if not moved then
      if is_windows then os.rename(old, path) end
      for done = 1, i - 1 do
        local earlier, kept = into .. "/" .. files[done], staging .. "/old" .. done
        if is_windows or not read(kept, 0) then os.remove(earlier) end
        os.rename(kept, earlier)
      end
      fail("cannot write %s: %s", path, why:match("[^:]*$"):match("^%s*(.*)"))
    end
  end
end

---@param words string[]
---@return table<string, string>
local function parse(words)
  local options = {}
  for i = 1, #words, 2 do
    local name = ({ ["--from"] = "from", ["--into"] = "into", ["--lua"] = "lua", ["--target"] = "target" })[words[i]]
    if not name then fail("%s is no option; --help lists them", words[i]) end
    if (words[i + 1] or "") == "" then fail("%s needs a value", words[i]) end
    options[name] = words[i + 1]
  end
  return options
end

---@param words string[]
---@return string report
local function install(words)
  if words[1] == "--help" or words[1] == "-h" then return USAGE end
  local options = parse(words)
  local lua = options.lua or jit and "jit" or _VERSION:match("%d+%.%d+")
  local archive = choose(lua, options.target and { options.target } or own_triples())
  local source = options.from or not read(beside .. "/" .. archive, 0) and release.url or beside
  local into = plain(options.into or is_neovim and beside .. "/lua" or ".")

  -- Inside the destination, since a rename cannot leave its file system.
  local staging = plain(("%s/.%s-%d-%s"):format(into, release.name, os.time(), tostring({}):match("%x+$")))
  make_folder(staging)
  local succeeded, why = pcall(function()
    fetch(source, archive, plain(staging .. "/archive"))
    local files = unpack_archive(plain(staging .. "/archive"), plain(staging .. "/new"))
    put_in_place(files, staging, into)
  end)
  if is_windows then run("rmdir /s /q", staging) else run("rm", "-rf", staging) end
  if not succeeded then error(why, 0) end
  return ("Installed %s in %s"):format(archive, into)
end

--- A path or a server's answer may hold what a terminal would obey.
---@param text string
---@return string
local function printable(text)
  return (text:gsub("%c", function(byte) return byte == "\n" and byte or ("\\%d"):format(byte:byte()) end))
end

-- As a program it has `arg`, and an exit code. Under `loadfile` it takes the same words, and raises.
local is_program = type(arg) == "table" and script ~= nil and arg[0] == script
local succeeded, report = pcall(install, is_program and arg or { ... })
if succeeded then
  print(printable(report))
  return
end
report = printable(("%s was not installed: %s"):format(release.name, tostring(report)))
if not is_program then error(report, 0) end
io.stderr:write(report, "\n")
os.exit(1)
