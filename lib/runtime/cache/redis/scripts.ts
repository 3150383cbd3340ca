import { createHash } from 'node:crypto';

export interface LuaScript {
  readonly source: string;
  readonly sha: string;
}

/**
 * KEYS are a namespace's state, entries and order, as docs/caching.md describes them. ARGV[1] is a random text.
 * A generation is the span between two clears. Its name never comes again, even when a command is resent or
 * Redis has lost its data.
 */
const COMMON = `
local state, entries, order = KEYS[1], KEYS[2], KEYS[3]

local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + time[2] / 1000
end

local function server()
  local info = redis.pcall('INFO', 'server')
  return type(info) == 'string' and string.match(info, 'run_id:(%x+)') or ''
end

local function renew()
  redis.call('UNLINK', entries, order)
  local generation = redis.sha1hex((redis.call('HGET', state, 'generation') or '') .. ARGV[1])
  redis.call('HSET', state, 'generation', generation, 'server', server())
  return generation
end

-- Gives the generation, and whether a commit is under way. A writer whose time is up may have committed.
local function inspect()
  local fields = redis.call('HGETALL', state)
  local generation, fenced, lapsed = nil, false, false
  for i = 1, #fields, 2 do
    if fields[i] == 'generation' then
      generation = fields[i + 1]
    elseif string.sub(fields[i], 1, 7) == 'writer:' then
      if tonumber(fields[i + 1]) > now() then
        fenced = true
      else
        redis.call('HDEL', state, fields[i])
        lapsed = true
      end
    end
  end
  if lapsed or not generation then generation = renew() end
  return generation, fenced
end
`;

function script(body: string): LuaScript {
  const source = COMMON + body;
  return { source, sha: createHash('sha1').update(source).digest('hex') };
}

/**
 * Takes a process's field and the id of its connection. Gives the other processes' fields and ids in turn. A Redis
 * that has restarted may have come back with old entries.
 */
export const ENROL = script(`
if redis.call('HGET', state, 'server') ~= server() then renew() end
local fields, others = redis.call('HGETALL', state), {}
for i = 1, #fields, 2 do
  if string.sub(fields[i], 1, 8) == 'process:' then
    table.insert(others, fields[i])
    table.insert(others, fields[i + 1])
  end
end
redis.call('HSET', state, ARGV[2], ARGV[3])
return others
`);

/** Takes the field of a process that owes no clear. */
export const LEAVE = script(`
redis.call('HDEL', state, ARGV[2])
return {}
`);

/** Takes the key, and whether a hit counts as use. Gives [generation, entry]. */
export const GET = script(`
local generation, fenced = inspect()
local entry = not fenced and redis.call('HGET', entries, ARGV[2])
if not entry then return { generation } end
-- A Redis that is out of memory refuses this, but still has the entry.
if ARGV[3] == '1' then redis.pcall('ZADD', order, 'XX', now(), ARGV[2]) end
return { generation, entry }
`);

/** Takes the key, the entry, the generation in which it was read, the size, and the flush interval or -1. */
export const SET = script(`
local generation, fenced = inspect()
if fenced or generation ~= ARGV[4] then return { generation } end
-- Redis may evict one of the two without the other.
if redis.call('HLEN', entries) ~= redis.call('ZCARD', order) then redis.call('UNLINK', entries, order) end
-- A refused command does not undo those before it, so the entry comes last.
redis.call('ZADD', order, now(), ARGV[2])
redis.call('HSET', entries, ARGV[2], ARGV[3])
for _ = tonumber(ARGV[5]) + 1, redis.call('ZCARD', order) do
  redis.call('HDEL', entries, redis.call('ZPOPMIN', order)[1])
end
if ARGV[6] ~= '-1' and redis.call('PTTL', entries) == -1 then
  redis.call('PEXPIRE', entries, ARGV[6])
  redis.call('PEXPIRE', order, ARGV[6])
end
return { generation }
`);

/** Takes the writer's field, and the milliseconds for which it holds off hits and puts. */
export const FENCE = script(`
redis.call('UNLINK', entries, order)
redis.call('HSET', state, ARGV[2], now() + ARGV[3])
return {}
`);

/** Takes the fields of the writers and processes that are done. Gives [generation, the generation before]. */
export const CLEAR = script(`
local before = redis.call('HGET', state, 'generation') or ''
local generation = renew()
for i = 2, #ARGV do redis.call('HDEL', state, ARGV[i]) end
return { generation, before }
`);
