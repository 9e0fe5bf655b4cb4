// The routes that change what is planned.
#pragma once

#include "apps/service/api/request.hpp"

namespace dts::service {

Reply put_changes(live::ChangeKind kind, Call& call);
Reply get_changes(Call& call);
Reply delete_changes(Call& call);
Reply delete_holds(Call& call);
Reply post_reload(Call& call);

}  // namespace dts::service
