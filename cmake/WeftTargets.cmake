# How Weft's own targets are made.

function(weft_set_options target)
  # Without contraction, floating point gives the same results on processors with fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -ffp-contract=off
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  if(WEFT_INSIDE_NS3)
    # That build has warnings of its own, often as errors, and its headers do not pass Weft's.
    target_compile_options(${target} PRIVATE -w)
  endif()
  # A project that fetches Weft and names no build type still wants a fast simulator.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  if(WEFT_SANITIZE)
    # Every finding ends the program. Optimising checked code would take longer than the short tests do.
    set(sanitizers -fsanitize=address,undefined)
    if(WEFT_SANITIZE STREQUAL thread)
      set(sanitizers -fsanitize=thread)
    endif()
    target_compile_options(${target} PRIVATE ${sanitizers} -fno-sanitize-recover=all -O0 -g1)
    target_link_options(${target} PRIVATE ${sanitizers})
  endif()
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

# These are compiled once for all the folders. Each source still includes what it uses.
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

# weft_add_folder(NAME [QUICK_BUILD] [USES folders...] [PUBLIC libraries...] [PRIVATE libraries...]) makes the library
# weft-src-NAME from src/NAME. QUICK_BUILD optimises less, and is for folders that no frame passes through.
function(weft_add_folder name)
  cmake_parse_arguments(PARSE_ARGV 1 arg QUICK_BUILD "" "USES;PUBLIC;PRIVATE")
  set(target weft-src-${name})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${target} STATIC ${sources})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME weft-${name} EXPORT_NAME src-${name})
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/weft>)
  list(TRANSFORM arg_USES PREPEND weft-src-)
  target_link_libraries(${target} PUBLIC ${arg_USES} ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  weft_set_options(${target})
  if(arg_QUICK_BUILD AND NOT WEFT_SANITIZE)
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release,>:-O1>)
  endif()

  # The sources of a folder are compiled as one, which reads each header and makes each template only once.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${WEFT_UNITY} UNITY_BUILD_BATCH_SIZE 0)
  # A precompiled header serves one level of optimisation. The first folder of each level makes it.
  if(NOT name MATCHES "^(settings|report)$")
    get_property(maker GLOBAL PROPERTY weft_precompiled_${arg_QUICK_BUILD})
    if(maker)
      target_precompile_headers(${target} REUSE_FROM ${maker})
    else()
      target_precompile_headers(${target} PRIVATE ${WEFT_COMMON_HEADERS} ${WEFT_SIMULATOR_HEADERS})
      set_property(GLOBAL PROPERTY weft_precompiled_${arg_QUICK_BUILD} ${target})
    endif()
  endif()
  file(GLOB_RECURSE assets CONFIGURE_DEPENDS ${name}/*.css ${name}/*.js)
  weft_embed(${target} ${assets})
endfunction()

# Makes a program of each .cc in the present folder, linked with Weft and with the usual modules of ns-3. One that
# includes the helper of a module which this ns-3 lacks is left out.
function(weft_add_programs prefix)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM LAST_ONLY name)
    set(lacking "")
    foreach(module IN LISTS WEFT_USUAL_NS3_MODULES)
      file(STRINGS ${source} includes REGEX "^#include .ns3/${module}-(helper|module)\\.h")
      if(includes AND NOT TARGET Weft::ns3-${module})
        set(lacking ${module})
      endif()
    endforeach()
    if(lacking)
      message(STATUS "${source} is not built, because this ns-3 lacks the module ${lacking}")
      continue()
    endif()
    add_executable(${prefix}-${name} ${source})
    set_target_properties(${prefix}-${name} PROPERTIES OUTPUT_NAME ${name})
    target_link_libraries(${prefix}-${name} PRIVATE Weft::Weft)
    weft_link_ns3_if_present(${prefix}-${name} PRIVATE config-store mobility wifi)
    weft_set_options(${prefix}-${name})
    add_dependencies(programs ${prefix}-${name})
  endforeach()
endfunction()
