#pragma once

#include <boost/circular_buffer.hpp>

#include <algorithm>
#include <utility>

namespace weft {

/// A queue that can be indexed. Unlike a std::deque it takes no memory until it is used, and allocates
/// nothing once it has reached its size.
template <class T>
using Fifo = boost::circular_buffer<T>;

template <class T>
inline void Append(Fifo<T>& fifo, typename Fifo<T>::value_type item) {
  if (fifo.full()) fifo.set_capacity(std::max<size_t>(16, 2 * fifo.capacity()));
  fifo.push_back(std::move(item));
}

/// Keeps a sorted queue sorted. It is quick if the item belongs at the back or near it.
template <class T>
inline void InsertInOrder(Fifo<T>& fifo, const T& item) {
  const bool last = fifo.empty() || !(item < fifo.back());
  Append(fifo, item);
  if (!last) std::rotate(std::upper_bound(fifo.begin(), fifo.end() - 1, item), fifo.end() - 1, fifo.end());
}

}  // namespace weft
