#pragma once

#include <cstdint>
#include <string>

#include "linklab/files/descriptor.hpp"

namespace linklab {

// One process's hold on a path that it will write for a long time. The file need not exist, and is not touched.
// The hold is a lock on a hidden file beside it, so it ends with the process, however that ends.
class FileClaim {
 public:
  explicit FileClaim(std::string path);
  FileClaim(const FileClaim&) = delete;
  FileClaim& operator=(const FileClaim&) = delete;
  ~FileClaim();

  [[nodiscard]] bool held_by_another() const { return held_by_another_; }

  // Other programs take no notice of the lock. This tells whether the file was made, replaced, removed or resized since
  // the claim, or since accept_changes().
  [[nodiscard]] bool changed() const { return state() != accepted_; }
  void accept_changes() { accepted_ = state(); }

 private:
  struct State {
    std::uint64_t node = 0, size = 0;  // both 0 for no file, or an empty one
    bool operator==(const State&) const = default;
  };

  [[nodiscard]] State state() const;

  std::string path_, lock_path_;
  Descriptor lock_;
  bool held_by_another_ = false;
  State accepted_;
};

}  // namespace linklab
