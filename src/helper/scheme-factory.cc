#include "helper/scheme-factory.h"

#include <fmt/format.h>

#include <algorithm>

#include "openflow/openflow-scheme.h"
#include "scenario/schemes.h"

namespace weft {
namespace {

constexpr const char* kControllerType = "weft::Controller";

/// By the names of the schemes.
std::map<std::string, std::string>& SchemeTypes() {
  static std::map<std::string, std::string> types;
  return types;
}

const RegisteredScheme& SchemeNamed(const std::string& name) {
  std::vector<std::string> names;
  for (const RegisteredScheme& registered : Schemes()) {
    if (registered.name == name) return registered;
    names.push_back(registered.name);
  }
  throw InputError({}, fmt::format("unknown scheme {}{}", Quoted(name), Suggest(name, names)));
}

/// A scheme that takes the place of a built-in one keeps its type.
void DeclareSchemeType(const RegisteredScheme& registered) {
  std::string& type = SchemeTypes()[registered.name];
  if (type.empty()) {
    type = "weft::" + (registered.title.empty() ? AttributeNameOf(registered.name) : registered.title);
    for (ns3::TypeId taken; ns3::TypeId::LookupByNameFailSafe(type, &taken);) type += "Scheme";
  }
  DeclareAttributes(type, [name = registered.name](const std::function<void(Section&)>& use) {
    const std::shared_ptr<Scheme> scheme = SchemeNamed(name).make();
    Section section = SectionOf(*scheme);
    use(section);
  });
}

void DeclareControllerType() {
  const auto visit = [](const std::function<void(Section&)>& use) {
    of::ControllerSettings settings;
    Section section = SectionOf(settings);
    use(section);
  };
  // These need a scenario's run, which paces the clock and has a folder for results.
  DeclareAttributes(kControllerType, visit, {"pcap", "connect", "listen", "clock", "quiet_time", "patience"});
}

/// The changed defaults of `type`, for those settings that are in `section` as they are in `usual`.
AttributeValues DefaultsLeftOpen(const std::string& type, const Section& section, const Section& usual) {
  AttributeValues values = AttributeValues::ChangedDefaults(type);
  const std::vector<Section::Declared> own = section.List();
  for (const Section::Declared& setting : usual.List()) {
    const auto same = [&](const Section::Declared& each) {
      return each.key == setting.key && each.value == setting.value;
    };
    if (std::none_of(own.begin(), own.end(), same)) values.Erase(AttributeNameOf(setting.key));
  }
  return values;
}

void SetUpController(Scheme& scheme, Warnings& warnings) {
  of::OpenFlowScheme* openFlow = scheme.AsOpenFlow();
  if (openFlow == nullptr) return;
  of::ControllerSettings usual;
  Section section = SectionOf(openFlow->controller);
  openFlow->controller.origin = DefaultsLeftOpen(kControllerType, section, SectionOf(usual))
                                    .ApplyTo(section, kControllerType, warnings);
}

/// Two names can stand for one class, as stp and rstp do. The one with the likest settings is taken. Null if
/// no name does.
const RegisteredScheme* RegistrationOf(Scheme& scheme) {
  const std::vector<Section::Declared> own = SectionOf(scheme).List();
  const RegisteredScheme* best = nullptr;
  std::pair<bool, size_t> mostAlike;
  for (const RegisteredScheme& registered : Schemes()) {
    const std::shared_ptr<Scheme> made = registered.make();
    Scheme& usual = *made;
    if (typeid(usual) != typeid(scheme)) continue;
    const std::vector<Section::Declared> theirs = SectionOf(usual).List();
    std::pair<bool, size_t> alike{theirs.size() == own.size(), 0};
    for (size_t i = 0; i < std::min(own.size(), theirs.size()); ++i)
      alike.second += own[i].value == theirs[i].value ? 1 : 0;
    if (best != nullptr && alike <= mostAlike) continue;
    best = &registered;
    mostAlike = alike;
  }
  return best;
}

}  // namespace

// The build tells the linker to keep this, because a program sets defaults before it calls any of Weft.
extern "C" const bool kWeftAttributes = (DeclareControllerType(), ObserveSchemes(DeclareSchemeType), true);

void SchemeFactory::Made::Check(const Topology& topology, const FabricSettings& fabric,
                                Warnings& warnings) const {
  SchemeContext context{topology, false, origin, fabric.mtu};
  context.table = type;
  context.switchDelay = fabric.switchDelay;
  scheme->Check(context, warnings);
  // A scheme names its settings as "TABLE.key".
  for (std::string& warning : warnings) {
    for (size_t at = 0; (at = warning.find(type + '.', at)) != std::string::npos;) {
      at += type.size();
      const size_t length =
          warning.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_", at + 1) - at - 1;
      const std::string key = warning.substr(at + 1, length);
      warning.replace(at, key.size() + 1, fmt::format("::{}", AttributeNameOf(key)));
    }
  }
}

SchemeFactory::Made SchemeFactory::Make(const std::string& name, Warnings& warnings) const {
  Made made{SchemeNamed(name).make(), SchemeTypes().at(name), {}};
  AttributeValues values = AttributeValues::ChangedDefaults(made.type);
  values.Overlay(m_values);
  Section section = SectionOf(*made.scheme);
  made.origin = values.ApplyTo(section, made.type, warnings);
  SetUpController(*made.scheme, warnings);
  return made;
}

SchemeFactory::Made SchemeFactory::Adopt(std::shared_ptr<Scheme> scheme, Warnings& warnings) const {
  if (!scheme) throw InputError({}, "the scheme is a null pointer");
  Made made{std::move(scheme), "scheme", {}};
  Section section = SectionOf(*made.scheme);
  AttributeValues values;
  if (const RegisteredScheme* registered = RegistrationOf(*made.scheme)) {
    made.type = SchemeTypes().at(registered->name);
    const std::shared_ptr<Scheme> usual = registered->make();
    values = DefaultsLeftOpen(made.type, section, SectionOf(*usual));
  }
  values.Overlay(m_values);
  made.origin = values.ApplyTo(section, made.type, warnings);
  SetUpController(*made.scheme, warnings);
  return made;
}

}  // namespace weft
