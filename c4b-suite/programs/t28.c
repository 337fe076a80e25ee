// Large steps that close a small gap, then the way back to 0.

// run: x=-2500,-1000,-4..4,9 y=-2502,-1001,-4..4,9
void chase(int x, int y) {
  for (; y < x; y += 1000) x += 999;
  for (; y > 0; y--) {}
  for (; x < 0; x++) {}
}
