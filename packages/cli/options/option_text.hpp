#pragma once

#include <fmt/core.h>

#include <string>
#include <variant>

#include "gsvds/detail/support/option_table.hpp"

namespace gsvds::cli {

inline std::string to_text(const detail::OptionValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

}  // namespace gsvds::cli
