#include "openflow/syntax/remarks.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace weft::of {

void Remarks::Doubt(std::string text) {
  if (texts.size() < Findings::kMost && std::find(texts.begin(), texts.end(), text) == texts.end())
    texts.push_back(std::move(text));
}

void Remarks::Tolerate(std::string_view cause, std::string_view advice) {
  if (inRule) Doubt(fmt::format("ovs-ofctl refuses this rule, because {}; {}", cause, advice));
}

void Remarks::BeyondOpenVswitch(std::string_view part) {
  Tolerate(fmt::format("Open vSwitch does not support {}", part),
           "Weft supports it, but cannot dump this rule for ovs-ofctl, so leave it out if you need a "
           "complete dump");
}

void Findings::Add(std::string message) {
  if (std::find(m_messages.begin(), m_messages.end(), message) != m_messages.end()) return;
  if (m_messages.size() < kMost) {
    m_messages.push_back(std::move(message));
  } else {
    ++m_more;
  }
}

void Findings::AddError(std::string message) {
  Add(std::move(message));
  if (m_more > 0) ThrowIfAny();
}

void Findings::ThrowIfAny() const {
  if (m_messages.empty()) return;
  throw InputError({}, fmt::format("{}{}", fmt::join(m_messages, "\n"),
                                   m_more > 0 ? "\nthere are more errors, which are not shown" : ""));
}

void Findings::AppendTo(Warnings& warnings) const {
  warnings.insert(warnings.end(), m_messages.begin(), m_messages.end());
  if (m_more > 0)
    warnings.back() += fmt::format(" (the warnings that follow this one, {} in all, are not shown)", m_more);
}

}  // namespace weft::of
