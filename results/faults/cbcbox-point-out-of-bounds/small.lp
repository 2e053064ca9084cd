\ small
Minimize
 obj: +0 x0 -1 x1 -1 x2
Subject To
 r0: -1 x0 +1 x1 +1 x2 >= 20
 r0_upper: -1 x0 +1 x1 +1 x2 <= 30
Bounds
 -1 <= x0 <= 0
 0 <= x1 <= 14
 0 <= x2 <= 8
General
 x0
End
