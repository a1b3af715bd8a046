#pragma once

// The parts that a scenario chooses by name: schemes, topologies, patterns and congestion controls.

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "settings/section.h"

namespace weft {

/// Throws std::invalid_argument unless the name has only lower-case letters, digits and hyphens.
void CheckPlainName(std::string_view what, const std::string& name);

/// The built-in parts of one kind, and those that the program adds. An Entry has a `name`.
template <class Entry>
class Registry {
 public:
  /// `what` names the kind in messages, as in "scheme".
  Registry(std::string what, std::vector<Entry> builtIn)
      : m_what(std::move(what)), m_entries(std::move(builtIn)), m_builtIn(m_entries.size(), true) {
    for (const Entry& entry : m_entries) m_names.push_back(entry.name);
  }

  /// An entry with the name of a built-in one takes its place, so that a later release cannot break a program
  /// by building that name in. Throws std::invalid_argument for a bad name, or one that was added before.
  void Add(Entry entry) {
    CheckPlainName(m_what, entry.name);
    const std::optional<size_t> index = Find(entry.name);
    if (!index) {
      m_names.push_back(entry.name);
      m_builtIn.push_back(false);
      m_entries.push_back(std::move(entry));
      return;
    }
    if (!m_builtIn[*index])
      throw std::invalid_argument("the " + m_what + " " + Quoted(entry.name) + " is registered twice");
    m_builtIn[*index] = false;
    m_entries[*index] = std::move(entry);
  }

  const std::vector<Entry>& Entries() const { return m_entries; }
  const std::vector<std::string>& Names() const { return m_names; }
  bool IsBuiltIn(size_t index) const { return index < m_builtIn.size() && m_builtIn[index]; }

  std::optional<size_t> Find(const std::string& name) const {
    const auto found = std::find(m_names.begin(), m_names.end(), name);
    if (found == m_names.end()) return std::nullopt;
    return static_cast<size_t>(found - m_names.begin());
  }

 private:
  std::string m_what;
  std::vector<Entry> m_entries;
  std::vector<bool> m_builtIn;
  std::vector<std::string> m_names;
};

/// An entry for a part of which one object reads the settings, and many copies do the work.
template <class Part>
struct CopiedEntry {
  template <class Kind>
  static CopiedEntry Of(const std::string& name) {
    return {name, [] { return std::make_shared<Kind>(); },
            [](const Part& made) { return std::make_unique<Kind>(static_cast<const Kind&>(made)); }};
  }

  std::string name;
  std::function<std::shared_ptr<Part>()> make;
  /// Copies what `make` has made.
  std::function<std::unique_ptr<Part>(const Part&)> copy;
};

/// The parts of a registry as one table of a scenario sets them up. Each is made when it is first needed, by
/// its entry's `make`, and holds its own settings. A copy of this object shares them.
template <class Part>
class Alternatives {
 public:
  template <class Entry>
  Part& Get(const Registry<Entry>& registry, size_t index) const {
    if (index >= m_parts.size()) m_parts.resize(registry.Entries().size());
    if (!m_parts.at(index)) m_parts[index] = registry.Entries()[index].make();
    return *m_parts[index];
  }

  /// Adds the keys of every part to the table. They count while `chosen` says so of the part's index.
  template <class Entry>
  void Declare(Section& section, const Registry<Entry>& registry, const std::function<bool(size_t)>& chosen) {
    for (size_t i = 0; i < registry.Entries().size(); ++i) {
      section.AddAlternative(
          registry.Names()[i], [chosen, i] { return chosen(i); }, [&] { Get(registry, i).Declare(section); });
    }
  }

 private:
  mutable std::vector<std::shared_ptr<Part>> m_parts;
};

}  // namespace weft
