#include <archive.h>
#include <archive_entry.h>
#include <unistd.h>

#include "files.hpp"

namespace gsvds::io {
namespace {

using namespace std::string_literals;
using Samples = Files;
using Archives = Files;
using Numpy = Files;
using Members = std::vector<std::pair<std::string, std::string>>;

/// Calls `visit(name, bytes, matrix)` for each sample that holds one evident matrix.
template <class Visitor>
void for_each_sample(const Visitor& visit) {
  int count = 0;
  for (const auto& file : std::filesystem::directory_iterator(SAMPLES)) {
    const std::string name = file.path().filename();
    const bool real = name.find("real") == 0;
    if (!real && name.find("complex") != 0) continue;
    SCOPED_TRACE(name);
    visit(name, stored(name), sample(real ? 1 : twist));
    ++count;
  }
  EXPECT_EQ(count, 22);
}

std::string pack(const Members& members, const char* format = "ustar",
                 const char* filter = nullptr) {
  std::string bytes(1 << 20, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (filter) archive_write_add_filter_by_name(writer, filter);
  archive_write_open_memory(writer, bytes.data(), bytes.size(), &size);
  for (const auto& [name, data] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(data.size()));
    archive_write_header(writer, entry);
    archive_write_data(writer, data.data(), data.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, size);
}

std::string npy(const std::string& type, const std::string& shape, const std::string& data) {
  const std::string header =
      "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
  return "\x93NUMPY\1\0"s + static_cast<char>(header.size()) + '\0' + header + data;
}

std::string bytes_npy(const std::string& data) {
  return npy("|i1", std::to_string(data.size()) + ",", data);
}

/// A 2 x 2 matrix with the entries 5 and 6.
std::string csr_npz(const std::string& pointers, const std::string& indices) {
  return pack({{"format.npy", npy("<U3", "", "c\0\0\0s\0\0\0r\0\0\0"s)},
               {"shape.npy", bytes_npy("\2\2")},
               {"indptr.npy", bytes_npy(pointers)},
               {"indices.npy", bytes_npy(indices)},
               {"data.npy", bytes_npy("\5\6")}},
              "zip");
}

TEST_F(Samples, AreRecognizedByContent) {
  for_each_sample([&](const std::string& name, const std::string& bytes, const Rows& expected) {
    const AnyMatrix matrix = read_matrix(save(bytes));
    EXPECT_EQ(dense(matrix), expected);
    EXPECT_EQ(std::holds_alternative<CsrMatrix<double>>(matrix), name[0] == 'r');
  });
}

TEST_F(Samples, AreReadFromPipesAndArchives) {
  for_each_sample([&](const std::string&, const std::string& bytes, const Rows& expected) {
    int ends[2];
    ASSERT_EQ(pipe(ends), 0);
    ASSERT_EQ(write(ends[1], bytes.data(), bytes.size()), static_cast<ssize_t>(bytes.size()));
    close(ends[1]);
    EXPECT_EQ(dense(read_matrix("/dev/fd/" + std::to_string(ends[0]))), expected);
    close(ends[0]);
    EXPECT_EQ(read(pack({{"README", "About this"}, {"data", bytes}})), expected);
  });
}

TEST_F(Samples, CutShortAreNeverMisread) {
  for_each_sample([&](const std::string& name, const std::string& bytes, const Rows& expected) {
    // Text that is cut within its last number is still valid, and so is a MAT-file that is cut
    // between two variables.
    const bool text = name.find(".rua") != name.npos || name.rfind(".mtx") == name.size() - 4;
    const std::string variable = name == "real_dense.mat" ? "M" : "";
    for (std::size_t size = 0; size < bytes.size() - (text ? 25 : 0); size += 3) {
      try {
        EXPECT_EQ(read(bytes.substr(0, size), variable), expected) << size;
      } catch (const InvalidInput& error) {
        EXPECT_THAT(error.what(), testing::StartsWith(path("input")));
      }
    }
  });
}

TEST_F(Archives, AWrongChecksumIsNoticed) {
  for (const char* name : {"real.mtx.gz", "real.tar.gz"}) {
    std::string bytes = stored(name);
    bytes[bytes.size() - 6] ^= 1;
    refused(bytes, "damaged");
  }
  std::string bytes = stored("real_problem.mat");
  bytes.back() ^= 1;
  refused(bytes, "damaged");
  refused(replaced(stored("complex_csr.npz"), "\x70\x97\xc0", "\x71\x97\xc0"), "damaged");
}

TEST_F(Archives, GzipMembersAreJoined) {
  refused(stored("real.mtx.gz") + stored("real.mtx.gz"), "goes on");
}

TEST_F(Archives, EveryCompressionIsRead) {
  for (const char* filter : {"zstd", "lz4", "lzma", "lzip", "compress"}) {
    EXPECT_EQ(read(pack({{"", stored("real.mtx")}}, "raw", filter)), sample()) << filter;
  }
}

TEST_F(Archives, SkippableFramesArePassedOver) {
  const std::string text = stored("real.mtx"), skipped = "\x50\x2a\x4d\x18\4\0\0\0size"s;
  for (const char* filter : {"zstd", "lz4"}) {
    // As pzstd writes: one before each frame of data.
    std::string bytes = "\x5f\x2a\x4d\x18\0\0\0\0"s;
    for (const std::string& part : {text.substr(0, 90), text.substr(90)}) {
      bytes += skipped + pack({{"", part}}, "raw", filter);
    }
    EXPECT_EQ(read(bytes), sample()) << filter;
  }
  refused(skipped.substr(0, 10), "cut short");
  refused(skipped, "cut short");
}

TEST_F(Archives, LegacyLz4IsRead) {
  const std::string text = stored("real.mtx");
  std::string bytes = "\x02\x21\x4c\x18";
  constexpr std::size_t short_run = 14;  // The most literals that one token counts.
  for (std::size_t start = 0; start < text.size(); start += short_run) {
    const std::string run = text.substr(start, short_run);
    bytes += {static_cast<char>(run.size() + 1), 0, 0, 0, static_cast<char>(run.size() << 4)};
    bytes += run;
  }
  EXPECT_EQ(read(bytes), sample());
  refused(bytes.substr(0, bytes.size() - 1), "cut short");
}

TEST_F(Archives, ATarWithoutMagicIsKnownByItsChecksum) {
  const Members members{{"README", "About this"}, {"a.mtx", stored("real.mtx")}};
  EXPECT_EQ(read(pack(members, "v7tar")), sample());
  EXPECT_EQ(read(pack(members, "v7tar", "gzip")), sample());
  refused(replaced(pack(members, "v7tar"), "README", "READMF"), "unknown format");
}

TEST_F(Archives, TheMatrixIsPickedOverItsCompanions) {
  const std::string a = stored("real.mtx"), other = stored("complex_array.mtx");
  for (const char* format : {"pax", "zip", "7zip"}) {
    const std::string bytes = pack(
        {{"m/m_b.mtx", other}, {"m/._m.mtx", "fork"}, {"m/m.mtx", a}, {"m/b.mtx", other}}, format);
    EXPECT_EQ(read(bytes), sample());
    for (const char* name : {"m_b", "m_b.mtx", "m/m_b.mtx"})
      EXPECT_EQ(read(bytes, name), sample(twist));
  }
  refused(pack({{"m/m_b.mtx", other}, {"m/m.mtx", ""}}), "'m/m.mtx': the file is empty");
}

TEST_F(Archives, AChoiceIsLeftToTheUser) {
  const std::string a = stored("real.mtx");
  refused(pack({{"a/a.mtx", a}, {"b/b.mtx", a}}),
          "name the variable to read: 'a/a.mtx', 'b/b.mtx'");
  refused(pack({{"notes.txt", "Nothing"}}), "no matrix in a known format: 'notes.txt'");
  EXPECT_EQ(read(pack({{"pair.mat", stored("pair.mat")}}), "B"), sample(twist));
  for (const char* name : {"pair.npz", "pair.mat"}) {
    refused(stored(name), "several matrices");
    EXPECT_EQ(read(stored(name), "A"), sample());
    EXPECT_EQ(read(stored(name), "B"), sample(twist));
    expect_refusal([&] { read(stored(name), "C"); }, "matrix 'C'; it holds 'A");
  }
}

TEST_F(Archives, NestingIsLimited) {
  std::string bytes = stored("real.mtx");
  for (int layer = 0; layer < 4; ++layer) bytes = pack({{"inner", bytes}}, "zip");
  EXPECT_EQ(read(bytes), sample());
  refused(pack({{"inner", bytes}}), "limit of 4 nested");
}

TEST_F(Numpy, ReadsIntegersAndVectors) {
  EXPECT_EQ(read(npy(">i2", "1L, 2L", "\xff\xfe\1\0"s)), (Rows{{-2, 256}}));
  EXPECT_EQ(read(npy("|u1", "2,", "\xff\1")), (Rows{{255}, {1}}));
  EXPECT_EQ(read(npy("|b1", "", "\1")), (Rows{{1}}));
}

TEST_F(Numpy, RefusesWhatIsNoMatrix) {
  refused(npy("|O", "", "pickle"), "save_npz");
  refused(npy("|u1", "1, 1, 1", "\1"), "3 dimensions");
  refused(npy("<f2", "1, 2", "\0\0\0\x7e"s), "entry (1, 2) is NaN");
  refused(npy("<f8", "2000000000, 2000000000", ""), "of memory");
  refused(npy("|u1", "2, 2", "\1"), "cut short");
}

TEST_F(Numpy, SparseIndicesAreChecked) {
  EXPECT_EQ(read(csr_npz("\0\2\2"s, "\1\0"s)), (Rows{{6, 5}, {0, 0}}));
  refused(csr_npz("\0\2\2"s, "\2\0"s), "index 2 lies outside");
  refused(csr_npz("\0\3\2"s, "\1\0"s), "out of order");
  refused(csr_npz("\0\2\3"s, "\1\0"s), "3 entries");
  refused(csr_npz("\0\2"s, "\1\0"s), "do not fit");
}

TEST_F(Numpy, RepeatsOfABooleanCountOnce) {
  const auto npz = [](const std::string& format, const std::string& data, Members members) {
    members.insert(members.end(), {{"format.npy", npy("|S3", "", format)},
                                   {"shape.npy", bytes_npy("\2\2")},
                                   {"data.npy", data}});
    return pack(members, "zip");
  };
  const std::string truths = "\1\1\1\0"s, places = bytes_npy("\0\0\1\1"s);
  const Members compressed{{"indptr.npy", bytes_npy("\0\2\4"s)}, {"indices.npy", places}};
  const Members coordinates{{"row.npy", places}, {"col.npy", places}};
  const Rows identity{{1, 0}, {0, 1}};
  EXPECT_EQ(read(npz("coo", npy("|b1", "4,", truths), coordinates)), identity);
  EXPECT_EQ(read(npz("csr", npy("|b1", "4,", truths), compressed)), identity);
  EXPECT_EQ(read(npz("csc", npy("|b1", "4,", truths), compressed)), identity);
  EXPECT_EQ(read(npz("bsr", npy("|b1", "4, 1, 1", truths), compressed)), identity);
  EXPECT_EQ(read(npz("coo", npy("|u1", "4,", truths), coordinates)), (Rows{{2, 0}, {0, 1}}));
  EXPECT_EQ(read(npy("|b1", "", "\xff")), (Rows{{1}}));
}

}  // namespace
}  // namespace gsvds::io
