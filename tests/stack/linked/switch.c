// Only a jump table leads to the deepest call.
#include "sink.h"

#define LEAF(name, size) \
  __attribute__((noinline)) static int name(int value) { char buffer[size]; FILL(buffer, size); USE(buffer); return value; }
LEAF(first, 16) LEAF(second, 48) LEAF(third, 24) LEAF(fourth, 520) LEAF(fifth, 72) LEAF(sixth, 8)
static volatile int key, result;

void run(int n) {
  for (key = 0; key < 8; key++) {
    switch (key) {
    case 0: result = first(n) + 1; break;
    case 1: result = second(n) * 3; break;
    case 2: result = third(n) - 7; break;
    case 3: result = fifth(n) ^ 5; break;
    case 4: result = n; break;
    case 5: result = fourth(n) << 2; break;
    case 6: result = sixth(n) | 9; break;
    }
  }
}
