#pragma once

#include <cstddef>
#include <memory>

namespace gsvds::detail::host {

/// Call on a fresh block before its first use: faulting in small pages can cost as much as the
/// arithmetic done on them.
void prefer_huge_pages(void* data, std::size_t bytes);

/// Uninitialized memory that starts on a cache line.
std::shared_ptr<void> allocate(std::size_t bytes);

}  // namespace gsvds::detail::host
