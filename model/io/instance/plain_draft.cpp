#include "model/io/instance/plain_draft.hpp"

#include <memory>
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

Draft PlainDraft::finish() && {
  draft_.network = std::make_shared<Network>(
      plain_network(draft_.capacities.size(), draft_.demands.size(), std::move(arcs_)));
  return std::move(draft_);
}

}  // namespace dts::io
