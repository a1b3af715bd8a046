#include "helper/attributes.h"

#include <fmt/format.h>
#include <ns3/boolean.h>
#include <ns3/data-rate.h>
#include <ns3/double.h>
#include <ns3/integer.h>
#include <ns3/nstime.h>
#include <ns3/object-base.h>
#include <ns3/string.h>
#include <ns3/uinteger.h>

#include <algorithm>
#include <iostream>

#include "engine/event-loop.h"

namespace weft {
namespace {

/// As --set would take it. None for a type of value that no setting has.
std::optional<std::string> SettingTextOf(const ns3::AttributeValue& value) {
  if (const auto* text = dynamic_cast<const ns3::StringValue*>(&value)) {
    // ns-3 writes a time with its sign.
    const std::string whole = text->Get();
    return whole.size() > 1 && whole[0] == '+' ? whole.substr(1) : whole;
  }
  if (const auto* time = dynamic_cast<const ns3::TimeValue*>(&value)) {
    const ns3::Time given = time->Get();
    const bool fits = given.IsPositive() && given.GetSeconds() <= ToSeconds(kLongestTime);
    return fits ? ToString(ToDuration(given)) : fmt::format("{}s", given.GetSeconds());
  }
  if (const auto* rate = dynamic_cast<const ns3::DataRateValue*>(&value))
    return ToString(Rate{rate->Get().GetBitRate()});
  if (const auto* flag = dynamic_cast<const ns3::BooleanValue*>(&value)) return fmt::to_string(flag->Get());
  if (const auto* count = dynamic_cast<const ns3::UintegerValue*>(&value))
    return fmt::to_string(count->Get());
  if (const auto* whole = dynamic_cast<const ns3::IntegerValue*>(&value)) return fmt::to_string(whole->Get());
  if (const auto* real = dynamic_cast<const ns3::DoubleValue*>(&value)) return fmt::to_string(real->Get());
  return std::nullopt;
}

void MoveTo(const Place& place, Value& value) {
  value.place = place;
  for (Value& item : value.items) MoveTo(place, item);
}

/// Asks the setting's declaration whether it takes a value, and says why if it does not: ns-3's own message
/// gives no cause.
class SettingChecker : public ns3::AttributeChecker {
 public:
  SettingChecker(std::string type, std::string name, SectionVisit visit)
      : m_type(std::move(type)), m_name(std::move(name)), m_visit(std::move(visit)) {}

  bool Check(const ns3::AttributeValue& value) const override {
    try {
      AttributeValues values;
      values.Set(m_name, value);
      Warnings later;
      m_visit([&](Section& section) { values.ApplyTo(section, m_type, later); });
      return true;
    } catch (const InputError& error) {
      // ns-3 asks twice about a string.
      if (std::exchange(m_lastCause, error.what()) != error.what())
        std::cerr << "error: " << error.what() << '\n';
      return false;
    }
  }

  std::string GetValueTypeName() const override { return "ns3::StringValue"; }
  bool HasUnderlyingTypeInformation() const override { return true; }
  std::string GetUnderlyingTypeInformation() const override { return "std::string"; }
  ns3::Ptr<ns3::AttributeValue> Create() const override { return ns3::Create<ns3::StringValue>(); }
  bool Copy(const ns3::AttributeValue& source, ns3::AttributeValue& destination) const override {
    const std::optional<std::string> text = SettingTextOf(source);
    return text && destination.DeserializeFromString(*text, this);
  }

 private:
  std::string m_type;
  std::string m_name;
  SectionVisit m_visit;
  mutable std::string m_lastCause;
};

/// The types have no objects, only defaults. ConfigStore saves those of an attribute that has a setter.
class DefaultOnly : public ns3::AttributeAccessor {
 public:
  bool Set(ns3::ObjectBase* /*object*/, const ns3::AttributeValue& /*value*/) const override { return false; }
  bool Get(const ns3::ObjectBase* /*object*/, ns3::AttributeValue& /*value*/) const override { return false; }
  bool HasGetter() const override { return false; }
  bool HasSetter() const override { return true; }
};

std::string WithoutQuotes(const std::string& toml) {
  const bool plain = toml.size() > 2 && toml.front() == '"' && toml.find('\\') == std::string::npos;
  return plain ? toml.substr(1, toml.size() - 2) : toml;
}

}  // namespace

std::string AttributeNameOf(std::string_view key) {
  std::string name;
  bool begins = true;
  for (const char c : key) {
    const bool parts = c == '_' || c == '-';
    if (!parts) name += begins ? static_cast<char>(std::toupper(static_cast<unsigned char>(c))) : c;
    begins = parts;
  }
  return name;
}

AttributeValues AttributeValues::ChangedDefaults(const std::string& type) {
  AttributeValues values;
  const ns3::TypeId id = ns3::TypeId::LookupByName(type);
  for (size_t i = 0; i < id.GetAttributeN(); ++i) {
    const ns3::TypeId::AttributeInformation attribute = id.GetAttribute(i);
    if (SettingTextOf(*attribute.initialValue) != SettingTextOf(*attribute.originalInitialValue))
      values.Set(attribute.name, *attribute.initialValue);
  }
  return values;
}

void AttributeValues::Set(const std::string& name, const ns3::AttributeValue& value) {
  const std::optional<std::string> text = SettingTextOf(value);
  if (!text)
    throw InputError({name},
                     "this attribute does not take a value of this type; give the value as a StringValue");
  m_texts[name] = *text;
}

void AttributeValues::Overlay(const AttributeValues& other) {
  for (const auto& [name, text] : other.m_texts) m_texts[name] = text;
}

Origin AttributeValues::ApplyTo(Section& section, const std::string& owner, Warnings& warnings) const {
  const std::vector<Section::Declared> declared = section.List();
  std::vector<std::string> names;
  names.reserve(declared.size());
  for (const Section::Declared& setting : declared) names.push_back(AttributeNameOf(setting.key));

  Value table;
  table.place = {owner};
  for (const auto& [name, text] : m_texts) {
    const auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
      throw InputError({owner},
                       fmt::format("there is no attribute {}{}", Quoted(name), Suggest(name, names)));
    if (text.find_first_not_of(' ') == std::string::npos) continue;
    const Section::Declared& setting = declared[found - names.begin()];
    // ns-3's own flags take these digits too.
    const bool digit = setting.isFlag && (text == "0" || text == "1");
    Assign(table, fmt::format("{}={}", setting.key, digit ? fmt::to_string(text == "1") : text));
    MoveTo({fmt::format("{}::{}", owner, name)}, table.items.back());
  }
  return section.Read(table, warnings);
}

void DeclareAttributes(const std::string& type, const SectionVisit& visit,
                       const std::vector<std::string>& hidden) {
  ns3::TypeId id;
  if (!ns3::TypeId::LookupByNameFailSafe(type, &id))
    id = ns3::TypeId(type.c_str()).SetParent<ns3::ObjectBase>().SetGroupName("Weft");
  visit([&](Section& section) {
    for (const Section::Declared& setting : section.List()) {
      const std::string name = AttributeNameOf(setting.key);
      ns3::TypeId::AttributeInformation known;
      if (std::count(hidden.begin(), hidden.end(), setting.key) > 0 || id.LookupAttributeByName(name, &known))
        continue;
      id.AddAttribute(name, setting.help, ns3::StringValue(WithoutQuotes(setting.value)),
                      ns3::Create<DefaultOnly>(), ns3::Create<SettingChecker>(type, name, visit));
    }
  });
}

}  // namespace weft
