// A second loop finishes what the first leaves.
int nondet(void);

// run: n=-2..12
void hand_over(int n) {
  int done = 0;
  while (done < n && nondet()) done++;
  while (done < n) done++;
}
