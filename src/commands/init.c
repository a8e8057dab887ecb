/* Every shipped case is a template. */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/places.h"
#include "fail.h"
#include "output/side_file.h"
#include "suggest.h"
#include "text.h"

enum { MOST_TEMPLATES = 256, MOST_DATA_PATHS = 16 };
static const char ENDING[] = ".yaml";

typedef struct {
    char library[PATH_MAX];
    size_t name_count;
    const char *names[MOST_TEMPLATES]; /**< paths in the library, without the ending */
    size_t data_count;
    const char *data[MOST_DATA_PATHS]; /**< the files and folders that the chosen case names */
    spd_text text;
    case_tree tree; /**< its pool holds all the strings */
    spd_error *error;
} init_job;

static bool is_folder(const char *path)
{
    struct stat facts;
    return stat(path, &facts) == 0 && S_ISDIR(facts.st_mode);
}

static const char *joined(init_job *job, const char *folder, const char *name)
{
    const char *path = spd_pool_format(&job->tree.pool, "%s%s%s", folder, *folder ? "/" : "", name);
    return path ? path : "";
}

typedef spd_status entry_visitor(init_job *job, const char *path, const char *twin);

/* Calls `visit` for each entry in alphabetical order, with the same name under `twin`. */
static spd_status visit_folder(init_job *job, const char *path, const char *twin,
                               entry_visitor *visit)
{
    struct dirent **entries;
    const int count = scandir(path, &entries, NULL, alphasort);
    if (count < 0) {
        return SPD_FAIL(SPD_FAILED, job->error, "cannot read %s: %s", path, strerror(errno));
    }
    spd_status status = SPD_OK;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (status == SPD_OK && *name != '.') {
            status = visit(job, joined(job, path, name), joined(job, twin, name));
        }
        free(entries[i]);
    }
    free(entries);
    return status;
}

static spd_status note_template(init_job *job, const char *path, const char *name)
{
    if (spd_path_ends_with(name, ENDING) && job->name_count < MOST_TEMPLATES) {
        const char *stem =
            spd_pool_format(&job->tree.pool, "%.*s", (int)(strlen(name) - strlen(ENDING)), name);
        SPD_ALLOCATED(stem, job->error);
        job->names[job->name_count++] = stem;
    }
    return is_folder(path) && !strchr(name, '/') ? visit_folder(job, path, name, note_template)
                                                 : SPD_OK;
}

static spd_status read_template(init_job *job, const char *name)
{
    const char *path = spd_pool_format(&job->tree.pool, "%s/%s%s", job->library, name, ENDING);
    SPD_ALLOCATED(path, job->error);
    spd_text_free(&job->text);
    return spd_text_read(path, CASE_MOST_BYTES, &job->text, job->error);
}

/* A case opens with a comment on what it shows, of which this is the first sentence. */
static void print_first_sentence(const char *text)
{
    for (text += strspn(text, "# "); *text; text++) {
        if ((*text == '.' && strchr(" \n", text[1])) || (*text == '\n' && text[1] != '#')) {
            break;
        }
        if (*text != '#' || text[-1] != '\n') {
            fputs(*text == '\n' ? "" : (char[]){*text, '\0'}, stdout);
        }
    }
    putchar('\n');
}

static spd_status list_templates(init_job *job)
{
    for (int nested = 0; nested < 2; nested++) {
        for (size_t i = 0; i < job->name_count; i++) {
            if ((strchr(job->names[i], '/') != NULL) == nested) {
                SPD_TRY(read_template(job, job->names[i]));
                printf("%-32s ", job->names[i]);
                print_first_sentence(job->text.data);
            }
        }
    }
    console_note("\n'spindrift init TEMPLATE FOLDER' writes one of them, ready to run.");
    return SPD_OK;
}

static void note_data(init_job *job, const case_node *node)
{
    if (node->kind == CASE_TEXT && node->key && strcmp(node->key, "file") == 0 &&
        job->data_count < MOST_DATA_PATHS) {
        job->data[job->data_count++] = node->text;
    }
    for (const case_node *child = node->first; child; child = child->next) {
        note_data(job, child);
    }
}

/* Data beside the template's folder goes inside the new one. */
static const char *without_climbing(const char *path)
{
    while (strncmp(path, "../", 3) == 0) {
        path += 3;
    }
    return path;
}

static spd_status make_folders_above(init_job *job, const char *path)
{
    char *part = spd_pool_format(&job->tree.pool, "%s", path);
    SPD_ALLOCATED(part && *part, job->error);
    for (char *slash = part; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (!is_folder(part) && mkdir(part, 0777) != 0) {
            errno = errno == EEXIST ? ENOTDIR : errno;
            return spd_cannot_write(part, job->error);
        }
        *slash = '/';
    }
    return SPD_OK;
}

static spd_status copy_data(init_job *job, const char *source, const char *target)
{
    if (is_folder(source)) {
        return visit_folder(job, source, target, copy_data);
    }
    spd_side_file copy;
    SPD_TRY(make_folders_above(job, target));
    SPD_TRY(spd_side_file_open(&copy, target, job->error));
    FILE *original = fopen(source, "rb");
    char piece[1 << 14];
    for (size_t size; original && (size = fread(piece, 1, sizeof piece, original)) > 0;) {
        fwrite(piece, 1, size, copy.stream);
    }
    const spd_status status =
        original && !ferror(original)
            ? SPD_OK
            : SPD_FAIL(SPD_FAILED, job->error, "cannot read %s: %s", source, strerror(errno));
    if (original) {
        fclose(original);
    }
    return spd_side_file_close(&copy, status, job->error);
}

static spd_status write_case(init_job *job, const char *path)
{
    spd_side_file file;
    SPD_TRY(make_folders_above(job, path));
    SPD_TRY(spd_side_file_open(&file, path, job->error));
    for (const char *letter = job->text.data; *letter; letter++) {
        for (size_t i = 0; i < job->data_count; i++) {
            if (strncmp(letter, job->data[i], strlen(job->data[i])) == 0) {
                letter = without_climbing(letter);
            }
        }
        fputc(*letter, file.stream);
    }
    return spd_side_file_close(&file, SPD_OK, job->error);
}

static spd_status write_template(init_job *job, const char *name, const char *folder, bool force)
{
    SPD_TRY(read_template(job, name));
    SPD_TRY(case_tree_parse(&job->tree, job->text.data, job->text.size, name, true, &job->tree.root,
                            job->error));
    note_data(job, job->tree.root);
    const char *case_path = joined(job, folder, "case.yaml");
    for (size_t i = 0; i <= job->data_count && !force; i++) {
        const char *path = i ? joined(job, folder, without_climbing(job->data[i - 1])) : case_path;
        SPD_REQUIRE(access(path, F_OK) != 0, job->error,
                    "%s exists; choose another folder, or replace it with --force", path);
    }
    const char *slash = strrchr(name, '/');
    const char *home = spd_pool_format(&job->tree.pool, "%s/%.*s", job->library,
                                       slash ? (int)(slash - name) : 0, name);
    SPD_ALLOCATED(home, job->error);
    for (size_t i = 0; i < job->data_count; i++) {
        SPD_TRY(copy_data(job, joined(job, home, job->data[i]),
                          joined(job, folder, without_climbing(job->data[i]))));
    }
    SPD_TRY(write_case(job, case_path));
    console_note("wrote %s%s; see what it holds with 'spindrift check %s'", case_path,
                 job->data_count > 0 ? " and its flow data" : "", case_path);
    return SPD_OK;
}

static spd_status init(init_job *job, const cli_arguments *arguments)
{
    SPD_TRY(places_find("share/spindrift/cases", job->library, job->error));
    SPD_TRY(visit_folder(job, job->library, "", note_template));
    if (arguments->operand_count == 0) {
        return list_templates(job);
    }
    const char *name = arguments->operands[0];
    for (size_t i = 0; i < job->name_count; i++) {
        if (strcmp(job->names[i], name) == 0) {
            return write_template(job, name,
                                  arguments->operand_count > 1 ? arguments->operands[1] : "",
                                  cli_value(arguments, "force"));
        }
    }
    spd_error_set(job->error, "unknown template '%s'", name);
    spd_error_suggest(job->error, name, job->names, job->name_count);
    return SPD_BAD_INPUT;
}

static spd_status run(const cli_arguments *arguments, spd_error *error)
{
    init_job job = {.error = error};
    const spd_status status = init(&job, arguments);
    spd_text_free(&job.text);
    spd_pool_free(&job.tree.pool);
    return status;
}

const cli_command INIT_COMMAND = {
    .name = "init",
    .operands = "[TEMPLATE [FOLDER]]",
    .most_operands = 2,
    .summary = "start a case from a template",
    .description = "Writes a commented case.yaml and its flow data into FOLDER, or else into the\n"
                   "current folder. Without a template it lists them.\n",
    .options = {{"force", 0, NULL, "replace files that are already there"}},
    .run = run,
};
