# How Weft's own targets are made.

function(weft_set_options target)
  # Without contraction, floating point gives the same results on processors with fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -ffp-contract=off
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  # A project that fetches Weft and names no build type still wants a fast simulator.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
endfunction()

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
  file(GLOB assets CONFIGURE_DEPENDS ${name}/*.css ${name}/*.js)
  weft_embed(weft-${name} ${assets})
endfunction()
