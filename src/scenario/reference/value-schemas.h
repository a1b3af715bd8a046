#pragma once

#include <nlohmann/json.hpp>

#include "settings/section.h"

namespace weft::schema {

/// The keys stay in the order of their declarations.
using Schema = nlohmann::ordered_json;

/// Of a table that holds only these settings, and the keys `allowed` with any values. Of several settings
/// with one key, any will do.
Schema OfTable(const std::vector<Section::Declared>& settings, const std::vector<std::string>& allowed = {});

/// The first paragraph of some text of the reference page, with its links written out.
std::string DescriptionFrom(const std::string& markdown);

}  // namespace weft::schema
