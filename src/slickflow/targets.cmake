weft_add_folder(slickflow PUBLIC weft-sdn-controller)
target_link_libraries(weft-experiment PUBLIC weft-slickflow PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)
