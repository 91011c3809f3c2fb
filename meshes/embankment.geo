// Half of a 3 m embankment in two lifts, on a sand crust over two clays. Lengths are in m, y is up.
// Mesh it with:  gmsh -2 embankment.geo

// Each level of the ground has a point on the centre line, under the toe and at the far side.
levels[] = {0, -2, -7, -14};
For i In {0:3}
  Point(10*i + 1) = {0, levels[i], 0};
  Point(10*i + 2) = {16, levels[i], 0};
  Point(10*i + 3) = {60, levels[i], 0};
  Line(10*i + 1) = {10*i + 1, 10*i + 2};
  Line(10*i + 2) = {10*i + 2, 10*i + 3};
  Transfinite Curve{10*i + 1} = 11 Using Progression 0.9;
  Transfinite Curve{10*i + 2} = 10 Using Progression 1.35;
EndFor

// The ground is quadrilaterals, in rows that thin towards the faces of each clay.
rows[] = {2, 8, 9};
For i In {0:2}
  For j In {1:3}
    Line(10*i + 3 + j) = {10*i + j, 10*i + 10 + j};
    Transfinite Curve{10*i + 3 + j} = rows[i] + 1 Using Bump 0.15;
  EndFor
  For j In {1:2}
    Curve Loop(10*i + j) = {10*i + 3 + j, 10*i + 10 + j, -(10*i + 4 + j), -(10*i + j)};
    Plane Surface(10*i + j) = {10*i + j};
    Transfinite Surface{10*i + j};
    Recombine Surface{10*i + j};
  EndFor
EndFor

// The lifts are triangles.
Point(41) = {0, 1.5, 0, 2};
Point(42) = {13, 1.5, 0, 1.2};
Point(51) = {0, 3, 0, 2};
Point(52) = {10, 3, 0, 1.5};
Line(41) = {2, 42};
Line(42) = {42, 41};
Line(43) = {41, 1};
Line(51) = {42, 52};
Line(52) = {52, 51};
Line(53) = {51, 41};
Curve Loop(41) = {1, 41, 42, 43};
Curve Loop(51) = {-42, 51, 52, 53};
Plane Surface(41) = {41};
Plane Surface(51) = {51};

// Surfaces are named after the case's materials and fills.
Physical Surface("sand") = {1, 2};
Physical Surface("upper_clay") = {11, 12};
Physical Surface("lower_clay") = {21, 22};
Physical Surface("first_lift") = {41};
Physical Surface("second_lift") = {51};

Physical Curve("base") = {31, 32};
Physical Curve("left") = {53, 43, 4, 14, 24};
Physical Curve("right") = {6, 16, 26};
