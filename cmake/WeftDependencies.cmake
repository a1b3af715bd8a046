# What Weft, and any program that links it, needs.

find_path(WEFT_NS3_INCLUDE ns3/simulator.h REQUIRED)

# Makes Weft::ns3-MODULE for each module named. Debian's own descriptions of ns-3, for CMake and pkg-config,
# carry broken flags, so the libraries are found one by one.
function(weft_find_ns3)
  # ns-3.41 and later need C++20, and 3.37 does not compile as C++20. Only some builds say which they are.
  set(minor 41)
  if(EXISTS "${WEFT_NS3_INCLUDE}/ns3/version-defines.h")
    file(STRINGS "${WEFT_NS3_INCLUDE}/ns3/version-defines.h" line REGEX "define NS3_VERSION_MINOR")
    string(REGEX MATCH "[0-9]+$" minor "${line}")
  endif()
  set(standard cxx_std_20)
  if(minor LESS 41)
    set(standard cxx_std_17)
  endif()
  foreach(module IN LISTS ARGN)
    if(NOT TARGET Weft::ns3-${module})
      find_library(WEFT_NS3_${module} NAMES ns3-${module} ns3.${minor}-${module} REQUIRED)
      add_library(Weft::ns3-${module} UNKNOWN IMPORTED GLOBAL)
      set_target_properties(Weft::ns3-${module} PROPERTIES
        IMPORTED_LOCATION "${WEFT_NS3_${module}}"
        INTERFACE_INCLUDE_DIRECTORIES "${WEFT_NS3_INCLUDE}"
        INTERFACE_COMPILE_FEATURES ${standard})
    endif()
  endforeach()
endfunction()

weft_find_ns3(core network internet applications internet-apps)
find_package(Boost 1.74 REQUIRED COMPONENTS iostreams filesystem GLOBAL)
find_package(fmt REQUIRED GLOBAL)
find_package(nlohmann_json REQUIRED GLOBAL)
find_package(pugixml REQUIRED GLOBAL)
find_package(tomlplusplus REQUIRED GLOBAL)
