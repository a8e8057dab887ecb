#include "table.h"

#include "support/scratch.h"
#include "units.h"
#include "vec3.h"

TestSuite(table, .fini = scratch_remove);

Test(table, every_habit_gives_the_same_numbers)
{
    const char *const forms[] = {
        "x,y\n0.5,-2\n0.001,4\n",
        "\"X\", \"Y\"\r\n\"0.5\", -2\r\n\r\n1.0D-3, 4",
        "sep=;\nx;y\n0,5;-2\n1,0E-3;4\n;\n",
        "Run 7 of 2024\n\n  x   y\n 0.5  -2\n 1e-3\t4\n",
        "x y\n0,5 -2\n0,001 4\n",
        "x,y\n\"0,5\",-2\n\"0,001\",4\n",
        "name\tx (mm)\ty [m]\nfirst one\t500\t-2\nsecond\t1\t4\n",
        "% Model: a.mph\n% Nodes: 2\n% x (m) @ t=0     y (m)\n0.5 -2\n0.001 4\n",
        "Title,,\nx,y,\nmm,m,\n500,-2,\n# a note\n1,4,\n",
        ",y,x\n0,-2,0.5\n,y,x\n1,4,0.001\n",
        "| x | y |\n|---|---|\n| 0.5 | -2 |\n| 0.001 | 4 |\n",
        "x,y,note\n0.5,-2,\"a, \"\"b\"\"\"\n0.001,4,\n",
    };
    for (size_t i = 0; i < SPD_COUNT(forms); i++) {
        spd_table table;
        const double *x, *y;
        ASSERT_OK(spd_table_read(scratch_text("a.csv", forms[i]), &table, &test_error));
        ASSERT_OK(spd_table_numbers(&table, "x", "m", &x, &test_error));
        ASSERT_OK(spd_table_numbers(&table, "y", "m", &y, &test_error));
        cr_expect(table.row_count == 2 && x[0] == 0.5 && x[1] == 0.001 && y[0] == -2 && y[1] == 4,
                  "%s", forms[i]);
        spd_table_free(&table);
    }
}

Test(table, rows_know_their_lines)
{
    spd_table table;
    ASSERT_OK(spd_table_read(scratch_text("a.csv", "# note\nd\n\n1\n\n2\n"), &table, &test_error));
    cr_expect(table.row_count == 2 && table.lines[0] == 4 && table.lines[1] == 6);
    spd_table_free(&table);
}

static spd_status read_x(const char *text)
{
    spd_table table;
    const double *x;
    spd_status status = spd_table_read(scratch_text("a.csv", text), &table, &test_error);
    if (status == SPD_OK) {
        status = spd_table_numbers(&table, "x", "m", &x, &test_error);
        spd_table_free(&table);
    }
    return status;
}

Test(table, faults_name_their_place)
{
    EXPECT_REFUSED(read_x("x,y\n1,2\nnan,3\n"), "a.csv:3: column 'x' holds 'nan'");
    EXPECT_REFUSED(read_x("x,y\nabc,2\n1,3\n"), "a.csv:2: column 'x' holds 'abc'");
    EXPECT_REFUSED(read_x("x,y\n1,2\n#DIV/0!,3\n"), "a.csv:3: column 'x' holds '#DIV/0!'");
    EXPECT_REFUSED(read_x("x,y\n1,2\n3"), "a.csv:3: the row has only 1");
    EXPECT_REFUSED(read_x("x,y\n1,5,2,5\n"), "decimal commas");
    EXPECT_REFUSED(read_x("x,y\n\"1,234\",2.5\n"), "ambiguous");
    EXPECT_REFUSED(read_x("x;y\n1.234;2,5\n"), "ambiguous");
    EXPECT_REFUSED(read_x("a,b\n1,2\n"), "the file has a, b");
    EXPECT_REFUSED(read_x("x (kg),y\n1,2\n"), "unit 'kg'");
    EXPECT_REFUSED(read_x("x,x\n1,2\n"), "two different columns");
    EXPECT_REFUSED(read_x("1,2\n3,4\n"), "no names");
    EXPECT_REFUSED(read_x("x,y\n"), "no rows");
    EXPECT_REFUSED(read_x("\n"), "empty");
}

Test(table, units_convert_by_their_dimensions)
{
    spd_conversion to_si;
    cr_expect(spd_unit_convert("J/kg", "m^2/s^2", &to_si) && to_si.factor == 1);
    cr_expect(spd_unit_convert("m^2 s^-3", "m^2/s^3", &to_si) && to_si.factor == 1);
    cr_expect(spd_unit_convert("/s", "1/s", &to_si) && spd_unit_convert("kg/m-s", "Pa s", &to_si));
    cr_expect(spd_unit_convert("km/h", "m/s", &to_si));
    EXPECT_NEAR(to_si.factor, 1 / 3.6, 1e-15);
    cr_expect(spd_unit_convert("°F", "K", &to_si));
    EXPECT_NEAR(212 * to_si.factor + to_si.offset, 373.15, 1e-12);
    cr_expect_not(spd_unit_convert("m/s", "m", &to_si));
    char component[] = "Velocity[k]", both[] = "Velocity[k] (m/s)", kelvin[] = "T (K)";
    cr_expect_str_eq(spd_unit_split(component), "");
    cr_expect_str_eq(spd_unit_split(both), "m/s");
    cr_expect_str_eq(both, "Velocity[k]");
    cr_expect_str_eq(spd_unit_split(kelvin), "K");
}
