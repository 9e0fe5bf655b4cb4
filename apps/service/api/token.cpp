#include "apps/service/api/token.hpp"

#include <openssl/crypto.h>
#include <openssl/evp.h>

#include "model/names.hpp"

namespace dts::service {
namespace {

std::string offered_token(const std::string& header) {
  const std::string scheme = lower_case(header.substr(0, header.find(' ')));
  std::string credentials = header.substr(std::min(scheme.size() + 1, header.size()));
  if (scheme == "bearer") return credentials;
  if (scheme != "basic") return "";
  std::string plain(credentials.size() + 1, '\0');
  EVP_DecodeBlock(reinterpret_cast<unsigned char*>(plain.data()),
                  reinterpret_cast<const unsigned char*>(credentials.data()),
                  static_cast<int>(credentials.size()));
  plain.resize(plain.find('\0'));
  return plain.substr(plain.find(':') + 1);
}

}  // namespace

bool bears_token(const std::string& authorization, const std::string& token) {
  const std::string offered = offered_token(authorization);
  return offered.size() == token.size() &&
         CRYPTO_memcmp(offered.data(), token.data(), token.size()) == 0;
}

}  // namespace dts::service
