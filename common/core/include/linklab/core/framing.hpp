#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

#include "linklab/core/bits.hpp"
#include "linklab/core/marks.hpp"

namespace linklab {

// Reads from one run of bits and writes to another, and marks what it does.
// A framing wraps with copy() and insert(), and unwraps with copy() and skip().
class BitEditor {
 public:
  // It adds to `out`. The marks count from where it begins to read and to write.
  BitEditor(std::span<const Bit> in, Bits& out, Marks& marks)
      : in_(in), out_(out), marks_(marks), out_start_(out.size()) {}

  [[nodiscard]] std::size_t taken() const { return position_; }
  [[nodiscard]] std::size_t left() const { return in_.size() - position_; }
  [[nodiscard]] std::size_t written() const { return out_.size() - out_start_ + uncopied_; }

  // These look ahead, and need enough bits to be left.
  [[nodiscard]] Bit bit() const { return in_[position_]; }
  [[nodiscard]] std::uint8_t byte() const { return byte_at(&in_[position_]); }

  void copy(std::size_t count) {
    position_ += count;
    uncopied_ += count;
  }
  void insert(Mark::Kind kind, std::uint64_t word, unsigned width);
  void skip(Mark::Kind kind, std::size_t count);
  void retract(std::size_t count);  // the last bits copied turn out to be padding

  // Copies are gathered into runs. Whoever made the editor calls this before reading `out`.
  void flush();

 private:
  std::span<const Bit> in_;
  Bits& out_;
  Marks& marks_;
  std::size_t out_start_;
  std::size_t position_ = 0, uncopied_ = 0;
};

// What a framing finds at one place in the received bits.
struct Candidate {
  enum Kind : std::uint8_t {
    frame,       // it may still fail its check
    idle,        // filler between frames: the bits taken are passed over
    broken,      // no frame begins here
    unfinished,  // the bits ran out first
  };

  Kind kind;
  std::string_view reason = {};  // why it is broken; a literal
};

struct FramingTraits {
  bool whole_bytes = true;      // the content must be whole bytes
  bool check_inside = false;    // whatever the options ask
  unsigned delimiter_bits = 0;  // 0: there is no delimiter to hunt for, so each frame is found from the one before
  std::size_t max_content_bits = std::numeric_limits<std::size_t>::max();
};

// Marks out frames in a run of bits. It is immutable, and knows nothing of checks.
class Framing {
 public:
  struct Search {
    std::size_t max_content_bits;  // the longest legal frame holds this many
    bool at_end;                   // no more bits will come
  };

  virtual ~Framing() = default;
  [[nodiscard]] virtual FramingTraits traits() const = 0;

  // Turns the editor's whole input into one frame.
  virtual void wrap(BitEditor& content) const = 0;

  // Reads the frame that begins at the editor's first bit, and writes its content.
  virtual Candidate unwrap(BitEditor& line, Search search) const = 0;
};

}  // namespace linklab
