// A water cooler for a chip, seen from the side, in millimetres.
Point(1) = {0, 8, 0};    Point(2) = {8, 8, 0};    Point(3) = {8, 0, 0};
Point(4) = {20, 0, 0};   Point(5) = {40, 0, 0};   Point(6) = {46, 0, 0};
Point(7) = {46, 8, 0};   Point(8) = {56, 8, 0};   Point(9) = {56, 12, 0};
Point(10) = {40, 12, 0}; Point(11) = {20, 12, 0}; Point(12) = {0, 12, 0};
For i In {1:12}
  Line(i) = {i, i % 12 + 1};
EndFor
Line(13) = {4, 11};      // the two faces of the foam
Line(14) = {5, 10};
Curve Loop(1) = {1, 2, 3, 13, 11, 12};  Plane Surface(1) = {1};
Curve Loop(2) = {4, 14, 10, -13};       Plane Surface(2) = {2};
Curve Loop(3) = {5:9, -14};             Plane Surface(3) = {3};

Physical Surface("water") = {1, 3};
Physical Surface("foam") = {2};
Physical Curve("inlet") = {12};
Physical Curve("outlet") = {8};
Physical Curve("chip") = {4};

Mesh.MeshSizeMax = 2;
Mesh.RecombineAll = 1;   // quadrangles
