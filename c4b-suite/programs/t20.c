// At most one of two loops runs.

// run: x=-4..9 y=-4..9
void meet(int x, int y) {
  for (; x < y; x++) {}
  for (; y < x; y++) {}
}
