#pragma once

#include <string>

namespace gsvds::detail {

/// The bytes that this process can still allocate: the least of what the machine has available,
/// its control group allows, and its address-space and data limits leave.
/// What a node or a control group has is divided among the `sharers` on it.
double available_memory(int sharers = 1);

/// For messages: "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace gsvds::detail
