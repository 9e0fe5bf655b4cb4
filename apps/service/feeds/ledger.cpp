#include "apps/service/feeds/ledger.hpp"

#include <algorithm>

#include "apps/service/logs/gauge.hpp"

namespace dts::service {

/// A stream keeps its prefix through later plans, and its bytes then take a window to fade.
double Ledger::end_of_belief(double now) const {
  constexpr double kWindows = 5;
  return now + kWindows * window_;
}

void Ledger::on_plan(std::map<std::string, Rates> planned, double now) {
  for (const auto& [server, rates] : planned) accounts_.try_emplace(server);
  for (auto& [server, account] : accounts_) {
    Rates& next = planned[server];
    std::erase_if(account.believed_until, [&](const auto& entry) { return entry.second < now; });
    for (const auto& [content, rate] : account.planned) {
      if (!next.contains(content)) account.believed_until[content] = end_of_belief(now);
    }
    account.planned = std::move(next);
  }
}

std::vector<std::string> Ledger::on_report(const std::string& server, Report report, double now) {
  Account& account = accounts_[server];
  std::vector<std::string> disowned;
  for (const auto& [content, rate] : report.rates) {
    const auto belief = account.believed_until.find(content);
    if (!account.planned.contains(content) &&
        (belief == account.believed_until.end() || belief->second < now))
      disowned.push_back(content);
  }
  for (const std::string& content : disowned) report.rates.erase(content);
  account.as_told = report.rates;
  account.report = std::move(report);
  return disowned;
}

void Ledger::restore(const std::string& server, Report report, double now) {
  for (const auto& [content, rate] : report.rates)
    accounts_[server].believed_until[content] = end_of_belief(now);
  on_report(server, std::move(report), now);
}

void Ledger::fade_silent_servers(double now) {
  for (auto& [server, account] : accounts_) {
    if (now - account.report.heard < 1.5 * account.report.period) continue;
    for (auto& [content, rate] : account.report.rates) {
      const auto planned = account.planned.find(content);
      const double floor = planned == account.planned.end() ? 0 : std::min(rate, planned->second);
      rate = std::max(floor, rate - account.as_told[content] / logs::kSpansOfAWindow);
    }
    std::erase_if(account.report.rates, [](const auto& entry) { return entry.second < 1e-9; });
  }
}

Rates Ledger::total(Rates own) const {
  for (const auto& [server, account] : accounts_) {
    for (const auto& [content, rate] : account.report.rates) own[content] += rate;
  }
  return own;
}

void Ledger::for_each_report(
    const std::function<void(const std::string&, const Report&)>& visit) const {
  for (const auto& [server, account] : accounts_) {
    if (!account.report.rates.empty()) visit(server, account.report);
  }
}

}  // namespace dts::service
