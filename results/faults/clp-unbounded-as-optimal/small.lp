\ small
Minimize
 obj: -1 x0 +0 x1 -7 x2
Subject To
 r0: +1 x0 +1 x2 <= 2
 r1: +1 x0 +2 x2 <= 0
Bounds
 -inf <= x0 <= 10
 0 <= x1
 0 <= x2
End
