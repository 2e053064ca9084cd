\ small
Maximize
 obj: +0 x0 +1 x1 +0 x2 +0 x3 +1 x4
Subject To
 r0: +1 x0 -1 x1 +1 x2 -1 x4 <= 1
 r1: +3.67 x0 -2.67 x1 +2.89 x2 +0.22 x3 -3 x4 >= 4
 r2: +1 x1 +1 x3 +1 x4 <= 2
Bounds
 0 <= x0 <= 1
 0 <= x1
 0 <= x2
 x3 free
 0 <= x4 <= 1
General
 x0
 x4
End
