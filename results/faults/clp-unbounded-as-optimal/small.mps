NAME small FREE
ROWS
 N          obj
 L r0
 L r1
COLUMNS
 x0 obj -1
 x0 r0 1
 x0 r1 1
 x1 obj 0
 x2 obj -7
 x2 r0 1
 x2 r1 2
RHS
 RHS r0 2
BOUNDS
 MI BND x0
 UP BND x0 10
 LO BND x1 0
 PL BND x1
 LO BND x2 0
 PL BND x2
ENDATA
