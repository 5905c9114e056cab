#pragma once

#include "runtime/SharedLibrary.h"

#include <curl/curl.h>

namespace xrqc::stores::http {

/// The functions of libcurl that the HTTP client uses.
struct Curl {
  runtime::SharedLibrary library{XRQC_CURL_LIBRARY};
  XRQC_IMPORT(curl_global_init);
  XRQC_IMPORT(curl_easy_init);
  XRQC_IMPORT(curl_easy_setopt);
  XRQC_IMPORT(curl_easy_getinfo);
  XRQC_IMPORT(curl_easy_strerror);
  XRQC_IMPORT(curl_easy_cleanup);
  XRQC_IMPORT(curl_multi_init);
  XRQC_IMPORT(curl_multi_add_handle);
  XRQC_IMPORT(curl_multi_perform);
  XRQC_IMPORT(curl_multi_poll);
  XRQC_IMPORT(curl_multi_info_read);
  XRQC_IMPORT(curl_multi_remove_handle);
  XRQC_IMPORT(curl_multi_cleanup);
  XRQC_IMPORT(curl_getdate);
  XRQC_IMPORT(curl_slist_append);
  XRQC_IMPORT(curl_slist_free_all);
};

/// Loads and initialises the library on the first call.
inline const Curl &curl() {
  static const Curl loaded = [] {
    Curl functions;
    functions.curl_global_init(CURL_GLOBAL_DEFAULT);
    return functions;
  }();
  return loaded;
}

} // namespace xrqc::stores::http
