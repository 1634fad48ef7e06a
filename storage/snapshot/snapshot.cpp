#include "storage/snapshot/snapshot.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <utility>
#include <vector>

#include <fmt/core.h>
#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/base/file.h"
#include "ir/base/replacement.h"
#include "ir/diagnostic.h"
#include "storage/readers/text/file_text.h"
#include "storage/snapshot/written_pages.h"
#include "storage/values/buffer.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

namespace fs = std::filesystem;

struct Snapshot::Base {
  Base(const std::string& path, Hash of_bytes) : file(path), checksum(of_bytes) {}

  ir::InputFile file;
  Hash checksum;
};

namespace {

constexpr std::uint64_t format_version = 1;

/// The base is checked in blocks of this size, and its buffers start at multiples of it.
constexpr std::size_t block_bytes = 1 << 16;

struct Header {
  std::array<char, 16> magic{"crosscheckcache"};
  std::uint64_t version = format_version;
  Digest build;
  std::uint64_t page_bytes = page_size();
  std::uint64_t base_bytes = 0;
  Hash base_checksum = 0;
};

/// Where a buffer lies in the base; a size of 0 means nowhere.
struct Stretch {
  std::uint64_t offset = 0;
  std::uint64_t size = 0;
};

Digest this_build() {
  static const Digest digest = [] {
    try {
      return FileText(ir::disk(), "/proc/self/exe").digest();
    } catch (const InputError&) {
      return digest_of(__DATE__ __TIME__);
    }
  }();
  return digest;
}

std::string base_name(Hash checksum) {
  return fmt::format("cache-{:016x}", checksum);
}

std::size_t in_whole(std::size_t unit, std::size_t bytes) {
  return (bytes + unit - 1) / unit * unit;
}

Hash combine_blocks(std::span<const Hash> blocks) {
  return hash_bytes({reinterpret_cast<const char*>(blocks.data()), blocks.size_bytes()});
}

Hash checksum_of(const ir::InputFile& file, std::size_t bytes) {
  std::vector<Hash> blocks(bytes / block_bytes);
  tbb::enumerable_thread_specific<std::string> buffers(block_bytes, '\0');
  tbb::parallel_for(std::size_t{0}, blocks.size(), [&](std::size_t block) {
    std::string& buffer = buffers.local();
    file.read_at(block * block_bytes, buffer);
    blocks[block] = hash_bytes(buffer);
  });
  return combine_blocks(blocks);
}

void require(bool is_sound) {
  if (!is_sound) {
    throw Unusable("is damaged");
  }
}

class Loader final : public Archive {
 public:
  explicit Loader(std::string_view bytes) : rest_(bytes) {}

  bool is_loading() const override { return true; }

  void bytes(void* data, std::size_t size) override {
    require(size <= rest_.size());
    std::copy_n(rest_.data(), size, static_cast<char*>(data));
    rest_.remove_prefix(size);
  }

  void count(std::size_t& items) override {
    (*this)(items);
    require(items <= rest_.size());
  }

  void pages(Pages& pages, std::size_t count, std::size_t item_bytes) override {
    Stretch extent;
    std::vector<std::uint64_t> patched;
    (*this)(extent, patched);
    const std::size_t base_bytes = base != nullptr ? base->file.size().value_or(0) : 0;
    require(extent.size <= base_bytes && extent.offset <= base_bytes - extent.size &&
            extent.offset % block_bytes == 0 && count <= (extent.size + rest_.size()) / item_bytes);

    const std::size_t used = count * item_bytes;
    pages = Pages();
    if (extent.size > 0 && base != nullptr) {
      pages =
          Pages::map(base->file.descriptor(), {base->checksum, extent.offset, extent.size}, used);
    } else if (used > 0) {
      pages.grow(used);
    }
    for (const std::uint64_t offset : patched) {
      require(offset < used);
      bytes(static_cast<char*>(pages.data()) + offset, std::min(page_size(), used - offset));
    }
  }

  const Snapshot::Base* base = nullptr;

 private:
  std::string_view rest_;
};

/// Writes what every way of saving has in common.
class Saver : public Archive {
 public:
  bool is_loading() const override { return false; }
  void bytes(void* data, std::size_t size) override {
    text.append(static_cast<const char*>(data), size);
  }

  std::string text;

 protected:
  void add(std::string_view buffer, Stretch extent, std::vector<std::uint64_t> patched) {
    (*this)(extent, patched);
    for (const std::uint64_t offset : patched) {
      text += buffer.substr(offset, page_size());
    }
  }

  static std::vector<std::uint64_t> pages_between(std::size_t begin, std::size_t end) {
    std::vector<std::uint64_t> offsets;
    for (std::size_t offset = begin; offset < end; offset += page_size()) {
      offsets.push_back(offset);
    }
    return offsets;
  }
};

/// Saves the pages that differ from the mapped base, and gives up once they are too many.
class DifferenceSaver final : public Saver {
 public:
  explicit DifferenceSaver(const Snapshot::Base* base)
      : base_(base),
        allowance_((std::size_t{4} << 20U) +
                   (base != nullptr ? base->file.size().value_or(0) / 8 : 0)) {}

  void pages(Pages& pages, std::size_t count, std::size_t item_bytes) override {
    const std::size_t used = count * item_bytes;
    const std::string_view buffer(static_cast<const char*>(pages.data()), used);
    const Pages::Origin origin = pages.origin();
    const Stretch extent = base_ != nullptr && origin.file == base_->checksum
                               ? Stretch{origin.offset, origin.size}
                               : Stretch();

    std::vector<std::uint64_t> patched =
        has_given_up ? std::vector<std::uint64_t>() : changed_pages(buffer, extent);
    std::ranges::copy(pages_between(extent.size, used), std::back_inserter(patched));
    has_given_up |= text.size() + patched.size() * page_size() > allowance_;
    if (!has_given_up) {
      add(buffer, extent, std::move(patched));
    }
  }

  bool has_given_up = false;

 private:
  std::vector<std::uint64_t> changed_pages(std::string_view buffer, Stretch extent) const {
    const std::size_t pages =
        in_whole(page_size(), std::min<std::size_t>(extent.size, buffer.size())) / page_size();
    const std::vector<bool> written =
        pages == 0 ? std::vector<bool>() : pages_maybe_written(buffer.data(), pages);

    std::vector<std::uint64_t> offsets;
    std::string stored(page_size(), '\0');
    for (std::size_t page = 0; page < pages; ++page) {
      if (written[page]) {
        base_->file.read_at(extent.offset + page * page_size(), stored);
        if (!stored.starts_with(buffer.substr(page * page_size(), page_size()))) {
          offsets.push_back(page * page_size());
        }
      }
    }
    return offsets;
  }

  const Snapshot::Base* base_;
  std::size_t allowance_;
};

/// Puts every large buffer into a new base.
class BaseSaver final : public Saver {
 public:
  void pages(Pages& pages, std::size_t count, std::size_t item_bytes) override {
    const std::size_t used = count * item_bytes;
    const std::string_view buffer(static_cast<const char*>(pages.data()), used);
    if (used < block_bytes) {
      add(buffer, {}, pages_between(0, used));
      return;
    }

    add(buffer, {blocks_.size() * block_bytes, in_whole(block_bytes, used)}, {});
    for (std::size_t offset = 0; offset < used; offset += block_bytes) {
      blocks_.push_back(buffer.substr(offset, block_bytes));
    }
  }

  void write_base(const fs::path& folder, Header& header) const {
    std::vector<Hash> hashes(blocks_.size());
    tbb::parallel_for(std::size_t{0}, blocks_.size(), [&](std::size_t i) {
      hashes[i] = hash_bytes(blocks_[i].size() == block_bytes ? blocks_[i] : padded(blocks_[i]));
    });
    header.base_bytes = blocks_.size() * block_bytes;
    header.base_checksum = combine_blocks(hashes);

    ir::Replacement file(folder / base_name(header.base_checksum));
    for (const std::string_view block : blocks_) {
      file.write(block.size() == block_bytes ? block : padded(block));
    }
    file.sync();
    file.commit();
  }

 private:
  /// Lasts until the thread's next call.
  static std::string_view padded(std::string_view block) {
    thread_local std::string whole;
    whole.assign(block).resize(block_bytes);
    return whole;
  }

  std::vector<std::string_view> blocks_;
};

void remove_other_bases(const fs::path& folder, const std::string& kept) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    const bool is_base =
        name.starts_with("cache-") && name.size() == kept.size() &&
        name.find_first_not_of("0123456789abcdef", name.find('-') + 1) == std::string::npos;
    if ((is_base && name != kept) || (name.starts_with(".crosscheck-") && name.ends_with(".tmp"))) {
      fs::remove(entry.path(), ignored);
    }
  }
}

}  // namespace

Snapshot::Snapshot(std::string folder) : folder_(std::move(folder)) {}

Snapshot::~Snapshot() = default;

bool Snapshot::load(const Persist& persist) try {
  const fs::path path = fs::path(folder_) / "cache";
  std::error_code ignored;
  if (!fs::exists(path, ignored)) {
    return false;
  }

  const std::string text = ir::InputFile(path).read_all(std::size_t{1} << 32U);
  Hash checksum = 0;
  Header header;
  Loader loader(text);
  loader(checksum, header);
  require(checksum == hash_bytes(std::string_view(text).substr(sizeof checksum)) &&
          header.magic == Header().magic);
  if (header.version != format_version || header.build != this_build() ||
      header.page_bytes != page_size()) {
    throw Unusable("was written by another version of Crosscheck");
  }

  if (header.base_bytes > 0) {
    auto base = std::make_unique<Base>(fs::path(folder_) / base_name(header.base_checksum),
                                       header.base_checksum);
    require(base->file.size() == header.base_bytes &&
            checksum_of(base->file, header.base_bytes) == header.base_checksum);
    base_ = std::move(base);
  }
  loader.base = base_.get();
  persist(loader);
  return true;
} catch (const InputError&) {
  throw Unusable("cannot be read in full");
}

void Snapshot::save(const Persist& persist) {
  Header header;
  header.build = this_build();

  DifferenceSaver differences(base_.get());
  persist(differences);
  std::string text = std::move(differences.text);
  if (differences.has_given_up) {
    BaseSaver whole;
    persist(whole);
    whole.write_base(folder_, header);
    text = std::move(whole.text);
    base_.reset();
  } else if (base_) {
    header.base_bytes = base_->file.size().value_or(0);
    header.base_checksum = base_->checksum;
  }

  text.insert(0, reinterpret_cast<const char*>(&header), sizeof header);
  const Hash checksum = hash_bytes(text);
  ir::Replacement file(fs::path(folder_) / "cache");
  file.write({reinterpret_cast<const char*>(&checksum), sizeof checksum});
  file.write(text);
  file.sync();
  file.commit();
  remove_other_bases(folder_, base_name(header.base_checksum));
}

}  // namespace crosscheck::storage
