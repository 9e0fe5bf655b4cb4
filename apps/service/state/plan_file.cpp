#include "apps/service/state/plan_file.hpp"

#include <utility>

#include "actors/protocol/codec.hpp"
#include "model/digest.hpp"
#include "model/errors.hpp"
#include "model/io/text/output.hpp"
#include "model/io/text/text.hpp"

namespace dts::service {
namespace {

struct PlanHead {
  live::EpochId epoch;
  std::vector<std::string> servers;
  std::uint8_t amount_places = 0;
  std::uint8_t cost_places = 0;
  DISTTS_FIELDS(epoch, servers, amount_places, cost_places)
};

struct PlanBody {
  std::vector<std::string> contents;
  std::vector<SiteId> site_of;  ///< By request, as is the next.
  std::vector<std::uint32_t> content_of;
  std::vector<Route> routes;
  std::vector<RequestId> short_requests;
  std::vector<Amount> short_amounts;
  std::vector<Cost> prices;
  DISTTS_FIELDS(contents, site_of, content_of, routes, short_requests, short_amounts, prices)
};

constexpr std::size_t kFirstLineBytes = 31;

std::string first_line_for(std::string_view rest) {
  return fmt::format("distts plan 2 {:016x}\n", digest(rest));
}

std::string encode_plan(const live::LivePlan& live) {
  const Problem& problem = live.problem;
  const auto servers = problem.catalog.servers.all();
  const auto contents = problem.catalog.contents.all();
  const PlanHead head{live.epoch,
                      {servers.begin(), servers.end()},
                      static_cast<std::uint8_t>(problem.amount_scale.places),
                      static_cast<std::uint8_t>(problem.cost_scale.places)};
  PlanBody body{
      {contents.begin(), contents.end()}, {}, {}, live.plan.routes, {}, {}, live.plan.prices};
  for (const Request& request : problem.requests) body.site_of.push_back(request.site);
  for (const ContentId content : problem.contents) body.content_of.push_back(content.value);
  for (const Route& unmet : live.plan.shortfall) {
    body.short_requests.push_back(unmet.request);
    body.short_amounts.push_back(unmet.amount);
  }
  return encode(std::vector{encode(head), encode(body)});
}

live::LivePlan decode_plan(std::string_view bytes) {
  const auto parts = decode<std::vector<std::string>>(bytes);
  const auto head = decode<PlanHead>(parts.at(0));
  Network ranges;
  ranges.servers = ranges.sites = head.servers.size();
  auto body = decode<PlanBody>(parts.at(1), ranges);
  live::LivePlan live{head.epoch, {}, {}, {}, {}};
  Problem& problem = live.problem;
  for (const std::string& name : head.servers) problem.catalog.servers.add(name);
  for (const std::string& name : body.contents) problem.catalog.contents.add(name);
  problem.amount_scale = {head.amount_places, head.amount_places};
  problem.cost_scale = {head.cost_places, head.cost_places};
  for (const SiteId site : body.site_of) problem.requests.push_back({site, {}, {}});
  for (const std::uint32_t content : body.content_of) problem.contents.emplace_back(content);
  for (std::size_t i = 0; i < body.short_requests.size(); ++i)
    live.plan.shortfall.push_back({body.short_requests[i], kRoot, body.short_amounts.at(i)});
  live.plan.routes = std::move(body.routes);
  live.plan.prices = std::move(body.prices);
  return live;
}

}  // namespace

PlanFile::PlanFile(std::filesystem::path file, Notify notify)
    : file_(std::move(file)),
      notify_(std::move(notify)),
      writer_([this](const std::stop_token& stop) { keep_writing(stop); }) {}

PlanFile::Plan PlanFile::read() const {
  if (!std::filesystem::exists(file_)) return nullptr;
  const std::string bytes = io::read_bytes(file_);
  const auto rest = std::string_view{bytes}.substr(std::min(bytes.size(), kFirstLineBytes));
  if (bytes.starts_with(first_line_for(rest)))
    return std::make_shared<const live::LivePlan>(decode_plan(rest));
  notify_(fmt::format("warning: {} is damaged, so the first plan is made afresh", file_.native()));
  return nullptr;
}

void PlanFile::write_soon(Plan plan) {
  const std::lock_guard lock{mutex_};
  waiting_.swap(plan);
  changed_.notify_one();
}

void PlanFile::keep_writing(const std::stop_token& stop) {
  std::string trouble;
  for (;;) {
    std::unique_lock lock{mutex_};
    if (!changed_.wait(lock, stop, [&] { return waiting_ != nullptr; })) return;
    const Plan plan = std::exchange(waiting_, nullptr);
    lock.unlock();
    try {
      const std::string bytes = encode_plan(*plan);
      io::AtomicFile file{file_};
      file << first_line_for(bytes) << bytes;
      file.commit();
      trouble.clear();
    } catch (const std::exception& error) {
      if (std::exchange(trouble, error.what()) != error.what())
        notify_("warning: a restart would move traffic: " + trouble);
    }
  }
}

}  // namespace dts::service
