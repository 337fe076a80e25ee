// Deposits of 1000, spent in hundreds.

// run: n=-6..2 y=-2500,-1000,-901,-900,-1,0,99,100,250,1000
void deposits(int n, int y) {
  for (; n < 0; n++) {
    for (y += 1000; y >= 100;) y -= 100;
  }
}
