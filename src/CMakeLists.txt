find_package(Eigen3 REQUIRED NO_MODULE)

weft_add_folder(settings PUBLIC fmt::fmt Boost::headers PRIVATE tomlplusplus::tomlplusplus)
weft_add_folder(fabric PUBLIC weft-settings Weft::ns3-network Weft::ns3-core)
weft_add_folder(report PUBLIC weft-settings nlohmann_json::nlohmann_json PRIVATE Boost::iostreams Boost::filesystem
                $<BUILD_INTERFACE:Eigen3::Eigen>)
weft_add_folder(topologies PUBLIC weft-fabric PRIVATE pugixml::pugixml)
weft_add_folder(traffic PUBLIC weft-fabric)
weft_add_folder(hosts PUBLIC weft-traffic Weft::ns3-internet)
weft_add_folder(openflow PUBLIC weft-topologies)
weft_add_folder(sdn-controller PUBLIC weft-openflow)
weft_add_folder(arppath PUBLIC weft-sdn-controller)
weft_add_folder(slickflow PUBLIC weft-sdn-controller)
weft_add_folder(baselines PUBLIC weft-topologies)
weft_add_folder(telemetry PUBLIC weft-topologies)
weft_add_folder(experiment PUBLIC weft-arppath weft-slickflow weft-baselines weft-telemetry weft-hosts weft-report
                PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
weft_add_folder(cli PUBLIC weft-experiment)

# All of it, with the modules of ns-3 that a plain main() most often needs.
add_library(weft-all INTERFACE)
add_library(Weft::Weft ALIAS weft-all)
set_target_properties(weft-all PROPERTIES EXPORT_NAME Weft)
target_link_libraries(weft-all INTERFACE weft-cli Weft::ns3-applications Weft::ns3-internet-apps)

set_source_files_properties(experiment/version.cc PROPERTIES COMPILE_DEFINITIONS WEFT_VERSION="${PROJECT_VERSION}")

add_executable(weft cli/main.cc)
target_link_libraries(weft PRIVATE weft-cli)
set_target_properties(weft PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
weft_set_options(weft)
