// What was measured, as it goes to other nodes and into the state.
#pragma once

#include <variant>

#include "actors/protocol/fields.hpp"

namespace dts::service {

struct Figure {
  std::string key;
  double rate = 0;
  double mean_size = 0;
  DISTTS_FIELDS(key, rate, mean_size)
};

/// What a server serves for one site's viewers, by content.
struct Served {
  std::string site;
  std::vector<Figure> figures;
  DISTTS_FIELDS(site, figures)
};

/// To each other node after each span. It has none of that node's sites that nothing is served for.
struct ServerReport {
  std::string server;
  double period = 0;
  std::vector<Served> sites;
  DISTTS_FIELDS(server, period, sites)
};

/// The answer: those contents that the site did not send there.
struct Disowned {
  std::string server;
  std::string site;
  std::vector<std::string> contents;
  DISTTS_FIELDS(server, site, contents)
};

using DemandNote = std::variant<ServerReport, Disowned>;

/// The last figures of a site, from one of its logs or one other server. Its form must not change.
struct SavedFigures {
  std::string site;
  bool of_log = true;
  std::string from;
  double time = 0;  ///< In seconds since 1970.
  std::vector<Figure> figures;
  DISTTS_FIELDS(site, of_log, from, time, figures)
};

}  // namespace dts::service
