\ small
Minimize
 obj: +0 x0 +0 x1
Subject To
 r0: +1 x1 <= 4
Bounds
 0 <= x0 <= 1
 x1 free
General
 x0
End
