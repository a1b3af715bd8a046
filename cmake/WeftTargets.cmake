# How Weft's own targets are made.

function(weft_set_options target)
  # Without contraction, floating point gives the same results on processors with fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -ffp-contract=off
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  # A project that fetches Weft and names no build type still wants a fast simulator.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

# Compiling these once halves the time of a build. Each source still includes what it uses.
set(WEFT_COMMON_HEADERS <algorithm> <chrono> <cmath> <deque> <filesystem> <functional> <list> <map> <memory> <numeric>
                        <optional> <set> <string> <unordered_map> <variant> <vector> <fmt/format.h>)
set(WEFT_SIMULATOR_HEADERS <boost/endian/conversion.hpp> <ns3/channel.h> <ns3/net-device-container.h>
                           <ns3/node-container.h> <ns3/simulator.h> <ns3/traced-callback.h>)

# Lets a target's sources have the text of each file as a string literal, by #include "embedded/FILE".
function(weft_embed target)
  foreach(path IN LISTS ARGN)
    get_filename_component(file "${path}" NAME)
    file(READ "${path}" text)
    file(CONFIGURE OUTPUT ${target}/embedded/${file} CONTENT "R\"embedded(@text@)embedded\"\n" @ONLY)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
    target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${target})
  endforeach()
endfunction()

# weft_add_folder(NAME [PUBLIC libraries...] [PRIVATE libraries...]) makes Weft::NAME from src/NAME.
function(weft_add_folder name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(weft-${name} STATIC ${sources})
  add_library(Weft::${name} ALIAS weft-${name})
  set_target_properties(weft-${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(weft-${name} PUBLIC cxx_std_17)
  target_include_directories(weft-${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/weft>)
  target_link_libraries(weft-${name} ${ARGN})
  weft_set_options(weft-${name})
  if(name STREQUAL "settings")
    target_precompile_headers(weft-${name} PRIVATE ${WEFT_COMMON_HEADERS})
  elseif(name STREQUAL "report")
    target_precompile_headers(weft-${name} PRIVATE ${WEFT_COMMON_HEADERS} <nlohmann/json.hpp>)
  elseif(name STREQUAL "fabric")
    target_precompile_headers(weft-${name} PRIVATE ${WEFT_COMMON_HEADERS} ${WEFT_SIMULATOR_HEADERS})
  else()
    target_precompile_headers(weft-${name} REUSE_FROM weft-fabric)
  endif()
  file(GLOB assets CONFIGURE_DEPENDS ${name}/*.css ${name}/*.js)
  weft_embed(weft-${name} ${assets})
endfunction()
