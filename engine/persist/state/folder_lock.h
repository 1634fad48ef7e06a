// Keeps other runs out of a state folder, from when it is taken until it ends.
#pragma once

#include <stop_token>
#include <string>

namespace crosscheck::engine {

class FolderLock {
 public:
  /// Makes the folder if need be. Throws InputError.
  explicit FolderLock(const std::string& folder);
  ~FolderLock();

  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// Returns false if another run has the lock. Where the file system has no locks it returns true,
  /// and runs still cannot harm the state: each file appears whole.
  bool try_lock() const;

  /// Takes the lock once it is free. Throws Cancelled.
  void wait(const std::stop_token& stop) const;

 private:
  int descriptor_ = -1;
};

}  // namespace crosscheck::engine
