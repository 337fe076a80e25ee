// A stack: each turn pushes one item or pops them all.
int nondet(void);

// run: x=-2..8 y=-4..6
void push_or_clear(int x, int y) {
  for (; x > 0; x--) {
    if (nondet()) {
      y++;
    } else {
      while (y > 0) y--;
    }
  }
}
