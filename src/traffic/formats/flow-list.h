#pragma once

// Flows that a file lists one by one.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "settings/error.h"
#include "traffic/flow.h"
#include "traffic/host-directory.h"

namespace weft {

constexpr uint64_t kLongestFlowList = 512 << 20;

struct FlowList {
  static constexpr size_t kMostVariants = 100'000;
  /// Stands for any priority that is not from 0 to 7.
  static constexpr uint64_t kForeignPriority = 8;

  /// What a row says of its flow besides who, when and how much. The scenario gives the rest.
  struct Variant {
    std::optional<FlowKind> kind;
    std::optional<uint16_t> port;
    std::optional<Rate> rate;
    std::optional<uint64_t> count;
    bool endless = false;
    int line = 0;  ///< where it first appears
    std::optional<uint64_t> priority = {};
  };

  std::vector<Variant> variants;
  /// `profile` is an index in `variants`, and `size` the payload of all of a flow's echoes or transactions.
  std::vector<Flow> flows;
  /// Whether the unit of the start times was the caller's to give.
  bool bareTimes = false;
  std::string timeUnit = {};  ///< of the start times, if the file or its format gives one for all
  std::string format = {};    ///< such as "a CSV flow list"
  Waits waits = {};
};

/// Reads a list in any of the formats. `timeUnit` is for times whose unit the format leaves open, and may be
/// empty. `room` is the most flows that it may have. Throws InputError.
FlowList ParseFlowList(std::string_view text, const std::string& source, const HostDirectory& hosts,
                       std::string_view timeUnit, uint64_t room, Warnings& warnings);

}  // namespace weft
