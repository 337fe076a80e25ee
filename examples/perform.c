#include <tickbound.h>

int nondet(void);

// Each level takes 7 or 9 units, and gives 3 back when the levels below it are done.
void perform(int n) {
  tick(nondet() ? 7 : 9);
  if (n > 0) perform(n - 1);
  tick(-3);
}
