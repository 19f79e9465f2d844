maven_jars software.amazon.awssdk:s3:2.31.78
