// Teuchos parses the XML. Its elements do not know their lines, so those are counted here.

#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_XMLInputStream.hpp>
#include <Teuchos_XMLParser.hpp>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "gsvds/detail/support/text.hpp"
#include "gsvds/error.hpp"
#include "gsvds/teuchos/parameters.hpp"
#include "gsvds/teuchos/xml_values.hpp"

namespace gsvds::teuchos {
namespace {

using detail::text;
using Teuchos::ParameterEntry;
using Teuchos::ParameterList;
using Teuchos::XMLObject;

constexpr std::size_t most_bytes = 1U << 20U;
constexpr int deepest = 32;
constexpr const char* blanks = " \t\r\n";

const std::string& required(const XMLObject& element, const char* attribute) {
  if (!element.hasAttribute(attribute)) {
    throw InvalidInput(text('<', element.getTag(), "> lacks the attribute ", attribute));
  }
  return element.getAttribute(attribute);
}

ParameterEntry entry_of(const XMLObject& element) {
  const std::string& type = required(element, "type");
  const std::string& value = required(element, "value");
  if (const auto entry = detail::parse_xml_value(type, value)) return *entry;
  // The host may have registered a type of its own.
  try {
    return Teuchos::ParameterEntryXMLConverterDB::convertXML(element);
  } catch (const std::exception&) {
    throw InvalidInput(text('"', value, "\" cannot be read as the type \"", type,
                            "\"; the usual types are int, double, bool and string"));
  }
}

/// Unlike Teuchos's own streams, tells how far the parser came.
class TextStream : public Teuchos::XMLInputStream {
 public:
  explicit TextStream(std::string_view xml) : xml_(xml) {}

  unsigned readBytes(unsigned char* target, unsigned most) override {
    const auto part = xml_.substr(place_, most);
    std::copy(part.begin(), part.end(), target);
    place_ += part.size();
    return part.size();
  }
  unsigned curPos() const override { return place_; }

 private:
  std::string_view xml_;
  std::size_t place_ = 0;
};

class Reader {
 public:
  Reader(std::string_view xml, std::string source) : xml_(xml), source_(std::move(source)) {}

  ParameterList read() {
    if (xml_.size() > most_bytes) {
      throw InvalidInput(text(source_, ": larger than the limit of 1 MiB for a parameter list"));
    }
    if (xml_.substr(0, 3) == "\xEF\xBB\xBF") xml_.remove_prefix(3);
    const auto first = xml_.find_first_not_of(blanks);
    if (first == std::string_view::npos) throw InvalidInput(text(source_, ": the list is empty"));
    if (xml_[first] != '<') fail(first, "not XML; a list starts with <ParameterList>");
    find_elements();

    const XMLObject root = parse();
    if (root.isEmpty()) fail(first, "there is no <ParameterList>");
    if (root.getTag() != "ParameterList") {
      fail(starts_.at(0), text("the outer element is <", root.getTag(), ">, not <ParameterList>"));
    }
    ParameterList list(root.hasAttribute("name") ? root.getAttribute("name") : "gsvds");
    next_ = 1;
    read_children(root, true, list);
    return list;
  }

 private:
  [[noreturn]] void fail(std::size_t place, const std::string& cause) const {
    const auto before = xml_.substr(0, place);
    const auto line = 1 + std::count(before.begin(), before.end(), '\n');
    throw InvalidInput(text(source_, ", line ", line, ": ", cause));
  }

  /// Notes where each element starts, and limits the nesting before anything recurses on it.
  void find_elements() {
    int depth = 0;
    for (auto place = xml_.find('<'); place < xml_.size(); place = xml_.find('<', place + 1)) {
      const auto rest = xml_.substr(place + 1);
      if (rest.substr(0, 3) == "!--") {
        const auto end = xml_.find("-->", place + 4);
        if (end == std::string_view::npos) fail(place, "a comment is not closed");
        place = end;
      } else if (rest.substr(0, 1) == "!") {
        fail(place, "a DOCTYPE or CDATA section has no place in a parameter list");
      } else if (rest.substr(0, 1) == "?") {
        const auto end = xml_.find("?>", place + 2);
        if (end == std::string_view::npos) fail(place, "a declaration is not closed");
        place = end;
      } else if (rest.substr(0, 1) == "/") {
        if (--depth < 0) fail(place, "an end tag has no start tag");
      } else {
        if (depth == 0 && !starts_.empty()) fail(place, "there is a second outer element");
        starts_.push_back(place);
        if (xml_[tag_end(place) - 1] != '/' && ++depth > deepest) {
          fail(place, text("lists are nested deeper than the limit of ", deepest));
        }
      }
    }
  }

  std::size_t tag_end(std::size_t start) const {
    auto place = xml_.find_first_of("\"'<>", start + 1);
    while (place < xml_.size() && (xml_[place] == '"' || xml_[place] == '\'')) {
      const auto closing = xml_.find(xml_[place], place + 1);
      place = closing < xml_.size() ? xml_.find_first_of("\"'<>", closing + 1) : closing;
    }
    if (place >= xml_.size() || xml_[place] != '>') fail(start, "a tag or a quote is not closed");
    return place;
  }

  XMLObject parse() const {
    const auto stream = Teuchos::rcp(new TextStream(xml_));
    try {
      return Teuchos::XMLParser(stream).parse();
    } catch (const std::exception& error) {
      // The message opens with Teuchos's own source line; the cause comes last.
      std::string cause = error.what();
      cause.erase(cause.find_last_not_of(blanks) + 1);
      cause.erase(0, cause.rfind('\n') + 1);
      if (cause.rfind("XML parse error", 0) == 0) cause.erase(0, cause.find(": ") + 2);
      fail(std::max(stream->curPos(), 1U) - 1, "malformed XML: " + cause);
    }
  }

  void skip_children(const XMLObject& parent) {
    for (int i = 0; i < parent.numChildren(); ++i, ++next_) skip_children(parent.getChild(i));
  }

  void read_children(const XMLObject& parent, bool is_outer, ParameterList& list) {
    for (int i = 0; i < parent.numChildren(); ++i) {
      const XMLObject& element = parent.getChild(i);
      const std::size_t place = starts_.at(next_++);
      const bool is_list = element.getTag() == "ParameterList";
      if (!is_list) skip_children(element);
      if (element.getTag() == "Validators") continue;  // Teuchos appends these to what it writes
      std::string name;
      try {
        name = add(element, is_outer, list);
      } catch (const InvalidInput& error) {
        fail(place, error.what());
      }
      if (is_list) read_children(element, false, list.sublist(name));
    }
  }

  /// Returns the name of the parameter or the empty sublist added.
  static std::string add(const XMLObject& element, bool is_outer, ParameterList& list) {
    const std::string& tag = element.getTag();
    if (tag != "Parameter" && tag != "ParameterList") {
      throw InvalidInput(text('<', tag, "> is neither <Parameter> nor <ParameterList>"));
    }
    const std::string& name = required(element, "name");
    if (list.isParameter(name)) throw InvalidInput(text('"', name, "\" is given twice"));
    if (tag == "ParameterList") {
      list.sublist(name);
    } else if (name == "Output Stream") {
      return name;  // Teuchos writes a stream as its address
    } else {
      try {
        list.setEntry(name, entry_of(element));
      } catch (const InvalidInput& error) {
        throw InvalidInput(text("the parameter \"", name, "\": ", error.what()));
      }
    }
    if (is_outer) to_options(ParameterList().setEntry(name, list.getEntry(name)));
    return name;
  }

  std::string_view xml_;
  std::string source_;
  std::vector<std::size_t> starts_;  ///< of the elements, in the order of the text
  std::size_t next_ = 0;
};

}  // namespace

ParameterList parse_xml(std::string_view xml, const std::string& source) {
  return Reader(xml, source).read();
}

}  // namespace gsvds::teuchos
