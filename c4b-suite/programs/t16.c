// As t15, with a longer inner loop.
void assume(int);

// run: x=-2..14 y=-2..6
void long_blocks(int x, int y) {
  assume(y >= 0);
  while (y < x) {
    x -= y + 1;
    for (int left = 2 * y + 100; left > 0; left--) {}
  }
}
