#pragma once

// What is said about rules: of one while it is read, and of a whole file.

#include <cstdint>

#include "settings/error.h"

namespace weft::of {

/// What there is to say about a rule that is accepted.
struct Remarks {
  /// A port that was given by a name like "s1-eth2". Only the switch that gets the rule can check it.
  struct NamedPort {
    std::string name;
    uint32_t number;
  };

  /// For a value outside a rule, as in an access list. What ovs-ofctl would make of it does not matter.
  static Remarks OutsideARule() { return {false}; }

  /// The rule probably does not do what was meant, or a part of it has no effect.
  void Doubt(std::string text);
  /// ovs-ofctl refuses the rule, but its meaning is clear.
  void Tolerate(std::string_view cause, std::string_view advice);
  /// The rule uses a part of OpenFlow 1.3 that Open vSwitch does not have.
  void BeyondOpenVswitch(std::string_view part);

  bool inRule = true;
  std::vector<std::string> texts = {};
  std::vector<NamedPort> ports = {};
};

/// The errors or the warnings about a list of rules: each once, and no more than a person would read.
class Findings {
 public:
  static constexpr size_t kMost = 20;

  void Add(std::string message);
  /// Throws them all once there are too many.
  void AddError(std::string message);
  /// Runs `step`, and adds the InputError that it may throw.
  template <class Step>
  void Try(Step step) {
    try {
      step();
    } catch (const InputError& error) {
      AddError(error.what());
    }
  }
  /// Throws an InputError that has one on each line.
  void ThrowIfAny() const;
  void AppendTo(Warnings& warnings) const;

 private:
  std::vector<std::string> m_messages;
  size_t m_more = 0;
};

}  // namespace weft::of
