#pragma once

#include <string>

namespace gsvds::cli {

/// Text that is safe within HTML and SVG, also as the value of an attribute.
inline std::string escape(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_markup = c == '&' || c == '<' || c == '>' || c == '"' || c == '\'';
    escaped += is_markup ? "&#" + std::to_string(c) + ';' : std::string(1, c);
  }
  return escaped;
}

inline std::string section(const std::string& title, const std::string& markup) {
  return "<section><h2>" + title + "</h2>\n" + markup + "</section>\n";
}

}  // namespace gsvds::cli
