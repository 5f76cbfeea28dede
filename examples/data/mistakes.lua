local colours = { "red", "green" "blue" }

local function greet(name)
  print("Hello, " .. name)
  print("Goodbye)
end

local function count(list)
  local total = 0
  for _ in ipairs(list) do
    total = total + 1
  return total
end

greet(count(colours))
