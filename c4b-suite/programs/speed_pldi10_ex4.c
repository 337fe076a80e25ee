// Repeats until a pass changes nothing.

// run: n=-3..20
void until_stable(int n) {
  for (int changed = 1; changed;) {
    changed = 0;
    for (; n > 0; n--) changed = 1;
  }
}
