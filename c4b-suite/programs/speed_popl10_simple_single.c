// Either branch makes progress.
int nondet(void);

// run: n=-2..10
void either_way(int n) {
  for (int done = 0; done < n;) {
    if (nondet()) done++;
    else done += 1;
  }
}
