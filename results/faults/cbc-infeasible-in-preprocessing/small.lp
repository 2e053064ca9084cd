\ small
Minimize
 obj: -1 x0 +0 x1 -1 x2 +0 x3
Subject To
 r0: -1 x0 +1 x1 +1 x2 -1 x3 <= 12
 r1: +1 x1 -1 x3 >= 0
Bounds
 -8 <= x0 <= -7
 0 <= x1
 0 <= x2 <= 1
 0 <= x3
General
 x0
End
