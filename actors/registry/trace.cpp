#include "actors/registry/trace.hpp"

#include <fmt/core.h>

#include <array>

#include "actors/protocol/setup.hpp"

namespace dts {
namespace {

class LineWriter {
 public:
  LineWriter(const Problem& problem, const std::vector<std::vector<RequestId>>& requests,
             ServerId holder)
      : problem_(problem), requests_(requests), holder_(holder) {}

  template <class T>
  std::string fields(const T& value) const {
    std::string text;
    std::string_view names = FieldsOf<T>::kFieldNames;
    for_each_field(value, [&](const auto& field) {
      const auto name = names.substr(0, names.find(','));
      names.remove_prefix(std::min(names.size(), name.size() + 2));
      text += fmt::format("{}{}={}", text.empty() ? "" : " ", name, this->show(field));
    });
    return text;
  }

  template <class T>
  std::string show(const T& value) const {
    if constexpr (std::is_same_v<T, Total>) {
      return format_decimal(value, 0);
    } else if constexpr (std::is_arithmetic_v<T>) {
      return fmt::format("{}", value);
    } else {
      return "{" + fields(value) + "}";
    }
  }
  template <class T>
  std::string show(const std::vector<T>& values) const {
    std::string text;
    for (const T& value : values) text += (text.empty() ? "" : " ") + show(value);
    return "[" + text + "]";
  }
  std::string show(ServerId id) const { return printable(problem_.catalog.servers[id]); }
  std::string show(SiteId id) const { return printable(problem_.catalog.sites[id]); }
  static std::string show(ReplicaSetId id) { return std::to_string(id.value); }
  static std::string show(Claim claim) {
    return claim == Claim::kNew ? "new" : claim == Claim::kChild ? "child" : "parent";
  }
  std::string show(RequestId id) const {
    return holder_.valid() ? show(Node{holder_, id}) : fmt::format("#{}", id.value);
  }
  std::string show(Amount amount) const { return problem_.format(amount); }
  std::string show(Cost cost) const {
    if (!holds_unmet_cost(cost) && !holds_unmet_cost(-cost)) return problem_.format(cost);
    const Cost rest = cost.negative() ? cost + kUnmetCost : cost - kUnmetCost;
    return fmt::format("{}M{}{}", cost.negative() ? "-" : "", rest.positive() ? "+" : "",
                       rest == Cost{} ? "" : problem_.format(rest));
  }
  std::string show(const Objective& objective) const {
    return fmt::format("{{unmet={} cost={}}}", problem_.amount_scale.format(objective.unmet),
                       problem_.format_total_cost(objective.cost));
  }
  std::string show(Address address) const {
    constexpr std::array kRoles{".server", ".holder", ".coordinator"};
    return show(address.site) + kRoles.at(static_cast<std::size_t>(address.role));
  }
  /// Another process's requests are known only by their numbers.
  std::string show(Node node) const {
    if (node.is_root()) return "root";
    if (!node.is_request()) return show(node.site);
    const auto& ids = requests_[node.site];
    if (node.request >= ids.size())
      return fmt::format("#{}@{}", node.request.value, show(node.site));
    const RequestId id = ids[node.request];
    return printable(problem_.catalog.cdn ? problem_.content_name(id) + "@" + problem_.site_name(id)
                                          : problem_.site_name(id));
  }
  std::string show(const Priority& priority) const {
    return fmt::format("({} {} #{})", show(priority.reduced), show(priority.starter),
                       priority.serial);
  }
  std::string show(const Step& step) const {
    return show(step.node) + (step.riders.positive() ? "+" + show(step.riders) : "");
  }
  std::string show(const Token& token) const {
    return fmt::format("{} arc={}>{} next={} head_side={} tail_side={}", show(token.priority),
                       show(token.tail), show(token.head), show(token.next), show(token.head_side),
                       show(token.tail_side));
  }
  std::string show(const Change& change) const {
    return fmt::format("({} under {} flow {}{})", show(change.node), show(change.parent),
                       show(change.flow),
                       change.uses_riders ? " riders " + show(change.carried) : "");
  }

 private:
  const Problem& problem_;
  const std::vector<std::vector<RequestId>>& requests_;
  ServerId holder_;
};

}  // namespace

TraceFormat::TraceFormat(const Problem& problem)
    : problem_(problem), requests_(requests_by_holder(problem)) {}

std::string TraceFormat::line(const Envelope& envelope) const {
  const ServerId holder = envelope.from.role == Role::kHolder ? envelope.from.site
                          : envelope.to.role == Role::kHolder ? envelope.to.site
                                                              : ServerId{};
  const LineWriter writer{problem_, requests_, holder};
  const std::string fields =
      std::visit([&](const auto& message) { return writer.fields(message); }, envelope.message);
  return fmt::format("{} -> {} {}{}{}", writer.show(envelope.from), writer.show(envelope.to),
                     message_name(envelope.message.index()), fields.empty() ? "" : " ", fields);
}

}  // namespace dts
