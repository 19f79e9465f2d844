# This machine's Java, as a folder that an image with only the C and C++ libraries can run.
jlink --add-modules java.se,jdk.unsupported --no-header-files --no-man-pages --output jre
ldd jre/lib/libzip.so | awk '$1 ~ /^libz\./ { print $3 }' | xargs -r cp -L -t jre/lib
