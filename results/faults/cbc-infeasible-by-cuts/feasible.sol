=obj= 0
x0 0
x1 9
x2 3
x3 15
x4 2
