#pragma once

#include "hosts/application.h"

namespace weft {

/// For a flow of UDP datagrams or of pings.
std::unique_ptr<Application> MakeDatagramApplication(const Application::Context& context);

}  // namespace weft
