#include "apps/service/feeds/probes.hpp"

#include <curl/curl.h>
#include <fmt/core.h>

#include <list>

namespace dts::service {
namespace {

constexpr long kProbeMilliseconds = 950;

struct Transfer {
  std::string key;
  std::unique_ptr<CURL, void (*)(CURL*)> handle{curl_easy_init(), curl_easy_cleanup};
  std::size_t received = 0;
};

std::size_t discard(char*, std::size_t, std::size_t count, void* transfer) {
  constexpr std::size_t kMostBytes = 1 << 16;
  return (static_cast<Transfer*>(transfer)->received += count) > kMostBytes ? 0 : count;
}

void prepare(Transfer& transfer, const std::string& url) {
  CURL* handle = transfer.handle.get();
  curl_easy_setopt(handle, CURLOPT_URL, url.c_str());
  curl_easy_setopt(handle, CURLOPT_PROXY, "");
  curl_easy_setopt(handle, CURLOPT_NOSIGNAL, 1L);
  curl_easy_setopt(handle, CURLOPT_QUICK_EXIT, 1L);  // Or it waits for a slow resolver.
  curl_easy_setopt(handle, CURLOPT_TIMEOUT_MS, kProbeMilliseconds);
  curl_easy_setopt(handle, CURLOPT_USERAGENT, "distts/" DISTTS_VERSION);
  curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, discard);
  curl_easy_setopt(handle, CURLOPT_WRITEDATA, &transfer);
  curl_easy_setopt(handle, CURLOPT_PRIVATE, &transfer);
}

}  // namespace

Prober::Prober() : transfers_(curl_multi_init(), curl_multi_cleanup) {}

std::map<std::string, ProbeResult> Prober::probe(const std::map<std::string, std::string>& urls) {
  CURLM* all = transfers_.get();
  curl_multi_setopt(all, CURLMOPT_MAXCONNECTS, static_cast<long>(urls.size()));
  std::list<Transfer> transfers;
  for (const auto& [key, url] : urls) {
    prepare(transfers.emplace_back(Transfer{key}), url);
    curl_multi_add_handle(all, transfers.back().handle.get());
  }
  for (int running = 0; curl_multi_perform(all, &running) == CURLM_OK && running > 0;)
    curl_multi_poll(all, nullptr, 0, kProbeMilliseconds, nullptr);
  std::map<std::string, ProbeResult> results;
  int left = 0;
  while (const CURLMsg* done = curl_multi_info_read(all, &left)) {
    Transfer* transfer = nullptr;
    curl_easy_getinfo(done->easy_handle, CURLINFO_PRIVATE, &transfer);
    ProbeResult& result = results[transfer->key];
    curl_easy_getinfo(done->easy_handle, CURLINFO_RESPONSE_CODE, &result.status);
    result.cause = result.status != 0 ? fmt::format("status {}", result.status)
                                      : curl_easy_strerror(done->data.result);
  }
  for (const Transfer& transfer : transfers) curl_multi_remove_handle(all, transfer.handle.get());
  return results;
}

}  // namespace dts::service
