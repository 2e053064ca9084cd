\ small
Minimize
 obj: -1 x0 +0 x1
Subject To
 r0: +1 x0 -1 x1 <= 10000000000
Bounds
 0 <= x0
 0 <= x1
End
