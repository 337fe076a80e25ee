// Two counters take turns.

// run: x=-4..9 y=-4..9
void alternate(int x, int y) {
  while (x > 0) {
    int waiting = y;
    y = x - 1;
    x = waiting;
  }
}
