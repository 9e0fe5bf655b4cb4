#include "model/generator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/draft.hpp"
#include "model/errors.hpp"
#include "model/limits.hpp"
#include "model/random.hpp"

namespace dts {
namespace {

constexpr std::int64_t kKmPerMs = 70;  // There and back through fibre, with the usual detours.
constexpr std::int64_t kLeastRemoteMs = 2;
constexpr std::int64_t kHomeDemandFactor = 20;
constexpr double kOriginCapacityFactor = 2;

void check(const GeneratorOptions& options) {
  if (options.servers < 1 || options.servers > limits::kCdnServers) {
    refuse("--servers must be between 1 and {}", limits::kCdnServers);
  }
  if (options.contents < 1 || options.contents > limits::kNodes / options.servers) {
    refuse("--contents must be between 1 and {} for so many servers",
           limits::kNodes / options.servers);
  }
  if (!(options.load >= 0.001 && options.load <= 1000)) {
    refuse("--load must be between 0.001 and 1000");
  }
  if (!(options.replication >= 0 && options.replication <= 1)) {
    refuse("--replication is a share of the servers, between 0 and 1");
  }
  if (options.clusters > options.servers) refuse("--clusters cannot exceed --servers");
}

class Generator {
 public:
  explicit Generator(const GeneratorOptions& options) : options_(options), random_(options.seed) {}

  Problem run() {
    draft_.catalog.cdn = true;
    place_sites();
    measure_costs();
    copy_contents();
    size_servers(draw_demands());
    draft_.network = std::make_shared<Network>(std::move(network_));
    return make_problem(std::move(draft_));
  }

 private:
  bool at_home(std::size_t site, std::size_t content) const {
    return options_.clusters > 1 && site % options_.clusters == content % options_.clusters;
  }

  Coordinates near(Coordinates centre, std::int64_t latitudes, std::int64_t longitudes) {
    const auto scatter = [&](double middle, std::int64_t degrees) {
      const auto offset = static_cast<double>(random_.between(-100 * degrees, 100 * degrees));
      return std::round(100 * middle + offset) / 100;
    };
    const double latitude = scatter(centre.latitude, latitudes);
    return {latitude, scatter(centre.longitude, longitudes)};
  }

  void place_sites() {
    const auto anywhere = [&] { return near({10, 0}, 50, 150); };
    std::vector<Coordinates> centres(options_.clusters > 1 ? options_.clusters : 0);
    std::generate(centres.begin(), centres.end(), anywhere);
    for (std::size_t s = 0; s < options_.servers; ++s) {
      draft_.catalog.servers.add(fmt::format("s{}", s + 1));
      draft_.catalog.coordinates.emplace_back(
          centres.empty() ? anywhere() : near(centres[s % centres.size()], 6, 8));
    }
    draft_.catalog.sites = draft_.catalog.servers;
  }

  void measure_costs() {
    network_.servers = network_.sites = options_.servers;
    for (const auto& site : draft_.catalog.coordinates) {
      for (const auto& server : draft_.catalog.coordinates) {
        network_.costs.emplace_back(
            &site == &server ? 0 : kLeastRemoteMs + distance_km(*server, *site) / kKmPerMs);
      }
    }
  }

  void copy_contents() {
    std::vector<Replica> replicas{{ServerId{0}, ContentId{}}};
    std::vector<ServerId> others(options_.servers - 1);
    std::iota(others.begin(), others.end(), ServerId{1});
    const auto wanted = std::llround(options_.replication * static_cast<double>(options_.servers));
    const std::size_t copies = std::min(others.size(), static_cast<std::size_t>(wanted));
    for (ContentId content{0}; content < options_.contents; ++content) {
      draft_.catalog.contents.add(fmt::format("c{}", content + 1));
      for (std::size_t i = others.size(); i > 1; --i) {
        std::swap(others[i - 1], others[random_.below(i)]);
      }
      // Two copies in three go to the content's own region, as far as it has servers.
      std::size_t home_copies = 0;
      for (std::size_t i = 0; i < others.size() && 3 * home_copies < 2 * copies; ++i) {
        if (at_home(others[i], content)) std::swap(others[home_copies++], others[i]);
      }
      for (std::size_t i = 0; i < copies; ++i) replicas.push_back({others[i], content});
    }
    place_replicas(std::move(replicas), network_, draft_.catalog);
  }

  double draw_demands() {
    double total = 0;
    for (SiteId site{0}; site < options_.servers; ++site) {
      for (ContentId content{0}; content < options_.contents; ++content) {
        const auto demand =
            random_.between(1, 100) * (at_home(site, content) ? kHomeDemandFactor : 1);
        draft_.demands.push_back({site, content, make_decimal(demand, 0)});
        total += static_cast<double>(demand);
      }
    }
    return total;
  }

  void size_servers(double demand) {
    std::vector<double> weights(options_.servers);
    for (double& weight : weights) weight = 0.5 + random_.fraction();
    weights[0] = kOriginCapacityFactor;
    const double per_weight =
        demand / options_.load / std::accumulate(weights.begin(), weights.end(), 0.0);
    for (const double weight : weights) {
      draft_.capacities.push_back(make_decimal(std::llround(std::ceil(weight * per_weight)), 0));
    }
  }

  GeneratorOptions options_;
  Random random_;
  Network network_;
  Draft draft_;
};

}  // namespace

Problem generate(const GeneratorOptions& options) {
  check(options);
  return Generator{options}.run();
}

}  // namespace dts
