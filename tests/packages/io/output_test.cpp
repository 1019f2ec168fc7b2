#include <sys/resource.h>

#include <csignal>
#include <cstring>
#include <map>
#include <numeric>
#include <random>

#include "files.hpp"

namespace gsvds::io {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::Key;

/// Makes writes fail beyond 1000 bytes a file, as they do on a full disk.
class FullDisk {
 public:
  FullDisk() : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &limit_);
    const rlimit small{1000, limit_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~FullDisk() {
    setrlimit(RLIMIT_FSIZE, &limit_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit limit_{};
};

class Output : public Files {
 protected:
  /// Hidden files included.
  std::map<std::string, std::string> listing() const {
    std::map<std::string, std::string> files;
    for (const auto& file : fs::directory_iterator(path(""))) {
      files[file.path().filename()] = file.is_directory() ? "folder" : content(file.path());
    }
    return files;
  }

  void write_result(const std::vector<std::string>& names, Index rows) const {
    OutputDirectory output(path(""));
    for (const auto& name : names) output.stage(name, DenseMatrix<double>(rows, 1));
    output.commit();
  }

  /// Random bit patterns, which cover subnormal numbers and every length of spelling.
  template <class Scalar>
  void expect_exact_round_trip() const {
    std::mt19937_64 random(1);
    DenseMatrix<Scalar> array(3000, 3);
    auto* parts = reinterpret_cast<Real<Scalar>*>(array.data());
    const std::size_t count = is_complex<Scalar> ? 18000 : 9000;
    for (std::size_t k = 1; k < count; ++k) {
      const std::uint64_t bits = random();
      std::memcpy(parts + k, &bits, sizeof(*parts));
      if (!std::isfinite(parts[k])) parts[k] = -0.0;
    }
    OutputDirectory output(path("new/folder"));
    output.stage("U.mtx", array);
    output.commit();
    const auto back = read_array<Scalar>(path("new/folder/U.mtx"));
    ASSERT_EQ(back.rows(), 3000);
    ASSERT_EQ(back.cols(), 3);
    const auto bytes = [](const auto& a) {
      return std::string(reinterpret_cast<const char*>(a.data()), 9000 * sizeof(Scalar));
    };
    EXPECT_TRUE(bytes(back) == bytes(array));
    EXPECT_LE(fs::file_size(path("new/folder/U.mtx")), array_bytes<Scalar>(3000, 3));
  }
};

TEST_F(Output, ArraysReadBackBitForBit) {
  expect_exact_round_trip<float>();
  expect_exact_round_trip<double>();
  expect_exact_round_trip<std::complex<float>>();
  expect_exact_round_trip<Complex>();
}

TEST_F(Output, AnArrayIsWrittenByColumnsAndReadByRows) {
  const double first[] = {1, 0.1, -3}, second[] = {4, 5e-300, 6};
  OutputDirectory output(path(""));
  output.begin_array<double>("W.mtx", 3, 2);
  output.append(first, 3);
  output.append(second, 3);
  EXPECT_FALSE(fs::exists(path("W.mtx")));
  output.commit();
  EXPECT_EQ(content(path("W.mtx")),
            "%%MatrixMarket matrix array real general\n% written by gsvds\n3 2\n"
            "1\n0.1\n-3\n4\n5e-300\n6\n");
  EXPECT_EQ(read_array_shape(path("W.mtx")).rows, 3);
  EXPECT_EQ(read_array_shape(path("W.mtx")).cols, 2);
  const auto rows = read_array<Complex>(path("W.mtx"), 1, 2);
  EXPECT_THAT(std::vector(rows.data(), rows.data() + 4), ElementsAre(0.1, -3, 5e-300, 6));
  expect_refusal([&] { read_array<double>(path("W.mtx"), 2, 2); }, "has 3 rows");
}

TEST_F(Output, ALongArrayKeepsItsOrderOnAnyThreads) {
  constexpr Index rows = 150001;
  DenseMatrix<double> array(rows, 1);
  std::iota(array.data(), array.data() + rows, 0.5);
  OutputDirectory output(path(""));
  output.stage("U.mtx", array);
  output.commit();
  EXPECT_TRUE(
      std::equal(array.data(), array.data() + rows, read_array<double>(path("U.mtx")).data()));
}

TEST_F(Output, AnArrayOfAnotherKindIsNotReadBack) {
  expect_refusal([] { read_array<double>(SAMPLES "complex_array.mtx"); }, "complex");
  expect_refusal([] { read_array<double>(SAMPLES "real.mtx"); }, "general Matrix Market array");
  save("%%MatrixMarket matrix array real general\n1 1\n1e300\n");
  expect_refusal([&] { read_array<float>(path("input")); }, "line 3: the value is not finite");
}

TEST_F(Output, ANewResultRemovesStaleFilesButNotTheUsersOwn) {
  write_result({"sigma.mtx", "U.mtx", "V.mtx"}, 1);
  save("mine", "X.mtx");
  write_result({"sigma.mtx", "U.mtx"}, 2);
  EXPECT_THAT(listing(),
              ElementsAre(Key("U.mtx"), testing::Pair("X.mtx", "mine"), Key("sigma.mtx")));
  EXPECT_EQ(read_array_shape(path("U.mtx")).rows, 2);
}

TEST_F(Output, AFullDiskLeavesTheEarlierResult) {
  write_result({"sigma.mtx", "U.mtx", "X.mtx"}, 1);
  const auto before = listing();
  {
    OutputDirectory output(path(""));
    output.stage("sigma.mtx", DenseMatrix<double>(2, 1));
    const auto stage_too_much = [&] {
      const FullDisk full;
      output.stage("U.mtx", DenseMatrix<double>(1000, 1));
    };
    expect_refusal(stage_too_much, "cannot write " + path("U.mtx"));
    expect_refusal([&] { output.commit(); }, "has failed");
  }
  EXPECT_EQ(listing(), before);
}

TEST_F(Output, AFailureHalfwayThroughTheCommitIsUndone) {
  write_result({"sigma.mtx", "U.mtx", "X.mtx"}, 1);
  const auto before = listing();
  {
    OutputDirectory output(path(""));
    for (const char* name : {"sigma.mtx", "U.mtx", "W.mtx"})
      output.stage(name, DenseMatrix<double>(2, 1));
    // The staged sigma.mtx moves last, so without it everything else has to move back.
    for (const auto& entry : fs::directory_iterator(path(""))) {
      if (entry.is_directory()) fs::remove(entry.path() / "sigma.mtx");
    }
    expect_refusal([&] { output.commit(); }, "cannot replace");
  }
  EXPECT_EQ(listing(), before);
}

TEST_F(Output, AnIncompleteArrayIsNeverCommitted) {
  {
    const double values[] = {1, 2, 3};
    OutputDirectory output(path(""));
    output.begin_array<double>("U.mtx", 2, 1);
    expect_refusal([&] { output.append(values, 3); }, "do not fit");
    output.append(values, 1);
    expect_refusal([&] { output.commit(); }, "lacks 1 values");
  }
  EXPECT_THAT(listing(), testing::IsEmpty());
}

TEST_F(Output, WhatAKilledRunLeftIsClearedAndALiveRunIsLeftAlone) {
  OutputDirectory live(path(""));
  live.stage("sigma.mtx", DenseMatrix<double>(2, 1));
  for (const char* folder : {".gsvds-staging-killed", ".gsvds-staging-moving", ".gsvds-config"}) {
    fs::create_directory(path(folder));
  }
  save("half", ".gsvds-staging-killed/U.mtx");
  save("the only copy", ".gsvds-staging-moving/.earlier-U.mtx");

  const OutputDirectory next(path(""));
  EXPECT_FALSE(fs::exists(path(".gsvds-staging-killed")));
  EXPECT_TRUE(fs::exists(path(".gsvds-staging-moving/.earlier-U.mtx")));
  live.commit();
  EXPECT_THAT(listing(), ElementsAre(Key(".gsvds-config"), Key("sigma.mtx")));
}

TEST_F(Output, TroubleIsFoundBeforeTheSolve) {
  expect_refusal([&] { return OutputDirectory(path(""), UINT64_MAX); }, "too little space");
  expect_refusal([&] { return OutputDirectory(save("") + "/out"); }, "cannot create the folder");
  fs::create_directories(path("out/U.mtx"));
  expect_refusal([&] { return OutputDirectory(path("out")); }, "U.mtx: it is a folder");
  expect_refusal([&] { check_writable(path("absent/report.html")); }, "cannot write");
  expect_refusal([&] { check_writable(path("out")); }, "it is a folder");
  expect_refusal([&] { check_writable(path("report.html"), UINT64_MAX); }, "too little space");
  check_writable(path("report.html"), 100);
  EXPECT_THAT(listing(), ElementsAre(Key("input"), Key("out")));
}

TEST_F(Output, TextIsReplacedWholeOrNotAtAll) {
  write_text(path("report.html"), "first");
  const auto write_too_much = [&] {
    const FullDisk full;
    write_text(path("report.html"), std::string(2000, 'x'));
  };
  expect_refusal(write_too_much, "cannot write");
  EXPECT_THAT(listing(), ElementsAre(testing::Pair("report.html", "first")));
}

TEST_F(Output, TextKeepsLinksAndPermissions) {
  const auto private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(save("first", "report.html"), private_file);
  fs::create_symlink("report.html", path("link"));
  write_text(path("link"), "second");
  EXPECT_TRUE(fs::is_symlink(path("link")));
  EXPECT_EQ(content(path("report.html")), "second");
  EXPECT_EQ(fs::status(path("report.html")).permissions(), private_file);
}

}  // namespace
}  // namespace gsvds::io
