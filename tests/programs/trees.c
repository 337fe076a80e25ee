// Binary trees, and documents whose nodes have a first child and a next sibling.
#include <stdlib.h>
void tick(long);

struct node {
  int key;
  struct node *left, *right, *parent;
};

static void plant(struct node** at, int key) {
  while (*at) {
    at = key < (*at)->key ? &(*at)->left : &(*at)->right;
    tick(1);
  }
  if ((*at = calloc(1, sizeof **at))) (*at)->key = key;
}

static struct node* grown(int count) {
  struct node* root = NULL;
  for (int i = 0; i < count; i++) plant(&root, (i * 5) % 7);
  return root;
}

// run: n=0..7
// expect: worst <= n*n/2 + max(0, n)
void filled(int n) { grown(n); }

// run: n=0..7 key=0,3,9
// setup: struct node* root = grown(n);
// expect: worst <= n
struct node* inserted(struct node* root, int key) {
  if (!root) return calloc(1, sizeof *root);
  tick(1);
  if (key < root->key)
    root->left = inserted(root->left, key);
  else
    root->right = inserted(root->right, key);
  return root;
}

// run: n=0..7
// setup: struct node* root = grown(n);
// expect: worst == n
// expect: best == n
void mirrored(struct node* root) {
  if (!root) return;
  struct node* left = root->left;
  root->left = root->right;
  root->right = left;
  tick(1);
  mirrored(root->left);
  mirrored(root->right);
}

// run: n=1..7
// setup: struct node* root = grown(n); int keys[8], *out = keys;
// expect: worst == n
int* listed(const struct node* root, int* out) {
  if (root->left) out = listed(root->left, out);
  *out++ = root->key;
  tick(1);
  return root->right ? listed(root->right, out) : out;
}

static int counted(const struct node* root) {
  if (!root) return 0;
  tick(1);
  return 1 + counted(root->left) + counted(root->right);
}

// run: n=0..7
// setup: struct node* root = grown(n);
// expect: worst == n
void rotated_then_counted(struct node* root) {
  if (root && root->left) {
    struct node* pivot = root->left;
    root->left = pivot->right;
    pivot->right = root;
    root = pivot;
  }
  counted(root);
}

// run: n=0..7
// setup: struct node* root = grown(n);
// expect: worst <= n*n
void counted_at_each_node(const struct node* root) {
  if (!root) return;
  counted(root);
  counted_at_each_node(root->left);
  counted_at_each_node(root->right);
}

// run: n=0..7
// setup: struct node* root = grown(n);
// expect: worst == n
void by_child_and_sibling(struct node* root) {
  while (root) {
    struct node* sibling = root->right;
    if (root->left) by_child_and_sibling(root->left);
    free(root);
    tick(1);
    root = sibling;
  }
}

static void walk_children(const struct node* parent);
static void walk_value(const struct node* value) {
  tick(1);
  if (value->key >= 0) walk_children(value);
}
static void walk_children(const struct node* parent) {
  for (const struct node* child = parent->left; child; child = child->right) walk_value(child);
}

// run: n=1..7
// setup: struct node* root = grown(n);
// expect: worst <= n*n
void by_mutual_recursion(const struct node* root) { walk_value(root); }

struct twig {
  int key;
  struct twig* children[2];
};

// run: key=0,1
// setup: struct twig leaf = {1}, whole = {0, {0, &leaf}}, *root = &whole;
// expect: worst <= height_root
void with_an_array_of_links(const struct twig* root, int key) {
  for (; root; root = root->children[root->key < key]) tick(1);
}

struct letter {
  struct letter* after[3];
};

// run: n=0..3
// setup: struct letter all[4] = {{{0}}}, *root = all; for (int i = 0; i < n; i++) all[i / 2].after[i % 3] = all + i + 1;
// expect: worst <= max(1, nodes_root)
void children_by_a_counter(const struct letter* root) {
  tick(1);
  for (int i = 2; i >= 0; i--)
    if (root->after[i]) children_by_a_counter(root->after[i]);
}
