#include <cstring>

#include "files_with_options.hpp"

namespace gsvds::io {
namespace {

using testing::HasSubstr;

using Petsc = FilesWithOptions;

std::string big_endian(const std::vector<Index>& numbers, int width) {
  std::string bytes;
  for (const Index number : numbers) {
    for (int k = width - 1; k >= 0; --k) bytes += static_cast<char>(number >> (8 * k));
  }
  return bytes;
}

std::string scalars(const std::vector<double>& values, Complex factor) {
  std::string bytes;
  for (const double value : values) {
    const Complex product = value * factor;
    std::vector<Index> parts(factor.imag() == 0 ? 1 : 2);
    std::memcpy(parts.data(), &product, parts.size() * sizeof(double));
    bytes += big_endian(parts, 8);
  }
  return bytes;
}

std::string petsc_sample(int width, Complex factor) {
  return big_endian({1211216, 4, 3, 7, 2, 2, 1, 2, 0, 2, 0, 1, 2, 1, 2}, width) +
         scalars({4, -1500, 0.5, 3, 2, -0.25, 1}, factor);
}

TEST_F(Petsc, EveryBuildsFilesAreRead) {
  EXPECT_EQ(read(stored("matrix.petsc")), sample());
  for (const int width : {4, 8}) {
    for (const Complex factor : {Complex(1), twist}) {
      const std::string a = petsc_sample(width, factor);
      const std::string vector = big_endian({1211214, 2}, width) + scalars({1, 2}, factor);
      const std::string full =
          big_endian({1211216, 2, 2, -1}, width) + scalars({1, 2, 0, 4}, factor);
      EXPECT_EQ(read(a), sample(factor));
      EXPECT_EQ(read(std::string(vector).append(a).append(vector)), sample(factor));
      EXPECT_EQ(read(a + full, "1"), sample(factor));
      EXPECT_EQ(read(a + full, "2"), (Rows{{factor, 2.0 * factor}, {0, 4.0 * factor}}));
      refused(a + full, "name the variable to read: '1', '2'");
      refused(vector, "holds no matrix");
    }
  }
}

TEST_F(Petsc, RealVectorsMayFollowAComplexMatrix) {
  EXPECT_EQ(read(petsc_sample(4, twist) + big_endian({1211214, 3}, 4) + scalars({1, 2, 3}, 1)),
            sample(twist));
}

TEST_F(Petsc, NoOtherPrecisionPassesForDouble) {
  const std::string indices = petsc_sample(4, 1).substr(0, 15 * sizeof(std::int32_t));
  const std::vector<double> values = {4, -1500, 0.5, 3, 2, -0.25, 1};
  for (const Complex factor : {Complex(1), twist}) {
    for (const bool complex : {factor == twist, true}) {
      std::string file = indices;
      for (const double value : values) {
        const std::complex<float> product(value * factor);
        std::int32_t bits[2];
        std::memcpy(bits, &product, sizeof bits);
        file += big_endian({bits[0], bits[1]}, 4).substr(0, complex ? 8 : 4);
      }
      refused(file, "state the precision");
      EXPECT_EQ(read_as(file, {}, {}, StoredPrecision::Single), sample(factor));
    }
  }
  for (const double scale : {1.0, 0.1}) {
    std::string quadruple = indices;
    for (const double value : values) {
      const double size = std::abs(value * scale);
      Index bits = 0;
      std::memcpy(&bits, &size, sizeof bits);
      const Index rebias = Index{16383 - 1023} << 48;
      quadruple += big_endian({(bits >> 4) + rebias}, 8) + big_endian({bits % 16 * 16}, 1);
      quadruple.append(7, '\0');
    }
    refused(quadruple, "quadruple precision");
    EXPECT_EQ(read_as(quadruple, {}, {}, StoredPrecision::Double).size(), 4U);
  }
}

TEST_F(Petsc, ATriangleIsRemarked) {
  read_as(big_endian({1211216, 2, 2, 3, 2, 1, 0, 1, 1}, 4) + scalars({2, -1, 2}, 1), {});
  EXPECT_THAT(labels.notes, testing::ElementsAre(HasSubstr("triangular")));
  read_as(big_endian({1211216, 2, 2, 2, 1, 1, 0, 1}, 4) + scalars({2, 2}, 1), {});
  EXPECT_THAT(labels.notes, testing::IsEmpty());
}

TEST_F(Petsc, DamageIsRefused) {
  const std::string whole = petsc_sample(4, 1);
  for (std::size_t size = 4; size < whole.size(); ++size)
    refused(whole.substr(0, size), "cut short");
  const auto with = [&whole](std::size_t place, Index number) {
    return std::string(whole).replace(4 * place, 4, big_endian({number}, 4));
  };
  refused(with(1, -4), "negative");
  refused(with(3, 2000000000), "cut short");
  refused(with(4, 9), "row 1 cannot have 9");
  refused(with(7, 1), "the rows have 6 entries");
  refused(with(8, 3), "lies outside the 4 x 3 matrix");
  expect_refusal([&] { read(whole, "2"); }, "no matrix '2'");
}

}  // namespace
}  // namespace gsvds::io
