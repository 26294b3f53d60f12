/* Has a Linux module use the unwinder of the program that loads it, if that has one, and else its own.
 *
 * A Lua that was compiled as C++ throws its errors. The program's unwinder then carries them through the
 * module's frames, and hands each a record that no other unwinder can read.
 *
 * The linker's -wrap NAME sends each call of NAME to __wrap_NAME, and calls the original __real_NAME.
 * `perilune dist` passes it for each name that follows "EACH(" here. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>

#ifdef __arm__
#define OF_PROCESSOR(EACH) EACH(_Unwind_VRS_Get) EACH(_Unwind_VRS_Set) EACH(__gnu_unwind_frame)
#else
#define OF_PROCESSOR(EACH) EACH(_Unwind_GetCFA) EACH(_Unwind_GetGR) \
  EACH(_Unwind_GetIP) EACH(_Unwind_GetIPInfo) EACH(_Unwind_SetGR) EACH(_Unwind_SetIP)
#endif
#define ALL(EACH) OF_PROCESSOR(EACH) \
  EACH(_Unwind_Backtrace) EACH(_Unwind_DeleteException) EACH(_Unwind_GetDataRelBase) \
  EACH(_Unwind_GetLanguageSpecificData) EACH(_Unwind_GetRegionStart) EACH(_Unwind_GetTextRelBase) \
  EACH(_Unwind_RaiseException) EACH(_Unwind_Resume)

/* Each takes at most five words and returns at most one. On these processors a callee ignores the rest.
 * On 32-bit ARM, _Unwind_Resume must be reached by a tail call, so this file is always compiled with -O2. */
typedef uintptr_t word;
typedef word function(word, word, word, word, word);

#define DEFINE(name) \
  function __real_##name; \
  static function *chosen##name = __real_##name; \
  __attribute__((visibility("hidden"))) word __wrap_##name(word a, word b, word c, word d, word e) { \
    return chosen##name(a, b, c, d, e); \
  }
ALL(DEFINE)

/* All or none, since they share those records. The module's own are hidden, so dlsym does not find them. */
__attribute__((constructor)) static void choose(void) {
#define REQUIRE(name) if (!dlsym(RTLD_DEFAULT, #name)) { dlerror(); return; }
#define CHOOSE(name) chosen##name = (function *)dlsym(RTLD_DEFAULT, #name);
  ALL(REQUIRE)
  ALL(CHOOSE)
}
