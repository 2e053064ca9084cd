NAME small FREE
OBJSENSE
    MAX
ROWS
 N          obj
 E r0
 L r1
 L r2
 L r3
 L r4
COLUMNS
 x0 r0 0.9
 x0 r1 23.9
 x0 r2 7.3
 x1 r2 -0.1
 x1 r3 0.1
 x1 r4 6
 x2 obj -1
 x2 r3 -1
 x3 r0 -1
 x3 r1 -37
 x3 r2 1
 x3 r4 8
RHS
 RHS r0 -0.1
 RHS r1 -13.1
 RHS r2 14.3
 RHS r4 -350
BOUNDS
 LO BND x0 0
 UP BND x0 1
 LO BND x1 -150
 UP BND x1 90
 LO BND x2 -15
 PL BND x2
 LO BND x3 0
 UP BND x3 1
ENDATA
