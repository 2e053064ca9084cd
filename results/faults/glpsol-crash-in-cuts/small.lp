\ small
Minimize
 obj: +0 x0 +0 x1
Subject To
 r0: -1 x0 +1 x1 >= -3.167
Bounds
 3 <= x0 <= 10
 -1 <= x1 <= 0
General
 x0
 x1
End
