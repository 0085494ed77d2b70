/* One plate in every format, and what each reader refuses. */
#include "../../tool/base/text.h"
#include "../support/mesh_checks.h"
#include "../support/samples.h"

static void check_grain(const polygons *mesh)
{
    int a = 0;

    while (a < mesh->arrays && strcmp(mesh->array[a].name, "grain size") != 0)
        a++;
    for (int c = 0; CHECK(a < mesh->arrays) && c < mesh->cells; c++)
        CHECK(mesh->array[a].value[c] == (polygons_area(mesh, c) > 0.75 ? 0.25 : 0.5));
}

static void check_plate(polygons *mesh, int sample)
{
    const int traits = samples[sample].traits, failed = checks_failed;

    has_shape(mesh, 2, 6, 1e-14);
    CHECK(mesh->input_cells == (traits & HALVES ? 2 : 3) && mesh->vertices == 2 * mesh->cells);
    CHECK(mesh->box[0] == 0 && mesh->box[1] == 2 && mesh->box[2] == 0 && mesh->box[3] == 1);
    if (traits & NUMBERS)
        CHECK(extent_of(mesh, &mesh->boundaries, "1") == 1 &&
              extent_of(mesh, &mesh->regions, "6") == 1);
    if (traits & NAMES)
        CHECK(extent_of(mesh, &mesh->boundaries, "inlet") == 1 &&
              extent_of(mesh, &mesh->regions, "Packed Bed") == 1);
    if (traits & GRAIN)
        check_grain(mesh);
    if (checks_failed > failed)
        printf("    in %s\n", samples[sample].name);
    polygons_free(mesh);
}

static void every_format_gives_the_plate(void)
{
    for (int i = 0; i < SAMPLES; i++) {
        polygons mesh = mesh_from_file(samples[i].name);
        check_plate(&mesh, i);
    }
}

static void so_does_utf16_with_crlf_and_no_last_newline(void)
{
    for (int i = 0; i < SAMPLES; i++) {
        char path[100], *bytes;
        size_t size, n = 2;
        polygons mesh;
        fault f;

        (void)snprintf(path, sizeof path, "test/data/meshes/%s", samples[i].name);
        if (samples[i].traits & BINARY || !CHECK(text_load(path, &bytes, &size, &f)))
            continue;
        char *wide = allocate(4 * size + 2, 1);
        wide[0] = '\377', wide[1] = '\376';
        for (size_t k = 0; k + 1 < size; k++, n += 2) {
            if (bytes[k] == '\n')
                wide[n] = '\r', n += 2;
            wide[n] = bytes[k];
        }
        CHECK(polygons_parse(&mesh, samples[i].traits & HALVES ? path : "no extension", wide, n,
                             false, &f));
        check_plate(&mesh, i);
        free(wide);
        free(bytes);
    }
}

/* What a comment opens and closes with in a sample's format, or NULL if it has none. */
static const char *const *comment_marks(const char *name)
{
    static const char *const hash[] = {"# ", "\n"}, *const xml[] = {"<!-- ", " -->\n"};
    static const char *const gmsh[] = {"$Comments\n", "\n$EndComments\n"};

    if (strstr(name, ".vt"))
        return strstr(name, ".vtk") ? NULL : xml;
    return strstr(name, "plate") && strstr(name, ".msh") ? gmsh : hash;
}

static void keywords_in_a_comment_are_only_words(void)
{
    static const char words[] = "a 4nOFF file; $MeshFormat 2.2 1 8 $Nodes <AppendedData> _ "
                                "<Piece> </VTKFile> Vertices 9 v f BINARY";

    for (int i = 0; i < SAMPLES; i++) {
        const char *const *mark = comment_marks(samples[i].name);
        char path[100], text[4000], *bytes;
        size_t size;
        polygons mesh;
        fault f;

        (void)snprintf(path, sizeof path, "test/data/meshes/%s", samples[i].name);
        if (!mark || !CHECK(text_load(path, &bytes, &size, &f)))
            continue;
        const size_t n = (size_t)snprintf(text, sizeof text, "%s%s%s", mark[0], words, mark[1]);
        if (CHECK(n + size <= sizeof text)) {
            memcpy(text + n, bytes, size);
            if (CHECK(polygons_parse(&mesh, path, text, n + size, false, &f)))
                check_plate(&mesh, i);
            else
                printf("    %s\n", f.message);
        }
        free(bytes);
    }
}

static void the_off_keyword_is_the_first_word_outside_comments(void)
{
    static const char *const header[] = {"# an OFF file\nOFF\n", "#4OFF\n\n  COFF # OFF\n",
                                         "# nOFF\nOFF", "# OFF\nnOFF 2\n"};

    for (size_t i = 0; i < sizeof header / sizeof *header; i++) {
        char text[100];
        (void)snprintf(text, sizeof text, "%s3 1 0\n0 0\n4 0\n0 3\n3 0 1 2\n", header[i]);
        polygons mesh = mesh_from_text(text, false);
        has_shape(&mesh, 6, 12, 1e-14);
        polygons_free(&mesh);
    }
}

static void a_vtk_title_may_say_anything(void)
{
    static const char *const title[] = {"", "Dataset of a plate", "DATASET", "BINARY", "ASCII"};

    for (size_t i = 0; i < sizeof title / sizeof *title; i++) {
        char text[200];
        (void)snprintf(text, sizeof text,
                       "# vtk DataFile Version 3.0\n%s\nASCII\nDATASET POLYDATA\n"
                       "POINTS 3 float 0 0 0 4 0 0 0 3 0\nPOLYGONS 1 4 3 0 1 2\n",
                       title[i]);
        polygons mesh = mesh_from_text(text, false);
        has_shape(&mesh, 6, 12, 1e-14);
        polygons_free(&mesh);
    }
}

static void gmsh_groups_may_overlap_and_lie_inside(void)
{
    for (int i = 0; strstr(samples[i].name, ".msh"); i++) {
        polygons mesh = mesh_from_file(samples[i].name);
        char list[100];
        polygons_list(&mesh.boundaries, list, sizeof list);
        CHECK(strcmp(list, "inlet (1), \"side walls\" (2), 3") == 0);
        polygons_list(&mesh.boundaries, list, 24);
        CHECK(strcmp(list, "inlet (1), ...") == 0);
        CHECK(extent_of(&mesh, &mesh.boundaries, "2") == 4 &&
              extent_of(&mesh, &mesh.boundaries, "3") == 2);
        CHECK(extent_of(&mesh, &mesh.lines, "seam") == 1 &&
              extent_of(&mesh, &mesh.regions, "7") == 2);
        CHECK(was_repaired(&mesh, "only the corners") ==
              (strstr(samples[i].name, "order2") != NULL));
        polygons_free(&mesh);
    }
}

#define GMSH "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES "$Nodes\n3\n70 0 0 0\n9000000000 1 0 0\n5 0 1 0\n$EndNodes\n"
#define VTK "# vtk DataFile Version 2.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n"
#define POINTS "POINTS 4 float\n0 0 0 1 0 0 0 1 0 0 0 1\n"
#define VTU "<VTKFile type='UnstructuredGrid' "
#define ZLIB VTU "compressor='vtkZLibDataCompressor'><Piece NumberOfPoints="
#define PACKED "><Points><DataArray type='Float32' format='binary'>"

static void numbers_may_have_gaps_and_names_may_repeat(void)
{
    polygons mesh = mesh_from_text(
        GMSH
        "$PhysicalNames\n2\n1 1 \"wall\"\n1 2 \"wall\"\n$EndPhysicalNames\n" NODES
        "$Elements\n3\n8 1 1 1 70 5\n3 1 1 2 70 9000000000\n40 2 0 5 70 9000000000\n$EndElements",
        false);

    has_shape(&mesh, 0.5, 2 + sqrt(2), 1e-14);
    CHECK(extent_of(&mesh, &mesh.boundaries, "wall") == 2 &&
          extent_of(&mesh, &mesh.boundaries, "2") == 1);
    CHECK(mesh.regions.count == 0);
    polygons_free(&mesh);
}

/* Among many cells, each copy must find its own original. */
static void cells_written_twice_are_merged(void)
{
    enum { N = 30, ROOM = 100000 };
    static char text[ROOM];
    char *at = text + snprintf(text, ROOM, "%d %d 0\n", (N + 1) * (N + 1), 4 * N * N);

    for (int v = 0; v < (N + 1) * (N + 1); v++)
        at += snprintf(at, 30, "%d %d 0\n", v % (N + 1), v / (N + 1));
    for (int c = 0; c < 2 * N * N; c++) {
        const int low = 1 + c / 2 + c / 2 / N, high = low + N + 2,
                  third = c % 2 ? low + 1 : high - 1;
        at += snprintf(at, 60, "%d %d %d 1\n%d %d %d 2\n", low, high, third, high, low, third);
    }
    polygons mesh = mesh_from_text(text, false);
    has_shape(&mesh, N * N, 4 * N, 1e-14);
    CHECK(mesh.input_cells == 2 * N * N && extent_of(&mesh, &mesh.regions, "2") == N * N);
    polygons_free(&mesh);
}

static void a_square_is_read_however_it_is_laid_out(void)
{
    static const char *const square[] = {
        "OFF\n4 2 0\n0 0 0  1 0 0\n1 1 0  0 1 0\n3 0 1 2\n3 0 2 3\n",
        "OFF 4 2 0 0 0 0 1 0 0 1 1 0 0 1 0 3 0 1 2 3 0 2 3",
        "OFF\n4\n1\n0\n0\n0\n0 1\n0 0 1 1\n0 0\n1 0\n4 0 1\n2 3",
        "nOFF 2 4 2 0\n0 0 1 0 1 1 0 1\n3 0 1 2 255 0 0\n3 0 2 3 0 0 255\n",
        "# vtk DataFile Version 3.0\nOFF\n4 1 0\n0 0\n1 0\n1 1\n0 1\n4 0 1 2 3\n",
        "# in C:\\meshes\\\nv 0 0 \\\n0\nv \\ \n1 0\nv 1 1\nv 0 1\nf 1 2\\\n3 \\\n4",
        "Dimension 2 Vertices 4 0 0 0 1 0 0 1 1 0 0 1 0 Corners 1 1 QuadrilateralsQ4 1\n"
        "1 2 3 4 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 1 7\nRequiredEdges 1 1 End",
        "Dimension 2 Vertices 4 0 0 0 1 0 0 1 1 0 0 1 0\nEdges\n1\n1 2 1 1 5\nTriangles\n2\n"
        "1 2 3 1 1 1 1 1 1 1 7\n1 3 4 1 1 1 1 1 1 1 7\nEnd"};

    for (size_t i = 0; i < sizeof square / sizeof *square; i++) {
        polygons mesh = mesh_from_text(square[i], false);
        if (!has_shape(&mesh, 1, 4, 1e-14))
            printf("    in %s\n", square[i]);
        polygons_free(&mesh);
    }
    check_refusals((const char *const[][2]){{"v 0 \\\n0 \\\n0\nv 1 x", "m:4: expected"}}, 1);
}

static void an_obj_group_statement_may_name_several(void)
{
    polygons mesh = mesh_from_text(
        "v 0 0\nv 1 0\nv 1 1\nv 0 1\nusemtl same\ng sand\nf 1 2 3\ng sand wet\nf 1 3 4\n", false);

    CHECK(mesh.regions.count == 3 && extent_of(&mesh, &mesh.regions, "sand") == 1);
    CHECK(extent_of(&mesh, &mesh.regions, "wet") == 0.5);
    CHECK(extent_of(&mesh, &mesh.regions, "sand wet") == 0.5);
    polygons_free(&mesh);
}

static bool has_array(const polygons *mesh, const char *name, double value)
{
    for (int a = 0; a < mesh->arrays; a++)
        if (strcmp(mesh->array[a].name, name) == 0)
            return mesh->array[a].value[0] == value;
    return false;
}

static void gmsh_names_and_data_survive_their_oddities(void)
{
    polygons mesh = mesh_from_text(
        "$MeshFormat\n2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n7 \"2\"\n1 \"a b\"\n"
        "$EndPhysicalNames\n" NODES "$Elements\n4\n1 1 1 7 70 5\n2 1 1 2 70 9000000000\n"
        "3 2 1 1 5 70 9000000000\n4 2 1 3 5 70 9000000000\n$EndElements\n"
        "$ElementData 1 \"k\" 0 3 0 1 1\n4 10\n$EndElementData\n",
        false);

    CHECK(extent_of(&mesh, &mesh.regions, "a b") == 0.5 && has_array(&mesh, "k", 10));
    CHECK(mesh.boundaries.count == 2 && polygons_find(&mesh.boundaries, "2")->number == 2 &&
          polygons_find(&mesh.boundaries, "2 (7)")->number == 7);
    CHECK(was_repaired(&mesh, "renamed one tag"));
    polygons_free(&mesh);
}

#define ARRAY(name, values) "<DataArray type='Int32' Name='" name ">" values "</DataArray>"

static void arrays_keep_their_names_and_values(void)
{
    polygons mesh = mesh_from_text(
        VTU
        "><Piece NumberOfPoints='3' NumberOfCells='2'>"
        "<Points>" ARRAY(
            "'",
            "0 0 0 1 0 0 0 1 0") "</Points>"
                                 "<Cells>" ARRAY("connectivity'", "0 1 2 0 1")
                                     ARRAY("offsets'", "3 5") ARRAY(
                                         "types'",
                                         "5 3") "</Cells>"
                                                "<PointData>" ARRAY(
                                                    "T'",
                                                    "1 2 3") "</PointData>"
                                                             "<CellData>" ARRAY(
                                                                 "v' NumberOfComponents='2'",
                                                                 "1 2 0 0") ARRAY("v_1'", "3 0")
                                                                 ARRAY("k'", "4 0") ARRAY("k'",
                                                                                          "5 0")
                                                                     ARRAY("R&#38;D "
                                                                           "&#xE9;&amp;lt;&#;'",
                                                                           "6 0")
                                                                         ARRAY("su2:tag'",
                                                                               "0 1") "</CellData>"
                                                                                      "</Piece></"
                                                                                      "VTKFile>",
        false);

    CHECK(has_array(&mesh, "v_1 (2)", 1) && has_array(&mesh, "v_2", 2) &&
          has_array(&mesh, "v_1", 3));
    CHECK(has_array(&mesh, "k", 4) && has_array(&mesh, "k (2)", 5) && mesh.repairs == 2);
    CHECK(has_array(&mesh, "R&D \xC3\xA9&lt;&#;", 6));
    CHECK(mesh.unread && strcmp(mesh.unread, "\"T\"") == 0);
    CHECK(extent_of(&mesh, &mesh.boundaries, "1") == 1 && mesh.regions.count == 0);
    polygons_free(&mesh);

    mesh = mesh_from_text(
        VTK POINTS
        "CELLS 1 4 3 0 1 2 CELL_TYPES 1 5 CELL_DATA 1 COLOR_SCALARS material 1\n0.0117647",
        false);
    CHECK(has_array(&mesh, "material", 3) && extent_of(&mesh, &mesh.regions, "3") == 0.5);
    polygons_free(&mesh);
}

static void what_is_not_read_says_how_to_convert_it(void)
{
    static const char *const bad[][2] = {
        {"", "empty"},
        {"solid cube\n", "meshio convert"},
        {"solid cube\n", "an STL surface"},
        {"$ Created by Gmsh\nGRID 1 0 0. 0. 0.\n", "a Nastran mesh; convert it with `gmsh"},
        {"*Heading\n", "an Abaqus mesh"},
        {"OFFSHORE survey\n", "no mesh format that sdg knows"},
        {"v 0 0\nv 1 0\nv 0 1\nl 1 2 3 1", "OBJ file has lines but no faces"},
        {"Dimension 2 Vertices 3 0 0 0 1 0 0 0 1 0 Triangles 1 1 2 3 0 Pentagons 1 1 2 3 2 1 0",
         "\"Pentagons\" is not known"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "-format msh41"},
        {GMSH NODES "$Elements\n1\n1 4 0 5 5 5 5\n$EndElements\n", "m:12: the mesh has 3D cells"},
        {GMSH NODES "$Elements\n1\n1 1 1 1 5 70\n$EndElements\n", "add a Physical Surface"},
        {VTK POINTS "CELLS 1 5 4 0 1 2 3 CELL_TYPES 1 10", "3D cells"},
        {VTK POINTS "CELLS 1 5 4 0 1 2 3 CELL_TYPES 1 3", "save it as .msh"},
        {VTK POINTS "CELLS 2 8 3 0 1 2 3 0 1 3 CELL_TYPES 2 5 5", "not flat"},
        {"# vtk DataFile Version 2.0\nt\nASCII\nDATASET STRUCTURED_POINTS\n", "meshio convert"},
        {VTU "compressor='vtkLZ4DataCompressor'><Piece><Points><DataArray type='Float32' "
             "format='binary'>AAAA</DataArray>",
         "compressed with LZ4 is not read; save the file with ZLib"},
        {"MeshVersionFormatted 1 Dimension 3 Vertices 1 0 0 0 0 Tetrahedra 1 1 1 1 1 0",
         "3D cells"},
        {"1 3 0\n1 1 2 3\n", "m.node: cannot open"}};

    check_refusals(bad, sizeof bad / sizeof *bad);
}

static void counts_and_references_are_checked(void)
{
    static const char *const bad[][2] = {
        {GMSH "$Nodes\n99999999\n1 0 0 0\n", "m:5: the file claims 99999999 nodes, but only"},
        {GMSH "$Nodes\n2\n1 0 0 0\n1 1 1 0\n$EndNodes", "m:7: node 1 is defined twice"},
        {GMSH NODES "$Elements\n1\n4 2 0 5 70 6\n$EndElements\n", "element 4 uses node 6"},
        {"OFF 4000000000 1 0\n", "the limit is 100000000"},
        {"v 0 1.#QNAN 0\n", "m:1: expected a coordinate"},
        {"OFF -1 1 0\n", "negative"},
        {"OFF 3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 3\n", "m:5: there is no vertex 3"},
        {"OFF 3 1 0\n0 0 0\n1 0 0\n0 nan 0\n3 0 1 2\n", "m:4: expected a coordinate"},
        {"OFF 3 1 3\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n3 0 1 2\n", "m:6: the file goes on"},
        {"v 0 0\nv 1 0\nv 0 1\nf 0 1 2\n", "m:4: there is no vertex 0"},
        {"Vertices 3 0 0 1 0 0 1 cells 1 3 1 2 3 3 1 2 3", "past the count"},
        {VTK "POINTS 90000000 float 0 0 0", "but only"},
        {VTK POINTS "CELLS 1 4 3 0 1 4 CELL_TYPES 1 5", "cell 0 uses vertex 4"},
        {VTK POINTS "CELLS 1 4 3 0 1 2", "0 cell types"},
        {VTK POINTS "CELLS 1 4 3 0 1 2 CELL_TYPES 1 5 CELL_DATA 2 SCALARS k int\n1 2",
         "\"k\" has 2 values"},
        {VTU "><Piece NumberOfPoints='2000000000'></Piece></VTKFile>", "claims 2000000000 points"},
        {VTU "><Piece><Points><DataArray type='Float32' format='binary'>////fw==</DataArray>",
         "claims 2147483647 bytes"},
        /* One block of 2^31 - 1 bytes, packed into 3; then 1024 bytes for three coordinates. */
        {ZLIB "'90000000'" PACKED "AQAAAP///38AAAAAAwAAAA==AAAA</DataArray>",
         "claims 2147483647 bytes; the limit for it is 3096"},
        {ZLIB "'1'" PACKED "AQAAAAAEAAAAAAAAAwAAAA==AAAA</DataArray>", "the limit for it is 12"},
        {ZLIB "'1'" PACKED "/////wwAAAAAAAAA</DataArray>", "more than the file holds"}};

    check_refusals(bad, sizeof bad / sizeof *bad);
}

int main(void)
{
    RUN(every_format_gives_the_plate);
    RUN(so_does_utf16_with_crlf_and_no_last_newline);
    RUN(keywords_in_a_comment_are_only_words);
    RUN(the_off_keyword_is_the_first_word_outside_comments);
    RUN(a_vtk_title_may_say_anything);
    RUN(gmsh_groups_may_overlap_and_lie_inside);
    RUN(numbers_may_have_gaps_and_names_may_repeat);
    RUN(cells_written_twice_are_merged);
    RUN(a_square_is_read_however_it_is_laid_out);
    RUN(an_obj_group_statement_may_name_several);
    RUN(gmsh_names_and_data_survive_their_oddities);
    RUN(arrays_keep_their_names_and_values);
    RUN(what_is_not_read_says_how_to_convert_it);
    RUN(counts_and_references_are_checked);
    return check_status();
}
