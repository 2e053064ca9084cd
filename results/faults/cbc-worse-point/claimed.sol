=obj= 80
x0 1
x1 0
