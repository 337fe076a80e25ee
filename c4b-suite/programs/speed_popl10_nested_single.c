// Two nested loops that raise one counter.
int nondet(void);

// run: n=-2..10
void skip_ahead(int n) {
  for (int done = 0; done < n;) {
    done++;
    while (done < n && nondet()) done++;
  }
}
