#include "settings/section.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace weft {

Setting& Setting::Default(std::string words) {
  m_default = std::move(words);
  return *this;
}

Setting& Setting::Only(std::string when, std::function<bool()> applies) {
  m_when = std::move(when);
  m_applies = std::move(applies);
  return *this;
}

Setting& Section::Append(std::string name, std::string help, std::string type, const Form& form) {
  Setting& setting = m_settings.emplace_back();
  setting.m_name = std::move(name);
  setting.m_help = std::move(help);
  setting.m_type = std::move(type);
  setting.m_form = form;
  setting.m_applies = [] { return true; };
  return setting;
}

void Section::AddAlternative(const std::string& name, const std::function<bool()>& chosen,
                             const std::function<void()>& declare) {
  const size_t first = m_settings.size();
  declare();
  for (size_t i = first; i < m_settings.size(); ++i) {
    Setting& setting = m_settings[i];
    setting.m_chosen = chosen;
    setting.Only(fmt::format("to `{}`{}{}", name, setting.m_when.empty() ? "" : ", ", setting.m_when),
                 [chosen, own = setting.m_applies] { return chosen() && own(); });
  }
}

const Setting* Section::SettingFor(const std::string& key) const {
  const Setting* found = nullptr;
  for (const Setting& setting : m_settings) {
    if (setting.m_name != key) continue;
    if (setting.m_chosen && setting.m_chosen()) return &setting;
    if (found == nullptr || (found->m_chosen && !setting.m_chosen)) found = &setting;
  }
  return found;
}

void Section::ReadKey(const Value& value) const {
  try {
    if (const Setting* setting = SettingFor(value.key)) setting->m_read(value);
  } catch (const std::invalid_argument& cause) {
    throw InputError(value.place, fmt::format("{}: {}", value.key, cause.what()));
  }
}

Origin Section::Read(const Value& table, Warnings& warnings) {
  Origin origin{table.place, {}};
  if (table.kind != Value::Kind::Table) {
    throw InputError(table.place, fmt::format("expected a table of settings, as under [{}]", table.key));
  }
  std::vector<std::string> known;
  std::set<std::string> ofAlternatives;
  for (const Setting& setting : m_settings) {
    if (std::count(known.begin(), known.end(), setting.m_name) == 0) known.push_back(setting.m_name);
    if (setting.m_chosen) ofAlternatives.insert(setting.m_name);
  }
  known.insert(known.end(), m_others.begin(), m_others.end());

  for (const Value& value : table.items) {
    if (std::count(known.begin(), known.end(), value.key) == 0) {
      throw InputError(value.place,
                       fmt::format("unknown key {}{}", Quoted(value.key), Suggest(value.key, known)));
    }
    origin.keys[value.key] = value.place;
    if (ofAlternatives.count(value.key) == 0) ReadKey(value);
  }
  // Only now is it known which alternative is chosen.
  for (const Value& value : table.items) {
    if (ofAlternatives.count(value.key) > 0) ReadKey(value);
  }

  for (const Setting& setting : m_settings) {
    if (!origin.Has(setting.m_name) || SettingFor(setting.m_name) != &setting || setting.m_applies())
      continue;
    std::string message = fmt::format("{} has no effect; it applies only {}", setting.m_name, setting.m_when);
    message.erase(std::remove(message.begin(), message.end(), '`'), message.end());
    warnings.push_back(origin.Of(setting.m_name).Say(message));
    setting.m_reset();
    origin.keys.erase(setting.m_name);
  }
  return origin;
}

Origin Section::ReadInline(const Value& table) {
  table.Expect(Value::Kind::Table, "settings in { }");
  Warnings none;
  return Read(table, none);
}

std::vector<std::string> Section::Assignments() const {
  std::vector<std::string> lines;
  for (const Setting& setting : m_settings) {
    const bool inForce = setting.m_applies() && SettingFor(setting.m_name) == &setting;
    const std::string value = inForce ? setting.m_write() : "";
    if (!value.empty()) lines.push_back(setting.m_name + " = " + value);
  }
  return lines;
}

std::string Section::Write() const {
  std::string text;
  for (const std::string& line : Assignments()) text += line + '\n';
  return text;
}

std::string Section::WriteInline() const { return fmt::format("{{{}}}", fmt::join(Assignments(), ", ")); }

std::string Section::Describe() const {
  std::string text = "| Key | Takes | Default | Meaning |\n|---|---|---|---|\n";
  for (const Setting& setting : m_settings) {
    const std::string value = setting.m_write();
    const std::string fallback =
        setting.m_default.empty() && !value.empty() ? '`' + value + '`' : setting.m_default;
    text +=
        fmt::format("| `{}` | {} | {} | {}{} |\n", setting.m_name, setting.m_type, fallback, setting.m_help,
                    setting.m_when.empty() ? "" : " Applies only " + setting.m_when + ".");
  }
  return text;
}

std::vector<Section::Declared> Section::List() const {
  std::vector<Declared> list;
  for (const Setting& setting : m_settings) {
    std::string help = fmt::format("{} Takes: {}.", setting.m_help, setting.m_type);
    if (!setting.m_default.empty()) help += fmt::format(" Default: {}.", setting.m_default);
    if (!setting.m_when.empty()) help += fmt::format(" Applies only {}.", setting.m_when);
    list.push_back({setting.m_name, setting.m_write(), std::move(help), setting.m_type == Codec<bool>::kName,
                    !setting.m_default.empty(), setting.m_form});
  }
  return list;
}

size_t Section::Choose(const Value& value, const std::vector<std::string>& names) {
  const std::string name = Codec<std::string>::Read(value);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw std::invalid_argument(fmt::format("{} is not known{}", Quoted(name), Suggest(name, names)));
  }
  return static_cast<size_t>(found - names.begin());
}

std::string Section::Range(std::string least, std::string most) {
  const bool open = most == Codec<Duration>::Write(kLongestTime);
  std::string text = open ? "at least " + std::move(least) : std::move(least) + " to " + std::move(most);
  text.erase(std::remove(text.begin(), text.end(), '"'), text.end());
  return text;
}

std::string Section::ListChoices(const std::vector<std::string>& names) {
  return fmt::format("`{}`", fmt::join(names, "`, `"));
}

void Section::OutOfRange(const Value& value, const std::string& range) {
  throw std::invalid_argument(fmt::format("{} is out of range; it must be {}", value.text, range));
}

}  // namespace weft
