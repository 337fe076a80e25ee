/* Run `tickbound verify examples/divide.c`. The last claim is too bold. */
#include <assert.h>
#include <tickbound.h>

int divide(int x, int y) {
  tickbound_assume(x >= 0 && y > 0);
  int q = 0, r = x;
  for (; r >= y; r -= y, q++) tick(1);
  assert(x == q * y + r);
  tickbound_assert(tickbound_cost() <= x);
  assert(q < x);
  return q;
}
