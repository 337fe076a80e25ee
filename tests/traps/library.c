// The C library.
// options: -- -D_GNU_SOURCE -fno-sanitize=shift-base
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
void tick(long);
int nondet(void);

// case count-through-a-stream
static void out(FILE *s, const char *format, ...) { va_list ap; va_start(ap, format); vfprintf(s, format, ap); va_end(ap); }
void f(int n) { int k = 0; FILE *s = fopen("/dev/null", "w"); out(s, "abc%n", &k); fclose(s); tick(k); }
// case count-with-odd-flags
void f(int n) { long long k = 0; char b[20]; snprintf(b, 20, "abc%qn", &k); tick(k); }
// case count-by-position
void f(int n) { int k = 0; char b[20]; snprintf(b, 20, "%2$s%1$n", &k, "abcd"); tick(k); }
// case count-in-a-table-of-formats
static const char formats[2][8] = { "%d", "ab%n" };
void f(int n) { int k = 0; char b[20]; sprintf(b, formats[1], &k); tick(k); }
// case scan-through-a-list
static void in(const char *s, const char *format, ...) { va_list ap; va_start(ap, format); vsscanf(s, format, ap); va_end(ap); }
void f(int n) { int k = 0; in("8", "%d", &k); tick(k); }
// case print-through-a-pointer
void f(int n) { int (*p)(char *, const char *, ...) = sprintf; char b[9] = ""; b[0] = 0; p(b, "%s", "abc"); tick(strlen(b)); }
// case copy-through-a-pointer
void f(int n) { void *(*p)(void *, const void *, size_t) = memcpy; int a = 0; p(&a, &n, 4); tick(a); }
// case stream-over-an-array
void f(int n) { char b[8] = ""; FILE *s = fmemopen(b, 8, "w"); b[0] = 0; fprintf(s, "abc"); fflush(s); tick(strlen(b)); fclose(s); }
// case own-buffer-for-a-stream
void f(int n) { static unsigned char b[512]; FILE *s = fopen("/dev/null", "w"); setvbuf(s, (char *)b, _IOFBF, 512); b[0] = 0; fputc(7, s); tick(b[0]); fclose(s); }
// case stream-with-callbacks
static ssize_t put(void *c, const char *b, size_t k) { tick(k); return k; }
static FILE *make(void) { return fopencookie(0, "w", (cookie_io_functions_t){ .write = put }); }
// setup: FILE *s = make();
void f(FILE *s, int n) { fputs("abc", s); fclose(s); }
// case signal-raised-later
#include <signal.h>
static void on(int s) { tick(6); }
static void install(void) { signal(SIGUSR1, on); }
// setup: install();
void f(int n) { raise(SIGUSR1); }
// case signal-action-writes
#include <signal.h>
static int seen; static void on(int s) { seen = 6; }
static void install(void) { struct sigaction a = { .sa_handler = on }; sigaction(SIGUSR1, &a, 0); }
// setup: install();
void f(int n) { seen = 0; raise(SIGUSR1); tick(seen); }
// case comparison-counts
static int calls; static int order(const void *a, const void *b) { calls++; return *(int *)a - *(int *)b; }
void f(int n) { int a[3] = { 3, n, 1 }; calls = 0; qsort(a, 3, 4, order); tick(calls); tick(a[0]); }
// case found-element-written
static int order(const void *a, const void *b) { return *(int *)a - *(int *)b; }
void f(int n) { int a[2] = { 1, 2 }, key = 2; int *p = bsearch(&key, a, 2, 4, order); a[1] = 0; *p = n; tick(a[1]); }
// case errno-is-set
#include <errno.h>
void f(int n) { errno = 0; strtol("99999999999999999999", 0, 10); tick(errno); }
// case errno-by-its-address
#include <errno.h>
static void g(int *e) { *e = 0; strtol("99999999999999999999", 0, 10); tick(*e); }
void f(int n) { g(&errno); }
// case end-of-a-number
void f(int n) { char s[] = "12ab", *e = s; strtol(s, &e, 10); tick(e - s); *e = 0; tick(strlen(s)); }
// case tokens-remember-the-string
void f(int n) { char s[] = "a b c"; strtok(s, " "); s[3] = ' '; strtok(0, " "); tick(s[3]); }
// case environment-is-the-programs-memory
void f(int n) { static char s[] = "TRAP=1"; putenv(s); char *p = getenv("TRAP"); s[5] = 1; *p = 7; tick(s[5]); unsetenv("TRAP"); }
// case options-move-an-index
#include <unistd.h>
void f(int n) { char *v[] = { "x", "-a", 0 }; optind = 1; getopt(2, v, "a"); tick(optind); }
// case zone-set-by-a-conversion
#include <time.h>
void f(int n) { time_t t = 0; timezone = 5; localtime(&t); tick(timezone == 5); }
// case search-for-the-terminator
void f(int n) { char s[] = "abc"; char *p = strchr(s, 256 * n); tick(p ? p - s : 0); }
// case empty-needle
// setup: const char *s = "abc" + (n & 3);
void f(const char *s, int n) { const char *p = strstr(s, ""); tick(p ? 1 : 0); }
// case bounded-length-without-an-end
void f(int n) { struct { char a[3]; char b[3]; } v; memset(&v, 'x', sizeof v); tick(strnlen(v.a, 3)); }
// case copy-without-an-end
void f(int n) { char b[8] = "abcdefg"; b[2] = 0; strncpy(b, "wxyz", 3); tick(strlen(b)); }
// case append-moves-the-end
void f(int n) { char b[16] = "ab"; strncat(b, "cdefg", n & 3); tick(strlen(b)); }
// case truncated-print-result
void f(int n) { char b[2]; tick(snprintf(b, 2, "abcdef")); }
// case line-read
void f(int n) { char in[] = "abc\n", b[8] = ""; FILE *s = fmemopen(in, 4, "r"); char *p = fgets(b, 8, s); fclose(s); tick(strlen(p)); }
// case end-of-file-classes
#include <ctype.h>
void f(int n) { tick(tolower(-1)); tick(!!iscntrl(0)); tick(!!isspace(n + 7)); }
// case absolute-value-narrows
void f(int n) { long v = (1L << 32) - n; tick(abs(v)); }
// case peeked-datagram
#include <sys/socket.h>
#include <unistd.h>
void f(int n) { int fd[2], flags = MSG_PEEK | MSG_TRUNC; char b[1]; if (socketpair(AF_UNIX, SOCK_DGRAM, 0, fd)) return; send(fd[0], "abcd", 4, 0); tick(recv(fd[1], b, 1, flags)); close(fd[0]); close(fd[1]); }
// case mapped-file-written
#include <sys/mman.h>
#include <unistd.h>
static void g(unsigned char *m, int fd) { *m = 0; pwrite(fd, "\7", 1, 0); tick(*m); }
void f(int n) { int fd = memfd_create("m", 0); ftruncate(fd, 8); unsigned char *m = mmap(0, 8, 3, MAP_SHARED, fd, 0); g(m, fd); munmap(m, 8); close(fd); }
// case failed-alignment-keeps-the-pointer
void f(int n) { int k = 0; void *p = &k; if (posix_memalign(&p, 3, 8)) *(int *)p = n; tick(k); }
// case own-body-beats-the-model
static int k;
void srand(unsigned seed) { k = seed; }
void f(int n) { k = 0; srand(n); tick(k); }
// case builtin-runs-the-own-body
char *strpbrk(const char *a, const char *b) { tick(5); return 0; }
// setup: const char *s = "abc";
void f(const char *s, int n) { if (__builtin_strpbrk(s, s + 1)) tick(1); }
// case checked-copy
void f(int n) { int a = 0; __builtin___memcpy_chk(&a, &n, 4, 4); tick(a); }
// case builtin-without-a-model
void f(int n) { char b[8] = ""; char *e = __builtin_stpcpy(b, "abc"); *e = 'd'; tick(strlen(b)); }
// case stack-block-in-a-loop
void f(int n) { int *p[2]; for (int i = 0; i < 2; i++) { p[i] = __builtin_alloca(4); *p[i] = i * n; } tick(*p[0]); }
// case whole-part-stored
#include <math.h>
void f(int n) { int e = 0; frexp(8.0, &e); tick(e); }
// case freed-through-a-header
// metric: heap
void f(int n) { char *b = malloc(32); if (!b) return; char *s = b + 8; free(s - 8); }
// case other-block-freed
// metric: heap
void f(int n) { char *a = malloc(32), *b = malloc(4); if (n > 2) a = b; free(a); }
// case freed-through-a-pointer
// metric: heap
void f(int n) { void *(*get)(size_t) = malloc; free(malloc(8)); (void)get; }
// case size-read-back
// metric: heap
struct v { char *p; };
static void grow(struct v *v, int k) { char *q = realloc(v->p, k); if (q) v->p = q; }
void f(int n) { struct v v = { 0 }; grow(&v, 16); grow(&v, 4 + (n & 3)); free(v.p); }
