// Strides of m, then single steps.
void assume(int);

// run: n=-2..12 m=-1..6
void strides(int n, int m) {
  assume(m > 0);
  for (int left = n; left > 0;) left -= left >= m ? m : 1;
}
