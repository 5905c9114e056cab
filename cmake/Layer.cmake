# Makes the current folder the library xrqc_<name>, which can include only itself and the layers after USES.
#
# Headers are included as "<layer>/File.h". The project's root is on no include path: each layer exports a folder
# that holds one link to its sources, so that including a layer which is not listed fails to compile.
function(xrqc_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "USES;EXCEPT")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  foreach(pattern IN LISTS layer_EXCEPT)
    list(FILTER sources EXCLUDE REGEX ${pattern})
  endforeach()

  set(exported ${PROJECT_BINARY_DIR}/include/${name}-layer)
  file(MAKE_DIRECTORY ${exported})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${exported}/${name} SYMBOLIC)

  add_library(xrqc_${name} STATIC ${sources})
  target_include_directories(xrqc_${name} PUBLIC $<BUILD_INTERFACE:${exported}>)
  target_compile_options(xrqc_${name} PRIVATE ${XRQC_WARNINGS})
  list(TRANSFORM layer_USES PREPEND xrqc_)
  target_link_libraries(xrqc_${name} PUBLIC xrqc_llvm ${layer_USES})
endfunction()
