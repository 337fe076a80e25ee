// A call that runs a variant of its callee counts for the callee's figures in context.
// options: --entry start
void tick(long);

// run: none
// expect: loop1.in_context == 7
// expect: in_context == 7
void copy_often(int* to, const int* from, int times) {
  for (int i = 0; i < times; i++) {
    *to = *from;
    tick(1);
  }
}

void start(void) {
  int a = 0, b = 0;
  copy_often(&a, &b, 2);
  copy_often(&a, &a, 7);
}
