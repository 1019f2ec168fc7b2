#pragma once

#include <cstdint>
#include <string>

#include "gsvds/io/parts.hpp"
#include "input/stream.hpp"

namespace gsvds::io::detail {

class Dealer;

/// What to read, and within which bounds.
struct Request {
  ReadOptions options;
  /// The bytes that reading may still allocate.
  double memory = 0;
  /// The compression and archives that have been opened on the way here.
  int layers = 0;
  bool transposed = false;
  /// Takes the entries, where several processes share them.
  Dealer* dealer = nullptr;
  /// Takes the labels, as the file has them, if they are wanted.
  Labels* labels = nullptr;

  void note(const std::string& text) const {
    if (labels != nullptr) labels->notes.push_back(text);
  }
};

/// Whether these first bytes belong to a format that is not PETSc's, a table or triplets.
bool is_recognized(std::string_view head);

/// Reads a matrix in whichever format the stream has.
AnyMatrix read_any(Stream& bytes, Request request);

/// Picks the matrix from an archive, which may also be a NumPy or SciPy .npz file.
AnyMatrix read_bundle(Stream& archive, Request request);

}  // namespace gsvds::io::detail
