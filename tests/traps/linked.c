// Code that relinks, shares or knots nodes in ways that a shape analysis might overlook.
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);
struct node {
  int key;
  void *data;
  struct node *next, *prev;
};
struct tree {
  struct tree *left, *right;
};
static struct node *chain(int length) {
  struct node *head = NULL;
  for (int i = 0; i < length; i++) {
    struct node *fresh = calloc(1, sizeof *fresh);
    if (!fresh) abort();
    fresh->next = head;
    if (head) head->prev = fresh;
    head = fresh;
  }
  return head;
}
static void walk(const struct node *at) { for (; at; at = at->next) tick(1); }
static void visit(const struct tree *at) { if (at) { tick(1); visit(at->left); visit(at->right); } }

// case link-written-by-memcpy
void f(int n) { struct node *a = chain(1), *b = chain(n); memcpy(&a->next, &b, sizeof b); walk(a); }
// case link-written-byte-by-byte
void f(int n) {
  struct node *a = chain(1), *b = chain(n);
  for (size_t i = 0; i < sizeof b; i++) ((char *)&a->next)[i] = ((char *)&b)[i];
  walk(a);
}
// case link-written-as-an-integer
void f(int n) { struct node *a = chain(1); *(uintptr_t *)&a->next = (uintptr_t)chain(n); walk(a); }
// case link-written-by-its-offset
void f(int n) { struct node *a = chain(1); *(void **)((char *)a + offsetof(struct node, next)) = chain(n); walk(a); }
// case link-written-as-an-element
void f(int n) { struct node *a = chain(1); ((void **)a)[2] = chain(n); walk(a); }
// case link-written-through-another-struct
struct twin { long first; void *second, *third; };
void f(int n) { struct node *a = chain(1); ((struct twin *)a)->third = chain(n); walk(a); }
// case node-assigned-as-a-whole
void f(int n) { struct node *a = chain(1), *b = chain(n > 0 ? n : 1); *a = *b; walk(a); }
// case local-node-assigned-as-a-whole
void f(int n) { struct node first = {0}; first = *chain(n > 0 ? n : 1); walk(&first); }
// case local-node-copied-from-another
void f(int n) { struct node first = {0}, second = {0}; second.next = chain(n); first = second; walk(&first); }
// case local-node-in-a-loop
void f(int n) { struct node *all = chain(n); for (int i = 0; i < 2; i++) { struct node first = {0}; first.next = all; walk(&first); } }
// case local-node-linked-by-a-helper
static void attach(void *node, void *rest) { ((struct node *)node)->next = rest; }
void f(int n) { struct node first = {0}; attach(&first, chain(n)); walk(&first); }
// case static-node-linked-by-a-helper
static struct node first;
static void attach(int n) { first.next = chain(n); }
void f(int n) { first.next = NULL; attach(n); walk(&first); }
// case node-kept-in-data
void f(int n) { struct node *a = chain(2); a->data = a->next; ((struct node *)a->data)->next = chain(n); walk(a); }
// case reached-by-the-link-back
void f(int n) { struct node *a = chain(2), *second = a->next; second->prev->next = chain(n); walk(a); }
// case reached-through-an-array
void f(int n) { struct node *a = chain(2), *all[2] = {a, a->next}; all[nondet() & 1]->next = chain(n); walk(a); }
// case reached-through-an-integer
void f(int n) { struct node *a = chain(2); uintptr_t tagged = (uintptr_t)a->next | 1; ((struct node *)(tagged - 1))->next = chain(n); walk(a); }
// case reached-through-a-global
static struct node *kept;
static void grow(int n) { kept->next = chain(n); }
void f(int n) { struct node *a = chain(2); kept = a->next; grow(n); walk(a); }
// case slot-kept-in-a-struct
struct cursor { struct node **end; };
static void put(struct cursor *cursor, struct node *rest) { *cursor->end = rest; }
void f(int n) { struct node *a = chain(1); struct cursor cursor = {&a->next}; put(&cursor, chain(n)); walk(a); }
// case grown-while-walked
void f(int n) { for (struct node *at = chain(1); at; at = at->next) { tick(1); if (n-- > 0) at->next = chain(1); } }
// case grown-by-a-callback
static int left;
static void grow(struct node *at) { if (left-- > 0) at->next = chain(1); }
static void each(struct node *at, void (*act)(struct node *)) { for (; at; at = at->next) { act(at); tick(1); } }
void f(int n) { left = n; each(chain(1), grow); }
// case grown-by-a-comparison
static struct node *kept;
static int wanted;
static int compare(const void *a, const void *b) { kept->next = chain(wanted); return 0; }
void f(int n) { int pair[2] = {0}; struct node *a = kept = chain(1); wanted = n; qsort(pair, 2, sizeof *pair, compare); walk(a); }
// case moved-by-realloc
void f(int n) { struct node *a = realloc(chain(n > 0 ? n : 1), 2 * sizeof *a); if (a) walk(a); }
// case appended-twice
static void append(struct node *to, struct node *rest) { while (to->next) to = to->next; to->next = rest; }
void f(int n) { struct node *a = chain(1), *b = chain(1), *rest = chain(n); append(a, rest); append(b, rest); if (rest) append(a, chain(n)); walk(b); }
// case one-list-as-both-arguments
static void extend(struct node *first, struct node *second, int n) { first->next = chain(n); walk(second); }
void f(int n) { struct node *a = chain(1); extend(a, a, n); }
// case second-argument-lies-above
static void extend(struct node *first, struct node *second, int n) { first->next = chain(n); walk(second); }
void f(int n) { struct node *a = chain(3); extend(a->next->next, a, n); }
// case cycle-walked-with-a-limit
void f(int n) { struct node *a = chain(2); a->next->next = a; for (int i = 0; a && i < n; a = a->next, i++) tick(1); }
// case cycle-then-cut
void f(int n) { struct node *a = chain(3), *last = a->next->next; last->next = a; a->next->next = chain(n); walk(last); }
// case subtree-shared
void f(int n) {
  struct tree *root = NULL;
  for (int i = 0; i < n && i < 8; i++) {
    struct tree *above = malloc(sizeof *above);
    if (!above) abort();
    above->left = above->right = root;
    root = above;
  }
  visit(root);
}
// case shared-subtree-grown
void f(int n) {
  struct tree root = {0}, shared = {0}, leaf = {0};
  root.left = root.right = &shared;
  if (n > 0) shared.left = &leaf;
  visit(&root);
}
// case links-as-an-array
void f(int n) { struct tree root = {0}, leaf = {0}; struct tree **links = (struct tree **)&root; links[n & 1] = &leaf; visit(&root); }
// case holder-is-a-node
static void relink(struct node **head, struct node *node, int n) { node->next = chain(n); walk(*head); }
void f(int n) { struct node *a = chain(1); relink(&a->next, a, n); }
// case head-is-a-link-back
static void relink(struct node **head, struct node *node, int n) { node->prev = chain(n); walk(*head); }
void f(int n) { struct node *a = chain(1); relink(&a->prev, a, n); }
// case bucket-changed-through-its-address
void f(int n) { struct node *table[4] = {0}, **slot = &table[n & 3]; *slot = chain(n); walk(table[n & 3]); }
// case buckets-share-a-chain
void f(int n) { struct node *table[2]; table[0] = table[1] = chain(1); table[0]->next = chain(n); walk(table[1]); }
// case ring-grown-while-walked
void f(int n) {
  struct node *start = chain(1);
  start->next = start;
  struct node *at = start;
  do { tick(1); if (n-- > 0) { struct node *fresh = chain(1); fresh->next = at->next; at->next = fresh; } at = at->next; } while (at != start);
}
// case ring-entered-elsewhere
static void go_round(struct node *from, struct node *to) { for (from = from->next; from != to; from = from->next) tick(1); }
void f(int n) { struct node *a = chain(n > 1 ? n : 2), *last = a; while (last->next) last = last->next; last->next = a; go_round(a, last); }
// case blocks-freed-through-two-lists
// metric: heap
void f(int n) {
  struct node *a = chain(n), *b = chain(1);
  b->next = a;
  if (a) { b->next = a->next; free(a); }
  for (struct node *next; b; b = next) { next = b->next; free(b); }
  chain(n);
}
// case local-node-is-not-freed
// metric: heap
void f(int n) { struct node first = {0}; first.next = chain(n); for (struct node *at = first.next, *next; at; at = next) { next = at->next; if (nondet()) free(at); } chain(n); }
// case child-met-twice
struct wide { struct wide *child[8]; };
static void twice(struct wide *at) { tick(1); for (int i = 0; i < 4; i++) if (at->child[i / 2]) twice(at->child[i / 2]); }
void f(int n) { struct wide a = {0}, b = {0}, c = {0}; a.child[0] = &b; b.child[0] = &c; twice(&a); }
// case counter-steps-back
struct wide { struct wide *child[8]; };
static void again(struct wide *at) {
  tick(1);
  for (int i = 0, left = 2; i < 2; i++) { if (at->child[i]) again(at->child[i]); if (left-- > 0) i--; }
}
void f(int n) { struct wide a = {0}, b = {0}, c = {0}; a.child[0] = &b; b.child[0] = &c; again(&a); }
// case counter-wraps
struct wide { struct wide *child[8]; };
static void round_about(struct wide *at) {
  tick(1);
  unsigned char i = 0;
  for (int turns = 0; turns < 6; turns++, i += 128) if (i < 8 && at->child[i]) round_about(at->child[i]);
}
void f(int n) { struct wide a = {0}, b = {0}, c = {0}; a.child[0] = &b; b.child[0] = &c; round_about(&a); }
// case cleared-node-that-another-reaches
void f(int n) { struct node *a = chain(n + 2), *b = a->next; memset(b, 0, sizeof *b); b->next = chain(2 * n); walk(a); }
// case cleared-node-with-a-pointer-to-its-link
void f(int n) { struct node *a = chain(n + 1), **link = &a->next; memset(a, 0, sizeof *a); *link = chain(2 * n); walk(a); }
// case node-cleared-by-a-callee
static void clear(struct node *at) { memset(at, 0, sizeof *at); }
void f(int n) { struct node *a = chain(n + 2), *b = a->next; clear(b); b->next = chain(2 * n); walk(a); }
// case constructor-that-clears-part-of-a-node
static struct node *make(struct node *next) { struct node *a = malloc(sizeof *a); if (!a) abort(); a->next = next; memset(a, 0, 8); return a; }
void f(int n) { walk(make(chain(n))); }
// case callee-links-a-stray-that-it-then-extends
static void join(struct node *a, struct node *b, struct node *c) { a->next = b->data; ((struct node *)b->data)->next = c; }
void f(int n) { struct node *a = chain(1), *b = chain(1); b->data = chain(1); join(a, b, chain(n)); walk(a); }
// case unlinked-node-is-still-walked
void f(int n) { struct node *a = chain(n + 2), *b = a->next; b->prev->next = b->next; walk(b); walk(a); }
// case unlinked-node-is-put-back
void f(int n) { struct node *a = chain(n + 2), *b = a->next; b->prev->next = b->next; b->prev->next = b; walk(a); }
// case unlinked-node-that-two-lists-share
void f(int n) { struct node *a = chain(n + 2), *b = a->next, *c = chain(1); c->next = b; b->prev->next = b->next; walk(c); }
// case unlinked-by-a-callee-that-does-not-see-the-list
static void leave(struct node *at) { at->prev->next = at->next; at->next = NULL; }
void f(int n) { struct node *a = chain(n + 2), *b = a->next; leave(b); walk(a); tick(-n); walk(b); }
// case unlinked-from-the-second-list-of-a-container
struct both { struct node first, second; };
void f(int n) {
  struct both *p = calloc(1, sizeof *p);
  struct node *a = chain(1);
  if (!p) abort();
  a->next = &p->second; p->second.prev = a; p->first.next = chain(2 * n);
  p->second.prev->next = p->first.next;
  walk(a);
}
