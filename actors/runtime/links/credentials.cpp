#include "actors/runtime/links/credentials.hpp"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "model/errors.hpp"
#include "model/io/text/text.hpp"

namespace dts::runtime {
namespace {

constexpr const char* kCertificate = "a PEM certificate (--tls-cert)";
constexpr const char* kKey = "the certificate's own PEM key with no passphrase (--tls-key)";
constexpr const char* kAuthority = "a PEM certificate (--tls-ca)";

/// The clock ends in 2262, and a certificate may say 9999.
Credentials::Time time_of(const ASN1_TIME* time) {
  constexpr int kMostDays = 36'500;
  int days = 0;
  int seconds = 0;
  ASN1_TIME_diff(&days, &seconds, nullptr, time);
  return std::chrono::system_clock::now() +
         std::chrono::days{std::clamp(days, -kMostDays, kMostDays)} + std::chrono::seconds{seconds};
}

}  // namespace

Credentials::Copy::Copy(const std::string& file, const char* what) {
  if (access(file.c_str(), R_OK) != 0) refuse(Place{file}, "cannot read it; it should be {}", what);
  const std::string bytes = io::read_bytes(file);
  descriptor_ = memfd_create("distts-tls", MFD_CLOEXEC);
  if (write(descriptor_, bytes.data(), bytes.size()) == std::ssize(bytes)) return;
  close(descriptor_);
  fail("cannot keep a copy of {} in memory", file);
}

Credentials::Copy::~Copy() { close(descriptor_); }

Credentials::Credentials(const TlsFiles& files)
    : certificate_(files.certificate, kCertificate),
      key_(files.key, kKey),
      authority_(files.authority, kAuthority),
      context_(SSL_CTX_new(TLS_method()), SSL_CTX_free) {
  SSL_CTX* context = context_.get();
  SSL_CTX_set_default_passwd_cb(context, [](char*, int, int, void*) { return 0; });
  const auto require = [](int result, const std::string& file, const char* what) {
    ERR_clear_error();
    if (result != 1) refuse(Place{file}, "this is not {}", what);
  };
  require(SSL_CTX_use_certificate_chain_file(context, certificate_.path().c_str()),
          files.certificate, kCertificate);
  require(SSL_CTX_use_PrivateKey_file(context, key_.path().c_str(), SSL_FILETYPE_PEM), files.key,
          kKey);
  require(SSL_CTX_check_private_key(context), files.key, kKey);
  require(SSL_CTX_load_verify_locations(context, authority_.path().c_str(), nullptr),
          files.authority, kAuthority);
  verify(files, X509_PURPOSE_SSL_SERVER);  // A node is both.
  verify(files, X509_PURPOSE_SSL_CLIENT);
}

void Credentials::verify(const TlsFiles& files, int purpose) {
  STACK_OF(X509)* chain = nullptr;
  SSL_CTX_get0_chain_certs(context_.get(), &chain);
  const std::unique_ptr<X509_STORE_CTX, void (*)(X509_STORE_CTX*)> check{X509_STORE_CTX_new(),
                                                                         X509_STORE_CTX_free};
  X509_STORE_CTX_init(check.get(), SSL_CTX_get_cert_store(context_.get()),
                      SSL_CTX_get0_certificate(context_.get()), chain);
  X509_STORE_CTX_set_purpose(check.get(), purpose);
  if (X509_verify_cert(check.get()) != 1) {
    refuse(Place{files.certificate}, "the CA in {} does not vouch for this certificate: {}",
           files.authority, X509_verify_cert_error_string(X509_STORE_CTX_get_error(check.get())));
  }
  const STACK_OF(X509)* path = X509_STORE_CTX_get0_chain(check.get());
  for (int i = 0; i < sk_X509_num(path); ++i) {
    const Time end = time_of(X509_get0_notAfter(sk_X509_value(path, i)));
    if (end >= expiry_) continue;
    const Time::duration life = end - time_of(X509_get0_notBefore(sk_X509_value(path, i)));
    expiry_ = end;
    warn_from_ = end - std::min<Time::duration>(life / 3, std::chrono::days{30});
    expiring_file_ = i > 0 && i + 1 == sk_X509_num(path) ? files.authority : files.certificate;
  }
}

void Credentials::install(ssl_st* session) const {
  STACK_OF(X509)* chain = nullptr;
  SSL_CTX_get0_chain_certs(context_.get(), &chain);
  SSL_certs_clear(session);
  SSL_use_cert_and_key(session, SSL_CTX_get0_certificate(context_.get()),
                       SSL_CTX_get0_privatekey(context_.get()), chain, 1);
  SSL_set1_verify_cert_store(session, SSL_CTX_get_cert_store(context_.get()));
  SSL_set1_chain_cert_store(session, SSL_CTX_get_cert_store(context_.get()));
}

}  // namespace dts::runtime
