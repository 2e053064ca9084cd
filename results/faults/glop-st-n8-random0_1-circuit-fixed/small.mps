NAME small FREE
ROWS
 N          obj
 L r0
 L r1
 L r2
 L r3
 L r4
 L r5
 L r6
 L r7
 L r8
 L r9
 L r10
 L r11
 L r12
 L r13
 L r14
 L r15
 L r16
 L r17
 L r18
 L r19
 L r20
 L r21
 L r22
 L r23
 L r24
 L r25
 L r26
 L r27
 L r28
COLUMNS
 x0 r0 1
 x0 r1 -2
 x0 r5 1
 x1 r0 1
 x1 r1 -1
 x1 r2 -2
 x1 r5 1
 x2 r2 1
 x2 r3 -1
 x3 r4 1
 x3 r5 -2
 x4 r3 -1
 x4 r4 1
 x4 r5 2
 x4 r6 -1
 x4 r10 -1
 x5 r3 -1
 x5 r4 1
 x5 r5 1
 x5 r6 1
 x5 r7 2
 x5 r8 1
 x6 r6 1
 x6 r7 -2
 x7 r7 -1
 x7 r8 2
 x7 r9 -2
 x8 r7 1
 x8 r8 -1
 x8 r9 -1
 x9 r10 1
 x9 r11 -2
 x10 r11 -1
 x10 r12 2
 x10 r13 2
 x11 r12 1
 x11 r13 -1
 x12 r13 -1
 x12 r14 1
 x12 r15 2
 x12 r16 1
 x12 r17 1
 x13 r14 -1
 x13 r15 1
 x14 r15 1
 x14 r16 -2
 x14 r18 -1
 x14 r21 -1
 x15 r15 1
 x15 r17 -1
 x15 r19 -2
 x15 r21 -2
 x16 r15 -1
 x16 r16 1
 x16 r17 1
 x16 r19 -2
 x16 r20 -1
 x17 r20 1
 x17 r21 -2
 x17 r22 -1
 x18 r21 -1
 x18 r22 1
 x19 r19 -1
 x19 r20 2
 x19 r21 1
 x19 r23 -2
 x19 r25 -2
 x20 r18 -1
 x20 r19 2
 x20 r20 -2
 x20 r21 1
 x20 r23 -2
 x21 r18 1
 x21 r19 -1
 x21 r21 -1
 x22 r23 1
 x22 r24 -2
 x22 r25 -2
 x22 r26 -2
 x23 r24 1
 x23 r25 -1
 x24 r25 -1
 x24 r26 1
 x25 r27 -1
 x25 r28 1
 x26 r9 -1
 x26 r10 2
 x26 r11 1
 x27 r25 -1
 x27 r27 1
 x27 r28 1
RHS
 RHS r0 1
 RHS r1 -2
 RHS r3 -1
 RHS r4 1
 RHS r5 2
 RHS r6 1
 RHS r7 2
 RHS r8 1
 RHS r9 -1
 RHS r10 2
 RHS r12 2
 RHS r13 1
 RHS r15 3
 RHS r16 1
 RHS r17 1
 RHS r25 -1
 RHS r28 2
BOUNDS
 LO BND x0 0
 PL BND x0
 LO BND x1 0
 PL BND x1
 LO BND x2 0
 PL BND x2
 LO BND x3 0
 PL BND x3
 LO BND x4 0
 PL BND x4
 LO BND x5 0
 PL BND x5
 LO BND x6 0
 PL BND x6
 LO BND x7 0
 PL BND x7
 LO BND x8 0
 PL BND x8
 LO BND x9 0
 PL BND x9
 LO BND x10 0
 PL BND x10
 LO BND x11 0
 PL BND x11
 LO BND x12 0
 PL BND x12
 LO BND x13 0
 PL BND x13
 LO BND x14 0
 PL BND x14
 LO BND x15 0
 PL BND x15
 LO BND x16 0
 PL BND x16
 LO BND x17 0
 PL BND x17
 LO BND x18 0
 PL BND x18
 LO BND x19 0
 PL BND x19
 LO BND x20 0
 PL BND x20
 LO BND x21 0
 PL BND x21
 LO BND x22 0
 PL BND x22
 LO BND x23 0
 PL BND x23
 LO BND x24 0
 PL BND x24
 LO BND x25 0
 UP BND x25 1
 LO BND x26 0
 PL BND x26
 LO BND x27 0
 PL BND x27
ENDATA
