# Makes the current folder the library xrqc_<name>, which can include only itself and the layers after USES.
#
# Headers are included as "<layer>/File.h". The project's root is on no include path: each layer exports a folder
# that holds one link to its sources, so that including a layer which is not listed fails to compile.
#
# With PRIVATE_FOLDERS, other layers see only the headers that lie directly in the folder. The layer's own tests link
# xrqc_<name>_internals to see the rest.
function(xrqc_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer "PRIVATE_FOLDERS" "" "USES;EXCEPT")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
  foreach(pattern IN LISTS layer_EXCEPT)
    list(FILTER sources EXCLUDE REGEX ${pattern})
  endforeach()

  set(exported ${PROJECT_BINARY_DIR}/include/${name}-layer)
  file(MAKE_DIRECTORY ${exported})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${exported}/${name} SYMBOLIC)

  add_library(xrqc_${name} STATIC ${sources})
  if(layer_PRIVATE_FOLDERS)
    target_include_directories(xrqc_${name} PRIVATE ${exported})
    add_library(xrqc_${name}_internals INTERFACE)
    target_include_directories(xrqc_${name}_internals INTERFACE ${exported})
    target_link_libraries(xrqc_${name}_internals INTERFACE xrqc_${name})

    set(face ${PROJECT_BINARY_DIR}/include/${name}-face)
    file(REMOVE_RECURSE ${face})
    file(MAKE_DIRECTORY ${face}/${name})
    file(GLOB headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.h)
    foreach(header IN LISTS headers)
      file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${face}/${name}/${header} SYMBOLIC)
    endforeach()
    target_include_directories(xrqc_${name} INTERFACE $<BUILD_INTERFACE:${face}>)
  else()
    target_include_directories(xrqc_${name} PUBLIC $<BUILD_INTERFACE:${exported}>)
  endif()
  target_compile_options(xrqc_${name} PRIVATE ${XRQC_WARNINGS})
  list(TRANSFORM layer_USES PREPEND xrqc_)
  target_link_libraries(xrqc_${name} PUBLIC xrqc_llvm ${layer_USES})
endfunction()

# Makes the files part of the target. It defines the function that the header declares, from a file's name to its content.
function(xrqc_embed target header function)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Embed.cmake)
  add_custom_command(OUTPUT Embedded.cpp DEPENDS ${ARGN} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DFILES=${ARGN}" -DHEADER=${header} -DFUNCTION=${function} -DOUTPUT=Embedded.cpp -P ${script})
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/Embedded.cpp)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/Embedded.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
