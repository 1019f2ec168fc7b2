#include <hdf5.h>

#include "files.hpp"

namespace gsvds::io {
namespace {

using namespace std::string_literals;

/// Builds a MAT-file of version 7.3.
class MatHdf5 : public Files {
 protected:
  void SetUp() override {
    Files::SetUp();
    constexpr hsize_t header_block = 512;
    const hid_t creation = keep(H5Pcreate(H5P_FILE_CREATE));
    H5Pset_userblock(creation, header_block);
    file_ = keep(H5Fcreate(path("new.mat").c_str(), H5F_ACC_TRUNC, creation, H5P_DEFAULT));
  }

  void TearDown() override {
    for (const hid_t id : open_) H5Idec_ref(id);
    Files::TearDown();
  }

  hid_t keep(hid_t id) {
    EXPECT_GE(id, 0);
    return open_.emplace_back(id);
  }

  hid_t root() const { return file_; }

  /// The file so far.
  std::string bytes() const {
    H5Fflush(file_, H5F_SCOPE_GLOBAL);
    return content(path("new.mat")).replace(124, 4, "\0\2IM"s);
  }

  void attach(hid_t object, const char* name, hid_t type, const void* value) {
    const hid_t scalar = keep(H5Screate(H5S_SCALAR));
    H5Awrite(keep(H5Acreate2(object, name, type, scalar, H5P_DEFAULT, H5P_DEFAULT)), type, value);
  }

  hid_t text_type(std::size_t size, H5T_str_t padding = H5T_STR_NULLTERM) {
    const hid_t type = keep(H5Tcopy(H5T_C_S1));
    H5Tset_size(type, size);
    H5Tset_strpad(type, padding);
    return type;
  }

  hid_t with_class(hid_t object, const std::string& name, H5T_str_t padding = H5T_STR_NULLTERM) {
    attach(object, "MATLAB_class", text_type(name.size(), padding), name.data());
    return object;
  }

  hid_t group(const char* name) {
    return keep(H5Gcreate2(file_, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  }

  hid_t dataset(const char* name, const std::vector<hsize_t>& extents, hid_t type, const void* data,
                hid_t creation = H5P_DEFAULT) {
    const hid_t space =
        keep(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
    const hid_t set =
        keep(H5Dcreate2(file_, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    if (data) H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
    return set;
  }

  hid_t dense_sample(const char* name) {
    const double columns[] = {4, 0.5, 0, 0, 0, 3, 0, -0.25, -1500, 0, 2, 1};
    return dataset(name, {3, 4}, H5T_NATIVE_DOUBLE, columns);
  }

  void sparse_group(const std::string& name, std::uint64_t rows, const std::vector<int>& starts) {
    attach(with_class(group(name.c_str()), "double"), "MATLAB_sparse", H5T_NATIVE_UINT64, &rows);
    dataset((name + "/jc").c_str(), {starts.size()}, H5T_NATIVE_INT, starts.data());
  }

  hid_t pair_type(const char* first, const char* second) {
    const hid_t type = keep(H5Tcreate(H5T_COMPOUND, sizeof(Complex)));
    H5Tinsert(type, first, 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(type, second, sizeof(double), H5T_NATIVE_DOUBLE);
    return type;
  }

 private:
  hid_t file_ = -1;
  std::vector<hid_t> open_;
};

TEST_F(MatHdf5, ReadsTheProblemOfTheCollection) {
  const int rows[] = {0, 1, 1, 3, 0, 2, 3};
  const double values[] = {4, 0.5, 3, -0.25, -1500, 2, 1};
  with_class(group("Problem"), "struct");
  sparse_group("Problem/A", 4, {0, 2, 4, 7});
  dataset("Problem/A/ir", {7}, H5T_NATIVE_INT, rows);
  dataset("Problem/A/data", {7}, H5T_NATIVE_DOUBLE, values);
  sparse_group("Problem/Z", 2, {0, 0});
  with_class(dataset("Problem/b", {1, 1}, H5T_NATIVE_DOUBLE, values), "double");
  EXPECT_EQ(read(bytes()), sample());
  EXPECT_EQ(read(bytes(), "Problem.b"), (Rows{{4}}));
  EXPECT_EQ(read(bytes(), "Problem.Z"), (Rows{{0}, {0}}));
  refused(bytes().substr(0, bytes().size() / 2), "damaged or cut short");
}

TEST_F(MatHdf5, AClassMayBeAnyKindOfString) {
  with_class(group("s"), "struct", H5T_STR_NULLPAD);
  with_class(dense_sample("s/exact"), "double", H5T_STR_NULLPAD);
  with_class(dense_sample("nuls"), "double\0\0"s, H5T_STR_NULLPAD);
  with_class(dense_sample("blanks"), "double  ", H5T_STR_SPACEPAD);
  const char* name = "double";
  attach(dense_sample("variable"), "MATLAB_class", text_type(H5T_VARIABLE),
         static_cast<const void*>(&name));
  for (const char* variable : {"s.exact", "nuls", "blanks", "variable"}) {
    EXPECT_EQ(read(bytes(), variable), sample()) << variable;
  }
}

TEST_F(MatHdf5, ComplexPartsAreFoundByName) {
  with_class(dataset("matlab", {1, 1}, pair_type("real", "imag"), &twist), "double");
  with_class(dataset("swapped", {1, 1}, pair_type("i", "r"), &twist), "double");
  with_class(dataset("point", {1, 1}, pair_type("x", "y"), &twist), "double");
  EXPECT_EQ(read(bytes(), "matlab"), (Rows{{twist}}));
  EXPECT_EQ(read(bytes(), "swapped"), (Rows{{Complex(2, 1)}}));
  expect_refusal([&] { read(bytes(), "point"); }, "the parts 'x', 'y'");
}

TEST_F(MatHdf5, AFieldMayBeAReferenceButACellIsPassedOver) {
  group("#refs#");
  with_class(dense_sample("#refs#/a"), "double");
  hobj_ref_t reference{};
  H5Rcreate(&reference, root(), "#refs#/a", H5R_OBJECT, -1);
  with_class(group("s"), "struct");
  dataset("s/A", {1, 1}, H5T_STD_REF_OBJ, &reference);
  with_class(dataset("c", {1, 1}, H5T_STD_REF_OBJ, &reference), "cell");
  with_class(dense_sample("text"), "char");
  const int extents[] = {0, 3}, yes = 1;
  attach(with_class(dataset("none", {2}, H5T_NATIVE_INT, extents), "double"), "MATLAB_empty",
         H5T_NATIVE_INT, &yes);
  EXPECT_EQ(read(bytes()), sample());
  EXPECT_EQ(read(bytes(), "none"), Rows{});
}

TEST_F(MatHdf5, OtherFilesAreNotRead) {
  with_class(dense_sample("A"), "double");
  H5Lcreate_external(save(bytes(), "other.mat").c_str(), "A", root(), "B", H5P_DEFAULT,
                     H5P_DEFAULT);
  EXPECT_EQ(read(bytes()), sample());
  const hid_t creation = keep(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_external(creation, save("\7", "byte").c_str(), 0, 1);
  with_class(dataset("C", {1, 1}, H5T_NATIVE_UINT8, nullptr, creation), "uint8");
  expect_refusal([&] { read(bytes(), "C"); }, "stored in another file");
}

TEST_F(MatHdf5, SizesAndCyclesAreLimited) {
  sparse_group("S", 1, {0, 1});
  dataset("S/ir", {hsize_t{1} << 50}, H5T_NATIVE_INT, nullptr);
  refused(bytes(), "of memory");
  with_class(group("s"), "struct");
  H5Lcreate_soft("/s", root(), "s/again", H5P_DEFAULT, H5P_DEFAULT);
  refused(bytes(), "limit of 64 levels");
}

}  // namespace
}  // namespace gsvds::io
