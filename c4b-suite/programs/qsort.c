// The recursion of quicksort, with any pivot.
int nondet(void);
void assume(int);

static void sort_range(int begin, int end) {
  if (begin >= end) return;
  int pivot = nondet();
  assume(begin <= pivot && pivot < end);
  sort_range(begin, pivot);
  sort_range(pivot + 1, end);
}

// run: len=-2..5
// choices: 0..5
void sort(int len) { sort_range(0, len); }
