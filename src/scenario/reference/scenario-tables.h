#pragma once

// The tables that a scenario can have. The reference page and the schema are both made from this list.

#include <string>
#include <vector>

#include "settings/section.h"

namespace weft {

struct ScenarioTable {
  enum class Role {
    Single,   ///< [key]
    Blocks,   ///< [[key]]
    Variant,  ///< the keys of those of the blocks above that have a certain `kind`, which is its first key
    Inline,   ///< a table within the value of some setting
    Sweep     ///< its keys are the names of other settings
  };

  Role role = Role::Single;
  std::string key;           ///< dotted, and empty at the top; for Inline, that of the table above
  std::string heading;       ///< in Markdown
  std::string introduction;  ///< the same
  std::string rows = {};     ///< the Markdown table of its settings
  std::vector<Section::Declared> settings = {};
  std::vector<std::string> allowed = {};  ///< keys that it holds but does not declare
};

/// In the order of the reference page, in which a table comes after the one that holds it.
std::vector<ScenarioTable> ScenarioTables();

}  // namespace weft
