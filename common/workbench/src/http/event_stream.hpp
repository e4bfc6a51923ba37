#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>

namespace linklab {

// The one line of JSON that open pages follow. Each event replaces the last, so nothing queues up for a slow reader.
class EventStream {
 public:
  void publish(std::string line) {
    const std::scoped_lock lock(mutex_);
    if (line == line_) return;
    line_ = std::move(line);
    ++published_count_;
    published_.notify_all();
  }

  // The newest event, unless `seen` is still that one after the wait. A new reader has seen 0.
  std::optional<std::string> next(std::uint64_t& seen, std::chrono::milliseconds wait) {
    std::unique_lock lock(mutex_);
    if (!published_.wait_for(lock, wait, [&] { return published_count_ != seen; })) return std::nullopt;
    seen = published_count_;
    return line_;
  }

 private:
  std::mutex mutex_;
  std::condition_variable published_;
  std::string line_ = "{}\n";
  std::uint64_t published_count_ = 1;
};

}  // namespace linklab
