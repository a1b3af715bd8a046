#pragma once

#include "experiment/schemes.h"

namespace weft {

inline std::vector<RegisteredScheme> WithSourceRouting(std::vector<RegisteredScheme> schemes) {
  return schemes;
}

}  // namespace weft
