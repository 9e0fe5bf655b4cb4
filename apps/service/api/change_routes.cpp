#include "apps/service/api/change_routes.hpp"

#include <algorithm>

#include "apps/service/state/changes.hpp"
#include "model/io/table/table.hpp"

namespace dts::service {
namespace {

/// A mistyped filter must not widen what a DELETE takes.
void allow_only(const http::Query& query, const std::vector<std::string>& names) {
  for (const auto& [name, value] : query) {
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      refuse("this route takes no parameter {}{}", in_quotes(name),
             names.empty() ? "" : fmt::format("; did you mean '{}'?", nearest_name(name, names)));
    }
    if (query.count(name) > 1) refuse("the query has {}= twice", name);
  }
}

Service::Selector selector_of(const Call& call) {
  allow_only(call.query, {"kind", "site", "server", "content"});
  if (call.query.contains("kind") && !kind_named(call.parameter("kind")))
    refuse("the kind is demand, capacity, replica or cost");
  return [&query = call.query](const live::ChangeKey& key) {
    const ChangeForm& form = form_of(key.kind);
    return std::all_of(query.begin(), query.end(), [&](const auto& filter) {
      const auto& [name, value] = filter;
      if (name == "kind") return value == form.kind;
      if (name == form.owner) return value == key.owner;
      return form.subject != nullptr && name == form.subject && value == key.subject;
    });
  };
}

void check_cost(const live::Change& change, const View& view, const Place& place) {
  const Names& servers = view.version().servers();
  const std::string& server = change.key.subject;
  if (!servers.find(server) && !view.config.files.version->servers().find(server))
    refuse(place, "{}", io::unknown_name("server", server, servers));
  if (change.value == kUnlimited) return;
  NumberProfile profile;
  profile.add(change.value);
  require_cost_scale(profile, servers.size(), place.text());
}

}  // namespace

Reply put_changes(live::ChangeKind kind, Call& call) {
  std::vector<live::Change> changes;
  io::read_json_list(io::decode("body", std::move(call.body), {}), "",
                     [&](const io::JsonRecord& record) {
                       const std::string& owner = record.string(form_of(kind).owner);
                       if (!call.view.runs(owner)) call.own_site(call.view.version(), owner, 400);
                       changes.push_back(read_change(kind, record));
                       if (kind == ChangeKind::kCost)
                         check_cost(changes.back(), call.view, record.place);
                     });
  const std::uint64_t epoch = call.service.submit(changes);
  ++call.counters.accepted_puts;
  return {200, fmt::format("{{\"epoch\": {}}}\n", epoch)};
}

Reply get_changes(Call& call) {
  const Service::Selector selects = selector_of(call);
  const live::Overrides overrides = call.service.overrides();
  std::vector<std::pair<const live::ChangeKey*, const live::Override*>> found;
  overrides.for_each([&](const live::ChangeKey& key, const live::Override& entry) {
    if (selects(key)) found.emplace_back(&key, &entry);
  });
  std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return *a.first < *b.first; });
  std::string list;
  for (const auto& [key, entry] : found) {
    const Decimal in_files = live::value_in(*call.view.config.files.instance, *key);
    list += fmt::format(R"({}{{{}, "in_files": {}, "hides_edit": {}, "applied": {}}})",
                        list.empty() ? "\n" : ",\n", fields_of({*key, entry->value}),
                        value_as_json(key->kind, in_files), call.view.hides_edit(*key, *entry),
                        call.view.applies(*key));
  }
  return {200, "{\"changes\": [" + list + "]}\n"};
}

Reply delete_changes(Call& call) {
  if (!call.body.empty())
    refuse("this route takes no body; choose with kind=, site=, server= and content=");
  const auto receipt = call.service.drop(selector_of(call));
  return {200, fmt::format("{{\"epoch\": {}, \"dropped\": {}}}\n", receipt.epoch, receipt.edits)};
}

Reply delete_holds(Call& call) {
  allow_only(call.query, {});
  return {200, fmt::format("{{\"ended\": {}}}\n", io::json_strings(call.service.end_holds()))};
}

Reply post_reload(Call& call) {
  allow_only(call.query, {"force"});
  const std::string force = call.query.contains("force") ? call.parameter("force") : "0";
  if (force != "0" && force != "1") refuse("force is 1 or 0");
  call.service.reload(force == "1");
  const auto view = call.service.view();
  return {200, fmt::format("{{\"in_force\": {}, \"lagging\": {}}}\n",
                           view->standing.files_are_in_force(),
                           io::json_strings(view->standing.lagging))};
}

}  // namespace dts::service
