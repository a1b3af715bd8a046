#pragma once

#include <nlohmann/json.hpp>

#include <string>

#include "settings/error.h"
#include "settings/text/text-file.h"

namespace weft {

using Json = nlohmann::ordered_json;

/// The version of the result files.
constexpr int kResultFormat = 1;

/// What ended a run early, from a summary's `interrupted_by` that is not "signal".
inline std::string DescribeStop(const Json& cause) {
  return cause == "deadlock" ? "a deadlock of paused links"
                             : "a broadcast storm (floods that circle without end)";
}

/// A result folder's summary.json. Throws InputError.
inline Json ReadSummary(const std::string& folder) {
  const std::string path = folder + "/summary.json";
  Json summary = Json::parse(ReadTextFile(path, uint64_t{1} << 30), nullptr, false);
  if (!summary.is_object() || summary["format"] != kResultFormat) {
    throw InputError({path}, "this is not a summary in a format that this version of Weft knows");
  }
  const auto has = [&](const char* pointer, bool number) {
    const Json::json_pointer at(pointer);
    if (summary.contains(at) && (number ? summary[at].is_number() : summary[at].is_string())) return;
    throw InputError({path}, std::string("the summary lacks ") + (pointer + 1));
  };
  for (const char* text : {"/status", "/scheme", "/topology/kind"}) has(text, false);
  for (const char* number : {"/seed", "/simulated_s", "/warmup_s", "/topology/hosts"}) has(number, true);
  return summary;
}

}  // namespace weft
