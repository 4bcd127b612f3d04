/* The processor time of minor collections and major slices, through the runtime's timing hooks,
   which OCaml code can't reach. */

#include <caml/alloc.h>
#include <caml/misc.h>
#include <caml/mlvalues.h>
#include <stdatomic.h>
#include <time.h>

static atomic_llong collector_nanoseconds;

/* A slice may hold a minor collection, and each domain collects on its own thread. */
static _Thread_local int depth;
static _Thread_local long long entered_at;

static long long thread_nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * 1000000000LL + now.tv_nsec;
}

static void enter(void) {
  if (depth++ == 0) entered_at = thread_nanoseconds();
}

static void leave(void) {
  if (--depth == 0) collector_nanoseconds += thread_nanoseconds() - entered_at;
}

value reuse_ml_probe_hook_collector(value unit) {
  caml_minor_gc_begin_hook = enter;
  caml_minor_gc_end_hook = leave;
  caml_major_slice_begin_hook = enter;
  caml_major_slice_end_hook = leave;
  return unit;
}

value reuse_ml_probe_enter_collector(value unit) {
  enter();
  return unit;
}

value reuse_ml_probe_leave_collector(value unit) {
  leave();
  return unit;
}

value reuse_ml_probe_collector_seconds(value unit) {
  (void)unit;
  return caml_copy_double((double)collector_nanoseconds / 1e9);
}
