# The server sees the public API and no other layer. Boost.Beast is headers alone, and the pages are part of the program,
# so the server adds nothing to the start of other commands.
find_path(XRQC_BOOST_INCLUDE boost/beast.hpp REQUIRED)
find_path(XRQC_CODEMIRROR lib/codemirror.js PATHS /usr/share/javascript/codemirror REQUIRED)

file(GLOB assets CONFIGURE_DEPENDS ../workbench/*)
foreach(file lib/codemirror.js lib/codemirror.css addon/comment/comment.js addon/edit/matchbrackets.js
             addon/runmode/runmode.js mode/turtle/turtle.js mode/xml/xml.js mode/xquery/xquery.js)
  list(APPEND assets ${XRQC_CODEMIRROR}/${file})
endforeach()

xrqc_layer(serve)
xrqc_embed(xrqc_serve serve/Assets.h xrqc::serve::findAsset ${assets})
target_include_directories(xrqc_serve SYSTEM PRIVATE ${XRQC_BOOST_INCLUDE})
target_link_libraries(xrqc_serve PRIVATE xrqc::xrqc)
# On its own, it stays in the caches of the compiler and the linter while the other files change.
set_source_files_properties(Messages.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
