#include "model/io/instance/plain_draft.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

#include "model/io/text/pages.hpp"

namespace dts::io {
namespace {

void add_label(Names& names, std::optional<std::string_view> label, const Place& place,
               char letter) {
  const std::size_t index = names.size();
  const std::string name = label ? std::string{require_name(*label, place, "label")}
                                 : fmt::format("{}{}", letter, index + 1);
  if (names.add(name) != index)
    refuse(place, "the label {} is used twice; a plan needs distinct names", in_quotes(name));
}

/// Calls `visit(server, site, value)`. Several runs advance together, so that a matrix with a row
/// per site is written a whole cache line at a time.
template <class Visit>
void for_each_value(std::span<const CostRun> runs, Visit visit) {
  constexpr std::size_t kTogether = 16;
  for (std::size_t begin = 0; begin < runs.size(); begin += kTogether) {
    const auto group = runs.subspan(begin, std::min(kTogether, runs.size() - begin));
    std::size_t longest = 0;
    for (const CostRun& run : group) longest = std::max(longest, run.values.size());
    for (std::size_t i = 0; i < longest; ++i) {
      for (const CostRun& run : group) {
        if (i >= run.values.size() || run.values[i] == NumberRun::kNone) continue;
        const std::size_t other = run.first + i;
        visit(run.to_site ? other : run.owner, run.to_site ? run.owner : other, run.values[i]);
      }
    }
  }
}

/// Turns the runs' values into costs.
class RunScale {
 public:
  RunScale(const std::vector<CostRun>& runs, Draft& draft) : draft_(draft) {
    for (const CostRun& run : runs) {
      to_site_ = run.to_site;
      owners_.resize(std::max(owners_.size(), run.owner + 1));
      // A scale may be too fine for the number 1, but only if no such cost is above 0.
      const int shift = std::min(draft.cost_scale.places - run.places, 18);
      owners_[run.owner] = {shift < 0 ? 0 : to_units(Decimal{1}, shift, Rounding::kNearest),
                            run.places};
    }
  }

  Cost operator()(std::size_t server, std::size_t site, std::int32_t value) const {
    const Owner& owner = owners_[to_site_ ? site : server];
    return owner.unit != 0 ? Cost{value * owner.unit}
                           : scaled_cost(make_decimal(value, owner.places), draft_);
  }

 private:
  struct Owner {
    std::int64_t unit = 0;  ///< Or 0, if some values must be rounded.
    int places = 0;
  };

  Draft& draft_;
  bool to_site_ = false;
  std::vector<Owner> owners_;
};

/// With a row per site. The values first go into half of the matrix, and are widened there once the
/// runs are freed, so that the two never take their full memory at once.
std::vector<Cost> matrix_of(std::vector<CostRun> runs, std::size_t servers, std::size_t sites,
                            const RunScale& scale) {
  constexpr std::size_t kValueBytes = sizeof(std::int32_t);
  const std::size_t cells = servers * sites;
  std::vector<Cost> costs;
  reserve_in_huge_pages(costs, cells);
  costs.resize(cells / 2 + 1,
               Cost{std::bit_cast<std::int64_t>(std::array{NumberRun::kNone, NumberRun::kNone})});
  auto* const bytes = reinterpret_cast<char*>(costs.data());
  for_each_value(runs, [&](std::size_t server, std::size_t site, std::int32_t value) {
    std::memcpy(bytes + kValueBytes * (site * servers + server), &value, kValueBytes);
  });
  runs.clear();
  give_back_free_pages();
  costs.resize(cells);
  for (std::size_t site = sites; site-- > 0;) {
    for (std::size_t server = servers; server-- > 0;) {
      const std::size_t i = site * servers + server;
      std::int32_t value = 0;
      std::memcpy(&value, bytes + kValueBytes * i, kValueBytes);
      costs[i] = value == NumberRun::kNone ? kNoRoute : scale(server, site, value);
    }
  }
  return costs;
}

}  // namespace

PlainDraft::PlainDraft(std::string source) {
  draft_.source = std::move(source);
  draft_.catalog.contents.add("");
}

void PlainDraft::add_server(std::optional<std::string_view> label, const Place& place,
                            Decimal supply) {
  add_label(draft_.catalog.servers, label, place, 'S');
  draft_.capacities.push_back(supply);
}

void PlainDraft::add_site(std::optional<std::string_view> label, const Place& place,
                          Decimal demand) {
  add_label(draft_.catalog.sites, label, place, 'D');
  draft_.demands.push_back({SiteId{draft_.demands.size()}, ContentId{0}, demand});
}

void PlainDraft::count_run(const NumberRun& run, std::size_t line) {
  profile_.add(make_decimal(run.largest, run.places), line);
  for (int places = 1; places <= run.places; ++places) {
    if ((run.places_seen >> places & 1U) != 0) profile_.add(make_decimal(1, places), line);
  }
  routes_in_runs_ += run.values.size() - run.nones;
}

Draft PlainDraft::finish() && {
  const std::size_t servers = draft_.capacities.size();
  const std::size_t sites = draft_.demands.size();
  const RunScale scale{runs_, draft_};
  if (runs_.empty() || 2 * (routes_in_runs_ + arcs_.size()) <= servers * sites) {
    for_each_value(runs_, [&](std::size_t server, std::size_t site, std::int32_t value) {
      arcs_.push_back({SiteId{site}, ServerId{server}, scale(server, site, value)});
    });
    draft_.network = std::make_shared<Network>(plain_network(servers, sites, std::move(arcs_)));
    return std::move(draft_);
  }
  std::vector<Cost> costs = matrix_of(std::move(runs_), servers, sites, scale);
  for (const Arc& arc : arcs_) costs[arc.site * servers + arc.server] = arc.cost;
  draft_.network = std::make_shared<Network>(dense_network(servers, sites, std::move(costs)));
  return std::move(draft_);
}

}  // namespace dts::io
