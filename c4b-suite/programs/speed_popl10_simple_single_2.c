// Two counters in step, until both have arrived.

// run: n=-3..8 m=-3..8
void in_step(int n, int m) {
  for (int first = 0, second = 0; first < n || second < m; first++) second++;
}
