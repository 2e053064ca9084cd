NAME small FREE
ROWS
 N          obj
 L r0
 G r1
 L r2
 G r3
COLUMNS
 x0 obj 0
 x1 obj 0
 x2 r1 -1
 x2 r2 1
 x2 r3 1
 x3 obj -1
 x3 r2 -1
 x4 obj -1
 x4 r2 -1
 x5 obj -1
 x5 r0 -1
 x5 r1 -1
 x6 r0 -1
 x6 r1 -1
 x6 r2 8
 x7 r0 1
 x7 r2 -7
 x7 r3 -1
RHS
 RHS r0 1
 RHS r1 -3
 RHS r2 2
 RHS r3 -1
BOUNDS
 LO BND x0 0
 PL BND x0
 LO BND x1 0
 PL BND x1
 LO BND x2 0
 PL BND x2
 MI BND x3
 UP BND x3 0
 MI BND x4
 UP BND x4 -7
 MI BND x5
 UP BND x5 0
 LO BND x6 0
 PL BND x6
 LO BND x7 0
 PL BND x7
ENDATA
