#include "scenario/rules/json-document.h"

#include <nlohmann/json.hpp>

#include <sstream>

namespace weft {
namespace {

using Json = nlohmann::json;
using Event = Json::parse_event_t;

Value Scalar(const Json& json) {
  Value value;
  value.text = json.is_string() ? json.get<std::string>() : json.dump();
  value.kind =
      json.is_string() ? Value::Kind::Text : (json.is_boolean() ? Value::Kind::Boolean : Value::Kind::Real);
  if (json.is_number()) value.real = json;
  if (json.is_boolean()) value.integer = json.get<bool>() ? 1 : 0;
  if (json.is_number_integer() && std::abs(value.real) < 0x1p63) {
    value.kind = Value::Kind::Integer;
    value.integer = json;
  }
  return value;
}

/// A scalar, or a list or table that is still empty.
Value Begun(Event event, const Json& json) {
  Value value = event == Event::value ? Scalar(json) : Value();
  if (event == Event::array_start) value.kind = Value::Kind::Array;
  return value;
}

}  // namespace

Value ParseJson(const std::string& text, const std::string& source) {
  constexpr int kDeepest = 16;
  std::istringstream in(text);
  size_t counted = 0;
  Place place{source, 1};
  // The parser has read at most one character past the token, and that is not counted.
  const auto here = [&] {
    const auto read = static_cast<size_t>(in.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in));
    for (; counted + 1 < read; ++counted) place.line += text[counted] == '\n' ? 1 : 0;
    return place;
  };
  std::vector<Value> open(1);
  std::string key;
  const auto build = [&](int depth, Event event, const Json& json) {
    if (depth > kDeepest) throw InputError(here(), "the file is nested more than 16 deep");
    if (event == Event::key) {
      key = json;
      if (open.back().Find(key) != nullptr)
        throw InputError(here(), "the key " + Quoted(key) + " is given twice");
    } else if (event == Event::object_end || event == Event::array_end) {
      open[open.size() - 2].items.push_back(std::move(open.back()));
      open.pop_back();
    } else {
      Value value = Begun(event, json);
      value.key = std::exchange(key, {});
      value.place = here();
      if (event != Event::value || !json.is_null())
        (event == Event::value ? open.back().items : open).push_back(std::move(value));
    }
    return true;
  };
  try {
    static_cast<void>(Json::parse(in, build, true, true).size());
  } catch (const Json::exception& error) {
    const std::string cause = error.what();
    const size_t dash = cause.find(" - ");
    throw InputError(
        here(), "this is not JSON: " +
                    Quoted(cause.substr(dash != std::string::npos ? dash + 3 : cause.find("] ") + 2, 120)));
  }
  if (open[0].items.empty()) throw InputError(place, "the file holds only null");
  return std::move(open[0].items[0]);
}

}  // namespace weft
