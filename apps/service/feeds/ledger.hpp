// The demand of one site: what its own log shows, and what other servers serve for its viewers.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace dts::service {

using Rates = std::map<std::string, double>;  ///< By content, in Mbit/s.

class Ledger {
 public:
  /// What one server last told of this site's viewers.
  struct Report {
    Rates rates;
    double heard = 0;
    double period = 0;  ///< Of its reports.
  };

  explicit Ledger(double window) : window_(window) {}

  /// What the plan in force sends to each other server.
  void on_plan(std::map<std::string, Rates> planned, double now);

  /// Anyone can type a prefix, so a content counts only if the site lately sent it to that server.
  /// Returns the others, which are that server's own demand.
  std::vector<std::string> on_report(const std::string& server, Report report, double now);

  /// One from before a restart, which was checked then.
  void restore(const std::string& server, Report report, double now);

  /// A server that has gone silent is taken to serve what it last told. But where the plan has
  /// taken that traffic away, it shows up elsewhere, so at each new span of the own log it fades
  /// here.
  void fade_silent_servers(double now);

  /// Adds what other servers serve.
  Rates total(Rates own) const;

  /// Of the servers that serve anything.
  void for_each_report(const std::function<void(const std::string&, const Report&)>& visit) const;

 private:
  struct Account {
    Report report;
    Rates as_told;
    Rates planned;
    std::map<std::string, double> believed_until;  ///< For contents that are no longer planned.
  };

  double end_of_belief(double now) const;

  double window_;
  std::map<std::string, Account> accounts_;  ///< By server.
};

}  // namespace dts::service
