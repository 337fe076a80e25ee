// One loop that climbs and then descends.

// run: n=-3..20
void up_then_down(int n) {
  int steps = 0, height = 0;
  while (steps < n || height > 0) {
    if (steps < n) {
      steps++;
      height++;
    } else {
      height--;
    }
  }
}
