#pragma once

#include <atomic>

namespace weft {

/// Names what the program is busy with, for as long as it lives, so that another thread can show it. Only the
/// main thread makes them, and a name must be a literal.
class Activity {
 public:
  explicit Activity(const char* name) : m_outer(Slot().exchange(name)) {}
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;
  ~Activity() { Slot() = m_outer; }

  // NOLINTNEXTLINE(readability-convert-member-functions-to-static): only an activity that lives may change
  void Become(const char* name) { Slot() = name; }
  /// Null if there is none.
  static const char* Current() { return Slot(); }

 private:
  static std::atomic<const char*>& Slot() {
    static std::atomic<const char*> name{nullptr};
    return name;
  }

  const char* m_outer;
};

}  // namespace weft
