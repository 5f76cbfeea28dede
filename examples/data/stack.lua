-- A stack of values.
local Stack = {}
Stack.__index = Stack

local function new() return setmetatable({ size = 0 }, Stack) end

function Stack:push(value)
  self.size = self.size + 1 --[[ grows by one ]]
  self[self.size] = value
  return self
end

print(new():push(1):push("two").size)
