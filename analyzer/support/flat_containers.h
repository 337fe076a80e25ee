#pragma once

#include <algorithm>
#include <compare>
#include <vector>

// GCC 12 does not see that a vector with its elements inline is short.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wstringop-overread"
#endif
#include <boost/container/flat_map.hpp>
#include <boost/container/flat_set.hpp>
#include <boost/container/small_vector.hpp>
#pragma GCC diagnostic pop

// Most sets and maps of the analysis are small, and are copied and walked far more often than changed. These
// keep their elements in one array, so an insertion or a removal invalidates iterators and references.
namespace tickbound::inline support {

/// Allocates only for more than `inlineCount` elements.
template <class Element, std::size_t inlineCount>
using SmallVector = boost::container::small_vector<Element, inlineCount>;

/// Adds what C++20 has for the standard containers. Ranges are inserted element by element, since Boost's
/// merge in place takes seconds to compile in each file.
template <class Container>
class Flat : public Container {
public:
  using Container::insert;
  using typename Container::value_type;

  Flat() = default;
  Flat(std::initializer_list<value_type> elements) : Flat(elements.begin(), elements.end()) {}
  template <std::input_iterator Iterator>
  Flat(Iterator first, Iterator last) {
    insert(std::move(first), std::move(last));
  }

  template <class Iterator>
  void insert(Iterator first, Iterator last) { // NOLINT(performance-unnecessary-value-param): hides Boost's
    if constexpr (std::random_access_iterator<Iterator>)
      if (this->empty()) this->reserve(static_cast<std::size_t>(last - first));
    for (; first != last; ++first) insert(this->cend(), value_type(*first));
  }
  void insert(std::initializer_list<value_type> elements) { insert(elements.begin(), elements.end()); }
  void merge(const Flat& other) { insert(other.begin(), other.end()); }

  void eraseIf(const auto& isUnwanted) {
    this->erase(std::remove_if(this->begin(), this->end(), isUnwanted), this->end());
  }

  friend bool operator==(const Flat& a, const Flat& b) { return std::ranges::equal(a, b); }
  friend std::strong_ordering operator<=>(const Flat& a, const Flat& b)
    requires std::three_way_comparable<value_type>
  {
    return std::lexicographical_compare_three_way(a.begin(), a.end(), b.begin(), b.end());
  }
};

template <class Key, class Array = std::vector<Key>>
using FlatSet = Flat<boost::container::flat_set<Key, std::less<Key>, Array>>;

template <class Key, class Value>
using FlatMap =
    Flat<boost::container::flat_map<Key, Value, std::less<Key>, std::vector<std::pair<Key, Value>>>>;

} // namespace tickbound::inline support
