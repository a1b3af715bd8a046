#pragma once

// A fuzz target defines Fuzz. Any exception but InputError, and any Require that fails, is a finding.

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "settings/error.h"

void Fuzz(std::string_view bytes);

inline void Require(bool holds) {
  if (!holds) std::abort();
}

// NOLINTNEXTLINE(misc-definitions-in-headers): each target is one file
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  try {
    Fuzz({reinterpret_cast<const char*>(data), size});
  } catch (const weft::InputError& refusal) {
    Require(refusal.what()[0] != 0);
  }
  return 0;
}
