// Euclid's algorithm by subtraction.

// run: x=-2..12 y=-2..12
int common_divisor(int x, int y) {
  if (x < 1 || y < 1) return 0;
  while (x != y) {
    if (x < y) y -= x;
    else x -= y;
  }
  return x;
}
