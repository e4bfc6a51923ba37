#include "linklab/files/file_claim.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "linklab/files/output_file.hpp"

namespace linklab {

FileClaim::FileClaim(std::string path) : path_(std::move(path)) {
  const std::filesystem::path target = final_target(path_);
  lock_path_ = target.parent_path() / ("." + target.filename().string() + ".lock");
  struct stat locked {};
  // The last holder removes the hidden file as it leaves, perhaps just after we opened it.
  do {
    lock_ = Descriptor(::open(lock_path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666));
    if (!lock_) {
      // In a folder that takes no new files, the file is written in place and can hold the lock itself.
      lock_path_.clear();
      lock_ = Descriptor(::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    }
    held_by_another_ = lock_ && ::flock(lock_.number(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  } while (!held_by_another_ && !lock_path_.empty() && ::fstat(lock_.number(), &locked) == 0 && locked.st_nlink == 0);
  accept_changes();
}

FileClaim::~FileClaim() {
  if (!held_by_another_ && !lock_path_.empty()) ::unlink(lock_path_.c_str());
}

FileClaim::State FileClaim::state() const {
  struct stat status {};
  if (::stat(path_.c_str(), &status) != 0 || status.st_size == 0) return {};
  return {status.st_ino, static_cast<std::uint64_t>(status.st_size)};
}

}  // namespace linklab
