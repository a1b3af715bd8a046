# The yardstick links nothing of Weft, so that it runs on ns-3's own event loop.
set(modules nix-vector-routing point-to-point applications internet traffic-control network core)
weft_find_ns3(${modules})
list(TRANSFORM modules PREPEND Weft::ns3-)
add_executable(stock-ns3 EXCLUDE_FROM_ALL stock-ns3.cc)
target_link_libraries(stock-ns3 PRIVATE ${modules})
weft_set_options(stock-ns3)
