#include "run/inputs.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "fail.h"
#include "flow/summary.h"

enum { CHANGES_SHOWN = 5 };

static const char SEPARATOR[] = " = ", CONTENTS[] = "contents ";

static void describe_file(const char *name, const char *path, FILE *out)
{
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rb") : NULL;
    if (!file) {
        return;
    }
    unsigned char piece[1 << 16];
    uLong checksum = 0;
    for (size_t size; (size = fread(piece, 1, sizeof piece, file)) > 0;) {
        checksum = crc32_z(checksum, piece, size);
    }
    fclose(file);
    fprintf(out, "%s%s%s%08lx\n", name, SEPARATOR, CONTENTS, checksum);
}

static void describe_node(const case_node *node, FILE *out)
{
    if (node->is_path) {
        describe_file(case_node_path(node).text, node->text, out);
    } else if (node->kind == CASE_TEXT) {
        fprintf(out, "%s%s", case_node_path(node).text, SEPARATOR);
        for (const char *letter = node->text; *letter; letter++) {
            fputc(*letter == '\n' ? ' ' : *letter, out);
        }
        fputc('\n', out);
    }
    for (const case_node *child = node->first; child; child = child->next) {
        if (node->parent || strcmp(child->key, "sample") != 0) {
            describe_node(child, out);
        }
    }
}

/* The flow's other files, named from where flow.file lies. */
static void describe_flow_files(const case_setup *setup, FILE *out)
{
    const spd_flow_summary *flow = spd_flow_summarise(setup->flow);
    const char *named = setup->flow_options.file;
    for (size_t i = 0; i < flow->file_count; i++) {
        const char *path = flow->files[i];
        const size_t whole = strlen(named), folder = (size_t)(strrchr(named, '/') + 1 - named);
        const size_t shared = strncmp(path, named, whole) == 0    ? whole
                              : strncmp(path, named, folder) == 0 ? folder
                                                                  : 0;
        if (path[shared]) {
            char name[PATH_MAX];
            snprintf(name, sizeof name, "the flow's file %s",
                     path + shared + (shared > 0 && path[shared] == '/'));
            describe_file(name, path, out);
        }
    }
}

spd_status inputs_describe(case_setup *setup, const char **text, spd_error *error)
{
    char *buffer = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&buffer, &size);
    SPD_ALLOCATED(out, error);
    fprintf(out, "the version of spindrift%s%s\n", SEPARATOR, spd_version());
    describe_node(setup->reader.tree.root, out);
    describe_flow_files(setup, out);
    *text = fclose(out) == 0 ? spd_pool_format(&setup->reader.tree.pool, "%s", buffer) : NULL;
    free(buffer);
    SPD_ALLOCATED(*text, error);
    return SPD_OK;
}

typedef struct {
    const char *name, *value;
    int name_length, value_length;
} input_line;

/* Reads the line at *text and moves past it; false at the end. */
static bool next_line(const char **text, input_line *line)
{
    const char *end = strchr(*text, '\n'), *separator = strstr(*text, SEPARATOR);
    if (!end || !separator || separator > end) {
        return false;
    }
    const char *value = separator + strlen(SEPARATOR);
    *line = (input_line){*text, value, (int)(separator - *text), (int)(end - value)};
    *text = end + 1;
    return true;
}

static bool find_line(const char *text, const input_line *wanted, input_line *found)
{
    while (next_line(&text, found)) {
        if (found->name_length == wanted->name_length &&
            memcmp(found->name, wanted->name, (size_t)wanted->name_length) == 0) {
            return true;
        }
    }
    return false;
}

static void add_change(spd_error *changes, size_t *count, const input_line *before,
                       const input_line *now)
{
    const input_line unset = {.value = "not set", .value_length = 7}, *named = now ? now : before;
    const size_t used = strlen(changes->message), room = sizeof changes->message - used;
    const char *comma = used ? "; " : "";
    if (++*count > CHANGES_SHOWN) {
        snprintf(changes->message + used, room, "%s", *count == CHANGES_SHOWN + 1 ? "; ..." : "");
    } else if (strncmp(named->value, CONTENTS, strlen(CONTENTS)) == 0) {
        snprintf(changes->message + used, room, "%s%.*s %s", comma, named->name_length, named->name,
                 !now      ? "is no longer read"
                 : !before ? "is new"
                           : "has other contents");
    } else {
        before = before ? before : &unset;
        now = now ? now : &unset;
        snprintf(changes->message + used, room, "%s%.*s was %.*s and is now %.*s", comma,
                 named->name_length, named->name, before->value_length, before->value,
                 now->value_length, now->value);
    }
}

bool inputs_differ(const char *before, const char *now, spd_error *changes)
{
    size_t count = 0;
    changes->message[0] = '\0';
    if (strcmp(before, now) == 0) {
        return false;
    }
    input_line line, other;
    for (const char *text = now; count <= CHANGES_SHOWN && next_line(&text, &line);) {
        if (!find_line(before, &line, &other)) {
            add_change(changes, &count, NULL, &line);
        } else if (line.value_length != other.value_length ||
                   memcmp(line.value, other.value, (size_t)line.value_length) != 0) {
            add_change(changes, &count, &other, &line);
        }
    }
    for (const char *text = before; count <= CHANGES_SHOWN && next_line(&text, &line);) {
        if (!find_line(now, &line, &other)) {
            add_change(changes, &count, &line, NULL);
        }
    }
    return count > 0;
}
