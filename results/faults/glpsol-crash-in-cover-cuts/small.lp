\ small
Minimize
 obj: +0 x0 +0 x1
Subject To
 r0: -1 x0 +1 x1 <= -0.5
Bounds
 0 <= x0 <= 1
 0 <= x1 <= 1
General
 x0
 x1
End
