#include "openflow/syntax/mod-syntax.h"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <map>

#include "openflow/syntax/action-syntax.h"
#include "settings/text/words.h"

namespace weft::of {
namespace {

/// The settings of one entry, bucket or band. As in ovs-ofctl, the last value of each counts.
class Options {
 public:
  explicit Options(Remarks& remarks) : m_remarks(remarks) {}

  void Note(const Word& word) {
    const auto [earlier, fresh] = m_values.emplace(word.key, word.value);
    if (fresh || earlier->second == word.value) return;
    m_remarks.Doubt(fmt::format("{} is given twice, and {} is ignored; write it once", word.key,
                                Excerpt(earlier->second)));
    earlier->second = word.value;
  }

  template <class Number>
  void Read(Number& number, const Word& word) {
    Note(word);
    number =
        static_cast<Number>(ReadNumber(word.value, std::numeric_limits<Number>::max(), word.key, m_remarks));
  }

  bool Has(const std::string& key) const { return m_values.count(key) > 0; }

 private:
  Remarks& m_remarks;
  std::map<std::string, std::string_view> m_values;
};

size_t Choose(std::string_view name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) RefuseText(name, "known" + Suggest(name, names));
  return static_cast<size_t>(found - names.begin());
}

/// A line of a file for add-flows or add-groups may begin with a command.
std::string_view AfterCommand(std::string_view text) {
  text = Trim(text);
  const std::string_view first = text.substr(0, text.find_first_of(kBetweenWords));
  if (IsOneOf(first, {"delete", "delete_strict", "modify", "modify_strict", "add_or_mod", "insert_bucket",
                      "remove_bucket"}))
    throw std::invalid_argument(fmt::format(
        "a rule can only add entries, so it cannot begin with {}; use swap_rules to change rules", first));
  return first == "add" ? text.substr(first.size()) : text;
}

/// Takes the word if it is about the entry and not its match.
bool ReadFlowOption(FlowMod& mod, const Word& word, Options& options, Remarks& remarks) {
  static const std::map<std::string, uint16_t> kFlags{{"send_flow_rem", FlowMod::kSendRemoved},
                                                      {"check_overlap", FlowMod::kCheckOverlap},
                                                      {"reset_counts", FlowMod::kResetCounts},
                                                      {"no_packet_counts", FlowMod::kNoPacketCounts},
                                                      {"no_byte_counts", FlowMod::kNoByteCounts},
                                                      {"no_readonly_table", 0},
                                                      {"allow_hidden_fields", 0}};
  if (word.key == "table") {
    options.Note(word);
    mod.table = static_cast<uint8_t>(ReadDecimal(word.value, 253, word.key, remarks));
  } else if (word.key == "priority") {
    options.Read(mod.priority, word);
  } else if (word.key == "cookie") {
    options.Read(mod.cookie, word);
  } else if (word.key == "idle_timeout") {
    options.Read(mod.idleTimeout, word);
  } else if (word.key == "hard_timeout") {
    options.Read(mod.hardTimeout, word);
  } else if (word.key == "importance") {
    if (ReadNumber(word.value, 0xffff, word.key, remarks) != 0)
      remarks.Doubt("importance is ignored, because OpenFlow 1.3 does not have it; leave it out");
  } else if (kFlags.count(word.key) > 0) {
    IgnoreValue(word, remarks);
    mod.flags |= kFlags.at(word.key);
  } else if (word.key == "add") {
    remarks.Tolerate("add is not the first word", "leave it out");
  } else if (IsOneOf(word.key, {"duration", "n_packets", "n_bytes", "idle_age", "hard_age"})) {
    if (word.value.empty()) remarks.Tolerate(word.key + " has no value", "leave it out");
  } else {
    return false;
  }
  ExpectLowerCase(word.written, remarks);
  return true;
}

/// Cuts a flow into the text before "actions=" and the text after it.
std::pair<std::string_view, std::string_view> SplitFlow(std::string_view text, Remarks& remarks) {
  const std::string lower = Lower(text);
  size_t chosen = 0;
  size_t end = 0;
  // ovs-ofctl needs no comma before the word, but a port's name may have it inside.
  do {
    chosen = lower.find("action", end);
    if (chosen == std::string::npos)
      throw std::invalid_argument("a flow needs actions, as in actions=output:2 or actions=drop");
    end = std::min(lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz_", chosen), lower.size());
  } while (end < lower.size() && std::string_view("=:, \t\r\n").find(lower[end]) == std::string_view::npos);
  const std::string word = lower.substr(chosen, end - chosen);
  const size_t next = lower.find_first_not_of(kBetweenWords, end);
  const bool hasSign = next != std::string::npos && lower[next] == '=';
  if (word != "action" && word != "actions") {
    if (!hasSign) RefuseText(word, "known; did you mean \"actions\"?");
    remarks.Doubt(Excerpt(word) + " is read as actions; write actions=");
  }
  ExpectLowerCase(text.substr(chosen, 6), remarks);
  if (!hasSign) {
    remarks.Tolerate("the sign = does not follow the word actions",
                     lower.find('=', end) == std::string::npos
                         ? "write actions="
                         : "at best ovs-ofctl skips the text up to the next =; write actions=");
  }
  end = hasSign ? next + 1 : std::min(end + 1, text.size());
  return {text.substr(0, chosen), text.substr(end)};
}

/// "actions=output:2" is the word `actions` and then the word "output:2". This makes them so.
std::vector<Word> Unfolded(std::string_view text, std::initializer_list<std::string_view> openers,
                           int depth = 0) {
  constexpr int kDeepest = 8;
  std::vector<Word> words;
  for (const Word& word : SplitWords(text)) {
    words.push_back(word);
    if (!IsOneOf(word.key, openers)) continue;
    if (depth == kDeepest) throw std::invalid_argument(word.key + " is given too many times");
    const std::vector<Word> inner = Unfolded(word.value, openers, depth + 1);
    words.insert(words.end(), inner.begin(), inner.end());
  }
  return words;
}

/// In a group or a meter, a word like ":5" is skipped.
bool IsNameless(const Word& word, Remarks& remarks) {
  if (word.key.empty())
    remarks.Tolerate(Excerpt(word.mark + std::string(word.value)) + " has no name",
                     "it is ignored; leave it out");
  return word.key.empty();
}

/// `text` begins with the word `bucket`.
Bucket ReadBucket(std::string_view text, GroupDescription::Type type, Remarks& remarks) {
  Bucket bucket{{}, static_cast<uint16_t>(type == GroupDescription::Select ? 1 : 0)};
  Options options(remarks);
  std::vector<Word> actions;
  const char* actionsEnd = nullptr;  // of the value of the last `actions`
  for (const Word& word : Unfolded(text, {"bucket", "action", "actions"})) {
    if (IsNameless(word, remarks)) continue;
    const bool nested = actionsEnd != nullptr && word.written.data() < actionsEnd;
    if (word.key == "bucket") {
      ExpectLowerCase(word.written, remarks);
      if (word.mark != '=') remarks.Tolerate("the sign = does not follow the word bucket", "write bucket=");
    } else if (word.key == "action" || word.key == "actions") {
      actionsEnd = word.value.data() + word.value.size();
    } else if (word.key == "weight") {
      options.Read(bucket.weight, word);
    } else if (word.key == "watch_port") {
      options.Note(word);
      bucket.watchPort = ReadPort(word.value, remarks);
    } else if (word.key == "watch_group") {
      options.Read(bucket.watchGroup, word);
      if (bucket.watchGroup > kHighestGroup) remarks.Tolerate("watch_group is too large", "leave it out");
    } else if (word.key == "bucket_id") {
      remarks.Doubt("bucket_id is ignored, because OpenFlow 1.3 does not have it; leave it out");
    } else {
      actions.push_back(word);
      continue;
    }
    if (nested) remarks.Tolerate(word.key + " is not an action", "write it before actions=");
  }
  if (bucket.weight != 0 && type != GroupDescription::Select)
    throw std::invalid_argument("only a select group has weights");
  if (actions.empty() && actionsEnd == nullptr)
    remarks.Tolerate("a bucket has no actions", "write actions=drop for one that drops");
  if ((type == GroupDescription::All || type == GroupDescription::Indirect) &&
      (bucket.watchPort != kAny || bucket.watchGroup != kAny))
    remarks.Doubt(
        "only select and fast-failover groups watch ports or groups; leave out watch_port and watch_group");
  bucket.actions = ReadBucketActions(actions, remarks);
  return bucket;
}

/// Where the word `bucket` next begins.
size_t FindBucket(const std::string& lower, size_t from) {
  for (size_t at = from; (at = lower.find("bucket", at)) != std::string::npos; ++at) {
    if (at + 6 == lower.size() || std::string_view("=:(, \t").find(lower[at + 6]) != std::string_view::npos)
      return at;
  }
  return lower.size();
}

void ReadMeterWord(MeterDescription& meter, const Word& word, Options& options, Remarks& remarks) {
  static const std::map<std::string_view, uint32_t> kNames{
      {"slowpath", kSlowPathMeter}, {"controller", kControllerMeter}, {"all", kAny}};
  const size_t key = Choose(word.key, {"kbps", "pktps", "burst", "stats", "meter", "band", "bands", "type",
                                       "rate", "burst_size", "prec_level"});
  if (key < 4) {
    if (word.mark != 0 && (word.mark != '=' || !word.value.empty()))
      remarks.Tolerate(word.key + " takes no value", "the value is ignored; write " + word.key + " alone");
    meter.flags |= static_cast<uint16_t>(1 << key);
  } else if (kNames.count(word.value) > 0) {
    options.Note(word);
    meter.id = kNames.at(word.value);
  } else {
    options.Read(meter.id, word);
    if (meter.id == 0 || meter.id > kHighestMeter)
      throw std::invalid_argument(
          fmt::format("meter takes a number from 1 to {}, not {}", kHighestMeter, Excerpt(word.value)));
  }
}

/// In a meter, a space or a comma may stand for the sign =, or follow it.
std::vector<Word> MeterWords(std::string_view text, Remarks& remarks) {
  std::vector<Word> words;
  bool open = false;
  for (const Word& word : Unfolded(text, {"band", "bands"})) {
    if (std::exchange(open, false) && word.mark == 0) {
      words.back().value = word.written;
      continue;
    }
    // A sign = on its own.
    if (word.key.empty() && word.mark == '=' && !words.empty() && StartsWith(words.back().key, "band")) {
      words.back().mark = '=';
      for (const Word& inner : SplitWords(word.value)) words.push_back(inner);
      continue;
    }
    if (IsNameless(word, remarks)) continue;
    ExpectLowerCase(word.written, remarks);
    if (word.mark == ':' || word.mark == '(')
      remarks.Tolerate("a meter is written with the sign =", "write " + Excerpt(word.key + "="));
    words.push_back(word);
    open = word.value.empty() && IsOneOf(word.key, {"meter", "type", "rate", "burst_size", "prec_level"});
  }
  return words;
}

void CheckBand(const Band& band, bool hasBursts, Remarks& remarks) {
  if (band.type == Band::RemarkDscp && band.precedence == 0)
    remarks.Tolerate("a dscp_remark band has no prec_level", "it changes no frame; write prec_level=1");
  if (band.type == Band::Drop && band.precedence != 0)
    remarks.Tolerate("a drop band has a prec_level", "it is ignored; leave it out");
  if (hasBursts && band.burst == 0)
    remarks.Tolerate("the meter has the flag burst, but a band has no burst_size",
                     "give the band a burst_size, or leave the flag out");
  if (!hasBursts && band.burst != 0)
    remarks.Tolerate("burst_size needs the flag burst", "it is ignored; write burst before the bands");
}

}  // namespace

FlowMod ReadFlow(std::string_view text, Remarks& remarks) {
  const auto [head, actions] = SplitFlow(AfterCommand(text), remarks);
  FlowMod mod;
  Options options(remarks);
  std::vector<Word> fields;
  for (const Word& word : SplitWords(head)) {
    if (!ReadFlowOption(mod, word, options, remarks)) fields.push_back(word);
  }
  mod.match = ReadMatch(fields, {"priority", "table", "cookie", "idle_timeout", "hard_timeout"}, remarks);
  mod.instructions = ReadInstructions(actions, mod.match, remarks);
  return mod;
}

GroupMod ReadGroup(std::string_view text, Remarks& remarks) {
  text = AfterCommand(text);
  const std::string lower = Lower(text);
  size_t at = FindBucket(lower, 0);
  GroupMod mod;
  Options options(remarks);
  for (const Word& word : SplitWords(text.substr(0, at))) {
    if (IsNameless(word, remarks)) continue;
    if (IsOneOf(word.key, {"selection_method", "selection_method_param", "fields"}))
      RefuseExtension(word.key);
    if (Choose(word.key, {"group_id", "type"}) == 0) {
      options.Read(mod.group.id, word);
    } else {
      options.Note(word);
      const size_t type = Choose(word.value, {"all", "select", "indirect", "ff", "fast_failover"});
      mod.group.type =
          static_cast<GroupDescription::Type>(std::min<size_t>(type, GroupDescription::FastFailover));
    }
    ExpectLowerCase(word.written, remarks);
  }
  if (!options.Has("group_id") || !options.Has("type"))
    throw std::invalid_argument("a group needs both group_id and type");
  while (at < text.size()) {
    const size_t start = std::exchange(at, FindBucket(lower, at + 1));
    mod.group.buckets.push_back(ReadBucket(text.substr(start, at - start), mod.group.type, remarks));
  }
  return mod;
}

MeterMod ReadMeter(std::string_view text, Remarks& remarks) {
  MeterMod mod;
  std::vector<Band>& bands = mod.meter.bands;
  Options options(remarks);
  std::optional<Options> ofBand;
  int openers = 0;
  bool ordered = true;
  for (const Word& word : MeterWords(text, remarks)) {
    if (word.key == "band" || word.key == "bands") {
      ordered &= ++openers == 1 && word.mark == '=';
    } else if (word.key == "type") {
      ordered &= openers > 0;
      bands.push_back({static_cast<Band::Type>(1 + Choose(word.value, {"drop", "dscp_remark"}))});
      ofBand.emplace(remarks);
    } else if (!IsOneOf(word.key, {"rate", "burst_size", "prec_level"})) {
      ordered &= openers == 0;
      ReadMeterWord(mod.meter, word, options, remarks);
    } else if (!ofBand) {
      throw std::invalid_argument("a band begins with its type, as in band=type=drop,rate=1000");
    } else if (word.key == "prec_level") {
      ofBand->Read(bands.back().precedence, word);
    } else {
      ofBand->Read(word.key == "rate" ? bands.back().rate : bands.back().burst, word);
    }
  }
  if (bands.empty()) throw std::invalid_argument("a meter needs a band, as in band=type=drop,rate=1000");
  if (mod.meter.flags % 4 == 0) throw std::invalid_argument("a meter needs kbps or pktps");
  if (!ordered) {
    remarks.Tolerate("it needs bands= once, after the meter's number and flags",
                     "write as in meter=1,kbps,bands=type=drop,rate=1000,type=drop,rate=2000");
  }
  for (const Band& band : bands) CheckBand(band, (mod.meter.flags & MeterDescription::kBurst) != 0, remarks);
  return mod;
}

}  // namespace weft::of
