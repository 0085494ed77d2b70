// The unit cell of a square array of cylinders that fill `percent` of it, in 64 by 3 quadrilaterals.
// The cylinder is a polygon with the circle's area.
//   for p in 10 30 50 70; do gmsh -2 cylinders.geo -setnumber percent $p -o cylinders$p.msh; done
DefineConstant[percent = 30];
n = 64;
r = Sqrt(percent / 100 / (n / 2 * Sin(2 * Pi / n)));
Point(9) = {0, 0, 0};
For i In {1:4}
  x = (i == 1 || i == 4) ? 1 : -1;
  y = (i <= 2) ? 1 : -1;
  Point(i) = {x * r / Sqrt(2), y * r / Sqrt(2), 0};
  Point(4 + i) = {x / 2, y / 2, 0};
  Line(8 + i) = {i, 4 + i};
EndFor
For i In {1:4}
  next = i % 4 + 1;
  Circle(i) = {i, 9, next};
  Line(4 + i) = {4 + i, 4 + next};
  Curve Loop(i) = {8 + i, 4 + i, -(8 + next), -i};
  Plane Surface(i) = {i};
EndFor
Transfinite Curve{1:8} = n / 4 + 1;
Transfinite Curve{9:12} = 4 Using Progression 1.5;
Transfinite Surface{1:4};
Recombine Surface{1:4};
Physical Curve("cylinder") = {1:4};
Physical Curve("top") = {5};
Physical Curve("left") = {6};
Physical Curve("bottom") = {7};
Physical Curve("right") = {8};
Physical Surface("fluid") = {1:4};
