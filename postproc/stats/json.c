#include "stats/tree.h"

#include <inttypes.h>
#include <math.h>

#include "output/decimal.h"

static void put_string(const char *text, FILE *stream)
{
    fputc('"', stream);
    for (const unsigned char *letter = (const unsigned char *)text; *letter; letter++) {
        if (*letter == '"' || *letter == '\\') {
            fprintf(stream, "\\%c", *letter);
        } else if (*letter < ' ') {
            fprintf(stream, "\\u%04x", *letter);
        } else {
            fputc(*letter, stream);
        }
    }
    fputc('"', stream);
}

static void put_number(double number, FILE *stream)
{
    fputs(isfinite(number) ? spd_decimal_of(number).text : "null", stream);
}

static void put_value(const spd_stat *stat, int depth, FILE *stream);

static void put_members(const spd_stat *stat, const char brackets[2], int depth, FILE *stream)
{
    fputc(brackets[0], stream);
    for (const spd_stat *child = stat->first; child; child = child->next) {
        fprintf(stream, "\n%*s", 2 * depth + 2, "");
        if (stat->kind == SPD_STAT_OBJECT) {
            put_string(child->key, stream);
            fputs(": ", stream);
        }
        put_value(child, depth + 1, stream);
        if (child->next) {
            fputc(',', stream);
        } else {
            fprintf(stream, "\n%*s", 2 * depth, "");
        }
    }
    fputc(brackets[1], stream);
}

static void put_value(const spd_stat *stat, int depth, FILE *stream)
{
    switch (stat->kind) {
    case SPD_STAT_OBJECT:
        put_members(stat, "{}", depth, stream);
        break;
    case SPD_STAT_LIST:
        put_members(stat, "[]", depth, stream);
        break;
    case SPD_STAT_TEXT:
        put_string(stat->text, stream);
        break;
    case SPD_STAT_COUNT:
        fprintf(stream, "%" PRIu64, stat->count);
        break;
    case SPD_STAT_NUMBER:
        put_number(stat->number, stream);
        break;
    case SPD_STAT_SERIES:
    case SPD_STAT_VECTOR:
        fputc('[', stream);
        for (size_t i = 0; i < stat->count; i++) {
            fputs(i ? ", " : "", stream);
            put_number(stat->series[i], stream);
        }
        fputc(']', stream);
        break;
    }
}

void spd_stat_write_json(const spd_stat *root, FILE *stream)
{
    put_value(root, 0, stream);
    fputc('\n', stream);
}
