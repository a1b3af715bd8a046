// The JSON Schema of a whole scenario. It is of draft 7, which editors know best. It requires no key, because
// [sweep] or --set can supply any.

#include <boost/algorithm/string/replace.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "scenario/reference/scenario-tables.h"
#include "scenario/reference/value-schemas.h"
#include "scenario/scenario.h"

namespace weft {
namespace schema {
namespace {

constexpr const char* kSweepDefinitions = R"({
  "values": {"anyOf": [{"type": "array", "minItems": 1}, {"$ref": "#/definitions/range"},
                       {"type": "object", "additionalProperties": {"$ref": "#/definitions/values"}}]},
  "range": {"type": "object", "required": ["from", "to"], "additionalProperties": false,
            "properties": {"from": {"type": "integer", "minimum": 0}, "to": {"type": "integer", "minimum": 0}}},
  "cases": {"type": ["array", "object"], "additionalProperties": {"$ref": "#/definitions/cases"},
            "items": {"anyOf": [{"type": "object", "required": ["label"]}, {"const": ""}]}}
})";

Schema OnlyKeysOf(const ScenarioTable& table) {
  std::set<std::string> keys(table.allowed.begin(), table.allowed.end());
  for (const Section::Declared& setting : table.settings) keys.insert(setting.key);
  Schema only;
  only["propertyNames"]["enum"] = keys;
  return only;
}

/// Editors complete only the keys that stand in `properties`, so the keys of both forms are listed there.
Schema OfEitherBlock(const ScenarioTable& usual, const ScenarioTable& variant) {
  std::vector<Section::Declared> settings = usual.settings;
  const Section::Declared& kind = variant.settings.at(0);
  for (Section::Declared setting : variant.settings) {
    setting.help = fmt::format("With `{} = {}`: {}", kind.key, kind.value, setting.help);
    settings.push_back(setting);
  }
  Schema block = OfTable(settings, usual.allowed);
  block["if"]["required"].push_back(kind.key);
  block["if"]["properties"][kind.key]["enum"] = kind.form.choices;
  block["then"] = OnlyKeysOf(variant);
  block["else"] = OnlyKeysOf(usual);
  return block;
}

/// A regular expression for what can follow the name of a value of this schema in a dotted key.
std::string RestOfKey(const Schema& schema) {
  if (schema.contains("items") && schema["items"].contains("properties"))
    return fmt::format(R"((\.[0-9]+{})?)", RestOfKey(schema["items"]));
  if (!schema.contains("properties")) return R"((\..*)?)";
  std::vector<std::string> choices;
  for (const auto& property : schema["properties"].items()) {
    std::string key = property.key();
    std::replace_if(
        key.begin(), key.end(), [](unsigned char c) { return std::isalnum(c) == 0 && c != '_' && c != '-'; },
        '.');
    choices.push_back(key + RestOfKey(property.value()));
  }
  return fmt::format(R"((\.({}))?)", fmt::join(choices, "|"));
}

/// A key that names no setting of `top` can only hold cases.
Schema OfSweep(const Schema& top) {
  std::vector<std::string> settings;
  for (const auto& property : top["properties"].items())
    settings.push_back(property.key() + RestOfKey(property.value()));
  Schema sweep{{"type", "object"}};
  // Spaces and quotes within a key are not part of the name that it gives.
  const std::string pattern = fmt::format(R"(^({})$|[ "])", fmt::join(settings, "|"));
  sweep["patternProperties"][pattern]["$ref"] = "#/definitions/values";
  sweep["additionalProperties"]["$ref"] = "#/definitions/cases";
  return sweep;
}

Schema& PlaceOf(const ScenarioTable& table, Schema& top) {
  if (table.key.empty()) return top;
  return top[Schema::json_pointer("/properties/" + boost::replace_all_copy(table.key, ".", "/properties/"))];
}

Schema OfScenario() {
  using Role = ScenarioTable::Role;
  Schema top{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "Weft scenario"}};
  const std::vector<ScenarioTable> tables = ScenarioTables();
  for (size_t i = 0; i < tables.size(); ++i) {
    const ScenarioTable& table = tables[i];
    if (table.role == Role::Inline) continue;
    Schema& place = PlaceOf(table, top);
    if (table.role == Role::Variant) {
      place["items"].update(OfEitherBlock(tables[i - 1], table));
      continue;
    }
    Schema body = table.role == Role::Sweep ? OfSweep(top) : OfTable(table.settings, table.allowed);
    if (!table.key.empty() && !table.introduction.empty())
      body["description"] = DescriptionFrom(table.introduction);
    if (table.role == Role::Blocks)
      body = {{"type", "array"}, {"description", body["description"]}, {"items", body}};
    place.update(body);
  }
  top["definitions"] = Schema::parse(kSweepDefinitions);
  return top;
}

}  // namespace
}  // namespace schema

std::string ScenarioSchema() {
  return schema::OfScenario().dump(2, ' ', false, schema::Schema::error_handler_t::replace) + '\n';
}

}  // namespace weft
