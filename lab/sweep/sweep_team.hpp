#pragma once

#include <cstring>
#include <functional>

#include "linklab/sweep/point.hpp"

namespace linklab {

// The processes that run a sweep: this one alone, or every rank of MPI.
class Team {
 public:
  Team(Cluster* cluster, unsigned cores) : cluster_(cluster), cores_(cores) {}

  [[nodiscard]] Cluster* cluster() const { return cluster_; }  // null when alone
  [[nodiscard]] unsigned cores() const { return cores_; }      // this process's share of its machine
  [[nodiscard]] bool leads() const { return cluster_ == nullptr || cluster_->rank() == 0; }

  // Every process's number, the leader's first. They all must call it.
  [[nodiscard]] std::vector<std::uint64_t> gather(std::uint64_t mine) const {
    if (cluster_ == nullptr) return {mine};
    const auto bytes = cluster_->all_gather(std::as_bytes(std::span(&mine, 1)));
    std::vector<std::uint64_t> all(cluster_->size());
    std::memcpy(all.data(), bytes.data(), bytes.size());
    return all;
  }

 private:
  Cluster* cluster_;
  unsigned cores_;
};

// With MPI, what any rank throws ends them all, and the leader alone throws it on.
void work_as_team(bool with_mpi, const std::function<void(const Team&)>& work);

}  // namespace linklab
