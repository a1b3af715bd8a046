#include "scenario/reference/value-schemas.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "bridging/spanning-tree.h"
#include "scenario/scenario.h"
#include "virtual-mac/virtual-mac.h"

namespace weft::schema {
namespace {

Schema FromValue(const Value& value) {
  if (value.kind == Value::Kind::Text) return value.text;
  if (value.kind == Value::Kind::Integer) return value.integer;
  if (value.kind == Value::Kind::Real) return value.real;
  if (value.kind == Value::Kind::Boolean) return value.text == "true";
  Schema json = value.kind == Value::Kind::Array ? Schema::array() : Schema::object();
  for (const Value& item : value.items)
    (json.is_array() ? json.emplace_back() : json[item.key]) = FromValue(item);
  return json;
}

/// Null if there is no text, or if TOML or JSON cannot hold the value, such as a limit of 2^64 - 1.
Schema FromToml(const std::string& text) {
  try {
    const Value value = ParseToml("v = " + text, "").items.at(0);
    return std::isfinite(value.real) ? FromValue(value) : Schema();
  } catch (const InputError&) {
    return {};
  }
}

template <class Settings>
Schema OfInlineTable() {
  Settings settings;
  return OfTable(SectionOf(settings).List());
}

Schema Either(const Schema& one, const Schema& other) { return {{"anyOf", Schema::array({one, other})}}; }

/// The names of two nodes, and perhaps a third item.
Schema OfLink(const Schema& third) {
  Schema link = Schema::parse(
      R"({"type": "array", "minItems": 2, "maxItems": 3, "items": [{"type": "string"}, {"type": "string"}]})");
  link["items"].push_back(third);
  return link;
}

template <class... Types>
bool IsAmong(const std::type_info& type) {
  return ((type == typeid(Types)) || ...);
}

/// Each must accept all that the type's Codec reads. So a type that is not listed here takes any value.
Schema OfType(const std::type_info& type) {
  Schema whole = Schema::parse(R"({"type": "integer", "minimum": 0})");
  Schema text = Schema::parse(R"({"type": "string"})");
  if (IsAmong<bool>(type)) return Schema::parse(R"({"type": "boolean"})");
  if (IsAmong<uint64_t>(type)) return whole;
  if (IsAmong<double>(type)) return Schema::parse(R"({"type": "number"})");
  if (IsAmong<std::string, Duration, Rate, InputFile, SizeSource, MacAddress, IpAddress, of::SocketAddress>(
          type))
    return text;
  if (IsAmong<Bytes, QueueSize, SizeUnit, sdn::PortRange, sdn::Protocol>(type))
    return Schema::parse(R"({"type": ["string", "integer"], "minimum": 0})");
  if (IsAmong<KeyValues>(type)) return Schema::parse(R"({"type": "object"})");
  if (IsAmong<Ns3Attributes>(type))
    return Schema::parse(
        R"({"type": "object", "additionalProperties": {"type": ["string", "number", "boolean"]}})");
  if (IsAmong<BridgePriorities>(type)) return {{"type", "object"}, {"additionalProperties", whole}};
  if (IsAmong<LinkDirection, sdn::TreeLink>(type)) return OfLink(whole);
  if (IsAmong<LinkChoice>(type)) return Either(OfLink(whole), OfInlineTable<LinkChoice>());
  if (IsAmong<ListedLink>(type)) return OfLink(OfInlineTable<ListedLink>());
  if (IsAmong<ListedHost>(type)) return Either(text, OfInlineTable<ListedHost>());
  return Schema::object();
}

/// A schema can compare only numbers, so the range of a time or a rate is only in its description.
void AddLimit(const Form& form, const char* keyword, const std::string& toml, Schema& schema) {
  if (!IsAmong<uint64_t, double, Bytes>(*form.type) || form.lists > 0) return;
  const Schema limit = FromToml(toml);
  if (limit.is_number()) schema[keyword] = limit;
  if (limit.is_string()) schema[keyword] = ParseBytes(limit.get<std::string>()).count;
}

Schema OfSetting(const Section::Declared& setting) {
  const Form& form = setting.form;
  Schema value = OfType(*form.type);
  if (!form.choices.empty()) value["enum"] = form.choices;
  AddLimit(form, "minimum", form.least, value);
  AddLimit(form, "maximum", form.most, value);
  for (int i = 0; i < form.lists; ++i) value = {{"type", "array"}, {"items", value}};
  if (form.orList) value = Either(value, {{"type", "array"}, {"minItems", 1}, {"items", value}});

  Schema schema{{"description", DescriptionFrom(setting.help)}};
  schema.update(value);
  const Schema usual = setting.hasDefaultInWords ? Schema() : FromToml(setting.value);
  if (!usual.is_null()) schema["default"] = usual;
  return schema;
}

Schema OfSharedKey(const Schema& first, const Schema& second) {
  Schema both = Either(first, second);
  both["description"] =
      first["description"].get<std::string>() + "\n\n" + second["description"].get<std::string>();
  return both;
}

}  // namespace

Schema OfTable(const std::vector<Section::Declared>& settings, const std::vector<std::string>& allowed) {
  Schema properties = Schema::object();
  for (const Section::Declared& setting : settings) {
    Schema& property = properties[setting.key];
    property = property.is_null() ? OfSetting(setting) : OfSharedKey(property, OfSetting(setting));
  }
  for (const std::string& key : allowed) properties[key] = Schema::object();
  return {{"type", "object"}, {"additionalProperties", false}, {"properties", properties}};
}

std::string DescriptionFrom(const std::string& markdown) {
  std::string text = markdown.substr(0, markdown.find("\n\n"));
  std::replace(text.begin(), text.end(), '\n', ' ');
  // An editor would look for the linked page beside the scenario.
  for (size_t middle = 0; (middle = text.find("](", middle)) != std::string::npos; ++middle) {
    const size_t open = text.rfind('[', middle);
    const size_t close = text.find(')', middle);
    if (open == std::string::npos || close == std::string::npos) continue;
    const std::string target = text.substr(middle + 2, close - middle - 2);
    if (target.find("://") != std::string::npos) continue;
    text.replace(open, close + 1 - open,
                 fmt::format("{} (docs/{})", text.substr(open + 1, middle - open - 1), target));
  }
  return text;
}

}  // namespace weft::schema
