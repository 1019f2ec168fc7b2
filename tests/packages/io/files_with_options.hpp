#pragma once

#include "files.hpp"
#include "gsvds/io/parts.hpp"

namespace gsvds::io {

class Alone : public detail::Post {
  int rank() const override { return 0; }
  int size() const override { return 1; }
  void send(int /*to*/, std::string_view /*bytes*/) override { ADD_FAILURE(); }
  std::string receive(int /*from*/) override { throw Error("there is no other process"); }
};

/// Reads with stated options, and keeps the labels and the notes.
class FilesWithOptions : public Files {
 protected:
  Rows read_as(const std::string& text, TextFormat format, TableLabels stated = {},
               StoredPrecision precision = {}) {
    Alone alone;
    labels = {};
    return dense(
        read_part(save(text), {{"", 8, format, stated, precision}, false, 0, &labels}, alone));
  }

  detail::Labels labels;
};

}  // namespace gsvds::io
