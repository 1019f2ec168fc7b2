#include "formats/mat_file.hpp"

#include <matio.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "formats/binary_array.hpp"
#include "input/archive.hpp"
#include "input/limits.hpp"
#include "input/messages.hpp"
#include "output/file.hpp"

namespace gsvds::io::detail {
namespace {

using Variable = std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>;

/// matio reports failures to a global log, and often carries on with what it has.
class MatioLog {
 public:
  MatioLog() : lock_(mutex) {
    first_error.clear();
    Mat_LogInitFunc("gsvds", [](int level, auto* message) {  // const from matio 1.6 on
      if (level <= MATIO_LOG_LEVEL_CRITICAL && first_error.empty()) first_error = quote(message);
    });
  }

  void require(bool holds) const {
    if (holds && first_error.empty()) return;
    refuse("matio cannot read the MAT-file, which may be damaged or cut short",
           first_error.empty() ? "" : ": ", first_error);
  }

  void forget() const { first_error.clear(); }

 private:
  static inline std::mutex mutex;
  static inline std::string first_error;
  std::lock_guard<std::mutex> lock_;
};

/// Calls `visit(path, array)` for the numeric matrices in a variable and in its struct fields.
template <class Visitor>
void visit_matrices(matvar_t* variable, const std::string& path, const Visitor& visit,
                    int depth = 0) {
  if (!variable || variable->rank != 2 || !variable->dims || depth > limits::mat_nesting) return;
  if (variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64) {
    visit(path, *variable);
  } else if (variable->class_type == MAT_C_STRUCT && variable->data && variable->dims[0] == 1 &&
             variable->dims[1] == 1) {
    char* const* names = Mat_VarGetStructFieldnames(variable);
    for (unsigned k = 0; names && k < Mat_VarGetNumberOfFields(variable); ++k) {
      visit_matrices(Mat_VarGetStructFieldByIndex(variable, k, 0), path + "." + names[k], visit,
                     depth + 1);
    }
  }
}

std::vector<MatCandidate> list_matrices(mat_t* file) {
  std::vector<MatCandidate> found;
  while (const Variable variable{Mat_VarReadNextInfo(file), Mat_VarFree}) {
    // MATLAB keeps the data of its objects in an array without a name.
    if (!variable->name || variable->name[0] == '\0') continue;
    visit_matrices(variable.get(), variable->name, [&](const std::string& path, matvar_t& array) {
      found.push_back({path, static_cast<Index>(array.dims[0]), static_cast<Index>(array.dims[1]),
                       array.class_type == MAT_C_SPARSE});
    });
  }
  return found;
}

BinaryArray view(const void* data, Index size, matio_types type, bool complex) {
  using Kind = BinaryArray::Kind;
  BinaryArray array;
  array.width = array.stride = type <= MAT_T_UINT64 ? Mat_SizeOf(type) : 0;
  const bool is_signed =
      type == MAT_T_INT8 || type == MAT_T_INT16 || type == MAT_T_INT32 || type == MAT_T_INT64;
  array.kind = type == MAT_T_DOUBLE || type == MAT_T_SINGLE ? Kind::floating
               : is_signed                                  ? Kind::signed_integer
                                                            : Kind::unsigned_integer;
  const auto* split = complex ? static_cast<const mat_complex_split_t*>(data) : nullptr;
  array.data = static_cast<const char*>(split ? split->Re : data);
  array.imaginary = static_cast<const char*>(split ? split->Im : nullptr);
  array.size = array.data && array.is_supported() ? size : 0;
  return array;
}

AnyMatrix assemble(const matvar_t& array, const Request& request) {
  const auto rows = static_cast<Index>(array.dims[0]), cols = static_cast<Index>(array.dims[1]);
  check_shape(rows, cols);
  const bool complex = array.isComplex != 0;
  if (array.class_type != MAT_C_SPARSE) {
    const Index stored = array.nbytes / std::max<std::size_t>(Mat_SizeOf(array.data_type), 1);
    return assemble_dense(rows, cols, view(array.data, stored, array.data_type, complex), true,
                          request);
  }
  const auto* sparse = static_cast<const mat_sparse_t*>(array.data);
  if (!sparse) refuse("the sparse matrix has no data");
  return assemble_compressed({rows, cols, true, view(sparse->jc, sparse->njc, MAT_T_UINT32, false),
                              view(sparse->ir, sparse->nir, MAT_T_UINT32, false),
                              view(sparse->data, sparse->ndata, array.data_type, complex)},
                             request);
}

AnyMatrix read_by_name(const std::string& path, Request request) {
  FileStream bytes(path);
  const std::string_view version = bytes.peek(128).substr(124, 2);
  const bool hdf5 = version[0] == 2 || version[1] == 2;
  auto sizes = hdf5 ? std::map<std::string, double>() : check_mat_layout(bytes);

  const MatioLog log;
  const std::unique_ptr<mat_t, decltype(&Mat_Close)> file(Mat_Open(path.c_str(), MAT_ACC_RDONLY),
                                                          Mat_Close);
  log.require(file != nullptr);
  const auto found = list_matrices(file.get());
  if (found.empty()) log.require(true);
  log.forget();  // Whatever failed so far was another variable.
  const MatCandidate& chosen = found[choose_variable(found, request.options.variable)];
  const std::string name = chosen.path.substr(0, chosen.path.find('.'));

  return located(
      [&] { return "variable " + quote(chosen.path); },
      [&] {
        check_layout({chosen.rows, chosen.cols}, request);
        const double size = hdf5 && !chosen.sparse ? 8.0 * chosen.rows * chosen.cols : sizes[name];
        require_memory("the content", size, request.memory);
        request.memory -= size;
        Mat_Rewind(file.get());
        const Variable variable(Mat_VarRead(file.get(), name.c_str()), Mat_VarFree);
        const matvar_t* matrix = nullptr;
        visit_matrices(variable.get(), name, [&](const std::string& field, matvar_t& array) {
          if (field == chosen.path) matrix = &array;
        });
        log.require(matrix != nullptr);
        return assemble(*matrix, request);
      });
}

}  // namespace

std::size_t choose_variable(const std::vector<MatCandidate>& found, const std::string& wanted) {
  if (found.empty()) refuse("the MAT-file holds no numeric matrix");
  std::vector<std::string> paths;
  std::vector<std::size_t> proper;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const std::string& path = found[k].path;
    if (wanted.empty() ? path == "Problem.A" : path == wanted || path == wanted + ".A") return k;
    if (found[k].rows > 1 && found[k].cols > 1) proper.push_back(k);
    paths.push_back(path);
  }
  if (!wanted.empty()) {
    refuse("the MAT-file has no numeric matrix ", quote(wanted), "; it holds ", quote_all(paths));
  }
  if (found.size() == 1) return 0;
  if (proper.size() == 1) return proper[0];
  refuse("the MAT-file holds several matrices, so name the variable to read: ", quote_all(paths));
}

bool is_mat_file(std::string_view head) {
  using namespace std::string_view_literals;
  const std::string_view mark = head.size() >= 128 ? head.substr(124, 4) : "";
  return mark == "\0\1IM"sv || mark == "\1\0MI"sv || mark == "\0\2IM"sv || mark == "\2\0MI"sv;
}

AnyMatrix read_mat_file(Stream& bytes, Request request) {
  if (const std::string path = bytes.file(); !path.empty()) return read_by_name(path, request);
  // matio only opens files by name.
  std::error_code error;
  const auto folder = std::filesystem::temp_directory_path(error);
  const ScratchFolder scratch(error ? "/tmp" : folder);
  const auto path = scratch.path() / "copy.mat";
  OutputFile copy(path, "a temporary copy in " + scratch.path().parent_path().string());
  for (auto ahead = bytes.peek(); !ahead.empty(); ahead = bytes.peek()) {
    copy.write(ahead);
    bytes.consume(ahead.size());
    require_memory("the MAT-file", static_cast<double>(bytes.position()), request.memory);
  }
  return read_by_name(path, std::move(request));
}

}  // namespace gsvds::io::detail
