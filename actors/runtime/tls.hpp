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

}  // namespace dts::runtime
