// The ring between radii 0.1 and 1, in 96 by 5 quadrilaterals.
//   gmsh -2 ring.geo
Point(9) = {0, 0, 0};
For i In {1:4}
  Point(i) = {0.1 * Cos(i * Pi / 2), 0.1 * Sin(i * Pi / 2), 0};
  Point(4 + i) = {Cos(i * Pi / 2), Sin(i * Pi / 2), 0};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  next = i % 4 + 1;
  Circle(i) = {i, 9, next};
  Circle(4 + i) = {4 + i, 9, 4 + next};
  Curve Loop(i) = {8 + i, 4 + i, -(8 + next), -i};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8} = 25;
Transfinite Curve{9:12} = 6 Using Progression 10^0.2;
Transfinite Surface{1:4};
Recombine Surface{1:4};
Physical Curve("well") = {1:4};
Physical Curve("rim") = {5:8};
Physical Surface("rock") = {1:4};
