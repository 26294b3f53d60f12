-- A closing state unloads its libraries before it runs the finalizers of older objects. The module
-- must stay mapped for them: if it does not, this script crashes as it ends.
local function use_module()
  assert(#package.loaded.bitarray.new(3) == 3)
end

local older = newproxy and newproxy(true) or setmetatable({}, { __gc = use_module })
getmetatable(older).__gc = use_module
package.loaded.older = older

require "bitarray"
use_module()
