#include "model/solvers/greedy_start.hpp"

#include <algorithm>
#include <cmath>

#include "model/random.hpp"
#include "model/solvers/parallel.hpp"
#include "model/solvers/pricer.hpp"
#include "model/solvers/scales.hpp"
#include "model/solvers/scattered_order.hpp"

namespace dts {
namespace {

constexpr std::size_t kSampleStride = 5;
constexpr std::size_t kLeastSamplePerServer = 4;
constexpr std::size_t kArcsPerRequest = 8;

class GreedyStart {
  using Arc = Basis::Arc;
  using Index = Basis::Index;

 public:
  GreedyStart(const Table& table, const Effort& effort)
      : network_(table.network),
        capacities_(table.capacities),
        requests_(table.requests),
        effort_(effort),
        pricer_(network_),
        basis_(capacities_, requests_.size()),
        prices_(capacities_.size()) {}

  Simplex run(std::span<const Cost> prices) {
    for (const Request& request : requests_) basis_.add_request(request.demand, root(), kUnmetCost);
    std::copy(prices.begin(), prices.end(), prices_.begin());
    if (root() > 0 &&
        requests_.size() >= kSampleStride * kLeastSamplePerServer * network_.servers) {
      if (prices.empty()) learn_from_sample();
      choose_margin();
    }
    open_prices_ = prices_;
    if (is_priced_by_rows(network_, requests_.size())) {
      place_in_scattered_order();
    } else {
      list_choices();
      place_clear_choices();
      place_close_calls();
    }
    basis_.link_tree();
    return {network_, std::move(basis_), std::move(choices_)};
  }

  /// The working set is not left empty, since a coarse copy would blur the small scales.
  Simplex run_by_scale() {
    std::vector<std::pair<Cost, Index>> order;
    for (const Request& request : requests_) {
      order.emplace_back(-scale_of(request, pricer_, prices_.data()),
                         basis_.add_request(request.demand, root(), kUnmetCost));
    }
    std::sort(order.begin(), order.end());
    open_prices_ = prices_;
    for (const auto& [scale, r] : order) place_anywhere(r);
    basis_.link_tree();
    choices_.push_back(basis_.parent_arc(1));
    return {network_, std::move(basis_), std::move(choices_)};
  }

 private:
  Index root() const { return basis_.root(); }

  /// A request that is far larger than the others stands for itself alone.
  void learn_from_sample() {
    Amount total;
    for (const Request& request : requests_) total += request.demand;
    const Amount large{total.units / std::ssize(requests_) * 20 + 20};
    std::vector<Request> sample;
    for (auto rest = requests_; !rest.empty();) {
      const auto end = std::find_if(rest.begin(), rest.end(),
                                    [&](const Request& r) { return r.demand > large; });
      const auto drawn = draw_sample({rest.begin(), end}, kSampleStride, 1 + sample.size());
      sample.insert(sample.end(), drawn.begin(), drawn.end());
      if (end == rest.end()) break;
      sample.push_back(*end);
      rest = {end + 1, rest.end()};
    }
    Simplex simplex = greedy_start({network_, capacities_, sample}, {}, effort_);
    simplex.optimise(sample, effort_.control, effort_.watch, effort_.threads);
    std::copy_n(simplex.basis().prices(), prices_.size(), prices_.begin());
  }

  /// Within the margin a choice is a close call. The share of close calls follows the sample's
  /// error, which falls with the root of its size. Where that is small, a safer margin costs
  /// little.
  void choose_margin() {
    std::vector<Cost> gaps{Cost{}};
    for (std::size_t i = 0; i < requests_.size(); i += requests_.size() / 256 + 1) {
      const auto [best, second] = pricer_.best_two(requests_[i], prices_.data());
      const Cost gap =
          best.sum > kUnmetCost ? best.sum - kUnmetCost : std::min(second, kUnmetCost) - best.sum;
      if (!holds_unmet_cost(gap)) gaps.push_back(gap);
    }
    std::sort(gaps.begin(), gaps.end());
    const double per_server = static_cast<double>(requests_.size()) / static_cast<double>(root());
    const double share = std::min(0.95, (per_server < 2000 ? 4 : 7) / std::sqrt(per_server));
    margin_ = gaps[static_cast<std::size_t>(share * static_cast<double>(gaps.size()))];
  }

  /// For each request in order, its arcs within the margin of its cheapest, cheapest first.
  void list_choices() {
    choices_.reserve(requests_.size() + requests_.size() / 2);
    const auto pass = [&](std::size_t begin, std::size_t end, std::vector<Arc>& out) {
      Pricer pricer{network_};
      for (std::size_t i = begin; i < end; ++i) {
        const auto r = static_cast<Index>(i + 1);
        Cost bound = kUnmetCost;
        if (margin_) {
          const auto [best, second] = pricer.best_two(requests_[i], prices_.data());
          bound = std::min(best.sum, kUnmetCost) + *margin_ + Cost{1};
          if (bound <= std::min(second, kUnmetCost)) {
            out.push_back({r, best.server, best.cost});
            continue;
          }
        }
        const auto offers = pricer.cheapest(requests_[i], prices_.data(), bound, kArcsPerRequest);
        for (const Offer& offer : offers) out.push_back({r, offer.server, offer.cost});
        if (bound > kUnmetCost && !offers.empty()) out.push_back({r, root(), kUnmetCost});
      }
    };
    pass_over_requests(network_, requests_.size(), effort_.threads, choices_, pass);
  }

  /// Leaves in `choices_` only the arcs of the requests that it did not place.
  void place_clear_choices() {
    std::size_t kept = 0;
    Index previous = 0;
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      const Arc arc = choices_[i];
      const bool alone = arc.request != previous &&
                         (i + 1 == choices_.size() || choices_[i + 1].request != arc.request);
      previous = arc.request;
      if (alone && basis_.spare(arc.server) >= requests_[arc.request - 1].demand) {
        basis_.grant(arc);
      } else {
        choices_[kept++] = arc;
      }
    }
    choices_.resize(kept);
  }

  void place_close_calls() {
    for (auto arc = choices_.begin(); arc != choices_.end();) {
      const Index r = arc->request;
      bool settled = false;
      for (; arc != choices_.end() && arc->request == r; ++arc) {
        if (settled || arc->server == root() || arc->cost + prices_[arc->server] > kUnmetCost) {
          settled = true;  // Or better left unmet.
        } else if (basis_.spare(arc->server).positive()) {
          settled = basis_.grant(*arc);
        }
      }
      if (!settled) place_anywhere(r);
    }
  }

  /// Neighbouring columns often want the same rows, as pixels do. Taken in order, each would push
  /// the next further off. Scattering spreads the errors out. The processor
  /// cannot foresee that order, so it is told of the next row.
  void place_in_scattered_order() {
    const std::size_t count = requests_.size();
    const std::size_t stride = scattering_stride(count);
    for (std::size_t i = 0; i < count; ++i) {
      const Cost* next = network_.row(requests_[(i + 1) * stride % count].site);
      for (std::size_t s = 0; s < network_.servers; s += 8) __builtin_prefetch(next + s);
      place_anywhere(static_cast<Index>(1 + i * stride % count));
    }
  }

  void place_anywhere(Index r) {
    constexpr Cost kClosed = kNoRoute - Cost{1};
    const Request& request = requests_[r - 1];
    while (true) {
      const Cost least = pricer_.least(request, open_prices_.data());
      if (least > kUnmetCost) return;
      const Offer offer = pricer_.offer_at(request, open_prices_.data(), least);
      if (basis_.spare(offer.server).positive() && basis_.grant({r, offer.server, offer.cost}))
        return;
      open_prices_[offer.server] = kClosed;
    }
  }

  const Network& network_;
  std::span<const Amount> capacities_;
  std::span<const Request> requests_;
  const Effort& effort_;
  Pricer pricer_;
  Basis basis_;
  std::vector<Cost> prices_;
  std::vector<Cost> open_prices_;  ///< The same, but out of reach for servers found full.
  std::optional<Cost> margin_;
  std::vector<Arc> choices_;
};

}  // namespace

std::vector<Request> draw_sample(std::span<const Request> requests, std::size_t stride,
                                 std::uint64_t seed) {
  Random random{seed};
  std::vector<Request> sample;
  sample.reserve(requests.size() / stride + 1);
  while (!requests.empty()) {
    const auto few = requests.first(std::min(stride, requests.size()));
    requests = requests.subspan(few.size());
    Amount total;
    for (const Request& request : few) total += request.demand;
    auto drawn = few.begin();
    for (Amount rest{random.between(0, total.units - 1)}; rest >= drawn->demand; ++drawn) {
      rest -= drawn->demand;
    }
    sample.push_back({drawn->site, drawn->replicas, total});
  }
  return sample;
}

Simplex greedy_start(const Table& table, std::span<const Cost> prices, const Effort& effort) {
  return GreedyStart{table, effort}.run(prices);
}

Simplex start_by_scale(const Table& table) { return GreedyStart{table, {}}.run_by_scale(); }

}  // namespace dts
