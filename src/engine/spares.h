#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <vector>

namespace weft {

/// One thread's stack of things that can be used again, the latest on top. What it has too many of goes to a
/// depot that all the stacks of its type share, so things may be made on one thread and end on another.
///
/// It has no destructor, so that a static one can be used at any time. Any other needs Close.
template <class Thing>
class Spares {
 public:
  /// So many can always be looked at with Below.
  static constexpr size_t kMargin = 4;

  bool Empty() const { return m_top == m_bottom; }
  Thing Take() { return *--m_top; }
  /// One that will be taken soon, or else a Thing{}. Only after a Give or a Restock.
  Thing Below() const { return *(m_top - kMargin); }

  void Give(Thing thing) {
    if (m_top == m_limit) MakeRoom();
    *m_top++ = thing;
  }

  /// Fills an empty stack from the depot. Returns false if that is empty too.
  [[gnu::noinline]] bool Restock() {
    if (m_bottom == nullptr) MakeRoom();
    Depot& depot = GetDepot();
    const std::lock_guard lock(depot.mutex);
    const auto first = depot.things.end() - static_cast<ptrdiff_t>(std::min(kBatch, depot.things.size()));
    m_top = std::copy(first, depot.things.end(), m_top);
    depot.things.erase(first, depot.things.end());
    return !Empty();
  }

  void Close() {
    if (m_bottom == nullptr) return;
    HandIn(m_top);
    delete[](m_bottom - kMargin);
    *this = {};
  }

 private:
  static constexpr size_t kBatch = 2048;

  struct Depot {
    std::mutex mutex;
    std::vector<Thing> things;
  };

  static Depot& GetDepot() {
    static auto* depot = new Depot;
    return *depot;
  }

  [[gnu::noinline]] void MakeRoom() {
    if (m_bottom != nullptr) return HandIn(m_bottom + kBatch);
    auto* room = new Thing[kMargin + 2 * kBatch]();
    m_top = m_bottom = room + kMargin;
    m_limit = m_bottom + 2 * kBatch;
  }

  void HandIn(Thing* end) {
    Depot& depot = GetDepot();
    const std::lock_guard lock(depot.mutex);
    depot.things.insert(depot.things.end(), m_bottom, end);
    m_top = std::copy(end, m_top, m_bottom);
  }

  Thing* m_top = nullptr;
  Thing* m_bottom = nullptr;
  Thing* m_limit = nullptr;
};

}  // namespace weft
