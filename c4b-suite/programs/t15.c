// Each block of y + 1 pays for an inner loop of y turns.
void assume(int);

// run: x=-2..14 y=-2..6
void blocks(int x, int y) {
  assume(y >= 0);
  while (y < x) {
    x -= y + 1;
    for (int left = y; left > 0; left--) {}
  }
}
