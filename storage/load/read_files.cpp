#include "storage/load/read_files.h"

#include <atomic>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

#include "ir/text/source.h"
#include "storage/load/reader.h"

namespace crosscheck::storage {
namespace {

/// A piece on its way through the pipeline.
struct Job {
  std::size_t file = 0;
  std::size_t first_piece = 0;
  std::optional<std::size_t> end_piece;  // none for a whole file that is still to be opened
  std::shared_ptr<const Reader> reader;
  Draft draft;
};

class Pipeline {
 public:
  Pipeline(std::span<const DataFile> files, Corpus& corpus, const DraftConsumer& consume,
           std::vector<Diagnostic>& warnings)
      : files_(files),
        corpus_(corpus),
        consume_(consume),
        warnings_(warnings),
        jobs_(4 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency())) {}

  void run() {
    using enum tbb::filter_mode;
    tbb::parallel_pipeline(
        jobs_.size(),
        tbb::make_filter<void, Job*>(serial_in_order,
                                     [this](tbb::flow_control& flow) { return start(flow); }) &
            tbb::make_filter<Job*, Job*>(parallel, [this](Job* job) { return read(job); }) &
            tbb::make_filter<Job*, void>(serial_in_order, [this](Job* job) { finish(*job); }));

    if (has_enough_errors_) {
      errors_.push_back(
          ir::error_in({}, fmt::format("stopped reading after {} errors", errors_.size())));
    }
    if (!errors_.empty()) {
      throw InputError(std::move(errors_));
    }
  }

 private:
  /// A large file is opened here, so that its pieces can be jobs of their own.
  Job* start(tbb::flow_control& flow) {
    if (next_file_ == files_.size() || has_enough_errors_) {
      flow.stop();
      return nullptr;
    }

    // Jobs finish in order, and no more are under way than there are here.
    Job& job = jobs_[started_++ % jobs_.size()];
    job.file = next_file_;
    job.first_piece = next_piece_;
    job.end_piece.reset();
    if (files_[next_file_].stamp.size > piece_bytes) {
      if (next_piece_ == 0) {
        large_file_ = open(job);
      }
      job.reader = large_file_;
      job.end_piece = large_file_ ? ++next_piece_ : 0;
    }

    if (!large_file_ || next_piece_ == large_file_->pieces()) {
      large_file_.reset();
      next_piece_ = 0;
      ++next_file_;
    }
    return &job;
  }

  std::shared_ptr<const Reader> open(Job& job) const {
    try {
      // A thread that waits inside takes on no other job, which would hold this one up.
      return tbb::this_task_arena::isolate(
          [&] { return open_reader(files_[job.file], *corpus_.model); });
    } catch (const InputError& error) {
      for (const Diagnostic& diagnostic : error.diagnostics()) {
        job.draft.add_fatal_error([diagnostic] { return diagnostic; });
      }
      return nullptr;
    }
  }

  Job* read(Job* job) const {
    if (!job->end_piece) {
      job->reader = open(*job);
      job->end_piece = job->reader ? job->reader->pieces() : 0;
    }
    for (std::size_t piece = job->first_piece; piece < *job->end_piece && !job->draft.should_stop();
         ++piece) {
      job->reader->read(piece, job->draft);
    }
    job->draft.intern(corpus_);
    return job;
  }

  void finish(Job& job) {
    if (job.file != abandoned_file_) {
      collect_remarks(job.draft);
    }
    if (job.draft.has_fatal_error()) {
      abandoned_file_ = job.file;  // its later pieces may not even start at records
    }
    if (errors_.empty() && job.reader->facts().digest == digest_of("")) {
      warn({"empty " + std::to_string(job.file),
            [&] { return ir::error_in(files_[job.file].path, "this file is empty"); }});
    }
    if (errors_.empty()) {
      consume_(job.file, job.reader->facts(), job.draft);
    }
    job.draft.clear();
    job.reader.reset();
  }

  void collect_remarks(const Draft& draft) {
    for (const Remark& error : draft.errors()) {
      if (!has_enough_errors_) {
        errors_.push_back(error.word());
        has_enough_errors_ = errors_.size() == Draft::max_errors;
      }
    }
    for (const Remark& warning : draft.warnings()) {
      warn(warning);
    }
  }

  void warn(const Remark& warning) {
    if (topics_.size() <= Draft::max_warnings && topics_.insert(warning.topic).second) {
      warnings_.push_back(
          ir::as_warning(topics_.size() <= Draft::max_warnings
                             ? warning.word()
                             : ir::error_in({}, "further warnings about the data are not shown")));
    }
  }

  std::span<const DataFile> files_;
  Corpus& corpus_;
  const DraftConsumer& consume_;
  std::vector<Diagnostic>& warnings_;
  std::vector<Job> jobs_;
  std::atomic<bool> has_enough_errors_ = false;

  // Of the first stage.
  std::size_t started_ = 0;
  std::size_t next_file_ = 0;
  std::size_t next_piece_ = 0;
  std::shared_ptr<const Reader> large_file_;

  // Of the last stage.
  std::vector<Diagnostic> errors_;
  std::set<std::string> topics_;
  std::optional<std::size_t> abandoned_file_;
};

}  // namespace

void read_files(std::span<const DataFile> files, Corpus& corpus, const DraftConsumer& consume,
                std::vector<Diagnostic>& warnings) {
  Pipeline(files, corpus, consume, warnings).run();
}

}  // namespace crosscheck::storage
