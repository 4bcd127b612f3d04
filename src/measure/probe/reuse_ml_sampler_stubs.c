/* Buffered lines, which stay whole and are written once, whatever domains, threads and forks there are.
   A channel would be copied by a fork with its contents. */

#include <caml/fail.h>
#include <caml/mlvalues.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int report;
static char buffer[1 << 16];
static size_t used;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static void lock(void) { pthread_mutex_lock(&mutex); }
static void unlock(void) { pthread_mutex_unlock(&mutex); }

static void empty(void) {
  static const char message[] = "reuse-ml: cannot write the samples\n";
  if (used > 0 && write(report, buffer, used) != (ssize_t)used) {
    (void)!write(2, message, sizeof message - 1);
    _exit(2);
  }
  used = 0;
}

static void lock_and_empty(void) {
  lock();
  empty();
}

value reuse_ml_sampler_open(value pattern) {
  char *path = strdup(String_val(pattern));
  report = path ? mkstemp(path) : -1;
  free(path);
  if (report < 0) caml_failwith("reuse-ml: cannot make a file for the samples");
  fcntl(report, F_SETFL, O_APPEND);
  fcntl(report, F_SETFD, FD_CLOEXEC);
  pthread_atfork(lock_and_empty, unlock, unlock);
  return Val_unit;
}

value reuse_ml_sampler_write(value event, value line) {
  size_t length = caml_string_length(line);
  if (length + 3 > sizeof buffer) return Val_unit;
  lock();
  if (used + length + 3 > sizeof buffer) empty();
  buffer[used++] = (char)Int_val(event);
  buffer[used++] = ' ';
  memcpy(buffer + used, String_val(line), length);
  used += length;
  buffer[used++] = '\n';
  unlock();
  return Val_unit;
}

value reuse_ml_sampler_flush(value unit) {
  lock_and_empty();
  unlock();
  return unit;
}
