#include <assert.h>
#include <stdlib.h>
#include <tickbound.h>

struct packet { unsigned length; const char* name; void (*done)(void); };
void send(unsigned length);
void* pool_get(int pool, unsigned long size);
void pool_put(void* block);
int nondet(void);
int limit;

void quiet(void) { tick(1); }
void loud(void) { tick(4); }
void transmit(struct packet* packet) {
  send(packet->length);
  for (const char* c = packet->name; *c; c++) tick(1);
  packet->done();
}
void chase(int n) { while (n != 0) { n--; tick(1); } }
void halve(unsigned long n) { for (; n > 1; n /= 2) tick(1); }
void tree(int n) { tick(1); if (n > 0) { tree(n - 1); tree(n - 1); } }
void hidden(int n) { for (int i = 0; i < n && i < limit; i++) { tick(3); tick(-2); } }
void poll(void) { while (nondet()) tick(1); }
void serve(void) { poll(); }
void hang(void) { for (;;) {} }
void borrow(unsigned n) { pool_put(pool_get(1, n)); }
int twice(int n) { int sum = 0; for (int i = 0; i < n; i++) sum += 2; assert(sum >= 0); assert(sum != 6); return sum; }
int main(void) { chase(8); halve(1000); return twice(nondet()); }
