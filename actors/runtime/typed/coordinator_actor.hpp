// The coordinator, at the first site, starts and ends a run. These are its typed CAF actors, one
// for each algorithm. Each message goes to the `on` of that type in the protocol's `Coordinator`
// class.
#pragma once

#include "actors/registry/protocols.hpp"
#include "actors/runtime/typed/letter.hpp"

namespace dts::runtime {

using DistTsCoordinatorActor = caf::typed_actor<  //
    Takes<Boot>,                                  // the run begins
    Takes<Interrupt>,                             // stop soon, with a valid plan
    Takes<Placed>,                                // a holder is done with DistInit
    Takes<Echo>,                                  // the answer to a wave
    Takes<Unmet>,    // a holder's unmet demand has reached or left zero
    Takes<Routes>>;  // the answer to `Gather`

using DistInitCoordinatorActor =
    caf::typed_actor<Takes<Boot>, Takes<Interrupt>, Takes<Placed>, Takes<Routes>>;

using BatchedCoordinatorActor =
    caf::typed_actor<Takes<Boot>, Takes<Interrupt>, Takes<Placed>, Takes<Spare>, Takes<Sampled>,
                     Takes<Disclose>, Takes<Routes>>;

using AuctionCoordinatorActor = caf::typed_actor<Takes<Boot>, Takes<Interrupt>, Takes<Supply>,
                                                 Takes<Bidden>, Takes<Assigned>, Takes<Routes>>;

// Which actor wraps which class. Only the types of these are used.
DistTsCoordinatorActor actor_for(const dist_ts::Coordinator&);
DistInitCoordinatorActor actor_for(const distinit::Coordinator&);
BatchedCoordinatorActor actor_for(const batched::Coordinator&);
AuctionCoordinatorActor actor_for(const auction::Coordinator&);

}  // namespace dts::runtime
