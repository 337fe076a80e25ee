#include "analyzer/support/copy_on_write.h"
#include "analyzer/support/flat_containers.h"

#include <gtest/gtest.h>

namespace tickbound {
namespace {

TEST(FlatContainers, StaySortedAndUnique) {
  FlatSet<int> numbers{5, 1, 3, 1};
  numbers.merge({4, 3, 0});
  numbers.eraseIf([](int number) { return number == 1; });
  EXPECT_EQ(std::vector(numbers.begin(), numbers.end()), (std::vector{0, 3, 4, 5}));
  EXPECT_TRUE(numbers < (FlatSet<int>{0, 4}));
}

TEST(FlatContainers, KeepTheFirstValueOfAKey) {
  FlatMap<int, char> letters{{2, 'b'}, {1, 'a'}};
  letters.merge({{2, 'x'}, {3, 'c'}});
  EXPECT_TRUE(letters == (FlatMap<int, char>{{1, 'a'}, {2, 'b'}, {3, 'c'}}));
}

TEST(CopiesOnWrite, PartWhenOneChanges) {
  CopyOnWrite<std::vector<int>> first;
  first.edit().push_back(1);
  CopyOnWrite<std::vector<int>> second = first;
  EXPECT_TRUE(second.isSharedWith(first));
  second.edit().push_back(2);
  EXPECT_EQ(*first, std::vector{1});
  EXPECT_EQ(*second, (std::vector{1, 2}));
}

} // namespace
} // namespace tickbound
