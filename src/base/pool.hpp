// A pool of objects that are expensive to create and that only one thread at a time may use.
#pragma once

#include <algorithm>
#include <functional>
#include <list>
#include <memory>
#include <thread>

#include "src/base/locked.hpp"

namespace calzone {

template <class Object>
class Pool {
 public:
  explicit Pool(std::function<std::unique_ptr<Object>()> make) : make_(std::move(make)) {}

  // Returns work(object). A thread gets the object that it had last, if that is free. If `work`
  // throws, the object is destroyed.
  template <class Work>
  auto use(const Work& work) const {
    Entries taken = take();
    if constexpr (std::is_void_v<decltype(work(*taken.front().object))>) {
      work(*taken.front().object);
      give_back(taken);
    } else {
      auto result = work(*taken.front().object);
      give_back(taken);
      return result;
    }
  }

 private:
  struct Entry {
    std::unique_ptr<Object> object;
    std::thread::id user = {};
  };
  using Entries = std::list<Entry>;

  Entries take() const {
    Entries taken;
    if (const auto idle = idle_.lock(); !idle->empty()) {
      const auto own = std::ranges::find(*idle, std::this_thread::get_id(), &Entry::user);
      taken.splice(taken.end(), *idle, own != idle->end() ? own : idle->begin());
    }
    if (taken.empty()) taken.push_back({make_()});
    return taken;
  }

  void give_back(Entries& taken) const {
    taken.front().user = std::this_thread::get_id();
    const auto idle = idle_.lock();
    idle->splice(idle->begin(), taken);
  }

  std::function<std::unique_ptr<Object>()> make_;
  Locked<Entries> idle_;
};

}  // namespace calzone
