// A channel of sand, 0.3 m by 0.12 m, with a pipe across it and a lens of gravel behind the pipe.
//   gmsh -2 obstacle.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 0.3, 0.12};
Disk(2) = {0.08, 0.055, 0, 0.022};
Disk(3) = {0.195, 0.065, 0, 0.055, 0.014};
Rotate {{0, 0, 1}, {0.195, 0.065, 0}, 0.42} { Surface{3}; }
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
BooleanDifference(5) = { Surface{4}; Delete; }{ Surface{3}; };
Coherence;

e = 1e-4;
pipe() = Curve In BoundingBox{0.05, 0.03, -e, 0.11, 0.08, e};
Physical Curve("inlet") = Curve In BoundingBox{-e, -e, -e, e, 1, e};
Physical Curve("outlet") = Curve In BoundingBox{0.3 - e, -e, -e, 1, 1, e};
Physical Curve("walls") = {Curve In BoundingBox{-e, -e, -e, 1, e, e},
                           Curve In BoundingBox{-e, 0.12 - e, -e, 1, 1, e}};
Physical Curve("pipe") = pipe();
Physical Surface("sand") = {5};
Physical Surface("gravel") = {3};

Mesh.MeshSizeMax = 0.011;
Mesh.MeshSizeMin = 0.002;
Mesh.MeshSizeFromCurvature = 48;
