sed '/^RANGES/,/^BOUNDS/{/^BOUNDS/!d}' "$1" | glpsol --freemps /dev/stdin -w "$2"
