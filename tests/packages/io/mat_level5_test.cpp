#include <algorithm>

#include "files.hpp"

namespace gsvds::io {
namespace {

using namespace std::string_literals;

// The codes of element types, array classes and flags in MATLAB's "MAT-File Format".
constexpr std::uint32_t int8 = 1, uint8 = 2, int16 = 3, int32 = 5, uint32 = 6, real32 = 7,
                        real64 = 9, matrix = 14, utf8 = 16;
constexpr std::uint32_t structure = 2, sparse = 5, full = 6, logical = 0x200, complex = 0x800;

/// Builds files in this machine's byte order, or in the opposite one.
class MatLevel5 : public Files, public testing::WithParamInterface<bool> {
 protected:
  template <class Number>
  static std::string raw(const std::vector<Number>& numbers) {
    std::string bytes;
    for (const Number& number : numbers) {
      bytes.append(reinterpret_cast<const char*>(&number), sizeof(Number));
      if (GetParam()) std::reverse(bytes.end() - sizeof(Number), bytes.end());
    }
    return bytes;
  }

  static std::string element(std::uint32_t type, const std::string& data) {
    const auto size = static_cast<std::uint32_t>(data.size());
    return raw<std::uint32_t>({type, size}) + data + std::string(-size % 8, '\0');
  }

  static std::string array(std::uint32_t flags, int rows, int cols, const std::string& parts,
                           std::uint32_t extent_type = int32, std::uint32_t name_type = int8) {
    return element(matrix, element(uint32, raw<std::uint32_t>({flags, 0})) +
                               element(extent_type, raw<int>({rows, cols})) +
                               element(name_type, "A") + parts);
  }

  /// Of 2 x 2, with two entries.
  static std::string diagonal(std::uint32_t flags, const std::string& values) {
    return array(sparse | flags, 2, 2,
                 element(int32, raw<int>({0, 1})) + element(int32, raw<int>({0, 1, 2})) + values);
  }

  static std::string file(const std::string& variables) {
    return std::string(124, ' ') + raw<std::uint16_t>({0x100, 'M' << 8 | 'I'}) + variables;
  }
};

INSTANTIATE_TEST_SUITE_P(ByteOrders, MatLevel5, testing::Bool());

TEST_P(MatLevel5, EachPartHasItsOwnType) {
  const std::pair<std::string, std::vector<double>> parts[] = {
      {element(uint8, "\1\xff"), {1, 255}},
      {element(int8, "\2\xff"), {2, -1}},
      {element(int16, raw<std::int16_t>({-300, 3})), {-300, 3}},
      {element(uint32, raw<std::uint32_t>({4'000'000'000, 4})), {4e9, 4}},
      {element(real32, raw<float>({0.5, -0.25})), {0.5, -0.25}},
      {element(real64, raw<double>({0.1, 1e300})), {0.1, 1e300}}};
  for (const auto& [real_part, x] : parts) {
    for (const auto& [imaginary_part, y] : parts) {
      const Complex first(x[0], y[0]), second(x[1], y[1]);
      const std::string both = real_part + imaginary_part;
      EXPECT_EQ(read(file(diagonal(complex, both))), (Rows{{first, 0}, {0, second}}));
      EXPECT_EQ(read(file(array(full | complex, 1, 2, both))), (Rows{{first, second}}));
    }
  }
}

TEST_P(MatLevel5, NamesExtentsAndIndicesMayHaveOtherTypes) {
  for (const std::uint32_t name_type : {utf8, uint8}) {
    const std::string row = array(full, 1, 2, element(uint8, "\5\6"), uint32, name_type);
    EXPECT_EQ(read(file(row), "A"), (Rows{{5, 6}}));
    const std::string fields = element(uint32, raw<int>({4})) + element(name_type, "\xc3\xa9\0\0"s);
    EXPECT_EQ(read(file(array(structure, 1, 1, fields + row, uint32, name_type)), "A.\xc3\xa9"),
              (Rows{{5, 6}}));
  }
  const std::string narrow = element(uint8, "\1") + element(uint8, "\0\1"s) + element(uint8, "\7");
  EXPECT_EQ(read(file(array(sparse, 2, 1, narrow))), (Rows{{0}, {7}}));
}

TEST_P(MatLevel5, LogicalEntriesAreOnesHoweverTheyAreTagged) {
  for (const std::string& values :
       {element(uint8, "\1\1"), element(real64, "\1\1"), element(real64, raw<double>({1, 1}))}) {
    EXPECT_EQ(read(file(diagonal(logical, values))), (Rows{{1, 0}, {0, 1}}));
  }
}

TEST_P(MatLevel5, PartsThatDoNotFitAreRefused) {
  const std::string one = element(uint8, "\1"), two = element(uint8, "\1\2");
  refused(file(array(full, 1, 3, two)), "variable 'A': the MAT-file is damaged");
  refused(file(array(full | complex, 1, 2, two + one)), "2 real but 1 imaginary");
  refused(file(array(full | complex, 1, 2, two)), "cut short");
  refused(file(array(full, 1, 2, element(utf8, "12"))), "type 16 stands for numbers");
  refused(file(diagonal(0, one)), "call for 2 entries");
  refused(file(array(full, -1, -1, one)), "too large");
}

TEST_P(MatLevel5, NestingIsLimited) {
  std::string variable = array(full, 1, 1, element(uint8, "\7"));
  const auto wrap = [&] {
    variable =
        array(structure, 1, 1, element(int32, raw<int>({1})) + element(int8, "f") + variable);
  };
  for (int level = 0; level < 64; ++level) wrap();
  EXPECT_EQ(read(file(variable)), (Rows{{7}}));
  wrap();
  refused(file(variable), "limit of 64 levels");
}

using MatFile = Files;

TEST_F(MatFile, ReadsAFieldByItsPath) {
  EXPECT_EQ(read(stored("real_problem.mat"), "Problem.aux.B"), sample(twist));
  EXPECT_EQ(read(stored("real_problem.mat"), "Problem"), sample());
}

}  // namespace
}  // namespace gsvds::io
