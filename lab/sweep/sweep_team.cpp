#include "sweep_team.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <array>
#include <bitset>
#include <thread>

#include "linklab/core/errors.hpp"

#ifdef LINKLAB_HAS_MPI
#include <mpi.h>
#endif

namespace linklab {
namespace {

using CoreSet = std::bitset<1024>;

// Only Linux ties a process to some of the cores.
CoreSet allowed_cores() {
  CoreSet cores;
#ifdef __linux__
  if (cpu_set_t allowed{}; ::sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    for (std::size_t core = 0; core < cores.size(); ++core) cores[core] = CPU_ISSET(core, &allowed);
    return cores;
  }
#endif
  return ~(~cores << std::thread::hardware_concurrency());
}

unsigned share_of_cores(const CoreSet& cores, int sharers) {
  return std::max(static_cast<unsigned>(cores.count()) / static_cast<unsigned>(std::max(sharers, 1)), 1U);
}

#ifdef LINKLAB_HAS_MPI

struct RankFailure {
  enum Kind : std::uint8_t { none, usage, other };
  Kind kind = none;
  std::string why = {};
};

struct AnotherRankFailed : std::exception {};

// Every exchange begins with a roll call. A rank that has failed answers the next one, so nobody waits for it forever.
class MpiCluster final : public Cluster {
 public:
  MpiCluster() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  MpiCluster(const MpiCluster&) = delete;
  MpiCluster& operator=(const MpiCluster&) = delete;
  ~MpiCluster() override { MPI_Finalize(); }

  [[nodiscard]] unsigned rank() const override { return static_cast<unsigned>(rank_); }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(size_); }

  std::vector<std::byte> all_gather(std::span<const std::byte> mine) override {
    if (roll_call({}).kind != RankFailure::none) throw AnotherRankFailed();
    std::vector<std::byte> all(mine.size() * size());
    const auto count = static_cast<int>(mine.size());
    MPI_Allgather(mine.data(), count, MPI_BYTE, all.data(), count, MPI_BYTE, MPI_COMM_WORLD);
    return all;
  }

  // The failure of the lowest rank that has one. Once there is one, it stands.
  const RankFailure& roll_call(const RankFailure& mine) {
    if (failure_.kind != RankFailure::none) return failure_;
    int first = mine.kind == RankFailure::none ? size_ : rank_;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == size_) return failure_;
    std::array<int, 2> kind_and_size{mine.kind, static_cast<int>(mine.why.size())};
    MPI_Bcast(kind_and_size.data(), 2, MPI_INT, first, MPI_COMM_WORLD);
    std::string why = mine.why;
    why.resize(static_cast<std::size_t>(kind_and_size[1]));
    MPI_Bcast(why.data(), kind_and_size[1], MPI_CHAR, first, MPI_COMM_WORLD);
    failure_ = {static_cast<RankFailure::Kind>(kind_and_size[0]),
                first == 0 ? why : fmt::format("rank {}: {}", first, why)};
    return failure_;
  }

 private:
  int rank_ = 0, size_ = 1;
  RankFailure failure_;
};

// Ranks of one machine that may run on the same cores divide them.
unsigned cores_of_rank() {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  int neighbours = 0;
  MPI_Comm_size(machine, &neighbours);
  const CoreSet mine = allowed_cores();
  std::vector<CoreSet> all(static_cast<std::size_t>(neighbours));
  MPI_Allgather(&mine, sizeof mine, MPI_BYTE, all.data(), sizeof mine, MPI_BYTE, machine);
  MPI_Comm_free(&machine);
  const auto overlaps = [&](const CoreSet& theirs) { return (theirs & mine).any(); };
  return share_of_cores(mine, static_cast<int>(std::ranges::count_if(all, overlaps)));
}

void work_under_mpi(const std::function<void(const Team&)>& work) {
  MpiCluster cluster;
  RankFailure mine;
  try {
    work(Team(&cluster, cores_of_rank()));
  } catch (const UsageError& error) {
    mine = {RankFailure::usage, error.what()};
  } catch (const std::exception& error) {
    mine = {RankFailure::other, error.what()};
  }
  const RankFailure first = cluster.roll_call(mine);
  // The others end well, or the launcher might kill the leader before it has said why.
  if (first.kind == RankFailure::none || cluster.rank() != 0) return;
  if (first.kind == RankFailure::usage) throw UsageError(first.why);
  throw IoError(first.why);
}

#else

void work_under_mpi(const std::function<void(const Team&)>& /*work*/) {
  throw UsageError(
      "--mpi: this linklab was built without MPI. Install it with `scripts/setup mpi`, and build again with "
      "-DLINKLAB_MPI=ON.");
}

#endif

}  // namespace

void work_as_team(bool with_mpi, const std::function<void(const Team&)>& work) {
  with_mpi ? work_under_mpi(work) : work(Team(nullptr, share_of_cores(allowed_cores(), 1)));
}

}  // namespace linklab
