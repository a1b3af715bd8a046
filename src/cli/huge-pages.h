#pragma once

#include <cstddef>
#include <future>

namespace weft::cli {

/// Asks for the next part of the heap in huge pages, which makes a large network about a tenth faster. Only
/// the pages that are used take memory. If the system declines, nothing changes.
void PreferHugePages();

/// The same, with room for a network of so many links. With `mayUseThread`, an idle core has the system clear
/// the pages that the network is sure to need, while the first core builds it.
class NetworkMemory {
 public:
  NetworkMemory(size_t links, bool mayUseThread);

 private:
  std::future<void> m_clearing;
};

}  // namespace weft::cli
