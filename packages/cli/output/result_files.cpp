#include "output/result_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace gsvds::cli {
namespace {

namespace fs = std::filesystem;

constexpr const char* npz_name = "result.npz";

/// Of the vectors. Text is the longest of the formats.
std::uint64_t result_bytes(const Arguments& arguments, const PairShape& shape) {
  const Index rows = shape.a.rows + shape.a.cols * (1 + arguments.write_x + arguments.write_y) +
                     (arguments.write_v ? shape.b.rows : 0);
  // An impossible count is for the solver to refuse.
  const Index cols = std::min({arguments.options.nsv, shape.a.rows, shape.a.cols});
  const Index reals = rows * (shape.is_complex ? 2 : 1);
  return (arguments.no_mtx ? 0 : io::array_bytes<double>(reals, cols)) +
         (arguments.write_csv ? io::array_bytes<double>(reals, cols + 1) : 0) +
         (arguments.write_npz ? sizeof(double) * reals * cols : 0);
}

void protect_operands(const Arguments& arguments, const fs::path& target) {
  std::vector<Source> sources = {arguments.a, arguments.b.value_or(arguments.a)};
  sources.insert(sources.end(), arguments.extras.begin(), arguments.extras.end());
  for (const Source& source : sources) {
    std::error_code missing;
    if (fs::is_regular_file(target, missing) && fs::equivalent(source.name, target, missing)) {
      throw InvalidInput(
          fmt::format("the result would replace the operand {}: write it elsewhere", source.name));
    }
  }
}

/// Data sets have names such as X.csv, so only what gsvds wrote itself makes way.
void protect_labelled(const Arguments& arguments, const std::string& name, bool is_written) {
  const fs::path target = fs::path(arguments.output) / name;
  const bool is_result = io::detail::is_result_file(target);
  if (is_written || is_result) protect_operands(arguments, target);
  std::error_code missing;
  if (is_written && !is_result && fs::exists(target, missing)) {
    throw InvalidInput(fmt::format(
        "the result would replace {}, which gsvds did not write: move it, or write elsewhere",
        target.string()));
  }
}

void protect_folder(const Arguments& arguments) {
  for (const std::string name : {"sigma", "alpha", "beta", "U", "W", "X", "V"}) {
    protect_operands(arguments, fs::path(arguments.output) / (name + ".mtx"));
  }
  for (const std::string name : {"sigma", "U", "W", "X", "V", "Y"}) {
    const bool is_wanted = name == "X"   ? arguments.write_x
                           : name == "Y" ? arguments.write_y
                                         : name != "V" || arguments.write_v;
    protect_labelled(arguments, name + ".csv", arguments.write_csv && is_wanted);
  }
  protect_labelled(arguments, "Y.mtx", arguments.write_y);
  protect_labelled(arguments, npz_name, arguments.write_npz);
}

template <class Scalar>
std::string_view bytes_of(const Scalar* values, std::size_t count) {
  return {reinterpret_cast<const char*>(values), count * sizeof(Scalar)};
}

}  // namespace

ResultFiles::ResultFiles(Report& report, Processes& processes)
    : report_(report),
      arguments_(report.arguments),
      labels_(report.labels),
      processes_(processes),
      shows_vectors_(processes.share(!arguments_.report.empty() &&
                                     (!labels_.columns().empty() || !labels_.a.rows.empty()))) {
  processes.on_first([&] {
    if (!arguments_.output.empty()) {
      protect_folder(arguments_);
      folder_.emplace(arguments_.output, result_bytes(arguments_, report.shape));
    }
    if (!arguments_.report.empty()) {
      protect_operands(arguments_, arguments_.report);
      io::check_writable(arguments_.report);
    }
  });
}

template <class Scalar>
void ResultFiles::stage(const std::string& name, Index rows, HostView<const Scalar> mine) {
  if (shows_vectors_ && name == "U") keep_leading(mine, report_.leading_u);
  if (shows_vectors_ && name == "W") keep_leading(mine, report_.leading_w);
  if (arguments_.output.empty()) return;
  processes_.on_first([&] {
    if (writes_mtx()) folder_->begin_array<Scalar>(name + ".mtx", rows, mine.cols);
    if (arguments_.write_npz) npz().begin_array<Scalar>(name, {rows, mine.cols});
  });
  const auto append = [this](std::string_view bytes) {
    const auto* values = reinterpret_cast<const Scalar*>(bytes.data());
    if (writes_mtx()) folder_->append(values, bytes.size() / sizeof(Scalar));
    if (arguments_.write_npz) npz().append(bytes);
  };
  for (Index j = 0; j < mine.cols; ++j) {
    processes_.pass_to_first(bytes_of(mine.columns(j, 1).data, mine.rows), append);
  }
  if (arguments_.write_csv) stage_csv(name, mine);
}

template <class Scalar>
void ResultFiles::keep_leading(HostView<const Scalar> mine, std::vector<Report::Vector>& kept) {
  kept.resize(std::min<Index>(mine.cols, 2));
  for (std::size_t j = 0; j < kept.size(); ++j) {
    const auto append = [&column = kept[j]](std::string_view bytes) {
      const auto* values = reinterpret_cast<const Scalar*>(bytes.data());
      column.insert(column.end(), values, values + bytes.size() / sizeof(Scalar));
    };
    processes_.pass_to_first(bytes_of(mine.columns(j, 1).data, mine.rows), append);
  }
}

template <class Scalar>
void ResultFiles::stage_csv(const std::string& name, HostView<const Scalar> mine) {
  std::optional<io::detail::CsvFile> file;
  std::vector<Scalar> by_rows;
  processes_.on_all([&] {
    by_rows.reserve(mine.rows * mine.cols);
    for (Index i = 0; i < mine.rows; ++i) {
      for (Index j = 0; j < mine.cols; ++j) by_rows.push_back(mine(i, j));
    }
    if (!processes_.is_first()) return;
    std::vector<std::string> columns(mine.cols);
    for (Index j = 0; j < mine.cols; ++j) columns[j] = fmt::format("{}{}", name, j + 1);
    file.emplace(*folder_, name + ".csv", columns, row_names(name));
  });
  processes_.pass_to_first(bytes_of(by_rows.data(), by_rows.size()), [&](std::string_view bytes) {
    if (bytes.empty()) return;
    file->append_rows(reinterpret_cast<const Scalar*>(bytes.data()),
                      bytes.size() / sizeof(Scalar) / mine.cols);
  });
}

const std::vector<std::string>& ResultFiles::row_names(const std::string& name) const {
  if (name == "U") return labels_.a.rows;
  return name == "V" && arguments_.b ? labels_.b.rows : labels_.columns();
}

/// --resume needs W.mtx, so a partial result always has it.
bool ResultFiles::writes_mtx() const {
  return !arguments_.no_mtx || !report_.summary.converged();
}

/// Begun only when needed, so that a run that is killed while it solves leaves nothing.
io::detail::NpzFile& ResultFiles::npz() {
  if (!npz_) npz_.emplace(*folder_, npz_name, GSVDS_VERSION);
  return *npz_;
}

void ResultFiles::commit(const Values& values) {
  const auto stage_list = [this](const std::string& name, const std::vector<double>& list,
                                 bool as_array) {
    const auto count = static_cast<Index>(list.size());
    if (as_array && writes_mtx()) {
      folder_->begin_array<double>(name + ".mtx", count, 1);
      folder_->append(list.data(), count);
    }
    if (!arguments_.write_npz) return;
    npz().begin_array<double>(name, {count});
    npz().append(bytes_of(list.data(), list.size()));
  };
  processes_.on_first([&] {
    stage_list("sigma", values.sigma, true);
    stage_list("alpha", values.alpha, arguments_.write_x);
    stage_list("beta", values.beta, arguments_.write_x);
    stage_list("residuals", values.summary.residuals, false);
    if (arguments_.write_npz) finish_npz();
    if (arguments_.write_csv) stage_values_csv(values);
    folder_->commit();
  });
}

void ResultFiles::finish_npz() {
  for (const auto& [key, names] : {std::pair{"column_names", &labels_.columns()},
                                   {"a_row_names", &labels_.a.rows},
                                   {"b_row_names", &labels_.b.rows}}) {
    if (!names->empty()) npz().add_texts(key, *names);
  }
  // U and W are orthonormal in the weights, so a reader has to know of them.
  for (const Extra extra : all_extras) {
    if (!arguments_.has(extra)) continue;
    npz().add_texts(extra_specs[extra].key, {arguments_.extras[extra].name});
  }
  npz().finish();
}

void ResultFiles::stage_values_csv(const Values& values) {
  const std::vector<std::string> numbered;
  io::detail::CsvFile file(*folder_, "sigma.csv", {"sigma", "alpha", "beta", "residual"}, numbered);
  for (std::size_t k = 0; k < values.sigma.size(); ++k) {
    const double row[] = {values.sigma[k], values.alpha[k], values.beta[k],
                          values.summary.residuals.at(k)};
    file.append_rows(row, 1);
  }
}

#define GSVDS_INSTANTIATE_STAGE(Scalar) \
  template void ResultFiles::stage(const std::string&, Index, HostView<const Scalar>);
GSVDS_FOR_EACH_SCALAR(GSVDS_INSTANTIATE_STAGE)

}  // namespace gsvds::cli
