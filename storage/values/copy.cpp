#include "storage/values/copy.h"

#include <algorithm>
#include <cassert>
#include <deque>
#include <string>

#include "storage/values/buffer.h"

namespace crosscheck::storage {
namespace {

/// First records what is saved to it, and then plays that back to what is loaded from it.
class Recording final : public Archive {
 public:
  void start_playing() { is_playing_ = true; }
  bool is_used_up() const { return played_ == bytes_.size() && buffers_.empty(); }

  bool is_loading() const override { return is_playing_; }

  void bytes(void* data, std::size_t size) override {
    if (is_playing_) {
      std::copy_n(bytes_.data() + played_, size, static_cast<char*>(data));
      played_ += size;
    } else {
      bytes_.append(static_cast<const char*>(data), size);
    }
  }

  /// A buffer is copied only once, straight from the original.
  void pages(Pages& pages, std::size_t count, std::size_t item_bytes) override {
    if (!is_playing_) {
      buffers_.push_back(static_cast<const char*>(pages.data()));
      return;
    }

    pages = Pages();
    if (count > 0) {
      pages.grow(count * item_bytes);
      std::copy_n(buffers_.front(), count * item_bytes, static_cast<char*>(pages.data()));
    }
    buffers_.pop_front();
  }

 private:
  bool is_playing_ = false;
  std::string bytes_;
  std::size_t played_ = 0;
  std::deque<const char*> buffers_;
};

}  // namespace

void copy_through_archive(const std::function<void(Archive&)>& save_original,
                          const std::function<void(Archive&)>& load_copy) {
  Recording recording;
  save_original(recording);
  recording.start_playing();
  load_copy(recording);
  assert(recording.is_used_up());
}

}  // namespace crosscheck::storage
