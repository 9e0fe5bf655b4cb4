#include "actors/runtime/links/tls.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <unistd.h>

#include <memory>

#include "model/errors.hpp"

namespace dts::runtime {
namespace {

/// Mends two faults of CAF 0.17, from the one place that it leaves open to us: the socket's BIO.
///
/// CAF never clears OpenSSL's error queue, which all connections of a thread share. After one has
/// failed, the next healthy one that has to wait would be taken for failed too, and closed.
///
/// And CAF leaks the socket of a handshake that fails at its very first step. So the first read
/// always has to wait, and by the second CAF owns the socket.
long watch_socket(BIO* socket, int operation, const char*, std::size_t, int, long, int result,
                  std::size_t*) {
  if (operation == BIO_CB_READ && BIO_get_callback_arg(socket) == nullptr) {
    BIO_set_callback_arg(socket, reinterpret_cast<char*>(socket));
    BIO_set_retry_read(socket);
    return -1;
  }
  const bool is_transfer =
      operation == (BIO_CB_READ | BIO_CB_RETURN) || operation == (BIO_CB_WRITE | BIO_CB_RETURN);
  if (is_transfer && result <= 0 && BIO_should_retry(socket) != 0) ERR_clear_error();
  return result;
}

void on_progress(const SSL* session, int where, int) {
  if (where == SSL_CB_HANDSHAKE_START) BIO_set_callback_ex(SSL_get_rbio(session), watch_socket);
}

void on_new_session(void* session, void*, CRYPTO_EX_DATA*, int, long, void*) {
  SSL_set_info_callback(static_cast<SSL*>(session), on_progress);
}

}  // namespace

void isolate_tls_failures() {
  static const int index = SSL_get_ex_new_index(0, nullptr, on_new_session, nullptr, nullptr);
  if (index < 0) fail("OpenSSL did not start");
}

void check_tls_files(const TlsFiles& files) {
  const std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> context{SSL_CTX_new(TLS_method()),
                                                             SSL_CTX_free};
  SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
  const auto require = [](int result, const std::string& file, const char* what) {
    if (result == 1) return;
    ERR_clear_error();
    if (access(file.c_str(), R_OK) != 0)
      refuse(Place{file}, "cannot read it; it should be {}", what);
    refuse(Place{file}, "this is not {}", what);
  };
  require(SSL_CTX_use_certificate_chain_file(context.get(), files.certificate.c_str()),
          files.certificate, "a PEM certificate (--tls-cert)");
  const char* key = "the certificate's own PEM key with no passphrase (--tls-key)";
  require(SSL_CTX_use_PrivateKey_file(context.get(), files.key.c_str(), SSL_FILETYPE_PEM),
          files.key, key);
  require(SSL_CTX_check_private_key(context.get()), files.key, key);
  require(SSL_CTX_load_verify_locations(context.get(), files.authority.c_str(), nullptr),
          files.authority, "a PEM certificate (--tls-ca)");

  STACK_OF(X509)* chain = nullptr;
  SSL_CTX_get0_chain_certs(context.get(), &chain);
  for (const int purpose : {X509_PURPOSE_SSL_SERVER, X509_PURPOSE_SSL_CLIENT}) {  // A node is both.
    const std::unique_ptr<X509_STORE_CTX, void (*)(X509_STORE_CTX*)> check{X509_STORE_CTX_new(),
                                                                           X509_STORE_CTX_free};
    X509_STORE_CTX_init(check.get(), SSL_CTX_get_cert_store(context.get()),
                        SSL_CTX_get0_certificate(context.get()), chain);
    X509_STORE_CTX_set_purpose(check.get(), purpose);
    if (X509_verify_cert(check.get()) != 1) {
      refuse(Place{files.certificate}, "the CA in {} does not vouch for this certificate: {}",
             files.authority, X509_verify_cert_error_string(X509_STORE_CTX_get_error(check.get())));
    }
  }
}

}  // namespace dts::runtime
