#include "spool.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <system_error>

#include "linklab/core/bits.hpp"
#include "linklab/core/errors.hpp"
#include "linklab/text/text.hpp"

namespace linklab {
namespace {

[[noreturn]] void spool_failed() {
  const std::string why = std::generic_category().message(errno);
  throw IoError(fmt::format("cannot keep a transmission in {}: {}. TMPDIR chooses another folder.",
                            in_quotes(temporary_folder()), why));
}

}  // namespace

template <class Value>
void Spool<Value>::write(std::span<const Value> values) {
  while (!values.empty()) {
    if (held_.size() == capacity) spill();
    held_.reserve(capacity);
    const auto piece = at_most(values, capacity - held_.size());
    append(held_, piece);
    values = values.subspan(piece.size());
  }
}

template <class Value>
void Spool<Value>::spill() {
  if (!file_) file_ = open_temporary_stream();
  if (!file_) spool_failed();
  if (std::fwrite(held_.data(), sizeof(Value), held_.size(), file_.get()) != held_.size()) spool_failed();
  held_.clear();
}

template <class Value>
void Spool<Value>::replay(const std::function<void(std::span<const Value>)>& take) {
  if (!file_) return take(held_);
  spill();
  if (std::fseek(file_.get(), 0, SEEK_SET) != 0) spool_failed();
  held_.resize(capacity);
  while (const std::size_t count = std::fread(held_.data(), sizeof(Value), capacity, file_.get()))
    take(std::span(held_).first(count));
  if (std::ferror(file_.get()) != 0) spool_failed();
}

template class Spool<std::uint8_t>;
template class Spool<float>;

}  // namespace linklab
