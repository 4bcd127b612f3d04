/* The processor time of minor collections and major slices, through the runtime's timing hooks,
   which OCaml code can't reach. Also what the probe needs of domains, in one text for OCaml 4 and 5. */

#include <caml/alloc.h>
#include <caml/misc.h>
#include <caml/mlvalues.h>
#include <caml/signals.h>
#include <caml/version.h>
#include <signal.h>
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

static atomic_llong words_of_ended_domains;

#if OCAML_VERSION >= 50400
/* OCaml 5.4.0 forgets what a domain allocated once it ends. The words are moved here, and not copied,
   so that a version that remembers them does not count them twice. */
static void take_words(void) {
  intnat young = Caml_state->young_end - Caml_state->young_ptr;
  intnat words = Caml_state->stat_minor_words + young + Caml_state->stat_major_words +
                 Caml_state->allocated_words - Caml_state->stat_promoted_words;
  Caml_state->stat_minor_words -= words;
  words_of_ended_domains += words;
}
#endif

value reuse_ml_probe_words_of_ended_domains(value unit) {
  (void)unit;
  return Val_long(words_of_ended_domains);
}

value reuse_ml_probe_hook_collector(value unit) {
#if OCAML_VERSION >= 50400
  caml_domain_terminated_hook = take_words;
#endif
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

value reuse_ml_probe_domain(value unit) {
#if OCAML_VERSION_MAJOR >= 5
  extern value caml_ml_domain_id(value);
  return caml_ml_domain_id(unit);
#else
  (void)unit;
  return Val_int(0);
#endif
}

/* A signal's handler is the one way to run OCaml code in a domain that the program has spawned. */
static void leave_and_signal(void) {
  leave();
  if (reuse_ml_probe_domain(Val_unit) != Val_int(0)) raise(SIGURG);
}

value reuse_ml_probe_signal_from_domains(value unit) {
  caml_minor_gc_end_hook = leave_and_signal;
  return unit;
}

value reuse_ml_probe_pause(value unit) {
  caml_enter_blocking_section();
  nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
  caml_leave_blocking_section();
  return unit;
}
