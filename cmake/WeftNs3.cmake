# Finds one ns-3, and takes its headers and its libraries from the same place. The descriptions that ns-3 installs for
# CMake and pkg-config are not used, because Debian's carry broken flags.
#
# WEFT_NS3_PREFIX names the place. Without it, CMake's usual search finds the headers, as CMAKE_PREFIX_PATH directs.

set(WEFT_NS3_PREFIX "" CACHE PATH "Where ns-3 is installed; by default the first that CMake finds")

# Sets `result` to the folder that holds ns3/simulator.h, or to nothing.
function(weft_find_ns3_headers result)
  if(WEFT_NS3_PREFIX)
    if(NOT EXISTS "${WEFT_NS3_PREFIX}/include/ns3/simulator.h")
      message(FATAL_ERROR "There is no ns-3 in ${WEFT_NS3_PREFIX}: it lacks include/ns3/simulator.h.")
    endif()
    set(${result} "${WEFT_NS3_PREFIX}/include" PARENT_SCOPE)
    return()
  endif()
  # What an earlier search found would hide a new search path.
  if(DEFINED WEFT_NS3_SEARCHED AND NOT WEFT_NS3_SEARCHED STREQUAL "${CMAKE_PREFIX_PATH}")
    unset(WEFT_NS3_INCLUDE CACHE)
  endif()
  set(WEFT_NS3_SEARCHED "${CMAKE_PREFIX_PATH}" CACHE INTERNAL "")
  if(WEFT_BUILT_WITH_NS3_INCLUDE)
    find_path(WEFT_NS3_INCLUDE ns3/simulator.h PATHS "${WEFT_BUILT_WITH_NS3_INCLUDE}" NO_DEFAULT_PATH)
  endif()
  find_path(WEFT_NS3_INCLUDE ns3/simulator.h)
  set(${result} "${WEFT_NS3_INCLUDE}" PARENT_SCOPE)
endfunction()

# Sets `result` to the version that was installed with the headers, or to nothing. Not every build records it.
function(weft_ns3_version_of prefix folders result)
  set(version "")
  foreach(folder IN LISTS folders)
    if(NOT version AND EXISTS "${folder}/cmake/ns3/ns3ConfigVersion.cmake")
      file(STRINGS "${folder}/cmake/ns3/ns3ConfigVersion.cmake" line REGEX "^set\\(PACKAGE_VERSION \"")
      string(REGEX MATCH "3(\\.[0-9.]+|-dev)" version "${line}")
    endif()
  endforeach()
  if(NOT version AND EXISTS "${prefix}/include/ns3/version-defines.h")
    file(STRINGS "${prefix}/include/ns3/version-defines.h" line REGEX "define NS3_VERSION_MINOR")
    string(REGEX REPLACE ".*[^0-9]([0-9]+)$" "3.\\1" version "${line}")
  endif()
  set(${result} "${version}" PARENT_SCOPE)
endfunction()

# Sets WEFT_NS3_VERSION, and WEFT_NS3_CORE to the core library that belongs to the headers in `include`. A distribution
# calls it libns3-core.so. A source build calls it libns3.48-core.so, with the build profile after "core".
function(weft_find_ns3_core include)
  cmake_path(GET include PARENT_PATH prefix)
  set(folders "${prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}" "${prefix}/lib64" "${prefix}/lib")
  weft_ns3_version_of("${prefix}" "${folders}" version)
  set(core "")
  set(versions "")
  foreach(profile -optimized "" -release -default -relwithdebinfo -minsizerel -debug)
    foreach(folder IN LISTS folders)
      file(GLOB names RELATIVE "${folder}" "${folder}/libns3*-core${profile}.so")
      foreach(name IN LISTS names)
        string(REGEX MATCH "3(\\.[0-9.]+|-dev)-core" own "${name}")
        string(REPLACE "-core" "" own "${own}")
        if(own AND version AND NOT own STREQUAL version AND NOT own MATCHES "^${version}\\.")
          continue()
        endif()
        list(APPEND versions ${own})
        if(NOT core)
          cmake_path(SET core NORMALIZE "${folder}/${name}")
        endif()
      endforeach()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES versions)
  list(LENGTH versions count)
  if(NOT core)
    message(FATAL_ERROR "The headers of ns-3 ${version} are in ${include}, but its shared libraries are not in "
                        "${prefix}. Weft takes both from one place.")
  elseif(count GREATER 1 OR NOT (versions OR version))
    message(FATAL_ERROR "It is not clear which version of ns-3 has its headers in ${include}. Install one version "
                        "into a folder of its own.")
  elseif(versions)
    set(version ${versions})
  endif()
  set(WEFT_NS3_VERSION "${version}" CACHE INTERNAL "")
  set(WEFT_NS3_CORE "${core}" CACHE INTERNAL "")
  set(WEFT_NS3_HEADERS "${include}" CACHE INTERNAL "")
endfunction()

# Refuses a version that cannot work, and sets WEFT_NS3_STANDARD to the language that its headers are written in.
function(weft_check_ns3)
  set(version ${WEFT_NS3_VERSION})
  set(found "ns-${version}, with headers in ${WEFT_NS3_HEADERS} and libraries beside ${WEFT_NS3_CORE}")
  if(WEFT_BUILT_WITH_NS3 AND NOT WEFT_BUILT_WITH_NS3 STREQUAL version)
    message(FATAL_ERROR "This Weft was built with ns-${WEFT_BUILT_WITH_NS3}, but CMake found ${found}. "
                        "Set WEFT_NS3_PREFIX to where ns-${WEFT_BUILT_WITH_NS3} is installed.")
  elseif(version STREQUAL "3-dev" OR version VERSION_GREATER_EQUAL 3.49)
    message(WARNING "Weft is written for ns-3.37 to ns-3.48, and has not been tested with ns-${version}.")
    set(version 3.48)
  elseif(version VERSION_LESS 3.37)
    message(FATAL_ERROR "Weft needs ns-3.37 or later, but CMake found ${found}. Install a later one, and name its "
                        "folder with ./wscript configure --ns3 PREFIX.")
  endif()
  message(STATUS "Weft uses ${found}")
  # ns-3.37 does not compile as C++20, so a later standard cannot serve for all.
  set(standard 23)
  if(version VERSION_LESS 3.41)
    set(standard 17)
  elseif(version VERSION_LESS 3.46)
    set(standard 20)
  endif()
  set(WEFT_NS3_STANDARD ${standard} CACHE INTERNAL "")
endfunction()

# Makes Weft::ns3-MODULE for each module named. After OPTIONAL, a module that this ns-3 lacks gets no target.
function(weft_find_ns3)
  cmake_parse_arguments(PARSE_ARGV 0 arg OPTIONAL "" "")
  foreach(module IN LISTS arg_UNPARSED_ARGUMENTS)
    string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" library "${WEFT_NS3_CORE}")
    if(TARGET Weft::ns3-${module} OR (arg_OPTIONAL AND NOT EXISTS "${library}"))
      continue()
    elseif(NOT EXISTS "${library}")
      message(FATAL_ERROR "ns-${WEFT_NS3_VERSION} was built without the module ${module}: there is no ${library}.")
    endif()
    add_library(Weft::ns3-${module} SHARED IMPORTED GLOBAL)
    set_target_properties(Weft::ns3-${module} PROPERTIES
      IMPORTED_LOCATION "${library}"
      INTERFACE_INCLUDE_DIRECTORIES "${WEFT_NS3_HEADERS}"
      INTERFACE_COMPILE_FEATURES cxx_std_${WEFT_NS3_STANDARD})
  endforeach()
endfunction()
