/* Writes the manual page and the shell completion from the commands' own descriptions. */
#include <string.h>

#include "cli/command.h"

static void put_roff(const char *text, FILE *out)
{
    for (const char *letter = text; *letter; letter++) {
        if ((letter == text || letter[-1] == '\n') && strchr(".'", *letter)) {
            fputs("\\&", out);
        }
        if (*letter == '-' || *letter == '\\') {
            fputc('\\', out);
        }
        fputc(*letter, out);
    }
}

static void put_options(const cli_command *command, size_t count, FILE *out)
{
    const cli_option *option;
    for (size_t i = 0; i < count && (option = cli_option_at(command, i)); i++) {
        fputs(".TP\n", out);
        if (option->letter) {
            fprintf(out, "\\fB\\-%c\\fR, ", option->letter);
        }
        fputs("\\fB\\-\\-", out);
        put_roff(option->name, out);
        fprintf(out, "\\fR \\fI%s\\fR\n", option->value ? option->value : "");
        put_roff(option->help, out);
        fputc('\n', out);
    }
}

static void write_manual(FILE *out)
{
    fprintf(out, ".TH SPINDRIFT 1 \"\" \"spindrift %s\"\n", spd_version());
    fputs(".SH NAME\nspindrift \\- particles and fibers in turbulent air, on a RANS solution\n"
          ".SH SYNOPSIS\n.B spindrift\n.I command\n.RI [ options ]\n"
          ".SH DESCRIPTION\n"
          "Spindrift rebuilds the eddies that a RANS solution averaged away, as a random field,\n"
          "and carries particles and fibers through them.\n"
          "A CASE is a YAML file, or a folder that holds case.yaml.\n"
          "Data goes to standard output; progress, warnings and errors go to standard error.\n"
          ".SH COMMANDS\n",
          out);
    for (const cli_command *const *command = CLI_COMMANDS; *command; command++) {
        fprintf(out, ".SS spindrift %s ", (*command)->name);
        put_roff((*command)->operands, out);
        fputc('\n', out);
        put_roff((*command)->description, out);
        put_options(*command, cli_own_option_count(*command), out);
    }
    fputs(".SH COMMON OPTIONS\n", out);
    put_options(NULL, SIZE_MAX, out);
    fputs(".SH EXIT STATUS\n"
          "0 done, 1 the run failed, 2 bad usage or input, 130 interrupted.\n"
          ".SH EXAMPLE\n.EX\nspindrift init dispersion study\nspindrift run study/case.yaml\n"
          "spindrift stats study/case.h5\n.EE\n"
          ".SH SEE ALSO\nThe manual, with every key of a case, is in\n"
          ".I share/doc/spindrift\nunder the prefix of the installation.\n",
          out);
}

static void write_completion(FILE *out)
{
    fputs("# bash completion for spindrift; file names are completed where it offers nothing\n"
          "_spindrift() {\n"
          "    local word=${COMP_WORDS[COMP_CWORD]} choices=\n"
          "    if ((COMP_CWORD == 1)); then\n"
          "        choices='--help --version",
          out);
    for (const cli_command *const *command = CLI_COMMANDS; *command; command++) {
        fprintf(out, " %s", (*command)->name);
    }
    fputs("'\n    elif [[ $word == -* ]]; then\n        case ${COMP_WORDS[1]} in\n", out);
    for (const cli_command *const *command = CLI_COMMANDS; *command; command++) {
        fprintf(out, "        %s) choices='", (*command)->name);
        const cli_option *option;
        for (size_t i = 0; (option = cli_option_at(*command, i)); i++) {
            fprintf(out, "%s--%s", i ? " " : "", option->name);
        }
        fputs("' ;;\n", out);
    }
    fputs("        esac\n"
          "    elif [[ ${COMP_WORDS[1]} == init ]] && ((COMP_CWORD == 2)); then\n"
          "        choices=$(\"${COMP_WORDS[0]}\" init --quiet 2>/dev/null | cut -d' ' -f1)\n"
          "    fi\n"
          "    mapfile -t COMPREPLY < <(compgen -W \"$choices\" -- \"$word\")\n"
          "}\n"
          "complete -o default -F _spindrift spindrift\n",
          out);
}

static bool write_file(const char *path, void (*write)(FILE *))
{
    FILE *out = fopen(path, "w");
    if (out) {
        write(out);
    }
    return out && fclose(out) == 0;
}

int main(int count, char **words)
{
    if (count != 3) {
        fputs("usage: write_manual MANUAL_PAGE COMPLETION\n", stderr);
        return 2;
    }
    if (!write_file(words[1], write_manual) || !write_file(words[2], write_completion)) {
        perror("write_manual");
        return 1;
    }
    return 0;
}
