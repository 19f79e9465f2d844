/**
 * Lua that defines `run(script, request, seed)`, which gives true and the result as JSON, or false and an error.
 * A script sees only what `environment` lists, anew for each run. Smocker's Lua is 5.1, so names that 5.4 has
 * dropped are put back.
 */
export const SANDBOX = String.raw`
local function whole(value)
  return math.type(value) == 'float' and math.tointeger(value) or value
end

local function copy(from, names)
  local to = {}
  for name in names:gmatch('%S+') do to[name] = from[name] end
  return to
end

local function extended(library, more)
  return setmetatable(more, { __index = library })
end

local function environment(request)
  local env = copy(_G, [[assert error ipairs next pairs pcall xpcall select tonumber type
    rawequal rawget rawset rawlen setmetatable]])
  env.string = extended(string, {})
  env.utf8 = extended(utf8, {})
  env.table = extended(table, { getn = function(list) return #list end })
  env.math = extended(math, {
    pow = function(base, exponent) return whole(base ^ exponent) end,
    randomseed = function(seed) math.randomseed(math.floor(seed)) end,
  })
  env.os = copy(os, 'clock date difftime time')
  env.unpack = table.unpack
  env.print = function() end
  env.tostring = function(value) return tostring(whole(value)) end
  env.require = function(name)
    return type(env[name]) == 'table' and env[name] or error('there is no module "' .. name .. '"', 2)
  end
  env.request = request
  env._G = env
  return env
end

-- Smocker's tables are walked by calling them: for name, values in request.headers() do
local CALLABLE = { __call = function(self) return next, self, nil end }

local function prepared(value)
  if type(value) ~= 'table' then return value end
  for _, member in pairs(value) do prepared(member) end
  return setmetatable(value, CALLABLE)
end

local function quoted(text)
  return '"' .. text:gsub('[%c"\\]', function(found) return ('\\u%04x'):format(found:byte()) end) .. '"'
end

local function json(value, depth)
  local kind = type(value)
  if kind == 'string' then return quoted(value) end
  if kind == 'boolean' then return tostring(value) end
  if kind == 'number' and value - value == 0 then return tostring(whole(value)) end
  if kind ~= 'table' then return 'null' end
  if depth > 100 then error('the result holds itself, or is nested deeper than 100', 0) end
  local parts = {}
  if #value > 0 or next(value) == nil then
    for index = 1, #value do parts[index] = json(value[index], depth + 1) end
    return '[' .. table.concat(parts, ',') .. ']'
  end
  for key, member in pairs(value) do
    parts[#parts + 1] = quoted(tostring(key)) .. ':' .. json(member, depth + 1)
  end
  table.sort(parts)
  return '{' .. table.concat(parts, ',') .. '}'
end

local function execute(script, request, seed)
  local given = assert(load('return ' .. request, '=request', 't', {}))()
  local chunk, complaint = load(script, '=script', 't', environment(prepared(given)))
  if not chunk then error(complaint, 0) end
  if not given then return 'null' end
  math.randomseed(seed)
  return json((chunk()), 0)
end

function run(...)
  local ok, result = pcall(execute, ...)
  return ok, type(result) == 'string' and result or 'the script raised an error that is not text'
end
`;
