// Loops that a terminator ends.
#include <ctype.h>
#include <string.h>
void tick(long);
int nondet(void);

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
// expect: best == n
void by_index(const char* s) {
  for (int i = 0; s[i] != '\0'; i++) tick(1);
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
// expect: best == n
void by_strlen(const char* s) {
  for (size_t i = 0; i < strlen(s); i++) tick(1);
}

// run: n=0..6
// setup: unsigned char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
void of_unsigned_bytes(const unsigned char* s) {
  while (*s++) tick(1);
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, ' ', n);
// expect: worst == n
void while_it_is_a_space(const char* s) {
  while (*s == ' ' || isdigit((unsigned char)*s)) {
    s++;
    tick(1);
  }
}

// run: n=0..6
// setup: char to[8], from[8] = {0}; __builtin_memset(from, 'a', n);
// expect: worst == n
void copy(char* to, const char* from) {
  while ((*to++ = *from++)) tick(1);
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
void changed_in_place(char* s) {
  for (; *s; s++) {
    *s = toupper(*s);
    tick(1);
  }
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
void by_recursion(const char* s) {
  if (!*s) return;
  tick(1);
  by_recursion(s + 1);
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, ',', n);
// expect: worst <= n
void from_match_to_match(const char* s) {
  while ((s = strchr(s, ','))) {
    s++;
    tick(1);
  }
}

// run: none
// expect: worst none
void terminator_is_overwritten(char* s) {
  for (; *s; s++) {
    if (nondet()) s[1] = 'a';
    tick(1);
  }
}

// run: n=0..3
// setup: char s[8] = "aaaaaaa"; s[n] = 0;
// expect: worst none
void starts_beyond_the_terminator(const char* s) {
  for (s += 4; *s; s++) tick(1);
}

// expect: worst == 5
// expect: best == 5
void literal(void) { by_index("hello"); }

// expect: worst == 3
void local_array(void) {
  char word[8] = "abc";
  by_index(word);
}

struct person {
  int age;
  char name[8];
};

// run: n=0..6
// setup: struct person whole = {0}, *p = &whole; __builtin_memset(p->name, 'a', n);
// expect: worst == strlen_p_name
void member_array(struct person* p) {
  for (const char* c = p->name; *c; c++) {
    p->age++;
    tick(1);
  }
}

// run: n=0..6
// setup: char s[8] = {0}; __builtin_memset(s, 'a', n);
// expect: worst == n
void length_kept_in_an_int(const char* s) {
  int length = strlen(s);
  for (int i = 0; i < length; i++) tick(1);
}

static void skip_note(char** at) {
  for (*at += 2; **at && **at != ';'; ++*at) tick(1);
}

static void keep_word(char** from, char** to) {
  *(*to)++ = *(*from)++;
  while (**from && **from != '>') {
    *(*to)++ = *(*from)++;
    tick(1);
  }
}

// run: n=0..11
// setup: char s[] = "a <b c> ##d;e"; s[n] = 0;
// expect: worst <= 4*n*n + 4
void edited_in_place_by_helpers(char* s) {
  char* to = s;
  while (*s) {
    tick(1);
    if (s[0] == '#' && s[1] == '#')
      skip_note(&s);
    else if (*s == '<')
      keep_word(&s, &to);
    else
      s++;
  }
  *to = 0;
}
