// Flags that several subcommands take, and what they mean.
#pragma once

#include "actors/runtime/links/mesh.hpp"
#include "apps/command/flags.hpp"
#include "apps/engine/engine.hpp"
#include "apps/service/logs/layout.hpp"
#include "model/io/text/options.hpp"

namespace dts::command {

Flags reading_flags();
io::ReadOptions read_options(const Arguments& arguments);

/// Those that say which plan is best.
Flags aim_flags();

/// Only for a single solve: the service always minimises.
Flags maximize_flag();

/// The first operand, under those flags.
Draft read_instance(const Arguments& arguments, const io::ReadOptions& options);

Flags solving_flags();
SolveOptions solve_options(const Arguments& arguments);
std::optional<unsigned> thread_count(const Arguments& arguments);

Flags log_flags();
std::optional<logs::NginxLayout> log_layout(const Arguments& arguments);

Flags cluster_flags();
runtime::MeshOptions mesh_options(const Arguments& arguments);

/// Null without the TLS flags.
std::shared_ptr<const runtime::Credentials> read_credentials(const Arguments& arguments);
runtime::Endpoint endpoint_of(const Arguments& arguments, const std::string& flag);

/// From --cluster, with this node at --advertise or else --listen.
runtime::Cluster read_cluster(const Arguments& arguments, const Draft& draft);

/// The site that --site names.
SiteId site_of(const Arguments& arguments, const Catalog& catalog);

}  // namespace dts::command
