#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "settings/codec.h"
#include "settings/form.h"

namespace weft {

/// Where the keys of one table were written, for errors that are found after reading.
struct Origin {
  Place table;
  std::map<std::string, Place> keys;

  bool Has(const std::string& key) const { return keys.count(key) > 0; }
  /// The key's place, or the table's if the key was left out.
  const Place& Of(const std::string& key) const { return Has(key) ? keys.at(key) : table; }
};

/// One key of a scenario, bound to the variable that holds its value.
class Setting {
 public:
  /// Says in words what leaving the key out means, where that is not a fixed value.
  Setting& Default(std::string words);
  /// The key counts only if `applies`, which is asked after the table is read. Otherwise giving it earns a
  /// warning, and the variable keeps its default. `when` ends the sentence "It applies only ...".
  Setting& Only(std::string when, std::function<bool()> applies);

 private:
  friend class Section;

  std::string m_name;
  std::string m_help;
  std::string m_type;
  Form m_form;
  std::string m_default;
  std::string m_when;
  std::function<bool()> m_applies;
  std::function<bool()> m_chosen;  ///< set for the key of an alternative
  std::function<void(const Value&)> m_read;
  std::function<void()> m_reset;
  std::function<std::string()> m_write;  ///< empty if there is no value
};

/// The settings of one TOML table. Reading, messages, the saved scenario, the reference page and the schema
/// all come from the calls to Add. A variable's value at that call is the default; a std::optional has none.
class Section {
  template <class T>
  struct Unwrap {
    using Type = T;
  };
  template <class T>
  struct Unwrap<std::optional<T>> {
    using Type = T;
  };

 public:
  template <class Variable>
  Setting& Add(std::string name, Variable& variable, std::string help) {
    using T = typename Unwrap<Variable>::Type;
    return Bind(std::move(name), variable, std::move(help), std::string(Codec<T>::kName), FormOf<T>::Get(),
                &Codec<T>::Read, &Codec<T>::Write);
  }

  /// A setting that must lie from `least` to `most`.
  template <class Variable, class T = typename Unwrap<Variable>::Type>
  Setting& Add(std::string name, Variable& variable, typename Unwrap<Variable>::Type least,
               typename Unwrap<Variable>::Type most, std::string help) {
    Form form = FormOf<T>::Get();
    form.least = Codec<T>::Write(least);
    form.most = Codec<T>::Write(most);
    const std::string range = Range(form.least, form.most);
    const auto read = [=](const Value& value) {
      const T found = Codec<T>::Read(value);
      if (found < least || most < found) OutOfRange(value, range);
      return found;
    };
    return Bind(std::move(name), variable, std::move(help), std::string(Codec<T>::kName) + ", " + range, form,
                read, &Codec<T>::Write);
  }

  /// A setting that is one of `names`. The variable is an enumeration in the same order, or an index.
  template <class Variable>
  Setting& AddChoice(std::string name, Variable& variable, const std::vector<std::string>& names,
                     std::string help) {
    using T = typename Unwrap<Variable>::Type;
    Form form = FormOf<std::string>::Get();
    form.choices = names;
    return Bind(
        std::move(name), variable, std::move(help), ListChoices(names), form,
        [=](const Value& value) { return static_cast<T>(Choose(value, names)); },
        [=](const T& choice) { return Quoted(names.at(static_cast<size_t>(choice))); });
  }

  /// A setting that is one value, which goes to `one`, or a list of them that is not empty.
  template <class T>
  Setting& AddOneOrList(std::string name, std::optional<T>& one, std::vector<T>& list, std::string help) {
    Setting& setting = Append(std::move(name), std::move(help), std::string(Codec<T>::kName) + ", or a list",
                              FormOf<T>::Get());
    setting.m_form.orList = true;
    setting.m_reset = [&one, &list] {
      one.reset();
      list.clear();
    };
    setting.m_read = [&one, &list](const Value& value) {
      if (value.kind != Value::Kind::Array) {
        one = Codec<T>::Read(value);
      } else if ((list = Codec<std::vector<T>>::Read(value)).empty()) {
        throw std::invalid_argument("the list is empty");
      }
    };
    setting.m_write = [&one, &list] {
      return !list.empty() ? Codec<std::vector<T>>::Write(list) : (one ? Codec<T>::Write(*one) : "");
    };
    return setting;
  }

  /// Calls `declare`, which adds the keys of the alternative `name`, such as one kind of topology. They count
  /// only if it is `chosen`, which may depend on the table's other keys. Alternatives may use the same names,
  /// and the chosen one's key hides a key of the table itself.
  void AddAlternative(const std::string& name, const std::function<bool()>& chosen,
                      const std::function<void()>& declare);

  /// Lets the table hold `name`, which someone else reads.
  void Allow(std::string name) { m_others.push_back(std::move(name)); }
  const std::vector<std::string>& Allowed() const { return m_others; }

  /// Sets the variables from `table`. Throws InputError for an unknown key or a bad value.
  Origin Read(const Value& table, Warnings& warnings);
  /// Reads a table within a value, such as {flow = 1, hop = 3}, in which every key applies.
  Origin ReadInline(const Value& table);

  /// A "key = value" line for each setting in force.
  std::string Write() const;
  /// The same as one inline table.
  std::string WriteInline() const;
  /// A Markdown table for the reference page.
  std::string Describe() const;

  /// One setting, for a reader other than the reference page.
  struct Declared {
    std::string key;
    std::string value;  ///< as TOML, or empty if there is none
    std::string help;   ///< with what it takes, and what it means to leave it out
    bool isFlag = false;
    bool hasDefaultInWords = false;  ///< so that leaving it out need not mean `value`
    Form form = {};
  };
  std::vector<Declared> List() const;

  /// The index of the name that `value` holds. Throws std::invalid_argument, suggesting the nearest.
  static size_t Choose(const Value& value, const std::vector<std::string>& names);

 private:
  template <class Variable, class Reader, class Writer>
  Setting& Bind(std::string name, Variable& variable, std::string help, std::string type, const Form& form,
                Reader read, Writer write) {
    Setting& setting = Append(std::move(name), std::move(help), std::move(type), form);
    setting.m_read = [&variable, read](const Value& value) { variable = read(value); };
    setting.m_reset = [&variable, initial = variable] { variable = initial; };
    setting.m_write = [&variable, write]() -> std::string {
      if constexpr (std::is_same_v<Variable, typename Unwrap<Variable>::Type>) {
        return write(variable);
      } else {
        return variable ? write(*variable) : "";
      }
    };
    return setting;
  }

  Setting& Append(std::string name, std::string help, std::string type, const Form& form);
  /// The one that a key stands for. Null if the table only allows the key.
  const Setting* SettingFor(const std::string& key) const;
  void ReadKey(const Value& value) const;
  std::vector<std::string> Assignments() const;
  static std::string Range(std::string least, std::string most);
  static std::string ListChoices(const std::vector<std::string>& names);
  [[noreturn]] static void OutOfRange(const Value& value, const std::string& range);

  std::deque<Setting> m_settings;
  std::vector<std::string> m_others;
};

/// The section that `settings.Declare` describes. It refers to `settings`, and must not outlive it.
template <class Settings>
Section SectionOf(Settings& settings) {
  Section section;
  settings.Declare(section);
  return section;
}

}  // namespace weft
