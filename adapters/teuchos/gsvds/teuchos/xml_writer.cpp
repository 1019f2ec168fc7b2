#include <array>
#include <charconv>
#include <string>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/teuchos/parameters.hpp"

namespace gsvds::teuchos {
namespace {

using detail::text;

std::string attribute(const char* key, const std::string& value) {
  std::string written = text(' ', key, "=\"");
  for (const char c : value) {
    const bool is_plain = c != '&' && c != '<' && c != '>' && c != '"' && c != '\n' && c != '\t';
    written += is_plain ? std::string(1, c) : text("&#", static_cast<int>(c), ';');
  }
  return written + '"';
}

/// The fewest digits that read back as the same number.
template <class T>
std::string shortest(const Teuchos::any& value) {
  std::array<char, 32> digits{};
  const auto end =
      std::to_chars(digits.data(), digits.data() + digits.size(), Teuchos::any_cast<T>(value)).ptr;
  return {digits.data(), end};
}

std::string spelling(const Teuchos::ParameterEntry& entry) {
  const auto& value = entry.getAny(false);
  if (entry.isType<double>()) return shortest<double>(value);
  if (entry.isType<float>()) return shortest<float>(value);
  if (entry.isType<bool>()) return Teuchos::any_cast<bool>(value) ? "true" : "false";
  return text(value);
}

void write(const Teuchos::ParameterList& list, const std::string& name, const std::string& indent,
           std::string& xml) {
  xml += text(indent, "<ParameterList", attribute("name", name), ">\n");
  for (auto item = list.begin(); item != list.end(); ++item) {
    const auto& entry = list.entry(item);
    if (entry.isList()) {
      write(list.sublist(list.name(item)), list.name(item), indent + "  ", xml);
    } else if (list.name(item) != "Output Stream") {
      xml += text(indent, "  <Parameter", attribute("name", list.name(item)),
                  attribute("type", entry.getAny(false).typeName()),
                  attribute("value", spelling(entry)), "/>\n");
    }
  }
  xml += text(indent, "</ParameterList>\n");
}

}  // namespace

std::string to_xml(const Teuchos::ParameterList& list) {
  std::string xml;
  write(list, list.name(), "", xml);
  return xml;
}

}  // namespace gsvds::teuchos
