#include "openflow/syntax/rule-syntax.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "openflow/syntax/action-syntax.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

template <class Number>
void Read(Number& number, const Word& word) {
  number = static_cast<Number>(ParseNumber(word.value, std::numeric_limits<Number>::max(), word.key));
}

size_t Choose(std::string_view name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end())
    throw std::invalid_argument(Quoted(name) + " is not known" + Suggest(name, names));
  return static_cast<size_t>(found - names.begin());
}

/// Takes the word if it is about the entry and not its match.
bool ReadOption(FlowMod& mod, const Word& word) {
  static const std::map<std::string, uint16_t> kFlags{{"send_flow_rem", FlowMod::kSendRemoved},
                                                      {"check_overlap", FlowMod::kCheckOverlap},
                                                      {"reset_counts", FlowMod::kResetCounts},
                                                      {"no_packet_counts", FlowMod::kNoPacketCounts},
                                                      {"no_byte_counts", FlowMod::kNoByteCounts}};
  static const std::set<std::string> kOfADump{"add",     "duration", "n_packets",
                                              "n_bytes", "idle_age", "hard_age"};
  if (word.key == "table") {
    mod.table = static_cast<uint8_t>(ParseNumber(word.value, 253, word.key));
  } else if (word.key == "priority") {
    Read(mod.priority, word);
  } else if (word.key == "cookie") {
    Read(mod.cookie, word);
  } else if (word.key == "idle_timeout") {
    Read(mod.idleTimeout, word);
  } else if (word.key == "hard_timeout") {
    Read(mod.hardTimeout, word);
  } else if (kFlags.count(word.key) > 0) {
    mod.flags |= kFlags.at(word.key);
  } else {
    return kOfADump.count(word.key) > 0;
  }
  return true;
}

/// "bucket=weight:2" is the word `bucket` and then the word "weight:2". This makes them so.
std::vector<Word> Unfolded(std::string_view text, const std::set<std::string>& openers) {
  std::vector<Word> words;
  for (Word word : SplitWords(text)) {
    while (openers.count(word.key) > 0) {
      words.push_back({word.key, {}});
      const std::vector<Word> inner = SplitWords(word.value);
      word = inner.empty() ? Word() : inner[0];
    }
    if (!word.key.empty()) words.push_back(word);
  }
  return words;
}

Bucket ParseBucket(const std::vector<Word>& words, bool weighted) {
  Bucket bucket{{}, static_cast<uint16_t>(weighted ? 1 : 0)};
  std::vector<Word> actions;
  for (const Word& word : words) {
    if (word.key == "weight") {
      if (!weighted) throw std::invalid_argument("only a select group has weights");
      Read(bucket.weight, word);
    } else if (word.key == "watch_port") {
      bucket.watchPort = ParsePort(word.value);
    } else if (word.key == "watch_group") {
      Read(bucket.watchGroup, word);
    } else if (word.key != "actions" && word.key != "bucket_id") {
      actions.push_back(word);
    }
  }
  bucket.actions = ParseActions(actions, {});
  return bucket;
}

Message ParseRule(std::string_view text, RuleKind kind) {
  if (kind != RuleKind::Any) return kind == RuleKind::Group ? Message(ParseGroup(text)) : ParseMeter(text);
  for (const Word& word : SplitWords(text)) {
    if (word.key == "group_id") return ParseGroup(text);
    if (word.key == "meter") return ParseMeter(text);
    if (word.key == "actions" || word.key == "action") break;
  }
  return ParseFlow(text);
}

}  // namespace

FlowMod ParseFlow(std::string_view text) {
  FlowMod mod;
  std::vector<Word> fields;
  for (const Word& word : SplitWords(text)) {
    if (word.key == "actions" || word.key == "action") {
      mod.match = ParseMatch(fields, {"priority", "table", "cookie", "idle_timeout", "hard_timeout"});
      mod.instructions = ParseInstructions(text.substr(word.value.data() - text.data()), mod.match);
      return mod;
    }
    if (!ReadOption(mod, word)) fields.push_back(word);
  }
  throw std::invalid_argument("a flow needs actions, as in actions=output:2 or actions=drop");
}

GroupMod ParseGroup(std::string_view text) {
  GroupMod mod;
  std::vector<std::vector<Word>> buckets;
  std::set<size_t> given;
  for (const Word& word : Unfolded(text, {"bucket", "actions"})) {
    if (word.key == "bucket") {
      buckets.emplace_back();
    } else if (!buckets.empty()) {
      buckets.back().push_back(word);
    } else if (*given.insert(Choose(word.key, {"group_id", "type"})).first == 0) {
      Read(mod.group.id, word);
    } else {
      const size_t type = Choose(word.value, {"all", "select", "indirect", "ff", "fast_failover"});
      mod.group.type =
          static_cast<GroupDescription::Type>(std::min<size_t>(type, GroupDescription::FastFailover));
    }
  }
  if (given.size() < 2) throw std::invalid_argument("a group needs both group_id and type");
  for (const std::vector<Word>& words : buckets)
    mod.group.buckets.push_back(ParseBucket(words, mod.group.type == GroupDescription::Select));
  return mod;
}

MeterMod ParseMeter(std::string_view text) {
  MeterMod mod;
  std::vector<Band>& bands = mod.meter.bands;
  for (const Word& word : Unfolded(text, {"band", "bands"})) {
    const size_t key = Choose(word.key, {"kbps", "pktps", "burst", "stats", "meter", "band", "bands", "type",
                                         "rate", "burst_size", "prec_level"});
    if (key < 4) mod.meter.flags |= static_cast<uint16_t>(1 << key);
    if (word.key == "meter") Read(mod.meter.id, word);
    if (word.key == "type")
      bands.push_back({static_cast<Band::Type>(1 + Choose(word.value, {"drop", "dscp_remark"}))});
    if (key > 7 && bands.empty())
      throw std::invalid_argument("a band begins with its type, as in band=type=drop,rate=1000");
    if (word.key == "rate") Read(bands.back().rate, word);
    if (word.key == "burst_size") Read(bands.back().burst, word);
    if (word.key == "prec_level") Read(bands.back().precedence, word);
  }
  if (bands.empty()) throw std::invalid_argument("a meter needs a band, as in band=type=drop,rate=1000");
  if (mod.meter.flags % 4 == 0) throw std::invalid_argument("a meter needs kbps or pktps");
  return mod;
}

std::vector<RuleLine> ParseRules(std::string_view text, const Place& start, RuleKind kind) {
  std::vector<RuleLine> rules;
  for (Place place = start; !text.empty(); place.line += place.line > 0 ? 1 : 0) {
    const std::string_view whole = TakeUntil(text, '\n');
    const std::string_view line = Trim(whole.substr(0, whole.find('#')));
    if (line.empty() || StartsWith(line, "OFPST_") || StartsWith(line, "NXST_")) continue;
    // dump-meters puts each band on a line of its own.
    if (StartsWith(line, "type=") && !rules.empty() && StartsWith(rules.back().text, "meter=")) {
      rules.back().text.append(" ").append(line);
    } else {
      rules.push_back({std::string(line), place, {}});
    }
  }
  for (RuleLine& rule : rules) rule.mod = Blaming(rule.place, [&] { return ParseRule(rule.text, kind); });
  return rules;
}

}  // namespace weft::of
