#include "storage/json/json_reader.h"

#include <new>
#include <span>
#include <utility>

#include <fmt/core.h>
#include <simdjson.h>

#include "storage/json/decoder.h"
#include "storage/json/framing.h"
#include "storage/json/shortcut.h"
#include "storage/load/file_text.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;

static_assert(FileText::padding >= simdjson::SIMDJSON_PADDING && FileText::padding > Marks::width);

// Records are parsed many at a time, as one array, but few enough for the tree to stay in cache.
constexpr std::size_t group_bytes = 1 << 15;

class PieceReader final : public FrameSink {
 public:
  PieceReader(const ir::Model& model, const ir::SourceView& source, bool takes_shortcuts,
              Draft& draft)
      : source_(source),
        draft_(draft),
        takes_shortcuts_(takes_shortcuts),
        shortcut_(model, source.text, draft),
        decoder_(model, source.path, source.text, draft) {}

  /// Records stay in order, so once one needs the decoder, the rest of its group goes there too.
  bool read_unframed(Cursor& cursor) override {
    return takes_shortcuts_ && frames_.empty() && shortcut_.read(cursor);
  }

  void add(const Frame& frame) override {
    frames_.push_back(frame);
    if (frame.end - frames_.front().begin >= group_bytes) {
      flush();
    }
  }

  void finish(const std::optional<SyntaxProblem>& problem) {
    flush();
    if (problem && !draft_.should_stop()) {
      report(*problem);
    }
  }

 private:
  void flush() {
    if (!frames_.empty() && !draft_.should_stop()) {
      read_group(frames_);
    }
    frames_.clear();
  }

  void read_group(std::span<const Frame> frames) {
    group_.assign(1, '[');
    for (const Frame& frame : frames) {
      group_.append(source_.text, frame.begin, frame.end - frame.begin).push_back(',');
    }
    group_.back() = ']';

    dom::array records;
    if (parse_group(records) != simdjson::SUCCESS) {
      for (std::size_t i = 0; i < frames.size() && !draft_.should_stop(); ++i) {
        read_with_care(frames[i]);
      }
      return;
    }

    const Frame* frame = frames.data();
    for (const dom::element record : records) {
      decoder_.decode(*frame++, record);
    }
  }

  /// simdjson says neither where nor why it fails, and fails on some valid numbers.
  void read_with_care(const Frame& frame) {
    const Outline outline(source_.text, frame.begin);
    if (outline.problem()) {
      report(*outline.problem());
      return;
    }

    group_ = fmt::format("[{}]", outline.with_long_integers_as_floats());
    dom::array records;
    if (const simdjson::error_code error = parse_group(records); error != simdjson::SUCCESS) {
      report({frame.begin,
              fmt::format("cannot read this record: {}", simdjson::error_message(error)),
              {}});
    } else {
      decoder_.decode(frame, *records.begin());
    }
  }

  simdjson::error_code parse_group(dom::array& records) {
    const std::size_t size = group_.size();
    if (size > parser_.capacity() &&
        parser_.allocate(2 * size, max_depth + 2) == simdjson::MEMALLOC) {
      throw std::bad_alloc();
    }
    group_.append(simdjson::SIMDJSON_PADDING, ' ');
    return parser_.parse(group_.data(), size, false).get(records);
  }

  void report(const SyntaxProblem& problem) {
    draft_.add_fatal_error([source = source_, problem] {
      return ir::error_at(source, problem.offset, 1, problem.message, problem.help);
    });
  }

  ir::SourceView source_;
  Draft& draft_;
  bool takes_shortcuts_;
  Shortcut shortcut_;
  Decoder decoder_;
  std::vector<Frame> frames_;
  dom::parser parser_;
  std::string group_;
};

class JsonReader final : public Reader {
 public:
  JsonReader(std::string path, FileText text, const ir::Model& model)
      : path_(std::move(path)),
        model_(model),
        file_(std::move(text)),
        framing_(file_.text(), piece_bytes) {}

  FileFacts facts() const override { return {file_.digest()}; }
  std::size_t pieces() const override { return framing_.pieces(); }

  void read(std::size_t piece, Draft& draft) const override {
    const Cursor start = framing_.start_of(piece);
    const bool is_utf8 = simdjson::validate_utf8(
        file_.text().substr(start.offset, framing_.end_of(piece) - start.offset));
    PieceReader reader(model_, {path_, file_.text(), start.offset, start.line}, is_utf8, draft);
    reader.finish(framing_.frame(piece, reader));
  }

 private:
  std::string path_;
  const ir::Model& model_;
  FileText file_;
  Framing framing_;
};

}  // namespace

std::unique_ptr<Reader> open(const std::string& path, FileText text, const ir::Model& model) {
  return std::make_unique<JsonReader>(path, std::move(text), model);
}

}  // namespace crosscheck::storage::json
