#pragma once

#include <string>

namespace dts::runtime {

struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string authority;
};

/// Refuses files that could not authenticate this node. CAF would abort at the first connection.
void check_tls_files(const TlsFiles& files);

/// Keeps a connection that fails, such as a port scan's, from harming CAF's other TLS connections.
/// It affects every TLS session that this process makes afterwards.
void isolate_tls_failures();

}  // namespace dts::runtime
