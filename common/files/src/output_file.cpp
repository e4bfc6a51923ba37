#include "linklab/files/output_file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <optional>

#include "failure.hpp"

namespace linklab {
namespace {

namespace fs = std::filesystem;
using FileStatus = struct stat;

constexpr std::size_t write_size = 65536;
constexpr int max_links = 40;
constexpr mode_t new_file_mode = 0666;  // less the umask

std::optional<FileStatus> status_of(const std::string& path, int meaning_of_dash = STDOUT_FILENO) {
  FileStatus status{};
  const int result = path == "-" ? ::fstat(meaning_of_dash, &status) : ::stat(path.c_str(), &status);
  return result == 0 ? std::optional(status) : std::nullopt;
}

bool same_node(const FileStatus& first, const FileStatus& second) {
  return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

}  // namespace

fs::path final_target(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(path, error);
  for (int links = 0; links < max_links && fs::is_symlink(target, error); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  const fs::path folder = fs::canonical(target.parent_path(), error);
  return error ? target : folder / target.filename();
}

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  const auto status = status_of(path_);
  if (!status && errno != ENOENT) fail_to_write(path_);
  const bool standard = is_standard_output(path_);
  if (standard || (status && !S_ISREG(status->st_mode))) {
    file_ = Descriptor(standard ? ::dup(STDOUT_FILENO) : ::open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file_) fail_to_write(path_);
  } else {
    open_replacement(status.has_value());
  }
}

void OutputFile::open_replacement(bool exists) {
  const fs::path target = final_target(path_);
  if (!target.has_filename()) fail_to_write(path_, ENOENT);
  const fs::path folder = target.parent_path();
  if (::access(exists ? path_.c_str() : (folder / "").c_str(), W_OK) != 0) fail_to_write(path_);
  target_ = target;
#ifdef O_TMPFILE
  file_ = Descriptor(::open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, new_file_mode));
#endif
  if (!file_) file_ = open_nameless_file(folder);  // it can never get a name, so commit() copies it
  is_draft_ = static_cast<bool>(file_);
}

void OutputFile::write(std::span<const std::uint8_t> bytes) {
  if (buffer_.size() + bytes.size() < write_size) return append(buffer_, bytes);
  send(std::exchange(buffer_, {}));
  send(bytes);
}

void OutputFile::write_at(std::uint64_t offset, std::span<const std::uint8_t> bytes) {
  if (!file_) open_in_place();
  if (::lseek(file_.number(), static_cast<off_t>(offset), SEEK_SET) < 0) {
    throw IoError(fmt::format("cannot write {}: this format needs a file, not a pipe.", describe_path(path_)));
  }
  send(bytes);
}

void OutputFile::commit() {
  send(std::exchange(buffer_, {}));
  if (std::exchange(is_draft_, false) && !rename_draft()) copy_draft();
}

void OutputFile::commit_to_disk() {
  const auto sync = [&] {
    if (::fsync(file_.number()) != 0 && errno != EINVAL && errno != EROFS) fail_to_write(path_);  // a pipe has no disk
  };
  send(std::exchange(buffer_, {}));
  sync();
  if (!is_draft_) return;
  commit();
  sync();  // the draft may have been copied
  const Descriptor folder(::open(fs::path(target_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  if (folder) ::fsync(folder.number());
}

void OutputFile::send(std::span<const std::uint8_t> bytes) {
  if (!file_) open_in_place();
  while (!bytes.empty()) {
    const ssize_t count = ::write(file_.number(), bytes.data(), bytes.size());
    if (count >= 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      pollfd wanted{.fd = file_.number(), .events = POLLOUT};
      ::poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      fail_to_write(path_);
    }
  }
}

void OutputFile::open_in_place() {
  file_ = Descriptor(::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, new_file_mode));
  if (!file_) fail_to_write(path_);
}

// Returns false where a new file could not stand in for the old: it has other names or another owner, it is a mount,
// or another program handed it to us open.
bool OutputFile::rename_draft() {
  if (const auto old = status_of(path_)) {
    if (old->st_nlink != 1 || path_.starts_with("/dev/") || path_.starts_with("/proc/")) return false;
    if (::fchown(file_.number(), old->st_uid, old->st_gid) != 0) return false;
    if (::fchmod(file_.number(), old->st_mode & 07777) != 0) return false;
  }
  const std::string draft = fmt::format("/proc/self/fd/{}", file_.number());
  const fs::path name = fs::path(target_).replace_filename(fmt::format(".linklab-{}-{}", ::getpid(), file_.number()));
  if (::linkat(AT_FDCWD, draft.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) return false;
  if (::rename(name.c_str(), target_.c_str()) == 0) return true;
  ::unlink(name.c_str());
  return false;
}

void OutputFile::copy_draft() {
  const Descriptor draft = std::move(file_);
  open_in_place();
  Bytes piece(write_size);
  off_t offset = 0;
  while (const ssize_t count = ::pread(draft.number(), piece.data(), piece.size(), offset)) {
    if (count < 0) fail_to_write(path_);
    send(std::span(piece).first(static_cast<std::size_t>(count)));
    offset += count;
  }
}

bool same_file(const std::string& first, const std::string& second) {
  const auto one = status_of(first, STDIN_FILENO), other = status_of(second);
  if (one && other) return S_ISREG(one->st_mode) && same_node(*one, *other);
  return !one && !other && final_target(first) == final_target(second);
}

bool is_standard_output(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return true;
  const auto named = status_of(path), standard = status_of("-");
  return named && standard && !S_ISCHR(named->st_mode) && same_node(*named, *standard);
}

}  // namespace linklab
