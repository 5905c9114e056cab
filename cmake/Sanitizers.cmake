set(XRQC_SANITIZE "" CACHE STRING "What to pass to -fsanitize=; with fuzzer-no-link, the fuzzer is built too")

set(XRQC_TEST_SECONDS 900)

if(XRQC_SANITIZE)
  set(XRQC_TEST_SECONDS 3600)
  add_compile_options(-fsanitize=${XRQC_SANITIZE} -fno-omit-frame-pointer -gline-tables-only -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${XRQC_SANITIZE})
endif()
