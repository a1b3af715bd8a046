#include "scenario/study-settings.h"

#include <map>
#include <set>

#include "report/io/toml-text.h"
#include "report/statistics/measures.h"
#include "settings/tables.h"

namespace weft {
namespace {

bool IsRange(const Value& table) {
  const auto whole = [&](const char* key) {
    return table.Find(key) != nullptr && table.Find(key)->kind == Value::Kind::Integer;
  };
  return table.kind == Value::Kind::Table && table.items.size() == 2 && whole("from") && whole("to");
}

std::vector<Value> RangeValues(const Value& range) {
  Value value = *range.Find("from");
  const int64_t last = range.Find("to")->integer;
  if (value.integer < 0 || last < value.integer ||
      static_cast<uint64_t>(last - value.integer) >= StudySettings::kMostRuns) {
    throw InputError(range.place, fmt::format("{}: a range rises from a start of 0 or more, and has at most "
                                              "{} values, as in {{from = 1, to = 20}}",
                                              range.key, StudySettings::kMostRuns));
  }
  std::vector<Value> values;
  for (int64_t left = last - value.integer; left >= 0; --left) {
    value.integer = last - left;
    value.text = std::to_string(value.integer);
    values.push_back(value);
  }
  return values;
}

void AddLeaves(Value value, const std::string& key, std::vector<Value>& leaves) {
  value.key = key;
  if (value.kind != Value::Kind::Table || value.items.empty()) return leaves.push_back(std::move(value));
  for (const Value& member : value.items) AddLeaves(member, key + "." + member.key, leaves);
}

void CheckKey(const std::string& key, const Place& place) {
  const std::string top = key.substr(0, key.find('.'));
  if (top == "sweep" || top == "plot" || top == "slurm" || top == "precision" ||
      key.find('=') != std::string::npos)
    throw InputError(place, Quoted(key) + " is not a setting of a run, so it cannot be swept");
}

void CheckCase(const SweepAxis& axis, const Value& value) {
  const Value* label = value.Find("label");
  if (axis.HasCases() != (label != nullptr))
    throw InputError(value.place, axis.key + ": either all of its values must have a label, or none");
  if (label == nullptr) return;
  if (label->text.empty())
    throw InputError(label->place, axis.key + ": a label is a number, or text that is not empty");
  if (axis.key == "seed" || axis.key == "forwarding.scheme")
    throw InputError(axis.place, axis.key + " takes plain values; give the cases another name");
  for (const Value& setting : axis.SettingsOf(value)) {
    CheckKey(setting.key, setting.place);
    if (setting.key == "seed") throw InputError(setting.place, "a case cannot set seed; sweep it on its own");
  }
}

void RefuseOverlaps(const std::vector<SweepAxis>& axes) {
  std::map<std::string, const SweepAxis*> owners;
  for (const SweepAxis& axis : axes) {
    for (const Value& value : axis.values) {
      for (const Value& setting : axis.SettingsOf(value)) {
        if (owners.try_emplace(setting.key, &axis).first->second != &axis)
          throw InputError(setting.place, setting.key + " is swept twice");
      }
    }
  }
}

void CheckAxis(const SweepAxis& axis) {
  CheckKey(axis.key, axis.place);
  if (axis.values.empty()) throw InputError(axis.place, axis.key + ": the list is empty");
  std::set<std::string> seen;
  for (const Value& value : axis.values) {
    CheckCase(axis, value);
    if (!seen.insert(LabelOf(value)).second)
      throw InputError(value.place, fmt::format("{}: {} is listed twice", axis.key, TomlValue(value)));
  }
}

/// A dotted key without quotes arrives as tables within tables, and after --set its numbers arrive as lists.
void ReadAxes(const Value& value, const std::string& key, std::vector<SweepAxis>& axes) {
  const bool list = value.kind == Value::Kind::Array && (value.items.empty() || value.items[0].key.empty());
  if (!list && !IsRange(value)) {
    if (value.items.empty())
      throw InputError(value.place, fmt::format("{}: expected a list, as in [{}]", key, TomlValue(value)));
    for (const Value& member : value.items) ReadAxes(member, key + "." + member.key, axes);
    return;
  }
  const SweepAxis axis{key, list ? value.items : RangeValues(value), value.place};
  CheckAxis(axis);
  const auto earlier = std::find_if(axes.begin(), axes.end(), [&](const auto& a) { return a.key == key; });
  if (earlier == axes.end()) return axes.push_back(axis);
  // What --set gave has no line, and wins.
  if (axis.place.line > 0 && earlier->place.line > 0) throw InputError(axis.place, key + " is swept twice");
  if (axis.place.line == 0) *earlier = axis;
}

}  // namespace

std::vector<Value> SweepAxis::SettingsOf(const Value& value) const {
  std::vector<Value> settings;
  if (!HasCases()) {
    settings.emplace_back(value).key = key;
    return settings;
  }
  for (const Value& member : value.items) {
    if (member.key != "label") AddLeaves(member, member.key, settings);
  }
  return settings;
}

void SlurmSettings::Declare(Section& section) {
  section.Add("partition", partition, "The Slurm partition in which the jobs run.")
      .Default("the cluster's default");
  section.Add("account", account, "The Slurm account that is charged.").Default("the cluster's default");
  section
      .Add("time", time, 1s, kLongestTime, "The time limit of each task. It is rounded up to whole minutes.")
      .Default("the cluster's default");
  section
      .Add("memory", memory, Bytes{1'000'000}, Bytes{100'000'000'000'000},
           "The memory that each task asks for.")
      .Default("the cluster's default");
  section
      .Add("tasks", tasks, 1, StudySettings::kMostRuns,
           "The maximum number of tasks in the job array. If there are more runs than tasks, each task makes "
           "several runs, one after another.")
      .Default("the cluster's limit");
  section.Add("options", options, "Further options of `sbatch`, such as `[\"--qos=short\"]`.");
}

void PrecisionSettings::Declare(Section& section) {
  section.Add("figure", figure,
              "The result that must be precise. It is a figure of `runs.csv`, such as "
              "`size_classes.all.mean_fct_s`.");
  section.Add(
      "within", within, 0.0001, 1.0,
      "How far each end of the 95% confidence interval may be from the figure, as a fraction of the figure.");
  section.AddChoice(
      "of", of, {"value", "difference"},
      "Which confidence interval must be narrow: that of the figure itself, or that of its difference from "
      "the baseline. For a difference, `within` is a fraction of the baseline's figure.");
  section.Add("max_seeds", maxSeeds, kLeastSeeds, StudySettings::kMostRuns,
              "The sweep stops at this many seeds, even if an interval is still too wide.");
}

PrecisionSettings PrecisionSettings::Read(const Value& table, Warnings& warnings) {
  PrecisionSettings settings;
  settings.origin = SectionOf(settings).Read(table, warnings);
  if (!settings.figure) {
    throw InputError(table.place,
                     "[precision] needs a figure, as in figure = \"size_classes.all.mean_fct_s\"");
  }
  Blaming(settings.origin.Of("figure"), [&] { return MeasureNamed(settings.figure.value_or("")); });
  return settings;
}

void StudySettings::Allow(Section& top) {
  for (const char* table : {"sweep", "plot", "slurm", "precision"}) top.Allow(table);
}

void StudySettings::Read(const Value& document, Warnings& warnings) {
  if (const Value* table = document.Find("sweep")) {
    if (table->kind != Value::Kind::Table)
      throw InputError(table->place, "expected a table of lists, as under [sweep]");
    for (const Value& member : table->items) ReadAxes(member, member.key, sweep);
    RefuseOverlaps(sweep);
    std::stable_sort(sweep.begin(), sweep.end(), [](const SweepAxis& a, const SweepAxis& b) {
      return a.key != "seed" && b.key == "seed";
    });
    double runs = 1;
    for (const SweepAxis& axis : sweep) runs *= static_cast<double>(axis.values.size());
    if (runs > kMostRuns)
      throw InputError(table->place, fmt::format("{:.0f} runs are past the limit of {}", runs, kMostRuns));
  }
  if (const Value* table = document.Find("precision")) precision = PrecisionSettings::Read(*table, warnings);
  plots = ReadPlots(document, warnings);
  ReadTable(document, "slurm", slurm, warnings);
  for (const std::string& option : slurm.options.value_or(std::vector<std::string>{})) {
    if (option.rfind('-', 0) == 0) continue;
    throw InputError(slurm.origin.Of("options"),
                     Quoted(option) + " is not an option; write each as one word, like \"--qos=short\"");
  }
}

Value StudySettings::SweepTable() const {
  Value table;
  table.key = "sweep";
  for (const SweepAxis& axis : sweep) {
    Value& list = table.items.emplace_back();
    list.kind = Value::Kind::Array;
    list.key = axis.key;
    list.items = axis.values;
  }
  return table;
}

std::string StudySettings::Write() {
  Value document;
  document.items.push_back(SweepTable());
  const std::string cluster = SectionOf(slurm).Write();
  return (sweep.empty() ? "" : "\n" + TomlDocument(document)) +
         (precision ? "\n[precision]\n" + SectionOf(*precision).Write() : "") + WritePlots(plots) +
         (cluster.empty() ? "" : "\n[slurm]\n" + cluster);
}

}  // namespace weft
