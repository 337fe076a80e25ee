// Counts to m, then to n, in one loop.

// run: n=-3..8 m=-3..8
void two_counts(int n, int m) {
  for (int outer = 0, inner = 0; outer < n;) {
    if (inner >= m) outer++;
    else inner++;
  }
}
