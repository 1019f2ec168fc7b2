#pragma once

#include <Teuchos_ParameterEntry.hpp>

#include <optional>
#include <string_view>

namespace gsvds::detail {

/// The value of an XML <Parameter> whose type is a number, a truth value, a character, a string or
/// an array. Throws InvalidInput unless the whole text is such a value. Nothing for other types.
std::optional<Teuchos::ParameterEntry> parse_xml_value(std::string_view type,
                                                       std::string_view value);

}  // namespace gsvds::detail
