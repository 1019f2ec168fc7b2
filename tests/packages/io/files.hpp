#pragma once

#include <gmock/gmock.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "gsvds/io.hpp"

namespace gsvds::io {

using Complex = std::complex<double>;
using Rows = std::vector<std::vector<Complex>>;

/// The factor of the complex samples.
inline constexpr Complex twist(1, 2);

/// The matrix of samples/, times `factor`.
inline Rows sample(Complex factor = 1) {
  Rows rows = {{4, 0, -1500}, {0.5, 3, 0}, {0, 0, 2}, {0, -0.25, 1}};
  for (auto& row : rows) {
    for (auto& value : row) value *= factor;
  }
  return rows;
}

/// Also checks that the rows are sorted and have no repeats.
inline Rows dense(const AnyMatrix& matrix) {
  const auto a = std::visit([](const auto& any) { return convert<Complex>(any); }, matrix);
  Rows rows(a.rows, std::vector<Complex>(a.cols));
  for (Index row = 0; row < a.rows; ++row) {
    for (Index k = a.offsets[row]; k < a.offsets[row + 1]; ++k) {
      EXPECT_TRUE(k == a.offsets[row] || a.columns[k - 1] < a.columns[k]);
      rows[row].at(a.columns[k]) = a.values[k];
    }
  }
  return rows;
}

inline std::string content(const std::string& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline std::string stored(const std::string& name) {
  return content(SAMPLES + name);
}

/// Replaces each `from`, which must occur.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// Expects InvalidInput with `words` in its message.
template <class Action>
void expect_refusal(const Action& action, const std::string& words) {
  try {
    action();
    ADD_FAILURE() << "accepted, instead of: " << words;
  } catch (const InvalidInput& error) {
    EXPECT_THAT(error.what(), testing::HasSubstr(words));
  }
}

/// Gives each test a folder of its own.
class Files : public testing::Test {
 protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder_.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  std::string path(const std::string& name) const { return folder_ + "/" + name; }

  std::string save(const std::string& bytes, const std::string& name = "input") const {
    std::filesystem::remove(path(name));
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }

  Rows read(const std::string& bytes, const std::string& variable = "") const {
    return dense(read_matrix(save(bytes), {variable}));
  }

  void refused(const std::string& bytes, const std::string& words) const {
    expect_refusal([&] { read(bytes); }, words);
  }

 private:
  std::string folder_ = testing::TempDir() + "gsvds-io-XXXXXX";
};

}  // namespace gsvds::io
