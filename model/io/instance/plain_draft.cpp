#include "model/io/instance/plain_draft.hpp"

#include <algorithm>
#include <memory>
#include <span>
#include <utility>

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

/// With a row per site. Several runs are read together, so that it is written a whole cache line
/// at a time.
std::vector<Cost> matrix_of(std::span<const CostRun> runs, Draft& draft) {
  const std::size_t servers = draft.capacities.size();
  const std::size_t sites = draft.demands.size();
  const std::size_t together = std::clamp<std::size_t>(servers / 32, 1, 32);
  std::vector<Cost> costs = room_for_table(servers, sites);
  costs.assign(servers * sites, kNoRoute);
  if (runs[0].to_site) {
    for (const CostRun& run : runs)
      read_costs(run.cells, draft, &costs[run.owner * servers + run.first]);
    return costs;
  }
  std::vector<Cost> rows;
  for (auto run = runs.begin(); run != runs.end();) {
    const std::size_t first = run->owner / together * together;
    const std::size_t count = std::min(together, servers - first);
    rows.assign(count * sites, kNoRoute);
    for (; run != runs.end() && run->owner < first + count; ++run)
      read_costs(run->cells, draft, &rows[(run->owner - first) * sites + run->first]);
    for (std::size_t site = 0; site < sites; ++site) {
      const Cost* soon = &costs[std::min(site + 8, sites - 1) * servers + first];
      for (std::size_t i = 0; i < count; i += 8) __builtin_prefetch(soon + i, 1);
      for (std::size_t i = 0; i < count; ++i)
        costs[site * servers + first + i] = rows[i * sites + site];
    }
  }
  return costs;
}

void add_arcs(const CostRun& run, Draft& draft, std::vector<Arc>& arcs) {
  std::vector<Cost> costs(run.cells.cells);
  read_costs(run.cells, draft, costs.data());
  for (std::size_t i = 0; i < costs.size(); ++i) {
    if (costs[i] == kNoRoute) continue;
    const std::size_t other = run.first + i;
    arcs.push_back({SiteId{run.to_site ? run.owner : other},
                    ServerId{run.to_site ? other : run.owner}, costs[i]});
  }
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

void PlainDraft::add_run(CostRun run, std::size_t line) {
  profile_.merge(run.cells.profile, line);
  routes_in_runs_ += run.cells.cells - run.cells.nones;
  runs_.push_back(std::move(run));
}

Draft PlainDraft::finish() && {
  const std::size_t servers = draft_.capacities.size();
  const std::size_t sites = draft_.demands.size();
  if (runs_.empty() || !fill_a_table(routes_in_runs_ + arcs_.size(), servers, sites)) {
    arcs_.reserve(routes_in_runs_ + arcs_.size());
    for (const CostRun& run : runs_) add_arcs(run, draft_, arcs_);
    draft_.network = std::make_shared<Network>(plain_network(servers, sites, std::move(arcs_)));
    return std::move(draft_);
  }
  std::vector<Cost> costs = matrix_of(runs_, draft_);
  for (const Arc& arc : arcs_) costs[arc.site * servers + arc.server] = arc.cost;
  draft_.network = std::make_shared<Network>(dense_network(servers, sites, std::move(costs)));
  return std::move(draft_);
}

}  // namespace dts::io
