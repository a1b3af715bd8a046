#pragma once

// Declared settings as ns-3 attributes. The key `lock_time` is the attribute LockTime.

#include <ns3/attribute.h>

#include <functional>
#include <map>
#include <string>

#include "settings/section.h"

namespace weft {

/// "lock_time" and "arp-path" become "LockTime" and "ArpPath".
std::string AttributeNameOf(std::string_view key);

/// Values for the settings of one Section, by the names of their attributes.
class AttributeValues {
 public:
  /// Those defaults of the type that the program has changed.
  static AttributeValues ChangedDefaults(const std::string& type);

  /// Takes a TimeValue, DataRateValue, BooleanValue, UintegerValue, IntegerValue or DoubleValue, or a
  /// StringValue with what --set would take. An empty one leaves the setting as it is. Throws InputError.
  void Set(const std::string& name, const ns3::AttributeValue& value);
  /// Adds the other's values, in place of any with the same names.
  void Overlay(const AttributeValues& other);
  void Erase(const std::string& name) { m_texts.erase(name); }

  /// Sets the section's variables. Messages name each attribute as "OWNER::NAME". Throws InputError.
  Origin ApplyTo(Section& section, const std::string& owner, Warnings& warnings) const;

 private:
  std::map<std::string, std::string> m_texts;
};

/// Calls its argument with the section of a new object, which has every default.
using SectionVisit = std::function<void(const std::function<void(Section&)>&)>;

/// Makes the ns-3 type, unless it exists, and gives it an attribute for each setting that is not `hidden`. A
/// value is checked by the setting's own declaration as soon as it is made the default.
void DeclareAttributes(const std::string& type, const SectionVisit& visit,
                       const std::vector<std::string>& hidden = {});

}  // namespace weft
