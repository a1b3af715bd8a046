# How Weft's own targets are made.

function(weft_set_options target)
  # Without contraction, floating point gives the same results on processors with fused multiply-add.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -ffp-contract=off
                         $<$<BOOL:${WEFT_WERROR}>:-Werror>)
  # A project that fetches Weft and names no build type still wants a fast simulator.
  target_compile_options(${target} PRIVATE $<$<CONFIG:>:-O2>)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF)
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
endfunction()
