// Two nested loops that lower one counter.
int nondet(void);

// run: n=-2..10
void drain(int n) {
  while (n > 0) {
    for (n--; n > 0 && nondet();) n--;
  }
}
