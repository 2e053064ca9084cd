\ small
Minimize
 obj: -1 x0 +0 x1 +0 x2
Subject To
 r0: +1 x0 +1.18 x1 +1 x2 = 1
Bounds
 0 <= x0 <= 10
 0 <= x1 <= 1000000000
 0 <= x2
General
 x0
 x1
End
