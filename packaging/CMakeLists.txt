# The portable archive's launcher. Not every system can link statically, so it is built only on request.
add_executable(launcher EXCLUDE_FROM_ALL launcher.cc)
target_compile_features(launcher PRIVATE cxx_std_17)
target_link_options(launcher PRIVATE -static -s)
weft_set_options(launcher)
