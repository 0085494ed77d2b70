/* Lesson 8: writes the operators of a small mesh as Matrix Market files.
 *
 *     matrices [FOLDER] */
#include "lesson.h"

enum { ROOM = 500 };

/* Column j of a matrix is the operator applied to the unit vector e_j. */
static void write_matrix(sdg_solver *solver, sdg_operator op, const char *path)
{
    static sdg_real unit[ROOM], column[ROOM][ROOM];
    size_t entries = 0;
    sdg_space from, to;

    sdg_spaces_of(op, &from, &to);

    const size_t rows = dimension(solver, to, ROOM), columns = dimension(solver, from, ROOM);
    for (size_t j = 0; j < columns; j++) {
        unit[j] = 1;
        must(sdg_apply(solver, op, unit, column[j], &error));
        unit[j] = 0;
        for (size_t i = 0; i < rows; i++)
            entries += column[j][i] != 0;
    }

    FILE *file = fopen(path, "w");
    expect(file != NULL, "the folder takes new files");
    (void)fprintf(file, "%%%%MatrixMarket matrix coordinate real general\n");
    (void)fprintf(file, "%zu %zu %zu\n", rows, columns, entries);
    for (size_t j = 0; j < columns; j++)
        for (size_t i = 0; i < rows; i++)
            if (column[j][i] != 0)
                (void)fprintf(file, "%zu %zu %.17g\n", i + 1, j + 1, column[j][i]);
    expect(!ferror(file) && fclose(file) == 0, "the file is written");
    printf("%3zu x %3zu  %s\n", rows, columns, path);
}

int main(int argc, char **argv)
{
    static const char *const name[] = {[SDG_BH] = "Bh",
                                       [SDG_BH_STAR] = "Bh_star",
                                       [SDG_TH] = "Th",
                                       [SDG_TH_STAR] = "Th_star",
                                       [SDG_SMALL_BH] = "small_bh",
                                       [SDG_SMALL_BH_STAR] = "small_bh_star",
                                       [SDG_Z] = "Z",
                                       [SDG_Z_TRANSPOSED] = "Zt",
                                       [SDG_PROJECT] = "project",
                                       [SDG_K] = "K",
                                       [SDG_ZTKZ] = "ZtKZ",
                                       [SDG_M_INVERSE] = "M_inverse"};
    const sdg_options options = sdg_default_options();
    sdg_problem problem = sdg_default_problem();

    problem.mesh = three_cells();

    sdg_solver *solver = create(&problem, &options);
    must(sdg_linearise(solver, NULL, NULL, &error));
    for (int op = SDG_BH; op <= SDG_M_INVERSE; op++) {
        char path[1024];
        const int length =
            snprintf(path, sizeof path, "%s/%s.mtx", argc > 1 ? argv[1] : ".", name[op]);
        expect(length > 0 && length < (int)sizeof path, "the folder's name is short enough");
        write_matrix(solver, (sdg_operator)op, path);
    }
}
