#pragma once

#include <map>
#include <optional>

#include "actors/batched/messages.hpp"
#include "actors/distinit/coordinator.hpp"
#include "model/solvers/simplex.hpp"

namespace dts::batched {

/// Re-optimises the requests disclosed so far, warm, on the capacity that the others leave free,
/// and sends out the new prices. When no holder has a violation under them, the plan is optimal.
class Coordinator : public distinit::Coordinator {
 public:
  explicit Coordinator(const Port& port);

  using distinit::Coordinator::on;
  void on(Address from, Spare spare);
  void on(Address from, Sampled sampled);
  void on(Address from, Disclose disclose);

 private:
  void improve() override;
  void send_prices(std::span<const Cost> prices);
  void send_changes(std::span<const Cost> prices);
  void count_answer();
  void price_sample();
  void end_round();
  void take_over(ServerId holder, const Disclosed& disclosed);
  void end(Ending ending);

  const Port port_;
  std::vector<Amount> spare_;
  std::vector<Cost> prices_;
  std::map<ServerId, Disclose> inbox_;  ///< By holder, so the order of arrival changes nothing.
  std::map<ServerId, Sampled> samples_;
  std::size_t awaited_;
  std::uint64_t disclosed_ = 0;
  std::uint64_t held_ = 0;

  // Each route of a disclosed request is a leaf of its own, so the basis stays a tree.
  std::optional<Simplex> simplex_;
  std::vector<Request> parts_;
  std::vector<Node> owners_;
};

}  // namespace dts::batched
