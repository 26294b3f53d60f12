/* A `cargo.exe` for Wine, where there is no Rust: it has a script run Linux's cargo.
   Wine can start that script, but neither wait for it nor give it a pipe, so both go through files. */
#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <windows.h>

/* One of the files in the folder WINE_CARGO_FILES. */
static const char *path(const char *name) {
  static char whole[4096];
  snprintf(whole, sizeof whole, "%s/%s", getenv("WINE_CARGO_FILES"), name);
  return whole;
}

static void pass_on(const char *name, FILE *stream) {
  FILE *file = fopen(path(name), "rb");
  _setmode(_fileno(stream), _O_BINARY);
  for (int byte; (byte = getc(file)) != EOF;) putc(byte, stream);
}

int main(int argc, char **argv) {
  FILE *words = fopen(path("arguments"), "wb"), *status;
  for (int i = 1; i < argc; i++) fwrite(argv[i], 1, strlen(argv[i]) + 1, words);
  fclose(words);
  remove(path("status"));
  STARTUPINFOA startup = {sizeof startup};
  PROCESS_INFORMATION process;
  if (!CreateProcessA(path("cargo.sh"), NULL, NULL, NULL, FALSE, 0, NULL, NULL, &startup, &process)) return 127;
  while (!(status = fopen(path("status"), "rb"))) Sleep(50);
  pass_on("errors", stderr);
  pass_on("output", stdout);
  return getc(status) != '0';
}
