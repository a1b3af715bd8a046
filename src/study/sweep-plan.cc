#include "study/sweep-plan.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "report/io/files.h"
#include "report/io/quoting.h"
#include "report/io/run-summary.h"
#include "report/io/study-manifest.h"
#include "report/io/toml-text.h"
#include "run/run.h"
#include "run/version.h"
#include "scenario/scenario-inputs.h"
#include "study/child-pool.h"
#include "study/precision.h"

namespace weft {
namespace {

namespace fs = std::filesystem;

std::string AssignmentOf(const Value& setting) {
  const bool removes = setting.kind == Value::Kind::Text && setting.text.empty();
  return setting.key + "=" + (removes ? "" : TomlValue(setting));
}

std::string KeyOf(const std::string& assignment) {
  std::string key = assignment.substr(0, assignment.find('='));
  key.erase(std::remove_if(key.begin(), key.end(), [](char c) { return c == ' ' || c == '"'; }), key.end());
  return key;
}

Value ValueOf(const std::string& assignment) {
  const size_t equals = assignment.find('=');
  const Place place{"--set " + assignment};
  if (equals == std::string::npos) throw InputError(place, "expected KEY=VALUE, as in topology.k=8");
  const bool empty = assignment.find_first_not_of(' ', equals + 1) == std::string::npos;
  Value holder;
  Assign(holder, empty ? "v=\"\"" : "v" + assignment.substr(equals));
  Value value = holder.items[0];
  value.key.clear();
  value.place = place;
  return value;
}

/// The swept keys that only name cases.
std::set<std::string> NamesOfCases(Value document, const std::vector<std::string>& assignments) {
  for (const std::string& assignment : assignments) {
    if (KeyOf(assignment).rfind("sweep", 0) == 0) Assign(document, assignment);
  }
  Value sweepAlone;
  if (const Value* sweep = document.Find("sweep")) sweepAlone.items.push_back(*sweep);
  StudySettings settings;
  Warnings ignored;
  settings.Read(sweepAlone, ignored);
  std::set<std::string> names;
  for (const SweepAxis& axis : settings.sweep) {
    if (axis.HasCases()) names.insert(axis.key);
  }
  return names;
}

Value CaseNamed(const SweepAxis& axis, const Value& label) {
  std::vector<std::string> labels;
  for (const Value& value : axis.values) {
    if (labels.emplace_back(LabelOf(value)) == LabelOf(label)) return value;
  }
  throw InputError(label.place, fmt::format("{} has no case {}{}", axis.key, Quoted(LabelOf(label)),
                                            Suggest(LabelOf(label), labels)));
}

void RefuseIfReplaced(const std::string& assignment, const SweepAxis& axis) {
  const std::string key = KeyOf(assignment);
  for (const Value& value : axis.values) {
    for (const Value& setting : axis.SettingsOf(value)) {
      if (key != setting.key && key.rfind(setting.key + ".", 0) != 0) continue;
      throw InputError({"--set " + assignment},
                       fmt::format("[sweep] replaces all of {}, so this has no effect", setting.key));
    }
  }
}

/// Safe in a path and in a shell, and different for each run.
std::string RunName(const Study& study, const Coordinates& values) {
  constexpr size_t kLongest = 120;
  const auto odd = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) == 0 && c != '.' && c != '-';
  };
  std::vector<std::string> parts;
  for (size_t key = 0; key < values.size(); ++key) {
    const bool scheme = study.keys[key] == kSchemeKey && !values[key].empty();
    std::string name = study.ShortName(key);
    std::replace_if(name.begin(), name.end(), odd, '_');
    parts.push_back((scheme ? "" : name + "-") + PercentEncode(values[key], odd));
  }
  const std::string name = parts.empty() ? "run" : fmt::to_string(fmt::join(parts, "_"));
  return name.size() <= kLongest ? name
                                 : name.substr(0, kLongest) + "~" + Fingerprint("", name, {}).substr(1, 16);
}

/// Copies the files that settings name into `files`, and makes the settings name the copies. A copy keeps the
/// name of its file, which is part of each run's fingerprint.
void GatherFiles(Value& document, const fs::path& folder, std::map<std::string, std::string>& files) {
  std::map<std::string, std::string> copies;
  std::set<fs::path> taken;
  ForEachFileNamed(document, folder, [&](Value& value, const fs::path& path) {
    const auto [copy, added] = copies.try_emplace(value.text);
    if (added) {
      fs::path name = "inputs" / path.filename();
      for (int number = 2; taken.count(name) > 0 || files.count(name.parent_path()) > 0; ++number)
        name = fs::path("inputs") / std::to_string(number) / path.filename();
      taken.insert({name, name.parent_path()});
      files[copy->second = name] = FileBytes(path);
    }
    value.text = copy->second;
  });
}

/// Notes the label of each value of a [sweep] by that of its `saved` form, where the two differ.
void PairLabels(const Value& sweep, const Value& saved,
                const std::function<std::string(const Value&)>& labelOf,
                std::map<std::string, std::string>& labels) {
  for (size_t key = 0; key < sweep.items.size(); ++key) {
    for (size_t i = 0; i < sweep.items[key].items.size(); ++i) {
      const std::string label = labelOf(sweep.items[key].items[i]);
      const std::string other = LabelOf(saved.items[key].items[i]);
      if (label != other) labels[other] = label;
    }
  }
}

void RequireBaseline(const PrecisionSettings& precision, const Study& study) {
  const std::optional<size_t> compared = study.ComparedKey();
  if (precision.of == PrecisionSettings::Of::Value || (compared && study.ValuesOf(*compared).size() > 1))
    return;
  throw InputError(precision.origin.Of("of"),
                   "there is no baseline to take a difference from; sweep two or more schemes, or values of "
                   "another setting that is not a quantity");
}

/// The one seed of a scenario that does not sweep it.
SweepAxis SeedAxisOf(const Value& document) {
  Value usual;
  Assign(usual, fmt::format("seed={}", RunSettings().seed));
  const Value* seed = document.Find("seed");
  return {"seed", {seed != nullptr ? *seed : usual.items[0]}, document.place};
}

void AddUnsaid(const Json& lines, std::set<std::string>& said, std::vector<std::string>& list) {
  for (const Json& line : lines) {
    if (said.insert(line.get<std::string>()).second) list.push_back(line);
  }
}

}  // namespace

SweepPlan::SweepPlan(std::string path, const std::vector<std::string>& assignments)
    : m_path(std::move(path)),
      m_text(ReadTextFile(m_path, kLongestScenarioFile)),
      m_document(ParseToml(m_text, m_path)),
      m_asWritten(assignments.empty()) {
  if (m_document.Find("format") == nullptr) StateFormat();
  if (const std::optional<Study> saved = StudyBeside()) m_study.labels = saved->labels;
  const std::set<std::string> cases = NamesOfCases(m_document, assignments);
  for (const std::string& assignment : assignments) {
    if (cases.count(KeyOf(assignment)) == 0) Assign(m_document, m_assignments.emplace_back(assignment));
  }
  m_settings.Read(m_document, m_warnings);
  for (const std::string& assignment : assignments) Pin(assignment);
  m_axes = m_settings.sweep;
  if (m_settings.precision) {
    PlanFirstRound(*m_settings.precision);
    m_study.precision = SectionOf(*m_settings.precision).Write();
  }
  ListRuns();
  for (const PlotSettings& plot : m_study.plots) m_study.Check(plot);
  if (m_settings.precision) RequireBaseline(*m_settings.precision, m_study);
}

std::optional<Study> SweepPlan::StudyBeside() const {
  if (fs::path(m_path).filename() != "scenario.toml") return std::nullopt;
  return ManifestIfAny(fs::absolute(m_path).parent_path());
}

std::string SweepPlan::LabelFor(const Value& value) const {
  const std::string label = LabelOf(value);
  const auto original = m_study.labels.find(label);
  return original == m_study.labels.end() ? label : original->second;
}

/// A scenario that names no format is of today's, unless an earlier release has saved it in a sweep's folder.
void SweepPlan::StateFormat() {
  const std::optional<Study> saved = StudyBeside();
  const uint64_t format = saved ? saved->scenarioFormat : RunSettings::kFormat;
  if (format < RunSettings::kFormat) {
    m_warnings.push_back(
        Place{m_path}.Say(fmt::format("an earlier release began this sweep, so it keeps the defaults of "
                                      "format {}; write format = {} for the current defaults",
                                      format, RunSettings::kFormat)));
  }
  m_formatLine = fmt::format("format = {}\n", format);
  Assign(m_document, m_assignments.emplace_back(fmt::format("format={}", format)));
}

void SweepPlan::Pin(const std::string& assignment) {
  for (SweepAxis& axis : m_settings.sweep) {
    if (KeyOf(assignment) != axis.key) {
      RefuseIfReplaced(assignment, axis);
      continue;
    }
    axis.values = {axis.HasCases() ? CaseNamed(axis, ValueOf(assignment)) : ValueOf(assignment)};
  }
}

void SweepPlan::PlanFirstRound(const PrecisionSettings& precision) {
  if (m_axes.empty() || m_axes.back().key != "seed") m_axes.push_back(SeedAxisOf(m_document));
  const std::vector<Value>& seeds = m_axes.back().values;
  constexpr int64_t kHighest = INT64_MAX - static_cast<int64_t>(StudySettings::kMostRuns);
  for (const Value& seed : seeds) {
    if (seed.kind == Value::Kind::Integer && seed.integer <= kHighest) continue;
    throw InputError(seed.place, fmt::format("[precision] adds seeds after the highest seed, so each seed "
                                             "must be a whole number of at most {}, not {}",
                                             kHighest, TomlValue(seed)));
  }
  const Place& limit = precision.origin.Of("max_seeds");
  if (seeds.size() > precision.maxSeeds) {
    throw InputError(limit, fmt::format("max_seeds is {}, but [sweep] already lists {} seeds",
                                        precision.maxSeeds, seeds.size()));
  }
  size_t most = precision.maxSeeds;
  for (size_t key = 0; key + 1 < m_axes.size(); ++key) most *= m_axes[key].values.size();
  if (most > StudySettings::kMostRuns) {
    throw InputError(limit, fmt::format("max_seeds = {} allows {} runs, which is past the limit of {}",
                                        precision.maxSeeds, most, StudySettings::kMostRuns));
  }
  ExtendSeedsTo(PrecisionSettings::kLeastSeeds);
}

void SweepPlan::ExtendSeedsTo(size_t count) {
  std::vector<Value>& seeds = m_axes.back().values;
  Value seed = *std::max_element(seeds.begin(), seeds.end(),
                                 [](const Value& a, const Value& b) { return a.integer < b.integer; });
  while (seeds.size() < count) {
    seed.text = std::to_string(++seed.integer);
    seeds.push_back(seed);
  }
}

bool SweepPlan::AddSeeds() {
  if (!m_settings.precision || m_axes.back().values.size() >= m_settings.precision->maxSeeds) return false;
  ExtendSeedsTo(SeedsOfNextRound(m_axes.back().values.size(), m_settings.precision->maxSeeds));
  ListRuns();
  return true;
}

std::vector<std::string> SweepPlan::NamesInAllRounds() const {
  SweepPlan last = *this;
  while (last.AddSeeds()) continue;
  std::vector<std::string> names(last.m_study.runs.size());
  std::transform(last.m_study.runs.begin(), last.m_study.runs.end(), names.begin(),
                 std::mem_fn(&StudyRun::name));
  return names;
}

void SweepPlan::ListRuns() {
  m_study.keys.clear();
  m_study.runs.clear();
  m_study.title = fs::path(m_path).stem();
  m_study.version = Version();
  m_study.plots = m_settings.plots;
  const Value* format = m_document.Find("format");
  m_study.scenarioFormat = format != nullptr && format->integer == 1 ? 1 : RunSettings::kFormat;
  m_study.command = OwnCommand({"sweep", "scenario.toml"});
  size_t count = 1;
  for (const SweepAxis& axis : m_axes) {
    m_study.keys.push_back(axis.key);
    count *= axis.values.size();
  }
  for (size_t i = 0; i < count; ++i) {
    StudyRun& run = m_study.runs.emplace_back();
    for (const Value* value : ValuesOf(i)) run.values.push_back(LabelFor(*value));
    run.name = RunName(m_study, run.values);
  }
}

std::vector<const Value*> SweepPlan::ValuesOf(size_t run) const {
  std::vector<const Value*> values(m_axes.size());
  for (size_t key = values.size(); key-- > 0;) {
    const std::vector<Value>& all = m_axes[key].values;
    values[key] = &all[run % all.size()];
    run /= all.size();
  }
  return values;
}

std::vector<Value> SweepPlan::SettingsOf(size_t run) const {
  const std::vector<const Value*> values = ValuesOf(run);
  std::vector<Value> settings;
  for (size_t key = 0; key < values.size(); ++key) {
    for (Value& setting : m_axes[key].SettingsOf(*values[key])) settings.push_back(std::move(setting));
  }
  std::stable_sort(settings.begin(), settings.end(),
                   [](const Value& a, const Value& b) { return a.key.size() < b.key.size(); });
  return settings;
}

Scenario SweepPlan::Load(size_t run) const {
  std::vector<std::string> assignments = m_assignments;
  for (const char* table : {"sweep", "plot", "slurm", "precision"}) {
    if (m_document.Find(table) != nullptr) assignments.push_back(table + std::string("="));
  }
  for (const Value& setting : SettingsOf(run)) {
    const std::string assignment = AssignmentOf(setting);
    if (assignment.back() == '=') assignments.push_back(assignment + "0");  // so that there is one to remove
    assignments.push_back(assignment);
  }
  return ParseScenario(m_text, m_path, assignments);
}

/// A message about a swept value blames the assignment that Load made. This blames where it was written.
std::string SweepPlan::Relocate(const std::string& message, size_t run) const {
  for (const Value& setting : SettingsOf(run)) {
    for (const char* end : {": ", "0: "}) {
      const std::string blamed = "--set " + AssignmentOf(setting) + end;
      if (message.rfind(blamed, 0) == 0) return setting.place.Say(message.substr(blamed.size()));
    }
  }
  return message;
}

/// What a child tells of one run, as a line of JSON.
std::string SweepPlan::Examine(size_t run) const {
  Json found{{"run", run}, {"warnings", Json::array()}};
  try {
    Scenario scenario = Load(run);
    for (const std::string& warning : scenario.warnings) found["warnings"].push_back(Relocate(warning, run));
    found["inputs"] = scenario.inputsRead;
    std::map<std::string, std::string> files = SavedForm(scenario);
    const std::string text = files.extract("scenario.toml").mapped();
    found["fingerprint"] = Fingerprint(Version(), text, files, Ns3Version());
  } catch (const InputError& error) {
    std::vector<std::string> settings;
    for (size_t key = 0; key < m_study.keys.size(); ++key)
      settings.push_back(m_study.keys[key] + " = " + TomlValue(*ValuesOf(run)[key]));
    found["error"] =
        Relocate(error.what(), run) +
        (settings.empty() ? "" : fmt::format(" (in the run with {})", fmt::join(settings, ", ")));
  }
  return found.dump(-1, ' ', false, Json::error_handler_t::replace);
}

bool SweepPlan::Check(size_t jobs, const std::function<bool()>& goOn) {
  const size_t runs = m_study.runs.size();
  jobs = std::min(jobs, runs);
  std::vector<Json> findings(runs);
  const auto examine = [&](size_t job) {
    for (size_t run = job; run < runs; run += jobs) {
      if (m_fingerprints.count(m_study.runs[run].name) == 0) fmt::print("\n{}\n", Examine(run));
    }
  };
  const auto collect = [&](size_t /*job*/, const ChildEnd& end) {
    std::istringstream lines(end.output);
    ChildEnd rest{"", end.status};
    for (std::string line; std::getline(lines, line);) {
      const Json found = Json::parse(line, nullptr, false);
      if (found.is_object()) findings.at(found["run"]) = found;
      if (found.is_discarded()) rest.output += line;
    }
    if (!end.Succeeded()) throw std::runtime_error("the runs could not be checked: " + rest.Cause());
  };
  if (!RunInChildren({jobs, jobs, examine, collect, goOn})) return false;

  std::set<std::string> said(m_warnings.begin(), m_warnings.end());
  said.insert(m_inputsRead.begin(), m_inputsRead.end());
  for (size_t run = 0; run < runs; ++run) {
    StudyRun& entry = m_study.runs[run];
    if (const auto known = m_fingerprints.find(entry.name); known != m_fingerprints.end()) {
      entry.fingerprint = known->second;
      continue;
    }
    const Json& found = findings[run];
    if (found.contains("error")) throw InputError({}, found["error"].get<std::string>());
    entry.fingerprint = m_fingerprints[entry.name] = found.at("fingerprint");
    AddUnsaid(found["warnings"], said, m_warnings);
    AddUnsaid(found["inputs"], said, m_inputsRead);
  }
  if (m_identity.empty()) m_identity = IdentityOf(m_study);
  return true;
}

Value SweepPlan::SavedDocument(std::map<std::string, std::string>& files) const {
  Value document = m_document;
  for (Value& member : document.items) {
    if (member.key == "sweep") member = m_settings.SweepTable();
  }
  GatherFiles(document, fs::path(m_path).parent_path(), files);
  return document;
}

std::map<std::string, std::string> SweepPlan::SavedFiles() const {
  std::map<std::string, std::string> files;
  const Value document = SavedDocument(files);
  // Filling in the defaults would fix those that follow from a swept key, so this stays as it was written.
  const std::string text = m_asWritten && files.empty() ? m_formatLine + m_text : TomlDocument(document);
  files["scenario.toml"] = text;
  return files;
}

std::map<std::string, std::string> SweepPlan::SavedLabels() const {
  std::map<std::string, std::string> files;
  std::map<std::string, std::string> labels;
  const Value document = SavedDocument(files);
  if (const Value* saved = document.Find("sweep"))
    PairLabels(
        m_settings.SweepTable(), *saved, [&](const Value& value) { return LabelFor(value); }, labels);
  return labels;
}

std::vector<std::string> SweepPlan::Inputs() const {
  Value document = m_document;
  document.items.push_back(m_settings.SweepTable());
  return InputPathsOf(std::move(document), m_path);
}

}  // namespace weft
