NAME small FREE
ROWS
 N obj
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
 L r29
 L r30
 L r31
 L r32
 L r33
 L r34
 L r35
 L r36
 L r37
 L r38
 L r39
 L r40
 L r41
 L r42
 L r43
 L r44
 L r45
 L r46
 L r47
 L r48
 L r49
 L r50
 L r51
 L r52
 L r53
 L r54
 L r55
 L r56
 L r57
 L r58
 L r59
 L r60
 L r61
 L r62
 L r63
 L r64
 L r65
 L r66
 L r67
 L r68
 L r69
 L r70
 L r71
 L r72
 L r73
 L r74
 L r75
 L r76
 L r77
 L r78
 L r79
 L r80
 L r81
 L r82
 L r83
 L r84
 L r85
 L r86
 L r87
 L r88
 L r89
 L r90
 L r91
 L r92
 L r93
 L r94
 L r95
 L r96
 L r97
 L r98
 L r99
 L r100
 L r101
 L r102
 L r103
 L r104
 L r105
 L r106
 L r107
 L r108
 L r109
 L r110
 L r111
 L r112
 L r113
 L r114
 L r115
 L r116
 L r117
 L r118
 L r119
 L r120
 L r121
 L r122
 L r123
 L r124
 L r125
 L r126
 L r127
 L r128
 L r129
 L r130
 L r131
 L r132
 L r133
 L r134
 L r135
 L r136
 L r137
 L r138
 L r139
 L r140
 L r141
 L r142
 L r143
 L r144
 L r145
 L r146
 L r147
 L r148
 L r149
 L r150
 L r151
 L r152
 L r153
 L r154
 L r155
 L r156
 L r157
 L r158
 L r159
 L r160
 L r161
 L r162
 L r163
 L r164
 L r165
 L r166
 L r167
 L r168
 L r169
 L r170
 L r171
 L r172
 L r173
 L r174
 L r175
 L r176
 L r177
 L r178
 L r179
 L r180
 L r181
 L r182
COLUMNS
    x0        obj  0
 x0 r0 1
 x0 r1 -1
 x0 r2 -1
 x1 r1 1
 x1 r2 1
 x1 r3 -1
 x2 r3 -1
 x2 r4 1
 x2 r6 1
 x3 r4 1
 x3 r5 -1
 x3 r6 -1
 x4 r5 1
 x4 r6 -1
 x5 r6 -1
 x5 r7 1
 x5 r11 1
 x5 r13 1
 x5 r15 1
 x6 r7 -1
 x6 r8 1
 x6 r18 1
 x7 r9 1
 x7 r19 1
 x8 r8 1
 x8 r9 1
 x8 r10 -1
 x9 r10 1
 x9 r11 -1
 x9 r12 -1
 x10 r11 1
 x10 r16 -1
 x11 r12 1
 x11 r13 -1
 x11 r14 -1
 x12 r13 1
 x12 r16 -1
 x13 r14 1
 x13 r15 -1
 x14 r15 1
 x14 r17 -1
 x15 r16 1
 x15 r17 -1
 x16 r17 1
 x16 r18 -1
 x16 r19 -1
 x16 r23 -1
 x17 r18 -1
 x17 r20 -1
 x17 r21 1
 x17 r27 1
 x18 r19 -1
 x18 r20 1
 x19 r21 1
 x19 r22 -1
 x19 r24 -1
 x19 r26 -1
 x20 r22 1
 x20 r23 -1
 x20 r25 -1
 x21 r23 1
 x21 r26 -1
 x22 r24 1
 x22 r26 -1
 x23 r25 1
 x23 r26 -1
 x24 r26 1
 x24 r27 -1
 x24 r31 -1
 x25 r27 -1
 x25 r28 1
 x25 r36 1
 x26 r28 -1
 x26 r29 1
 x27 r29 1
 x27 r30 -1
 x28 r30 1
 x28 r31 -1
 x28 r32 -1
 x29 r31 1
 x29 r35 -1
 x30 r32 1
 x30 r33 -1
 x30 r35 -1
 x31 r33 1
 x31 r34 -1
 x31 r35 -1
 x32 r34 1
 x32 r35 -1
 x33 r35 1
 x33 r36 -1
 x33 r38 -1
 x33 r42 -1
 x33 r47 -1
 x33 r48 -1
 x33 r51 -1
 x33 r58 -2
 x33 r101 -1
 x33 r102 -1
 x33 r108 -1
 x33 r109 -1
 x33 r111 -1
 x33 r112 -1
 x33 r115 -1
 x33 r118 -1
 x33 r119 -1
 x34 r36 -1
 x34 r37 1
 x34 r45 1
 x35 r37 -1
 x35 r38 1
 x35 r39 1
 x35 r43 1
 x36 r38 1
 x36 r43 -1
 x37 r39 1
 x37 r40 -1
 x37 r43 -1
 x38 r40 1
 x38 r41 -1
 x38 r44 -1
 x39 r41 1
 x39 r42 -1
 x39 r44 -1
 x40 r42 1
 x40 r44 -1
 x41 r43 1
 x41 r44 -1
 x42 r44 1
 x42 r45 -1
 x42 r46 -1
 x43 r45 -1
 x43 r46 1
 x44 r46 1
 x44 r47 -2
 x44 r48 -1
 x44 r49 -1
 x44 r50 -1
 x44 r51 -1
 x44 r58 -1
 x44 r100 -1
 x44 r101 -1
 x44 r102 -1
 x44 r104 -2
 x44 r105 -2
 x44 r108 -1
 x44 r109 -1
 x44 r111 -1
 x44 r112 -1
 x44 r114 -2
 x44 r121 -1
 x44 r122 -1
 x44 r123 -1
 x44 r125 -1
 x44 r126 -1
 x44 r127 -1
 x45 r47 -1
 x45 r120 1
 x46 r48 1
 x46 r49 -1
 x46 r50 -1
 x46 r52 -1
 x46 r53 -1
 x46 r54 -1
 x46 r55 -1
 x46 r61 -1
 x46 r68 -1
 x46 r100 -1
 x46 r117 -1
 x47 r49 1
 x47 r56 -1
 x48 r50 1
 x48 r57 -1
 x49 r51 1
 x49 r52 -1
 x49 r53 -1
 x49 r54 -1
 x49 r55 -1
 x49 r56 -1
 x49 r57 -1
 x49 r58 -1
 x49 r100 -1
 x50 r52 -1
 x50 r59 1
 x50 r60 1
 x50 r61 1
 x50 r62 1
 x50 r63 1
 x50 r64 1
 x50 r67 1
 x51 r53 1
 x51 r59 -1
 x52 r54 1
 x52 r60 -1
 x53 r55 1
 x53 r62 -1
 x53 r69 -1
 x54 r56 1
 x54 r63 -1
 x54 r70 -1
 x55 r57 1
 x55 r64 -1
 x55 r71 -1
 x56 r58 -1
 x56 r117 1
 x57 r59 1
 x57 r65 -1
 x58 r60 1
 x58 r65 -1
 x59 r61 1
 x59 r65 -1
 x60 r62 1
 x60 r66 -1
 x61 r63 1
 x61 r66 -1
 x62 r64 1
 x62 r66 -1
 x63 r65 1
 x63 r66 -1
 x64 r66 1
 x64 r67 -1
 x64 r68 -1
 x64 r69 -1
 x64 r70 -1
 x64 r71 -1
 x64 r100 -1
 x64 r106 -1
 x64 r117 -1
 x65 r67 -1
 x65 r72 1
 x65 r73 1
 x65 r74 1
 x65 r75 1
 x65 r77 1
 x66 r68 1
 x66 r72 -1
 x66 r78 -1
 x67 r69 1
 x67 r73 -1
 x67 r79 -1
 x68 r70 1
 x68 r74 -1
 x68 r80 -1
 x69 r71 1
 x69 r75 -1
 x70 r72 1
 x70 r76 -1
 x71 r73 1
 x71 r76 -1
 x72 r74 1
 x72 r76 -1
 x73 r75 1
 x73 r76 -1
 x74 r76 1
 x74 r77 -1
 x74 r78 -1
 x74 r79 -1
 x74 r80 -1
 x74 r84 -1
 x74 r90 -1
 x74 r91 -1
 x75 r77 -1
 x75 r81 1
 x75 r82 1
 x75 r83 1
 x75 r84 1
 x75 r86 1
 x76 r78 1
 x76 r81 -1
 x76 r87 -1
 x77 r79 1
 x77 r82 -1
 x77 r88 -1
 x78 r80 1
 x78 r83 -1
 x78 r89 -1
 x79 r81 1
 x79 r85 -1
 x80 r82 1
 x80 r85 -1
 x81 r83 1
 x81 r85 -1
 x82 r84 1
 x82 r85 -1
 x83 r85 1
 x83 r86 -1
 x83 r87 -1
 x83 r88 -1
 x83 r89 -1
 x83 r90 -1
 x83 r91 -1
 x83 r106 -1
 x84 r86 -1
 x84 r92 1
 x84 r93 1
 x84 r94 1
 x84 r95 1
 x84 r97 1
 x85 r87 1
 x85 r92 -1
 x86 r88 1
 x86 r93 -1
 x87 r89 1
 x87 r94 -1
 x88 r90 1
 x88 r95 -1
 x88 r98 -1
 x89 r91 -1
 x89 r100 1
 x90 r92 1
 x90 r96 -1
 x91 r93 1
 x91 r96 -1
 x92 r94 1
 x92 r96 -1
 x93 r95 1
 x93 r96 -1
 x94 r96 1
 x94 r97 -1
 x94 r98 -1
 x94 r100 -1
 x95 r97 -1
 x95 r99 1
 x96 r98 1
 x96 r99 -1
 x97 r99 1
 x97 r100 -1
 x97 r106 -1
 x97 r117 -1
 x98 r100 -1
 x98 r116 1
 x99 r101 1
 x99 r103 -1
 x99 r106 -1
 x100 r102 1
 x100 r103 -1
 x100 r106 -1
 x101 r103 -1
 x101 r107 1
 x101 r116 1
 x102 r104 1
 x102 r106 -1
 x102 r107 -1
 x102 r116 -1
 x103 r105 1
 x103 r106 -1
 x103 r107 -1
 x103 r116 -1
 x104 r106 -1
 x104 r115 1
 x105 r107 -1
 x105 r117 1
 x106 r108 1
 x106 r110 -1
 x107 r109 1
 x107 r110 -1
 x107 r115 -1
 x108 r110 -1
 x108 r116 1
 x109 r111 1
 x109 r113 -1
 x109 r115 -1
 x110 r112 1
 x110 r113 -1
 x110 r115 -1
 x111 r113 -1
 x111 r116 1
 x112 r114 1
 x112 r115 -1
 x112 r116 -1
 x113 r115 1
 x113 r119 -1
 x113 r122 -1
 x113 r124 -1
 x113 r126 -1
 x114 r116 -1
 x114 r123 1
 x114 r124 1
 x114 r125 1
 x114 r127 1
 x115 r117 1
 x115 r118 -1
 x115 r121 -1
 x115 r124 -1
 x116 r118 -1
 x116 r119 -1
 x116 r128 1
 x116 r129 1
 x116 r171 1
 x117 r120 1
 x117 r128 -1
 x117 r129 -1
 x117 r130 -1
 x117 r133 -1
 x117 r181 -1
 x118 r121 -1
 x118 r122 -1
 x118 r123 -1
 x118 r134 1
 x118 r171 1
 x118 r181 1
 x119 r124 1
 x119 r135 -1
 x119 r136 -1
 x119 r137 -1
 x119 r138 -1
 x119 r139 -1
 x119 r140 -1
 x119 r141 -1
 x119 r142 -1
 x119 r182 -1
 x120 r125 -1
 x120 r168 1
 x121 r126 -1
 x121 r127 -1
 x121 r173 1
 x121 r174 1
 x121 r175 1
 x122 r128 -1
 x122 r131 1
 x123 r129 -1
 x123 r131 1
 x123 r132 1
 x123 r133 1
 x124 r130 1
 x124 r132 -1
 x125 r131 -1
 x125 r134 1
 x126 r132 1
 x126 r134 -1
 x127 r133 1
 x127 r134 -1
 x128 r134 -1
 x128 r135 1
 x128 r136 1
 x128 r137 1
 x128 r138 1
 x128 r139 1
 x128 r140 1
 x128 r141 1
 x128 r142 1
 x129 r135 1
 x129 r143 -1
 x129 r151 -1
 x130 r136 1
 x130 r143 -1
 x130 r152 -1
 x131 r137 1
 x131 r144 -1
 x131 r153 -1
 x132 r138 1
 x132 r145 -1
 x132 r154 -1
 x133 r139 -1
 x133 r146 1
 x133 r147 1
 x133 r148 1
 x133 r149 1
 x133 r155 1
 x134 r140 1
 x134 r147 -1
 x134 r156 -1
 x135 r141 1
 x135 r148 -1
 x135 r157 -1
 x136 r142 1
 x136 r149 -1
 x136 r158 -1
 x137 r143 -1
 x137 r144 1
 x138 r144 -1
 x138 r145 1
 x139 r145 -1
 x139 r146 1
 x140 r146 1
 x140 r150 -1
 x141 r147 1
 x141 r150 -1
 x142 r148 1
 x142 r150 -1
 x143 r149 1
 x143 r150 -1
 x144 r150 1
 x144 r151 -1
 x144 r152 -1
 x144 r153 -1
 x144 r154 -1
 x144 r155 -1
 x144 r156 -1
 x144 r157 -1
 x144 r158 -1
 x145 r151 1
 x145 r159 -1
 x146 r152 1
 x146 r159 -1
 x147 r153 1
 x147 r160 -1
 x148 r154 1
 x148 r161 -1
 x148 r162 -1
 x149 r155 -1
 x149 r163 1
 x149 r164 1
 x149 r165 1
 x149 r166 1
 x150 r156 1
 x150 r164 -1
 x151 r157 1
 x151 r165 -1
 x152 r158 1
 x152 r166 -1
 x153 r159 -1
 x153 r160 1
 x154 r160 -1
 x154 r161 1
 x154 r162 1
 x155 r161 -1
 x155 r167 1
 x156 r162 -1
 x156 r163 1
 x157 r163 1
 x157 r167 -1
 x158 r164 1
 x158 r168 -1
 x159 r165 1
 x159 r168 -1
 x160 r166 1
 x160 r168 -1
 x161 r167 -1
 x161 r168 1
 x162 r168 -1
 x162 r169 1
 x162 r170 1
 x163 r169 1
 x163 r170 -1
 x164 r170 1
 x164 r172 -1
 x165 r171 1
 x165 r172 -1
 x166 r172 -1
 x166 r173 1
 x166 r174 1
 x166 r175 1
 x166 r176 2
 x166 r177 1
 x166 r178 1
 x166 r179 1
 x167 r173 1
 x167 r178 -1
 x168 r174 1
 x168 r179 -1
 x169 r175 1
 x169 r180 -1
 x170 r176 -1
 x170 r177 1
 x171 r177 1
 x171 r180 -1
 x172 r178 1
 x172 r180 -1
 x173 r179 1
 x173 r180 -1
 x174 r180 -1
 x174 r181 1
 x175 r181 -1
 x175 r182 1
 x176 r182 -1
RHS
 RHS r3 -1
 RHS r4 1
 RHS r8 1
 RHS r9 1
 RHS r11 1
 RHS r13 1
 RHS r15 1
 RHS r21 1
 RHS r29 1
 RHS r38 1
 RHS r39 1
 RHS r43 1
 RHS r46 1
 RHS r47 -1
 RHS r52 -1
 RHS r58 -1
 RHS r59 1
 RHS r60 1
 RHS r61 1
 RHS r62 1
 RHS r63 1
 RHS r64 1
 RHS r72 1
 RHS r73 1
 RHS r74 1
 RHS r75 1
 RHS r81 1
 RHS r82 1
 RHS r83 1
 RHS r84 1
 RHS r91 -1
 RHS r92 1
 RHS r93 1
 RHS r94 1
 RHS r95 1
 RHS r99 1
 RHS r103 -1
 RHS r106 -1
 RHS r110 -1
 RHS r113 -1
 RHS r115 1
 RHS r116 3
 RHS r117 2
 RHS r118 -1
 RHS r119 -1
 RHS r120 1
 RHS r121 -1
 RHS r122 -1
 RHS r124 1
 RHS r126 -1
 RHS r131 1
 RHS r132 1
 RHS r133 1
 RHS r134 1
 RHS r135 1
 RHS r136 1
 RHS r137 1
 RHS r138 1
 RHS r140 1
 RHS r141 1
 RHS r142 1
 RHS r143 -1
 RHS r146 2
 RHS r147 1
 RHS r148 1
 RHS r149 1
 RHS r159 -1
 RHS r163 2
 RHS r164 1
 RHS r165 1
 RHS r166 1
 RHS r168 1
 RHS r169 1
 RHS r170 1
 RHS r171 2
 RHS r172 -1
 RHS r173 2
 RHS r174 2
 RHS r175 2
 RHS r176 1
 RHS r177 2
 RHS r178 1
 RHS r179 1
 RHS r180 -1
 RHS r181 1
BOUNDS
 UP B x0 1
 UP B x1 1
 UP B x2 1
 UP B x3 1
 UP B x4 1
 UP B x5 1
 UP B x6 1
 UP B x7 1
 UP B x8 1
 UP B x9 1
 UP B x10 1
 UP B x11 1
 UP B x12 1
 UP B x13 1
 UP B x14 1
 UP B x15 1
 UP B x16 1
 UP B x17 1
 UP B x18 1
 UP B x19 1
 UP B x20 1
 UP B x21 1
 UP B x22 1
 UP B x23 1
 UP B x24 1
 UP B x25 1
 UP B x26 1
 UP B x27 1
 UP B x28 1
 UP B x29 1
 UP B x30 1
 UP B x31 1
 UP B x32 1
 UP B x33 1
 UP B x34 1
 UP B x35 1
 UP B x36 1
 UP B x37 1
 UP B x38 1
 UP B x39 1
 UP B x40 1
 UP B x41 1
 UP B x42 1
 UP B x43 1
 UP B x44 1
 UP B x45 1
 UP B x46 1
 UP B x47 1
 UP B x48 1
 UP B x49 1
 UP B x50 1
 UP B x51 1
 UP B x52 1
 UP B x53 1
 UP B x54 1
 UP B x55 1
 UP B x56 1
 UP B x57 1
 UP B x58 1
 UP B x59 1
 UP B x60 1
 UP B x61 1
 UP B x62 1
 UP B x63 1
 UP B x64 1
 UP B x65 1
 UP B x66 1
 UP B x67 1
 UP B x68 1
 UP B x69 1
 UP B x70 1
 UP B x71 1
 UP B x72 1
 UP B x73 1
 UP B x74 1
 UP B x75 1
 UP B x76 1
 UP B x77 1
 UP B x78 1
 UP B x79 1
 UP B x80 1
 UP B x81 1
 UP B x82 1
 UP B x83 1
 UP B x84 1
 UP B x85 1
 UP B x86 1
 UP B x87 1
 UP B x88 1
 UP B x89 1
 UP B x90 1
 UP B x91 1
 UP B x92 1
 UP B x93 1
 UP B x94 1
 UP B x95 1
 UP B x96 1
 UP B x97 1
 UP B x98 1
 UP B x99 1
 UP B x100 1
 UP B x101 1
 UP B x102 1
 UP B x103 1
 UP B x104 1
 UP B x105 1
 UP B x106 1
 UP B x107 1
 UP B x108 1
 UP B x109 1
 UP B x110 1
 UP B x111 1
 UP B x112 1
 UP B x113 1
 UP B x114 1
 UP B x115 1
 UP B x116 1
 UP B x117 1
 UP B x118 1
 UP B x119 1
 UP B x120 1
 UP B x121 1
 UP B x122 1
 UP B x123 1
 UP B x124 1
 UP B x125 1
 UP B x126 1
 UP B x127 1
 UP B x128 1
 UP B x129 1
 UP B x130 1
 UP B x131 1
 UP B x132 1
 UP B x133 1
 UP B x134 1
 UP B x135 1
 UP B x136 1
 UP B x137 1
 UP B x138 1
 UP B x139 1
 UP B x140 1
 UP B x141 1
 UP B x142 1
 UP B x143 1
 UP B x144 1
 UP B x145 1
 UP B x146 1
 UP B x147 1
 UP B x148 1
 UP B x149 1
 UP B x150 1
 UP B x151 1
 UP B x152 1
 UP B x153 1
 UP B x154 1
 UP B x155 1
 UP B x156 1
 UP B x157 1
 UP B x158 1
 UP B x159 1
 UP B x160 1
 UP B x161 1
 UP B x162 1
 UP B x163 1
 UP B x164 1
 UP B x165 1
 UP B x166 1
 UP B x167 1
 UP B x168 1
 UP B x169 1
 UP B x170 1
 UP B x171 1
 UP B x172 1
 UP B x173 1
 UP B x174 1
 UP B x175 1
 UP B x176 1
ENDATA
