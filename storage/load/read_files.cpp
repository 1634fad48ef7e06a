#include "storage/load/read_files.h"

#include <algorithm>
#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "ir/base/cancellation.h"
#include "ir/source/source.h"
#include "storage/load/formats.h"
#include "storage/load/remarks.h"
#include "storage/values/first_failure.h"

namespace crosscheck::storage {
namespace {

/// Calls `work` with each number below `count`, on all threads and about in order.
template <class Work>
void for_each_in_turn(std::size_t count, Work work) {
  std::atomic<std::size_t> next = 0;
  tbb::parallel_for(
      std::size_t{0}, count, [&](std::size_t /*turn*/) { work(next++); },
      tbb::simple_partitioner());
}

/// Sizes the pools' hash tables by what the first share of the data has put into them.
class PoolForecast {
 public:
  PoolForecast(Corpus& corpus, std::span<const DataFile> files)
      : corpus_(corpus), labels_before_(corpus.labels.size()) {
    for (const DataFile& file : files) {
      all_bytes_ += file.stamp.size;
    }
  }

  void add(std::size_t bytes) {
    constexpr std::size_t share = 32;
    constexpr std::size_t least_bytes = std::size_t{1} << 20U;
    const std::size_t done = done_bytes_ += bytes;
    if (done > std::max(least_bytes, all_bytes_ / share) && !is_made_.exchange(true) &&
        labels_before_ == 0) {
      const double factor = static_cast<double>(all_bytes_) / static_cast<double>(done);
      for (Pool* pool : {&corpus_.labels, &corpus_.values}) {
        pool->expect(static_cast<std::size_t>(factor * static_cast<double>(pool->size())));
      }
    }
  }

 private:
  Corpus& corpus_;
  std::size_t labels_before_;
  std::size_t all_bytes_ = 0;
  std::atomic<std::size_t> done_bytes_ = 0;
  std::atomic<bool> is_made_ = false;
};

/// What the readings of all files share.
struct Loading {
  /// A thread's own. It starts no tasks while it reads a piece, so it never enters it twice.
  struct Workspace {
    explicit Workspace(bool keeps_sentences) : row_builder(keeps_sentences) {}

    Batch batch;
    RowBuilder row_builder;
  };

  Corpus& corpus;
  RowAppender& rows;
  PoolForecast forecast;
  std::stop_token stop;
  tbb::enumerable_thread_specific<Workspace> workspaces{corpus.projection.keeps_records_as_written};
};

/// One try at reading a file. Its remarks last as long as it does.
class Reading {
 public:
  Reading(Loading& loading, const DataFile& file, std::unique_ptr<Reader> reader)
      : loading_(loading), file_(file), reader_(std::move(reader)), said_(reader_->pieces()) {
    result.file.pieces.resize(reader_->pieces());
    result.kept.resize(reader_->pieces());
  }

  /// Throws as Reader::read does.
  void read_pieces(const File* earlier) {
    std::vector<Piece>& pieces = result.file.pieces;
    if (loading_.corpus.projection.is_updatable) {
      tbb::parallel_for(std::size_t{0}, pieces.size(), [&](std::size_t piece) {
        pieces[piece].digest = reader_->digest_of(piece).value_or(Digest());
        pieces[piece].start = reader_->start_of(piece);
      });
    }
    if (earlier != nullptr && earlier->settings == file_.settings) {
      recall(*earlier);
    }

    for (std::vector<std::size_t> round; !(round = reader_->next_round()).empty();) {
      for_each_in_turn(round.size(), [&](std::size_t turn) { read(round[turn]); });
    }
  }

  /// Throws InputError.
  void finish() {
    reader_->finish(warnings);
    for (Said& piece : said_) {
      std::ranges::move(piece.errors, std::back_inserter(errors));
      std::ranges::move(piece.warnings, std::back_inserter(warnings));
      if (piece.is_fatal || errors.size() >= RowBuilder::max_errors) {
        return;  // after a fatal error, the later pieces may not even start at records
      }
    }

    result.file.sections = reader_->sections();
    if (loading_.corpus.projection.is_updatable) {
      tbb::parallel_for(std::size_t{0}, said_.size(), [&](std::size_t piece) {
        result.file.pieces[piece].memo = reader_->memo_of(piece);
      });
    }
  }

  ReadFile result;
  std::vector<Remark> errors;
  std::vector<Remark> warnings;

 private:
  struct Said {
    std::vector<Remark> errors;
    std::vector<Remark> warnings;
    bool is_fatal = false;
  };

  void recall(const File& earlier) {
    std::multimap<Digest, std::size_t> unclaimed;
    for (std::size_t old = 0; old < earlier.pieces.size(); ++old) {
      if (earlier.pieces[old].digest != Digest()) {
        unclaimed.emplace(earlier.pieces[old].digest, old);
      }
    }
    for (std::size_t piece = 0; piece < said_.size(); ++piece) {
      if (const auto same = unclaimed.extract(result.file.pieces[piece].digest)) {
        result.kept[piece] = same.mapped();
        reader_->recall(piece, earlier.pieces[same.mapped()].memo);
      }
    }
  }

  void read(std::size_t piece) {
    ir::throw_if_cancelled(loading_.stop);
    auto& [batch, row_builder] = loading_.workspaces.local();
    row_builder.clear();
    reader_->read(piece, batch, row_builder);
    said_[piece] = {{row_builder.errors().begin(), row_builder.errors().end()},
                    {row_builder.warnings().begin(), row_builder.warnings().end()},
                    row_builder.has_fatal_error()};

    result.kept[piece].reset();
    result.file.pieces[piece].rows.clear();
    if (row_builder.errors().empty() && !row_builder.rows().empty()) {
      row_builder.intern(loading_.corpus);
      result.file.pieces[piece].add_rows(
          loading_.rows.append(row_builder.rows(), row_builder.tape(), file_.path));
      loading_.forecast.add(file_.stamp.size / said_.size());
    }
  }

  Loading& loading_;
  const DataFile& file_;
  std::unique_ptr<Reader> reader_;
  std::vector<Said> said_;  // by piece
};

/// Throws InputError.
std::unique_ptr<Reading> read_as(std::string_view format, const DataFile& file,
                                 const FileText& text, const File* earlier, Loading& loading) {
  Cutting wanted = file.cutting;
  wanted.follows_content = loading.corpus.projection.is_updatable;
  std::unique_ptr<Reading> reading = with_cuts_or_whole(wanted, [&](Cutting cutting) {
    auto attempt = std::make_unique<Reading>(
        loading, file, open_reader(format, file, text, *loading.corpus.model, cutting));
    attempt->read_pieces(earlier);
    return attempt;
  });
  reading->finish();
  return reading;
}

ReadFile read_file(std::size_t index, const DataFile& file, const File* earlier, Loading& loading,
                   Remarks& remarks) try {
  const std::shared_ptr<const FileText> text =
      file.text ? file.text : std::make_shared<FileText>(*file.system, file.path);
  const ir::Model& model = *loading.corpus.model;
  const std::string_view format = format_of(file, text->text(), model);
  std::unique_ptr<Reading> reading = read_as(format, file, *text, earlier, loading);
  if (const std::optional<std::string_view> other =
          reading->errors.empty() ? std::nullopt : other_format(format, text->text(), model)) {
    reading = read_as(*other, file, *text, earlier, loading);
  }

  if (reading->errors.empty() && text->digest() == digest_of("")) {
    reading->warnings.push_back({"empty " + std::to_string(index),
                                 [&] { return ir::error_in(file.path, "this file is empty"); }});
  }
  remarks.add(index, reading->errors, reading->warnings);

  File& read = reading->result.file;
  read.path = file.path;
  read.stamp = file.stamp;
  read.settings = file.settings;
  read.digest = text->digest();
  return std::move(reading->result);
} catch (const InputError& error) {
  std::vector<Remark> errors;
  for (const Diagnostic& diagnostic : error.diagnostics()) {
    errors.push_back({{}, [&] { return diagnostic; }});
  }
  remarks.add(index, errors, {});
  return {};
}

}  // namespace

std::vector<ReadFile> read_files(const ReadRequest& request, Corpus& corpus, RowAppender& rows,
                                 std::vector<Diagnostic>& warnings) {
  Loading loading{corpus, rows, {corpus, request.files}, request.control.stop};
  Remarks remarks;
  std::vector<ReadFile> read(request.files.size());
  std::mutex counting;
  std::size_t done = 0;

  const auto read_one = [&](std::size_t i) {
    if (remarks.has_enough_before(i)) {
      return;
    }

    // A thread that waits inside takes on no other file, so it has only one in memory.
    const File* earlier = request.earlier.empty() ? nullptr : request.earlier[i];
    read[i] = tbb::this_task_arena::isolate(
        [&] { return read_file(i, request.files[i], earlier, loading, remarks); });
    if (request.control.on_file) {
      const std::scoped_lock lock(counting);
      request.control.on_file(++done);
    }
  };
  FirstFailure failure;
  for_each_in_turn(read.size(), [&](std::size_t i) { failure.attempt([&] { read_one(i); }); });
  failure.rethrow();
  remarks.report(warnings);
  return read;
}

}  // namespace crosscheck::storage
