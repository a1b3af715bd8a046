# What Weft and any program that links it need.

# Debian's ns3Config.cmake and ns3-core.pc name paths that do not exist, so ns-3 is found file by file.
find_path(WEFT_NS3_INCLUDE ns3/simulator.h REQUIRED)
set(weft_ns3_minor 41)
if(EXISTS "${WEFT_NS3_INCLUDE}/ns3/version-defines.h")
  file(STRINGS "${WEFT_NS3_INCLUDE}/ns3/version-defines.h" weft_ns3_line REGEX "define NS3_VERSION_MINOR")
  string(REGEX MATCH "[0-9]+$" weft_ns3_minor "${weft_ns3_line}")
endif()

# Weft::ns3-<module>. ns-3.41 and later need C++20, and 3.37 does not compile as C++20.
foreach(module core network internet)
  if(NOT TARGET Weft::ns3-${module})
    find_library(WEFT_NS3_${module} NAMES ns3-${module} ns3.${weft_ns3_minor}-${module} REQUIRED)
    add_library(Weft::ns3-${module} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(Weft::ns3-${module} PROPERTIES
      IMPORTED_LOCATION "${WEFT_NS3_${module}}"
      INTERFACE_INCLUDE_DIRECTORIES "${WEFT_NS3_INCLUDE}"
      INTERFACE_COMPILE_FEATURES "cxx_std_$<IF:$<VERSION_LESS:${weft_ns3_minor},41>,17,20>")
  endif()
endforeach()

find_package(Boost 1.74 REQUIRED COMPONENTS iostreams filesystem GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(nlohmann_json REQUIRED GLOBAL)
find_package(pugixml REQUIRED GLOBAL)
find_package(tomlplusplus REQUIRED GLOBAL)
