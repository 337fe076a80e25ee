// One loop makes work for the next, and leaves none for the third.

static void idle(void) {}

// run: x=-4..9 y=-4..9
void feed(int x, int y) {
  for (; x > 0; x--) y += 2;
  while (y > 0) y--;
  idle();
  while (y > 0) y--;
}
