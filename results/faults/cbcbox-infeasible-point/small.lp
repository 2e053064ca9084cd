\ small
Minimize
 obj: +0 x0 -3 x1 -3 x2 +0 x3
Subject To
 r0: -1 x0 +1 x1 +1 x2 -1 x3 = -12.25
Bounds
 0 <= x0 <= 2
 0 <= x1 <= 1
 -inf <= x2 <= 3
 0 <= x3
General
 x0
End
