#pragma once

#include <atomic>
#include <cstdint>

namespace linklab {

// A limited amount that threads share, such as bytes of memory or places for connections.
class Budget {
 public:
  explicit Budget(std::uint64_t total) : total_(total), left_(total) {}

  [[nodiscard]] std::uint64_t total() const { return total_; }

  // One holder's part, given back when it is destroyed.
  class Share {
   public:
    explicit Share(Budget& budget) : budget_(budget) {}
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() { release(); }

    [[nodiscard]] std::uint64_t held() const { return held_; }

    // Returns false, and changes nothing, if too little is left.
    [[nodiscard]] bool resize(std::uint64_t amount) {
      std::uint64_t left = budget_.left_;
      do {
        if (amount > left + held_) return false;
      } while (!budget_.left_.compare_exchange_weak(left, left + held_ - amount));
      held_ = amount;
      return true;
    }

    void release() {
      budget_.left_ += held_;
      held_ = 0;
    }

   private:
    Budget& budget_;
    std::uint64_t held_ = 0;
  };

 private:
  std::uint64_t total_;
  std::atomic<std::uint64_t> left_;
};

}  // namespace linklab
