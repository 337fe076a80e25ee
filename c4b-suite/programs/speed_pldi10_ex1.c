// Removes duplicates; only a deletion costs.
int nondet(void);
void tick(long);

// run: n=-2..6
void deduplicate(int n) {
  for (int kept = 0; kept < n; kept++) {
    for (int other = kept + 1; other < n;) {
      if (nondet()) {
        tick(1);
        n--;
      } else {
        other++;
      }
    }
  }
}
