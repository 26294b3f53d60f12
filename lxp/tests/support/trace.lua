-- All that a script can see of one parse, as lines that two implementations must agree on.
local lxp, check = require "lxp", require "tests.support.check"

-- Where these are split is left open, so a run of them is one line, with its first position and all its bytes.
local JOINED = { CharacterData = true, Default = true, DefaultExpand = true }

-- `setup` has the `callbacks` by name, and may have a `separator`, `merge` and `triplet`.
return function(document, setup)
  local lines, callbacks = {}, {}
  local run_name, run, run_place, run_bytes

  local function write(name, values, place, bytes)
    lines[#lines + 1] = ("%s %s +%d %s"):format(name, place, bytes, (values:gsub("\n", "\\n")))
  end
  local function end_run()
    if run_name then write(run_name, table.concat(run), run_place, run_bytes) end
    run_name = nil
  end

  for _, name in ipairs(setup.callbacks) do
    local is_joined = JOINED[name] and not (name == "CharacterData" and setup.merge ~= false)
    callbacks[name] = function(parser, ...)
      if run_name ~= name then end_run() end
      if run_name then
        run[#run + 1], run_bytes = ..., run_bytes + parser:getcurrentbytecount()
        return
      end
      -- Expat counts fewer than no bytes for the declaration of an entity whose value it is about to refuse.
      local place, bytes = ("%d:%d:%d"):format(parser:pos()), math.max(parser:getcurrentbytecount(), 0)
      if is_joined then
        run_name, run, run_place, run_bytes = name, { ... }, place, bytes
      else
        write(name, check.show(...), place, bytes)
      end
      return true
    end
  end

  local parser = lxp.new(callbacks, setup.separator, setup.merge)
  parser:returnnstriplet(setup.triplet or false)
  local outcome = check.show(check.feed(parser, document))
  end_run()
  lines[#lines + 1] = outcome .. " at " .. check.show(parser:pos())
  return table.concat(lines, "\n")
end
