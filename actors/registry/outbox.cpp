#include "actors/registry/outbox.hpp"

#include <algorithm>
#include <numeric>

namespace dts {
namespace {

constexpr auto kRelaxed = std::memory_order_relaxed;

void count(std::atomic<std::uint64_t>& counter) {
  counter.store(counter.load(kRelaxed) + 1, kRelaxed);
}

template <class... Ms>
constexpr auto names_of(const std::variant<Ms...>*) {
  return std::array{Ms::kName...};
}

}  // namespace

const char* message_name(std::size_t type) {
  return names_of(static_cast<const Message*>(nullptr)).at(type);
}

std::uint64_t Traffic::total() const {
  return std::accumulate(by_type.begin(), by_type.end(), std::uint64_t{0});
}

void Traffic::add(const Traffic& other) {
  for (std::size_t type = 0; type < kMessageTypes; ++type) by_type[type] += other.by_type.at(type);
  remote += other.remote;
  hops = std::max(hops, other.hops);
}

void Traffic::write_to(Stats& stats) const {
  for (std::size_t type = 0; type < kMessageTypes; ++type) {
    if (by_type[type] > 0) stats.messages_by_type[message_name(type)] = by_type[type];
  }
  stats.messages = total();
  stats.remote_messages = remote;
  stats.hops = hops;
}

void Outbox::send(Address to, Message&& message) {
  const bool remote = to.site != self().site;
  count(sent_[message.index()]);
  if (remote) count(remote_);
  host_.post({self(), to, hops_.load(kRelaxed) + (remote ? 1 : 0), std::move(message)});
}

void Outbox::hand_in(std::vector<Tie> ties, Routes routes) {
  routes.holder = self().site;
  const bool gather = common().settings.gather;
  for (const Tie& tie : ties) {
    if (gather && tie.amount.positive())
      routes.routes.push_back({tie.request, tie.server, tie.amount});
  }
  send(common().coordinator(), std::move(routes));
  if (!gather) host_.keep(self().site, std::move(ties));
}

void Outbox::note_arrival(std::uint32_t hops) {
  hops_.store(std::max(hops_.load(kRelaxed), hops), kRelaxed);
}

void Outbox::add_traffic_to(Traffic& traffic) const {
  for (std::size_t type = 0; type < kMessageTypes; ++type) traffic.by_type[type] += sent_[type];
  traffic.remote += remote_;
  traffic.hops = std::max(traffic.hops, hops_.load());
}

}  // namespace dts
