// A channel twice as long as it is wide, in unstructured quadrilaterals.
h = 0.2;
Point(1) = {0, 0, 0, h};
Point(2) = {2, 0, 0, h};
Point(3) = {2, 1, 0, h};
Point(4) = {0, 1, 0, h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Recombine Surface{1};

Physical Curve("inlet") = {4};
Physical Curve("outlet") = {2};
Physical Surface("filter") = {1};
