/* A classic client, in what C89 and C++98 have in common. With a file name, it loads that index. */
#include <stdio.h>
#include <stdlib.h>

#ifdef OLD_HEADER
#include "old_interface.h"
#else
#define CALZONE_NO_LENGTH
#include <interface.h>
#endif

/* The library has a function of this name. */
ulong length = 11;

static void check(int error) {
  if (error == 0) return;
  puts(error_index(error));
  exit(1);
}

int main(int argc, char** argv) {
  uchar text[] = "abracadabra";
  uchar pattern[] = "cad";
  char name[] = "saved";
  void* index;
  uchar* bytes;
  ulong* numbers;
  ulong number;

  if (argc > 1) {
    check(load_index(argv[1], &index));
  } else {
    check(build_index(text, length, NULL, &index));
    check(save_index(index, name));
  }
  check(index_size_count(index, &number));
  check(index_size_locate(index, &number));
  check(index_size(index, &number));
  bytes = (uchar*)malloc(number);
  check(save_index_mem(index, bytes));
  check(free_index(index));
  check(load_index_mem(&index, bytes, number));
  free(bytes);

  check(get_length(index, &number));
  printf("%lu ", number);
  check(count(index, text, 4, &number));
  printf("%lu ", number);
  check(locate(index, pattern, 3, &numbers, &number));
  printf("%lu ", numbers[0]);
  free(numbers);
  check(extract(index, 7, 99, &bytes, &number));
  printf("%.*s ", (int)number, (char*)bytes);
  free(bytes);
  check(display(index, pattern, 3, 1, &number, &bytes, &numbers));
  printf("%.*s\n", (int)numbers[0], (char*)bytes);
  free(bytes);
  free(numbers);
  return free_index(index);
}
