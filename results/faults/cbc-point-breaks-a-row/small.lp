\ small
Minimize
 obj: +0 x0 +1 x1 +0 x2 +1 x3 +0 x4
Subject To
 r0: +1 x1 +1 x3 +1 x4 >= 4
 r1: +1 x2 -1 x4 >= 0
 r2: +1 x0 +1 x2 -1 x4 <= 1
 r3: +1 x2 +1 x4 >= 0
 r4: -14 x0 +1 x2 +1 x4 <= 0
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 2
 x2 free
 2 <= x3 <= 4
 x4 free
General
 x0
 x1
 x3
End
