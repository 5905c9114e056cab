#pragma once

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

namespace xrqc::stores {

/// To be called before each wait for a reply. BaseX and Virtuoso hold back the end of a reply until its start
/// is acknowledged, which Linux would delay by 40 ms.
inline void acknowledgeAtOnce(int descriptor) {
  const int on = 1;
  setsockopt(descriptor, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
}

} // namespace xrqc::stores
