// Up by ones, down by threes.

// run: y=-4..12 z=-4..12
void up_and_down(int y, int z) {
  while (y < z) y++;
  while (y > 2) y -= 3;
}
