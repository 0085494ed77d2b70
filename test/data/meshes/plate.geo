// The mesh that every plate.* file here holds: a 2 by 1 plate of one square and two triangles.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 6}; Line(4) = {6, 5};
Line(5) = {5, 4}; Line(6) = {4, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
Physical Curve("inlet", 1) = {6};
Physical Curve("side walls", 2) = {1, 2, 4, 5};
Physical Curve(3) = {1, 2};
Physical Curve("seam", 4) = {7};
Physical Surface("clear", 5) = {1};
Physical Surface("packed bed", 6) = {2};
Physical Surface(7) = {1, 2};
