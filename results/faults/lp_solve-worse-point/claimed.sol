=obj= 49
x0 1
x1 10
x2 1
