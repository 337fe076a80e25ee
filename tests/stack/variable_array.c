// An array of variable length is given back at the end of each turn.
#include "sink.h"

void run(int n) {
  for (int turn = 0; turn < 3; turn++) {
    int values[8 * n];
    FILL(values, sizeof values);
    USE(values);
  }
}
