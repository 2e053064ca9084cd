\ small
Minimize
 obj: +0 x0 +0 x1 +0 x2
Subject To
 r0: +2 x1 -1 x2 >= 4
 r1: +1 x1 -1 x2 <= -4
Bounds
 3 <= x0 <= 4
 -inf <= x1 <= 3
 x2 free
General
 x0
End
