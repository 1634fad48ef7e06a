#include "storage/readers/xml/zip.h"

#include <array>
#include <new>

#include <fmt/format.h>
#include <libdeflate.h>
#include <zip.h>

#include "ir/base/utf8.h"
#include "ir/source/source.h"

namespace crosscheck::storage::formats {
namespace {

/// What is unpacked may be so many times as large as the archive, and a little more.
constexpr std::size_t max_unpacked_ratio = 200;
constexpr std::size_t always_unpacked = std::size_t{32} << 20U;
constexpr const char* help = "the file seems damaged or cut off; export it again";

/// Returns whether the packed bytes give just as many as `target` has room for, and their checksum.
bool inflate_member(std::string_view packed, std::uint32_t checksum, std::span<char> target) {
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> inflater(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!inflater) {
    throw std::bad_alloc();
  }
  return libdeflate_deflate_decompress(inflater.get(), packed.data(), packed.size(), target.data(),
                                       target.size(), nullptr) == LIBDEFLATE_SUCCESS &&
         libdeflate_crc32(0, target.data(), target.size()) == checksum;
}

}  // namespace

Zip::Zip(std::string path, std::string_view bytes)
    : path_(std::move(path)),
      archive_(nullptr, zip_discard),
      bytes_left_(always_unpacked + max_unpacked_ratio * bytes.size()) {
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!archive_) {
    zip_source_free(source);
    throw InputError(ir::error_in(path_, "cannot open the archive: " + cause, help));
  }
}

std::vector<std::string> Zip::names() const {
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
    const char* name = zip_get_name(archive_.get(), i, 0);
    names.emplace_back(name != nullptr ? name : "");
  }
  return names;
}

/// libzip's own search without regard to case passes over all members for each name.
std::optional<std::uint64_t> Zip::index_of(const std::string& name) {
  if (const zip_int64_t index = zip_name_locate(archive_.get(), name.c_str(), 0); index >= 0) {
    return static_cast<std::uint64_t>(index);
  }
  if (by_lower_name_.empty()) {
    std::uint64_t index = 0;
    for (const std::string& each : names()) {
      by_lower_name_.emplace(ir::to_lower(each), index++);
    }
  }
  const auto found = by_lower_name_.find(ir::to_lower(name));
  return found != by_lower_name_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<PaddedText> Zip::read(const std::string& name) {
  std::unique_lock lock(mutex_);
  const std::optional<std::uint64_t> index = index_of(name);
  if (!index) {
    return std::nullopt;
  }

  // libdeflate is several times as fast as libzip, but needs the size ahead and says little.
  if (zip_stat_t listed; zip_stat_index(archive_.get(), *index, 0, &listed) == 0 &&
                         listed.comp_method == ZIP_CM_DEFLATE &&
                         listed.encryption_method == ZIP_EM_NONE && listed.size <= bytes_left_) {
    const std::string packed = unpack(*index, name, ZIP_FL_COMPRESSED, bytes_left_);
    bytes_left_ -= listed.size;
    lock.unlock();
    if (PaddedText text(listed.size); inflate_member(packed, listed.crc, text.bytes())) {
      return text;
    }
    lock.lock();
    bytes_left_ += listed.size;
  }

  PaddedText text(unpack(*index, name, 0, bytes_left_));
  bytes_left_ -= text.text().size();
  return text;
}

std::string Zip::unpack(std::uint64_t index, const std::string& name, std::uint32_t flags,
                        std::size_t limit) {
  const auto refuse = [&](std::string_view cause, const char* fix) {
    throw InputError(ir::error_in(path_, fmt::format("cannot unpack '{}': {}", name, cause), fix));
  };
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), index, flags), zip_fclose);
  if (!file) {
    refuse(zip_strerror(archive_.get()), help);
  }

  std::string bytes;
  std::array<char, 1 << 16> block{};
  for (zip_int64_t size = 0; (size = zip_fread(file.get(), block.data(), block.size())) != 0;) {
    if (size < 0) {
      refuse(zip_file_strerror(file.get()), help);
    }
    if (bytes.size() + static_cast<std::size_t>(size) > limit) {
      refuse(fmt::format("the archive expands more than {} times", max_unpacked_ratio),
             "unpack it yourself, or save it as CSV");
    }
    bytes.append(block.data(), size);
  }
  return bytes;
}

}  // namespace crosscheck::storage::formats
