// Teuchos reads a value with an unchecked stream, which takes "1e3" for 1, "abc" for 0 and "-1" for
// the largest unsigned number. So each type that it registers is converted here.

#include "gsvds/teuchos/xml_values.hpp"

#include <Teuchos_Array.hpp>
#include <Teuchos_TwoDArray.hpp>

#include <algorithm>
#include <charconv>
#include <string>
#include <type_traits>
#include <utility>

#include "gsvds/error.hpp"

namespace gsvds::detail {
namespace {

using Teuchos::ParameterEntry;

constexpr auto npos = std::string_view::npos;

std::string_view trimmed(std::string_view word) {
  constexpr const char* blanks = " \t\r\n";
  word = word.substr(0, word.find_last_not_of(blanks) + 1);
  return word.substr(std::min(word.find_first_not_of(blanks), word.size()));
}

/// Trimmed, and in lower case whatever the locale.
std::string tidy(std::string_view given) {
  std::string word(trimmed(given));
  for (char& c : word) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return word;
}

/// Removes `front` and `back` from around the text, if it has both.
bool unwrap(std::string_view& text, std::string_view front, std::string_view back) {
  const std::size_t around = front.size() + back.size();
  if (text.size() < around || text.substr(0, front.size()) != front ||
      text.substr(text.size() - back.size()) != back) {
    return false;
  }
  text = trimmed(text.substr(front.size(), text.size() - around));
  return true;
}

[[noreturn]] void refuse(std::string_view given, const std::string& fault) {
  throw InvalidInput('"' + std::string(given) + "\" " + fault);
}

template <class T>
T scalar(std::string_view given) {
  std::string word = tidy(given);
  if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.erase(0, 1);
  if constexpr (std::is_floating_point_v<T>) {
    std::replace(word.begin(), word.end(), ',', '.');
    std::replace(word.begin(), word.end(), 'd', 'e');
  } else if (const auto point = word.find('.'); point != npos) {
    // 5.0 is whole, but the point of 5.000 may group thousands.
    const std::string zeros = word.substr(point + 1);
    if (zeros.find_first_not_of('0') == npos && zeros != "000") word.erase(point);
  }
  T value{};
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const std::string type = "the type " + Teuchos::TypeNameTraits<T>::name();
  if (error == std::errc::result_out_of_range) refuse(given, "is out of the range of " + type);
  if (error != std::errc() || end != word.data() + word.size()) {
    refuse(given, "is not a value of " + type);
  }
  return value;
}

template <>
std::string scalar(std::string_view given) {
  return std::string(trimmed(given));
}

bool truth(std::string_view given) {
  const std::string word = tidy(given);
  for (const char* yes : {"true", "yes", "on", "1", ".true."}) {
    if (word == yes) return true;
  }
  for (const char* no : {"false", "no", "off", "0", ".false."}) {
    if (word == no) return false;
  }
  refuse(given, "is neither true nor false");
}

char character(std::string_view given) {
  const std::string_view letter = given.size() == 1 ? given : trimmed(given);
  if (letter.size() != 1) refuse(given, "is not a single character");
  return letter[0];
}

template <class T>
Teuchos::Array<T> array(std::string_view given) {
  std::string_view items = trimmed(given);
  if (!unwrap(items, "{", "}")) refuse(given, "is not an array such as {1, 2}");
  Teuchos::Array<T> values;
  for (std::size_t start = 0; !items.empty() && start <= items.size();) {
    const std::size_t comma = std::min(items.find(',', start), items.size());
    values.push_back(scalar<T>(trimmed(items.substr(start, comma - start))));
    start = comma + 1;
  }
  return values;
}

template <class T>
Teuchos::TwoDArray<T> table(std::string_view given) {
  const std::size_t times = given.find('x'), colon = given.find(':');
  if (colon == npos || times > colon) refuse(given, "is not a table such as 1x2:{1, 2}");
  const auto rows = scalar<int>(given.substr(0, times));
  const auto cols = scalar<int>(given.substr(times + 1, colon - times - 1));
  std::string_view items = trimmed(given.substr(colon + 1));
  const bool symmetric = unwrap(items, "sym:", "");
  const auto values = array<T>(items);
  if (rows < 0 || cols < 0 || static_cast<long long>(rows) * cols != values.size()) {
    refuse(given, "does not have as many entries as its size declares");
  }
  Teuchos::TwoDArray<T> result(rows, cols);
  for (int k = 0; k < values.size(); ++k) result(k / cols, k % cols) = values[k];
  result.setSymmetrical(symmetric);
  return result;
}

enum class Form { scalar, array, table };

template <class T>
ParameterEntry entry(Form form, std::string_view given) {
  if (form == Form::array) return ParameterEntry(array<T>(given));
  if (form == Form::table) return ParameterEntry(table<T>(given));
  return ParameterEntry(scalar<T>(given));
}

}  // namespace

std::optional<ParameterEntry> parse_xml_value(std::string_view type, std::string_view value) {
  const std::string spelling = tidy(type);
  if (spelling == "bool") return ParameterEntry(truth(value));
  if (spelling == "char") return ParameterEntry(character(value));

  std::string_view element = spelling;
  const Form form = unwrap(element, "array(", ")")       ? Form::array
                    : unwrap(element, "twodarray(", ")") ? Form::table
                                                         : Form::scalar;
  unwrap(element, "", " int");  // As in C, "long int" is "long".
  const std::pair<std::string_view, ParameterEntry (*)(Form, std::string_view)> readers[] = {
      {"short", entry<short>},
      {"int", entry<int>},
      {"long", entry<long>},
      {"long long", entry<long long>},
      {"unsigned short", entry<unsigned short>},
      {"unsigned", entry<unsigned>},
      {"unsigned long", entry<unsigned long>},
      {"unsigned long long", entry<unsigned long long>},
      {"float", entry<float>},
      {"double", entry<double>},
      {"string", entry<std::string>}};
  for (const auto& [name, read] : readers) {
    if (element == name) return read(form, value);
  }
  return std::nullopt;
}

}  // namespace gsvds::detail
