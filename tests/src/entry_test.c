#include <fcntl.h>
#include <unistd.h>

#include "run/entry.h"
#include "support/scratch.h"

TestSuite(entry, .fini = scratch_remove);

static const char BODY[] = "a finished task";

static int file_with_entry(entry_head *head)
{
    const int file = open(scratch_path("journal"), O_RDWR | O_CREAT | O_TRUNC, 0600);
    *head = entry_head_for(7, BODY, sizeof BODY);
    cr_assert(entry_write(file, 0, head, BODY));
    return file;
}

Test(entry, is_absent_if_cut_anywhere)
{
    entry_head head, found;
    byte_buffer bytes = {0};
    const int file = file_with_entry(&head);
    cr_assert(entry_read(file, 0, true, &found, &bytes));
    cr_expect(found.tag == 7 && bytes.size == sizeof BODY && strcmp(bytes.data, BODY) == 0);
    for (off_t length = entry_length(&head); length-- > 0;) {
        cr_assert(ftruncate(file, length) == 0);
        cr_expect(!entry_read(file, 0, true, &found, &bytes), "cut at %ld", (long)length);
    }
    bytes_free(&bytes);
    close(file);
}

Test(entry, is_absent_if_any_bit_is_wrong)
{
    entry_head head, found;
    byte_buffer bytes = {0};
    for (off_t bit = 0; bit < 8 * (off_t)(sizeof head + sizeof BODY); bit++) {
        const int file = file_with_entry(&head);
        unsigned char byte;
        cr_assert(pread(file, &byte, 1, bit / 8) == 1);
        byte ^= 1U << bit % 8;
        cr_assert(pwrite(file, &byte, 1, bit / 8) == 1);
        cr_expect(!entry_read(file, 0, true, &found, &bytes), "bit %ld", (long)bit);
        close(file);
    }
    bytes_free(&bytes);
}
