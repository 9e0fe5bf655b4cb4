// distts: exact solutions of transportation problems, and request routing for CDNs.
//
//   distts::Builder table;
//   table.server("mill", 5).request("shop", "", 3).cost("mill", "shop", "1.5");
//   distts::Plan plan = distts::solve(table.build());   // plan.cost.text() == "4.5"
//
// This header is the whole API. Every later release keeps it working.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#pragma GCC visibility push(default)

namespace distts {

/// Wrong input. The message names the place and the cause. A failed run is a std::runtime_error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An exact decimal. A double stands for its shortest decimal form, so 0.1 is exactly 0.1.
/// A capacity may also be "inf", or an infinite double, for no limit.
class Number {
 public:
  Number() = default;
  Number(std::string text);
  Number(const char* text) : Number(std::string{text}) {}
  Number(double value);
  template <class Integer, std::enable_if_t<std::is_integral_v<Integer>, int> = 0>
  Number(Integer value) : Number(std::to_string(value)) {}

  const std::string& text() const { return text_; }
  double to_double() const;

 private:
  std::string text_ = "0";
};

/// Immutable, and cheap to copy.
class Problem {
 public:
  /// A folder, a table, a workbook or DIMACS. Warnings and inferences are appended to `notes`.
  static Problem read(const std::string& path, std::vector<std::string>* notes = nullptr);

  /// The same problem with its costs taken as profits, as by `--maximize`. The most demand is still
  /// served first, and a plan's `cost` is then its total profit.
  Problem maximize() const;

 private:
  friend struct Access;
  struct Data;
  explicit Problem(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// With a replica, or any content that is not empty, it builds a CDN: every site must then be a
/// server, and serves itself at cost 0 unless told otherwise. Else it builds a plain problem.
class Builder {
 public:
  Builder& server(std::string name, Number capacity);
  Builder& replica(std::string server, std::string content);  ///< "*" for every content.
  Builder& request(std::string site, std::string content, Number demand);
  Builder& cost(std::string server, std::string site, Number cost);  ///< In this direction only.

  Problem build(std::vector<std::string>* notes = nullptr) const;

 private:
  friend struct Access;
  struct Row {
    std::string first;
    std::string second;
    Number number;
  };
  std::vector<Row> servers_, replicas_, requests_, costs_;
};

struct Options {
  std::string algorithm = "auto";  ///< As for `distts solve --algorithm`.
  unsigned threads = 0;            ///< 0 for as many as pay.
  std::optional<double> time_limit_seconds = std::nullopt;
  bool stop_at_feasible = false;
};

enum class Status { optimal, feasible, short_of_capacity, stopped };

struct Route {
  std::string site;
  std::string content;
  std::string server;  ///< Empty in a shortfall.
  Number amount;
};

struct Server {
  std::string name;
  Number load;
  std::optional<Number> price;  ///< None if nothing is proved, or if the server is scarce.
  bool scarce = false;
};

struct Plan {
  Status status = Status::stopped;
  std::string algorithm;
  Number cost;
  Number unmet;
  std::vector<Route> routes;
  std::vector<Route> shortfall;
  std::vector<Server> servers;
};

struct Verdict {
  bool valid = false;
  bool best = false;
  std::vector<std::string> violations;  ///< The first few.
  Number extra_unmet;                   ///< Of a valid plan: its own, less the best plan's.
  Number extra_cost;
};

Plan solve(const Problem& problem, const Options& options = {});
Verdict verify(const Problem& problem, const std::vector<Route>& routes);

// A plain problem straight from arrays. T is std::int64_t, which is exact, or double, for which the
// cost is within 1e-9 of the optimum, relatively. An infinite double is no route, or no limit.

/// From a supply to a demand, by their indices.
template <class T>
struct Arc {
  std::size_t from;
  std::size_t to;
  T value;  ///< A cost, or the amount of a flow.
};

struct TransportOptions {
  bool maximize = false;            ///< The costs are profits, and -inf is no route.
  std::vector<double> prices = {};  ///< Those of a like problem, as a warm start.
};

template <class T>
struct Transport {
  Status status;  ///< `optimal` or `short_of_capacity`.
  Number cost;
  T unmet;
  std::vector<Arc<T>> flows;
  std::vector<double> prices;  ///< By supply. Infinite if more of it would serve more demand.
};

/// `costs` has a row of demand.size() numbers for each supply.
template <class T>
[[gnu::visibility("default")]] Transport<T> transport(const std::vector<T>& supply,
                                                      const std::vector<T>& demand, const T* costs,
                                                      const TransportOptions& options = {});

/// Of parallel arcs the best counts.
template <class T>
[[gnu::visibility("default")]] Transport<T> transport(const std::vector<T>& supply,
                                                      const std::vector<T>& demand,
                                                      const std::vector<Arc<T>>& arcs,
                                                      const TransportOptions& options = {});

}  // namespace distts

#pragma GCC visibility pop
