// A libFuzzer target for XML parameter lists. The reader may refuse its input; anything else that
// it throws is a finding, and so is a list that changes when it is written and read again.

#include <cstdint>
#include <cstdlib>
#include <string>

#include "gsvds/error.hpp"
#include "gsvds/teuchos/parameters.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace gsvds::teuchos;
  Teuchos::ParameterList list;
  try {
    list = parse_xml({reinterpret_cast<const char*>(data), size});
  } catch (const gsvds::InvalidInput&) {
    return 0;  // A refusal is a proper answer.
  }
  to_options(list);
  const std::string written = to_xml(list);
  if (to_xml(parse_xml(written)) != written) std::abort();
  return 0;
}
