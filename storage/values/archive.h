// Saves a structure or loads it back. Each class has one `persist(Archive&)` for both directions,
// which hands over its members in order, so the two cannot drift apart. Saving writes to no member.
#pragma once

#include <cstddef>
#include <memory>
#include <ranges>
#include <type_traits>

namespace crosscheck::storage {

class Pages;

class Archive {
 public:
  virtual ~Archive() = default;

  template <class... Items>
  void operator()(Items&... items) {
    (item(items), ...);
  }

  virtual bool is_loading() const = 0;
  virtual void bytes(void* data, std::size_t size) = 0;

  /// The first `count` items of a buffer, which loading maps instead of copying if they are many.
  virtual void pages(Pages& pages, std::size_t count, std::size_t item_bytes) = 0;

  /// The number of the items that follow. Loading refuses more than there is room for.
  virtual void count(std::size_t& items) { item(items); }

 private:
  /// What a shared pointer leads to is loaded into a new object. Requires: it is not null.
  template <class Item>
  void item(std::shared_ptr<Item>& shared) {
    using Object = std::remove_const_t<Item>;
    if (is_loading()) {
      shared = std::make_shared<Object>();
    }
    item(const_cast<Object&>(*shared));
  }

  template <class Item>
  void item(Item& value) {
    if constexpr (requires { value.persist(*this); }) {
      value.persist(*this);
    } else if constexpr (requires { value.resize(0); }) {
      sequence(value);
    } else if constexpr (requires { value.load(); }) {
      auto plain = value.load();
      item(plain);
      if (is_loading()) {
        value = plain;
      }
    } else {
      static_assert(std::is_trivially_copyable_v<Item> && !std::is_pointer_v<Item>);
      bytes(&value, sizeof value);
    }
  }

  template <class Sequence>
  void sequence(Sequence& values) {
    using Value = typename Sequence::value_type;
    std::size_t size = values.size();
    count(size);
    if (is_loading()) {
      values.resize(size);
    }

    if constexpr (std::ranges::contiguous_range<Sequence> && std::is_trivially_copyable_v<Value>) {
      bytes(values.data(), size * sizeof(Value));
    } else {
      for (Value& value : values) {
        item(value);
      }
    }
  }
};

}  // namespace crosscheck::storage
