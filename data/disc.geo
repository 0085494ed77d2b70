// The unit disc, with 192 edges on its rim.
//   gmsh -2 disc.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Transfinite Curve{1} = 193;
Mesh.MeshSizeExtendFromBoundary = 0;
Field[1] = MathEval;
Field[1].F = "0.04 + 0.6 * (1 - Sqrt(x * x + y * y))";
Background Field = 1;
Physical Curve("rim") = {1};
Physical Surface("fluid") = {1};
