---Runs functions that wait. All modules in a state share it.
---@class MODULE.Async
local A = {}

---Runs the functions as coroutines until all have ended, and returns the first result of each. The first error cancels
---the others, and is raised. With no function, it runs until no job or callback is left.
---@param ... function
---@return any ...
function A.run(...) end

---Makes waits in coroutines yield to this loop.
---@param loop "uv"|"cqueues"|"nginx"|MODULE.Loop|nil
function A.use(loop) end

---Calls `f` with all but the last of the other arguments. That is a callback, which later gets what `pcall` would give.
---@param f function
---@param ... any
---@return MODULE.Job
function A.start(f, ...) end

---@class MODULE.Job
---@field cancel fun(self: MODULE.Job): boolean Drops what it waits for, with no callback. False if it was over.

---@class MODULE.Loop
---@field watch fun(descriptor: integer, ready: fun()): fun() Calls `ready` while that is readable; the result stops it.
---@field signal? fun(can_yield: boolean): fun()?, fun()? A function that suspends the caller, and one that wakes it.
---@field spawn? fun(body: fun()) Starts a coroutine of the loop's own.
