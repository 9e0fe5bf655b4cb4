// The routes that show the plan in force.
#pragma once

#include "apps/service/api/request.hpp"

namespace dts::service {

Reply get_health(Call& call);
Reply get_route(Call& call);
Reply get_plan(Call& call);
Reply get_export(Call& call);
Reply get_page(Call& call);
Reply get_holds(Call& call);

}  // namespace dts::service
