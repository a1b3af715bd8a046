#include "run/version.h"

#include <link.h>

#include <filesystem>

namespace weft {

std::string_view Version() { return WEFT_VERSION; }

std::string_view Ns3Version() { return WEFT_NS3_VERSION; }

// Not every build of ns-3 can be asked for its version, but each has the version in its libraries' names.
std::string Ns3Library() {
  std::filesystem::path found;
  dl_iterate_phdr(
      [](dl_phdr_info* object, size_t /*size*/, void* result) {
        const std::string name = std::filesystem::path(object->dlpi_name).filename();
        if (name.rfind("libns3", 0) != 0 || name.find("-core") == std::string::npos) return 0;
        *static_cast<std::filesystem::path*>(result) = object->dlpi_name;
        return 1;
      },
      &found);
  std::error_code gone;
  const std::filesystem::path real = std::filesystem::canonical(found, gone);
  return gone ? found : real;
}

}  // namespace weft
