#pragma once

#include <locale>
#include <sstream>
#include <string>

namespace gsvds::detail {

/// Joins the parts of a message. Numbers get three digits, whatever the locale.
template <class... Parts>
std::string text(const Parts&... parts) {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(3);
  (stream << ... << parts);
  return stream.str();
}

}  // namespace gsvds::detail
