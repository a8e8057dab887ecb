/* Collecting the pieces of a VTK file, and of the files that it names. */
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "fail.h"
#include "flow/read/vtk/grid.h"

enum { FILE_DEPTH_LIMIT = 8 };

spd_status vtk_add_piece(vtk_collection *all, const char *path, const char *block,
                         vtk_piece **piece, spd_error *error)
{
    SPD_REQUIRE(++all->piece_count <= VTK_BLOCK_LIMIT, error,
                "there are more than the limit of %d pieces", VTK_BLOCK_LIMIT);
    SPD_NEW(*piece, &all->pool, 1, error);
    **piece = (vtk_piece){path, block, .budget = &all->budget};
    *(all->last ? &all->last->next : &all->first) = *piece;
    all->last = *piece;
    return SPD_OK;
}

spd_status vtk_add_array(vtk_collection *all, vtk_piece *piece, vtk_array model, vtk_array **array,
                         spd_error *error)
{
    SPD_REQUIRE(++piece->array_count <= VTK_ARRAY_LIMIT, error,
                "there are more than the limit of %d arrays", VTK_ARRAY_LIMIT);
    SPD_NEW(*array, &all->pool, 1, error);
    **array = model;
    (*array)->name = spd_pool_format(&all->pool, "%.200s", model.name);
    SPD_ALLOCATED((*array)->name, error);
    *(piece->last_array ? &piece->last_array->next : &piece->arrays) = *array;
    piece->last_array = *array;
    return SPD_OK;
}

const vtk_array *vtk_find(const vtk_piece *piece, const char *section, const char *name)
{
    const vtk_array *array = piece->arrays;
    while (array &&
           (strcmp(array->section, section) != 0 || (name && strcmp(array->name, name) != 0))) {
        array = array->next;
    }
    return array;
}

/** A file without binary data may have been saved by an editor, in any encoding. */
static spd_status decode_if_text(spd_text *text, const char *path, spd_error *error)
{
    const bool is_marked = text->size >= 2 && ((unsigned char)text->data[0] >= 0xFE ||
                                               !text->data[0] || !text->data[1]);
    if ((is_marked || strlen(text->data) == text->size) && !strstr(text->data, "\nBINARY") &&
        !strstr(text->data, "\"raw\"") && spd_text_decode(text, error) != SPD_OK) {
        spd_error_prefix(error, "%s: ", path);
        return SPD_BAD_INPUT;
    }
    return SPD_OK;
}

spd_status vtk_read_file(vtk_collection *all, const char *path, const char *block, int depth,
                         spd_error *error)
{
    SPD_REQUIRE(depth <= FILE_DEPTH_LIMIT && ++all->file_count <= VTK_BLOCK_LIMIT, error,
                "files name others beyond the limit of %d levels or %d files", FILE_DEPTH_LIMIT,
                VTK_BLOCK_LIMIT);
    struct stat info;
    SPD_REQUIRE(stat(path, &info) == 0 && S_ISREG(info.st_mode), error, "the file %s is missing",
                path);
    for (const vtk_held_text *other = all->texts; other; other = other->next) {
        SPD_REQUIRE(other->device != info.st_dev || other->inode != info.st_ino, error,
                    "the file %s is named twice; does it name itself?", path);
    }
    SPD_TRY(depth > 0 ? spd_dataset_note_file(all->dataset, path, error) : SPD_OK);
    vtk_held_text *held;
    SPD_NEW(held, &all->pool, 1, error);
    *held = (vtk_held_text){.device = info.st_dev, .inode = info.st_ino, .next = all->texts};
    all->texts = held;
    SPD_TRY(spd_bytes_read(path, SPD_FILE_LIMIT, &held->text, error));
    all->budget.file_bytes += (size_t)info.st_size;
    SPD_TRY(decode_if_text(&held->text, path, error));
    const char *start = held->text.data + strspn(held->text.data, " \t\r\n\xEF\xBB\xBF");
    if (strncasecmp(start, "# vtk", 5) == 0) {
        return vtk_parse_legacy(all, &held->text, path, block, error);
    }
    SPD_REQUIRE(*start == '<', error, "%s is %s", path,
                held->text.size ? "no VTK file: it starts with neither '<' nor '# vtk'" : "empty");
    return vtk_parse_xml(all, &held->text, path, block, depth, error);
}
