#pragma once

#include <string>
#include <type_traits>
#include <typeinfo>
#include <vector>

#include "settings/codec.h"

namespace weft {

/// The values that a setting takes, for a reader that is a program.
struct Form {
  const std::type_info* type = &typeid(void);  ///< of the value, or of the items of its innermost lists
  int lists = 0;                               ///< how deep in lists those items are
  bool orList = false;                         ///< whether a list of such values will do too
  std::vector<std::string> choices = {};       ///< if it is one of some names
  std::string least = {};                      ///< as TOML, or empty if there is no range
  std::string most = {};
};

template <class T, class = void>
struct FormOf {
  static Form Get() { return {&typeid(T)}; }
};

/// It asks the codec, because a program may give some std::vector a codec that does not read a list.
template <class T>
struct FormOf<T, std::void_t<typename Codec<T>::ListedType>> {
  static Form Get() {
    Form form = FormOf<typename Codec<T>::ListedType>::Get();
    ++form.lists;
    return form;
  }
};

}  // namespace weft
