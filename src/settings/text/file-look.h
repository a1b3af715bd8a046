#pragma once

// What a file seems to be, for the message that refuses it as something else.

#include <string>
#include <string_view>

#include "settings/error.h"

namespace weft {

enum class FileRole { Other, Scenario, Topology, SizeTable, FlowList };

/// The end of a message, such as "; the file looks like a topology in GML". Empty if the first lines of
/// `text` suggest nothing, or suggest what was `wanted`.
std::string WhatItLooksLike(std::string_view text, FileRole wanted);

/// As Blaming, for a `step` that reads `text`. A refusal also says what the file looks like.
template <class Step>
auto ReadAs(FileRole wanted, std::string_view text, const Place& place, Step step) {
  try {
    return Blaming(place, step);
  } catch (const InputError& error) {
    throw InputError({}, error.what() + WhatItLooksLike(text, wanted));
  }
}

}  // namespace weft
