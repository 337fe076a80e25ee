// Two mutually recursive functions close a gap from both ends.
static void raise_low(int high, int low);

static void lower_high(int high, int low) {
  if (high > low) raise_low(high - 1, low);
}

static void raise_low(int high, int low) {
  if (high - low > 1) lower_high(high, low + 2);
}

// run: y=-4..12 z=-4..9
void squeeze(int y, int z) { lower_high(y, z); }
