\ small
Minimize
 obj: +0 x0 +0 x1 -1 x2
Subject To
 r0: +1 x0 +1 x1 +1 x2 <= 0
 r1: -1 x0 -1 x1 +1 x2 <= 0
Bounds
 0 <= x0 <= 1
 -1 <= x1
 x2 free
General
 x0
End
