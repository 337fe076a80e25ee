// A flag ends the loop one turn after the counter runs out.

// run: n=-3..20
void flagged(int n) {
  for (int is_busy = 1; is_busy;) {
    if (n <= 0) is_busy = 0;
    else n--;
  }
}
