NAME small FREE
ROWS
 N          obj
 L r0
 L r1
 L r2
 L r3
 E r4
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
 E r16
 L r17
 E r18
 L r19
 L r20
 L r21
 L r22
 L r23
 E r24
 E r25
 L r26
 E r27
 E r28
 L r29
 L r30
 L r31
 E r32
 E r33
 L r34
 L r35
 L r36
 L r37
 L r38
COLUMNS
 x0 r0 -1
 x0 r1 2
 x0 r2 1
 x0 r3 -2
 x0 r4 1
 x0 r7 -1
 x0 r8 1
 x0 r9 1
 x0 r15 -1
 x1 r0 1
 x1 r1 -1
 x1 r3 2
 x1 r8 -1
 x2 r0 -1
 x2 r2 1
 x2 r9 1
 x3 r3 -1
 x3 r4 2
 x3 r5 1
 x3 r9 1
 x3 r10 -2
 x3 r11 1
 x3 r13 -1
 x3 r15 -1
 x4 r9 -1
 x4 r10 1
 x5 r4 -1
 x5 r6 1
 x5 r7 1
 x5 r8 1
 x5 r13 1
 x5 r23 2
 x5 r24 1
 x6 r6 -1
 x6 r8 1
 x6 r9 1
 x6 r10 2
 x6 r13 1
 x6 r14 2
 x7 r10 -1
 x7 r12 1
 x8 r12 -1
 x8 r13 1
 x9 r13 -1
 x9 r14 1
 x10 r4 1
 x10 r6 -1
 x10 r10 -2
 x10 r11 -2
 x10 r13 -1
 x10 r14 -2
 x10 r15 1
 x11 r4 -1
 x11 r6 2
 x11 r7 -1
 x11 r8 -2
 x11 r9 -1
 x11 r10 2
 x11 r11 -2
 x11 r12 1
 x11 r14 1
 x11 r15 2
 x11 r20 -1
 x11 r22 -1
 x12 r8 1
 x12 r10 -2
 x12 r11 1
 x12 r12 -1
 x12 r14 -1
 x12 r15 1
 x12 r16 1
 x12 r20 1
 x12 r21 1
 x12 r22 1
 x12 r24 1
 x12 r32 -1
 x12 r34 1
 x13 r7 1
 x13 r8 1
 x13 r13 1
 x13 r15 2
 x13 r16 1
 x13 r20 1
 x13 r22 1
 x13 r24 1
 x14 r6 1
 x14 r7 -2
 x14 r8 -2
 x14 r12 1
 x14 r13 -1
 x14 r14 -2
 x14 r15 1
 x14 r20 -1
 x14 r21 -1
 x14 r22 -1
 x15 r16 1
 x15 r18 -1
 x15 r27 -1
 x15 r28 1
 x15 r38 1
 x16 r4 -1
 x16 r6 2
 x16 r7 -1
 x16 r8 -1
 x16 r9 -1
 x16 r16 1
 x16 r18 -1
 x16 r24 1
 x16 r31 1
 x16 r32 -2
 x17 r4 -2
 x17 r5 1
 x17 r6 1
 x17 r7 1
 x17 r8 1
 x17 r12 -1
 x17 r13 1
 x17 r14 2
 x17 r15 -1
 x17 r16 1
 x17 r17 2
 x17 r20 1
 x17 r21 1
 x17 r22 1
 x17 r24 1
 x17 r32 -1
 x18 r16 -1
 x18 r19 1
 x18 r20 -1
 x18 r22 -1
 x18 r28 -1
 x18 r29 -2
 x18 r31 -1
 x18 r32 1
 x18 r33 -1
 x18 r34 -1
 x19 r8 -1
 x19 r10 2
 x19 r12 1
 x19 r18 1
 x19 r19 -1
 x19 r23 -1
 x20 r8 -1
 x20 r10 2
 x20 r12 1
 x21 r19 -1
 x21 r22 1
 x22 r20 2
 x23 r27 1
 x23 r32 1
 x24 r4 2
 x24 r5 -1
 x24 r6 -1
 x24 r7 -1
 x24 r12 1
 x24 r13 -1
 x24 r16 -1
 x24 r22 -1
 x24 r27 -1
 x25 r17 1
 x25 r20 -2
 x25 r21 -2
 x25 r22 -2
 x25 r25 1
 x25 r33 -1
 x26 r25 -1
 x26 r26 -1
 x26 r28 1
 x27 r20 -1
 x27 r21 -1
 x27 r26 2
 x28 r22 -1
 x28 r29 1
 x29 r25 1
 x29 r28 -1
 x29 r29 2
 x29 r30 2
 x30 r29 1
 x30 r31 -1
 x31 r4 -2
 x31 r5 1
 x31 r6 1
 x31 r7 1
 x31 r8 1
 x31 r12 -1
 x31 r13 1
 x31 r14 2
 x31 r16 1
 x31 r20 1
 x31 r21 1
 x31 r22 1
 x31 r24 1
 x31 r30 2
 x31 r31 -1
 x31 r32 -1
 x31 r33 -1
 x32 r28 1
 x32 r30 1
 x32 r32 1
 x32 r34 2
 x33 r32 -1
 x33 r33 1
 x33 r34 -2
 x33 r35 1
 x34 r32 1
 x34 r34 -1
 x34 r35 -1
 x35 r4 2
 x35 r5 -1
 x35 r6 -1
 x35 r7 -1
 x35 r8 -1
 x35 r12 1
 x35 r13 -1
 x35 r14 -2
 x35 r16 -1
 x35 r20 -1
 x35 r21 -1
 x35 r22 -1
 x35 r24 -1
 x35 r32 1
 x36 r34 -1
 x36 r36 2
 x36 r37 2
 x37 r36 1
 x37 r37 -1
 x38 r4 2
 x38 r5 -1
 x38 r6 -1
 x38 r7 -1
 x38 r8 -1
 x38 r12 1
 x38 r13 -1
 x38 r14 -2
 x38 r16 -1
 x38 r21 -1
 x38 r22 -1
 x38 r24 -1
 x38 r28 1
 x38 r31 1
 x39 r37 -1
 x39 r38 1
RHS
 RHS r0 -1
 RHS r2 1
 RHS r3 -1
 RHS r4 1
 RHS r5 1
 RHS r6 2
 RHS r7 -1
 RHS r8 -2
 RHS r12 1
 RHS r13 -1
 RHS r14 1
 RHS r15 1
 RHS r17 2
 RHS r22 -1
 RHS r24 1
 RHS r26 1
 RHS r29 1
 RHS r30 3
 RHS r31 -1
 RHS r32 1
 RHS r33 -1
 RHS r34 1
 RHS r36 2
 RHS r37 1
 RHS r38 1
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
 UP BND x4 1
 LO BND x5 0
 UP BND x5 1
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
 UP BND x14 1
 LO BND x15 0
 UP BND x15 1
 LO BND x16 0
 PL BND x16
 LO BND x17 0
 PL BND x17
 LO BND x18 0
 UP BND x18 1
 LO BND x19 0
 PL BND x19
 LO BND x20 0
 PL BND x20
 LO BND x21 0
 PL BND x21
 LO BND x22 0
 PL BND x22
 LO BND x23 0
 UP BND x23 1
 LO BND x24 0
 PL BND x24
 LO BND x25 0
 PL BND x25
 LO BND x26 0
 PL BND x26
 LO BND x27 0
 PL BND x27
 LO BND x28 0
 PL BND x28
 LO BND x29 0
 PL BND x29
 LO BND x30 0
 PL BND x30
 LO BND x31 0
 PL BND x31
 LO BND x32 0
 UP BND x32 1
 LO BND x33 0
 PL BND x33
 LO BND x34 0
 UP BND x34 1
 LO BND x35 0
 PL BND x35
 LO BND x36 0
 PL BND x36
 LO BND x37 0
 PL BND x37
 LO BND x38 0
 PL BND x38
 LO BND x39 0
 PL BND x39
ENDATA
