// Two descents with a jump between them.

// run: i=-160,-52,-3..2,50,99..103,250 k=-160,-152..-149,-52..-49,-1..2,30
void descents(int i, int k) {
  while (i > 100) i--;
  for (i += k + 50; i > -1; i--) {}
}
