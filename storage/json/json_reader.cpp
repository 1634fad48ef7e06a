#include "storage/json/json_reader.h"

#include <new>
#include <span>
#include <utility>

#include <fmt/core.h>
#include <simdjson.h>

#include "storage/json/decoder.h"
#include "storage/json/framing.h"
#include "storage/load/file_text.h"

namespace crosscheck::storage::json {
namespace {

namespace dom = simdjson::dom;

static_assert(FileText::padding >= simdjson::SIMDJSON_PADDING && FileText::padding > Marks::width);

// Records are parsed many at a time, as one array, but few enough for the tree to stay in cache.
constexpr std::size_t group_bytes = 1 << 15;

class PieceReader {
 public:
  PieceReader(const ir::Model& model, const ir::SourceView& source, Draft& draft)
      : source_(source), draft_(draft), decoder_(model, source.path, source.text, draft) {
    if (parser_.allocate(2 * group_bytes, max_depth + 2) != simdjson::SUCCESS) {
      throw std::bad_alloc();
    }
  }

  void read(const FramedPiece& piece) {
    std::span<const Frame> frames = piece.frames;
    while (!frames.empty() && !draft_.should_stop()) {
      std::size_t count = 1;
      while (count < frames.size() && frames[count].end - frames[0].begin <= group_bytes) {
        ++count;
      }
      read_group(frames.first(count));
      frames = frames.subspan(count);
    }
    if (piece.problem && !draft_.should_stop()) {
      report(*piece.problem);
    }
  }

 private:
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
  Decoder decoder_;
  dom::parser parser_;
  std::string group_;
};

class JsonReader final : public Reader {
 public:
  JsonReader(std::string path, const ir::Model& model)
      : path_(std::move(path)), model_(model), file_(path_), framing_(file_.text(), piece_bytes) {}

  Digest digest() const override { return file_.digest(); }
  std::size_t pieces() const override { return framing_.pieces(); }

  void read(std::size_t piece, Draft& draft) const override {
    const Cursor start = framing_.start_of(piece);
    PieceReader(model_, {path_, file_.text(), start.offset, start.line}, draft)
        .read(framing_.frame(piece));
  }

 private:
  std::string path_;
  const ir::Model& model_;
  FileText file_;
  Framing framing_;
};

}  // namespace

std::unique_ptr<Reader> open(const std::string& path, const ir::Model& model) {
  return std::make_unique<JsonReader>(path, model);
}

}  // namespace crosscheck::storage::json
