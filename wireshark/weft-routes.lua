-- Shows the source routes of encoded-path and slickflow; docs/schemes/slickflow.md has the layouts.
--
--     tshark -X lua_script:wireshark/weft-routes.lua -r CAPTURE -O weft_route

local route = Proto("weft_route", "Weft source route")
local fields = {
  next_port = ProtoField.uint16("weft_route.next_port", "Next port"),
  label_bits = ProtoField.uint8("weft_route.label_bits", "Bits in a label"),
  on_alternative = ProtoField.bool("weft_route.on_alternative", "On an alternative"),
  path = ProtoField.string("weft_route.path", "Path"),
  hop = ProtoField.uint16("weft_route.hop", "Port"),
  alternative = ProtoField.string("weft_route.alternative", "Alternative"),
}
route.fields = fields

local VLAN, SHIM = 0x8100, 0x88b6
local SHIM_FIXED_BYTES = 10

local function bits_of(range)
  local digits = {}
  for i = 0, range:len() * 8 - 1 do
    digits[#digits + 1] = range(math.floor(i / 8), 1):bitfield(i % 8, 1)
  end
  return table.concat(digits)
end

-- A header has port, label_bits, length_bits, alternatives, on_alternative, and bits: the route as a string of
-- digits, cut where it ends.
local function segments_of(header)
  local at = 1
  local function read(count)
    local digits = (header.bits:sub(at, at + count - 1) .. ("0"):rep(count)):sub(1, count)
    at = at + count
    return tonumber(digits, 2)
  end
  local function read_port()
    local label = read(header.label_bits)
    return label ~= 0 and label or math.floor(2 ^ header.label_bits)
  end

  local segments = {}
  local port = header.port
  while port ~= 0 do
    local segment = {port = port, alternatives = {}}
    segments[#segments + 1] = segment
    for _ = 1, header.on_alternative and 0 or header.alternatives do
      local ports = {}
      for i = 1, read(header.length_bits) do ports[i] = read_port() end
      if #ports > 0 then table.insert(segment.alternatives, table.concat(ports, " ")) end
    end
    port = at <= #header.bits and read_port() or 0
  end
  return segments
end

local function show(header, range, tree)
  local segments = segments_of(header)
  local ports = {}
  for i, segment in ipairs(segments) do ports[i] = segment.port end
  local path = #ports > 0 and table.concat(ports, " ") or "ends"
  local item = tree:add(route, range):append_text(": " .. path)
  item:add(fields.next_port, range, header.port)
  item:add(fields.label_bits, range, header.label_bits)
  item:add(fields.on_alternative, range, header.on_alternative)
  local hops = item:add(fields.path, range, path)
  for _, segment in ipairs(segments) do
    local hop = hops:add(fields.hop, range, segment.port)
    for _, alternative in ipairs(segment.alternatives) do hop:add(fields.alternative, range, alternative) end
  end
end

-- The shim, from just after Ethernet.
function route.dissector(bytes, info, tree)
  if bytes:len() < SHIM_FIXED_BYTES then return 0 end
  local length, label_bits, bits = bytes(2, 2):uint(), bytes(7, 1):uint(), bytes(8, 2):uint()
  -- The routing protocols have this EtherType too.
  local sound = label_bits >= 1 and label_bits <= 16 and length == SHIM_FIXED_BYTES + math.ceil(bits / 16) * 2
  if not sound or length > bytes:len() or tostring(info.dl_dst) == "03:57:00:00:00:02" then return 0 end
  show({
    port = bytes(4, 2):uint(),
    label_bits = label_bits,
    length_bits = 8,
    alternatives = bytes(6, 1):bitfield(6, 2),
    on_alternative = bytes(6, 1):bitfield(0, 1) == 1,
    bits = bits_of(bytes(0, length)):sub(SHIM_FIXED_BYTES * 8 + 1, SHIM_FIXED_BYTES * 8 + bits),
  }, bytes(0, length), tree)
  if length < bytes:len() then
    DissectorTable.get("ethertype"):try(bytes(0, 2):uint(), bytes(length):tvb(), info, tree)
  end
  return bytes:len()
end
DissectorTable.get("ethertype"):add(SHIM, route)

-- A route in the addresses. This runs after Wireshark's own dissectors, which read the tag and what follows it.
local tagged = Proto("weft_tagged", "Weft source route in a VLAN tag and the addresses")

function tagged.dissector(bytes, _, tree)
  if bytes:len() < 16 or bytes(12, 2):uint() ~= VLAN then return end
  local tag = bytes(14, 2)
  local label_bits = 8 - tag:bitfield(5, 3)
  -- Byte labels end at the zeros; narrower ones at the last 1 before them.
  local ending = label_bits == 8 and "0*$" or "10*$"
  show({
    port = tag:bitfield(8, 8),
    label_bits = label_bits,
    length_bits = label_bits == 8 and 8 or 4,
    alternatives = tag:bitfield(3, 1) * (1 + tag:bitfield(4, 1)),
    on_alternative = tag:bitfield(2, 1) == 1,
    bits = (bits_of(bytes(6, 6)) .. bits_of(bytes(0, 6))):gsub(ending, "", 1),
  }, bytes(0, 16), tree)
end
register_postdissector(tagged)
