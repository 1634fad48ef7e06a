// Adds rows and their tape to two buffers, from any threads at once. Only taking the room is done
// in turn; the copying is not.
#pragma once

#include <mutex>
#include <shared_mutex>
#include <span>
#include <string>

#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

/// Nothing else may use the buffers while a call is under way.
class RowAppender {
 public:
  RowAppender(Buffer<Row>& rows, Buffer<Cell>& tape) : rows_(rows), tape_(tape) {}

  /// `cells` is the stretch of a tape that the adjacent rows `more` have. They count as removed
  /// until a file takes them. Throws an InputError about `path` if there is no room.
  RowRange append(std::span<const Row> more, std::span<const Cell> cells, const std::string& path);

 private:
  Buffer<Row>& rows_;
  Buffer<Cell>& tape_;
  std::mutex taking_;
  std::shared_mutex moving_;  // a buffer that grows may move, which must wait for all copying
};

}  // namespace crosscheck::storage
