// Random numbers that depend on the seed alone: SplitMix64, and distributions of our own, since
// those of the standard library differ between platforms. Not for secrets.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace crosscheck::tools {

class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31U);
  }

  /// `count` must not be 0.
  std::uint64_t below(std::uint64_t count) {
    // The first 2^64 % count numbers would favour the small results.
    const std::uint64_t unfair = (0 - count) % count;
    std::uint64_t bits = next();
    while (bits < unfair) {
      bits = next();
    }
    return bits % count;
  }

  /// Includes both ends.
  std::int64_t between(std::int64_t low, std::int64_t high) {
    const auto start = static_cast<std::uint64_t>(low);
    const std::uint64_t count = static_cast<std::uint64_t>(high) - start + 1;
    return static_cast<std::int64_t>(start + (count == 0 ? next() : below(count)));
  }

  /// Includes both ends. The explicit fma rounds once, whatever a compiler would contract.
  double real_between(double low, double high) {
    const double fraction = static_cast<double>(below((std::uint64_t{1} << 53U) + 1)) * 0x1p-53;
    return std::min(std::fma(high - low, fraction, low), high);
  }

  /// A separate sequence for each key. This one does not advance.
  Random branch(std::uint64_t key) const {
    return Random(Random(state_ ^ Random(key).next()).next());
  }

  Random branch(std::string_view key) const {
    Random result = branch(key.size());
    for (const char byte : key) {
      result = result.branch(static_cast<unsigned char>(byte));
    }
    return result;
  }

 private:
  std::uint64_t state_;
};

}  // namespace crosscheck::tools
