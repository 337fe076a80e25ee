// Work in batches of m, with a turn between batches.
void assume(int);

// run: n=-2..12 m=-1..6
void batches(int n, int m) {
  assume(m > 0);
  for (int left = n, filled = 0; left > 0;) {
    if (filled >= m) {
      filled = 0;
    } else {
      filled++;
      left--;
    }
  }
}
